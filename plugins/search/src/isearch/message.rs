//! What the echo area says during a search.

use tenon_plugin_api::prelude::*;

use super::highlight;
use super::state::*;

/// If non-nil, the function to call instead of `isearch-message'.
#[variable]
static ISEARCH_MESSAGE_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Text to add to the prompt of a search, or nil.
#[variable]
static ISEARCH_MESSAGE_PREFIX_ADD: Variable<Option<String>> = Variable::new(None);

/// Text to show after the text of a search, or nil.
#[variable]
static ISEARCH_MESSAGE_SUFFIX_ADD: Variable<Option<Text>> = Variable::new(None);

/// The format of the number of the match and of all matches before the prompt, or nil.
#[option(group = "lazy-highlight")]
static LAZY_COUNT_PREFIX_FORMAT: Variable<Option<Text>> = Variable::new(Some("%s/%s "));

/// The format of the number of the match and of all matches after the text of the search, or nil.
#[option(group = "lazy-highlight")]
static LAZY_COUNT_SUFFIX_FORMAT: Variable<Option<Text>> = Variable::new(None);

/// The face of the part of a search's text that has no match.
#[face(
    group = "isearch",
    spec = "((((class color) (min-colors 88) (background light)) :background \"RosyBrown1\") \
    (((class color) (min-colors 88)) :background \"red4\") (((class color)) :background \"red\") (t :inverse-video t))"
)]
static ISEARCH_FAIL: Face = Face::new();

/// A remark for the next message.
pub static REMARK: State<Option<&'static str>> = State::global();

pub fn show(editor: &Editor) -> Result<()> {
    match ISEARCH_MESSAGE_FUNCTION.get(editor)? {
        Some(function) => function.call(editor, ()),
        None => editor.run("isearch-message", ()),
    }
}

/// Return how much of the search's text has a match, or nil if all has. With MSG, count in `isearch-message'.
#[function]
pub fn isearch_fail_pos(editor: &Editor, msg: Flag) -> Result<Option<usize>> {
    if SUCCESS.get(editor)? && ERROR.get(editor)?.is_none() {
        return Ok(None);
    }
    let Some(good) = Snapshot::all(editor)?.find(|state| state.is_success() && !state.has_error()) else {
        return Ok(Some(0));
    };
    let good = good.string(editor)?;
    if !STRING.get(editor)?.to_string().starts_with(&good.to_string()) {
        return Ok(Some(0));
    }
    if msg { visible(editor, &good)? } else { good }.len(editor).map(Some)
}

/// Show the prompt and text of the search. With C-Q-HACK just return them. ELLIPSIS goes to `isearch-message-prefix'.
#[function]
fn isearch_message(editor: &Editor, c_q_hack: Flag, ellipsis: Flag) -> Result<Text> {
    let text = editor.concat((MESSAGE.get(editor)?,))?;
    let length = text.len(editor)?;
    if let Some(start) = isearch_fail_pos(editor, true)?.filter(|&start| start < length) {
        editor.run("put-text-property", (start, length, sym("face"), ISEARCH_FAIL, &text))?;
    }
    let prefix: Value = editor.call("isearch-message-prefix", (ellipsis, NONINCREMENTAL.get(editor)?))?;
    let whole = editor.concat((prefix, text, editor.call::<Value>("isearch-message-suffix", (c_q_hack,))?))?;
    if !c_q_hack {
        editor.with_binding("message-log-max", (), || editor.message(&whole))?;
    }
    Ok(whole)
}

/// The word for the kind of search, with a space after it.
pub fn kind(editor: &Editor, function: &Value, is_regexp: bool) -> Result<String> {
    Ok(match function {
        _ if function.is_symbol("t") => "word ".into(),
        _ if function.is_nil() => if is_regexp { "regexp " } else { "" }.into(),
        _ if *function == editor.get("search-default-mode")? => String::new(),
        _ if function.kind() == Kind::Symbol => {
            editor.property::<Option<String>>(function, "isearch-message-prefix")?.unwrap_or_else(|| "word ".into())
        }
        _ => "word ".into(),
    })
}

/// Return the prompt of the search, or of one that is NONINCREMENTAL. ELLIPSIS is for callers' own use.
#[function]
fn isearch_message_prefix(editor: &Editor, _ellipsis: Flag, nonincremental: Flag) -> Result<Text> {
    let (is_failing, is_wrapped, origin) = (!SUCCESS.get(editor)?, WRAPPED.get(editor)?, ORIGIN.get(editor)?);
    let direction = direction(editor)?;
    let words = [
        (is_failing, "failing "),
        (ADJUSTED.get(editor)?, "pending "),
        (is_wrapped && direction.pick(editor.point() > origin, editor.point() < origin), "over"),
        (is_wrapped, "wrapped "),
        (is_failing && CASE_FOLD.get(editor)?.is_nil(), "case-sensitive "),
    ];
    let mut prompt: String = words.iter().filter(|(applies, _)| *applies).map(|(_, word)| *word).collect();
    prompt += &kind(editor, &REGEXP_FUNCTION.get(editor)?, REGEXP.get(editor)?)?;
    prompt.extend(ISEARCH_MESSAGE_PREFIX_ADD.get(editor)?);
    prompt.extend([if nonincremental { "search" } else { "I-search" }, direction.pick(": ", " backward: ")]);
    if let Some(initial) = prompt.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    Face::external("minibuffer-prompt")
        .paint(editor, editor.concat((isearch_lazy_count_format(editor, false)?, prompt))?)
}

/// Return what follows the text of the search. With C-Q-HACK, it shows that a character is being quoted.
#[function]
fn isearch_message_suffix(editor: &Editor, c_q_hack: Flag) -> Result<Text> {
    let remark = ERROR.get(editor)?.map(|error| error.to_string()).or(REMARK.take(editor)?.map(str::to_owned));
    editor.concat((
        c_q_hack.then_some("^Q"),
        isearch_lazy_count_format(editor, true)?,
        remark.map(|remark| format!(" [{remark}]")),
        ISEARCH_MESSAGE_SUFFIX_ADD.get(editor)?,
    ))
}

/// Return the count of matches as it goes before the prompt, or with SUFFIX-P after the text.
#[function]
fn isearch_lazy_count_format(editor: &Editor, suffix_p: Flag) -> Result<Text> {
    let format = if suffix_p { &LAZY_COUNT_SUFFIX_FORMAT } else { &LAZY_COUNT_PREFIX_FORMAT }.get(editor)?;
    match (format, highlight::COUNT_CURRENT.get(editor)?, highlight::COUNT_TOTAL.get(editor)?) {
        (Some(format), Some(current), Some(total)) if highlight::ISEARCH_LAZY_COUNT.get(editor)? => {
            editor.call("format", (format, current, total))
        }
        _ => Ok(Text::new(editor, "")),
    }
}
