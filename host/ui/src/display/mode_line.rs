//! The mode line and its like, as `mode-line-format` describes them.

use tenon_buffer::buffer::{BUFFER_FILE_NAME, MODE_NAME, with_current};
use tenon_buffer::edit::BUFFER_READ_ONLY;
use tenon_buffer::files::BUFFER_FILE_CODING_SYSTEM;
use tenon_buffer::{Buffer, columns};
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::{Coding, LineEnd};
use tenon_lisp::text::properties::with_properties;

use crate::window::{Live, Window, selected_frame, selected_window};

/// Constructs can refer to themselves.
const DEPTH_LIMIT: usize = 100;
const WIDTH_LIMIT: usize = 1000;

fn construct(source: &str) -> Value {
    tenon_lisp::reader::read_str(source).unwrap_or(NIL)
}

variables! {
    /// What the mode line shows: a string with %-constructs, a variable, or a list of such things.
    /// (VARIABLE THEN ELSE) chooses, (WIDTH ...) pads or if negative cuts, (:eval FORM) computes, and
    /// (:propertize CONSTRUCT PROPERTY VALUE...) gives text properties. Those two work only in a risky variable.
    pub static MODE_LINE_FORMAT: Local("mode-line-format") = construct(
        r#"("%e" mode-line-front-space mode-line-mule-info mode-line-client mode-line-modified mode-line-remote
            mode-line-window-dedicated " " mode-line-frame-identification mode-line-buffer-identification "   "
            mode-line-position (vc-mode vc-mode) "  " mode-line-modes mode-line-misc-info mode-line-end-spaces)"#
    );
    /// What the row above a window's text shows, in the form of `mode-line-format'; nil for no such row.
    pub static HEADER_LINE_FORMAT: Local("header-line-format") = NIL;
    /// Like `header-line-format', for a row above that.
    pub static TAB_LINE_FORMAT: Local("tab-line-format") = NIL;
    /// The start of the mode line.
    static FRONT_SPACE: Global("mode-line-front-space") = construct(r#"("-")"#);
    /// The part of the mode line that shows the input method and the coding systems.
    static MULE_INFO: Local("mode-line-mule-info") = construct(r#"("" (current-input-method current-input-method-title) "%Z")"#);
    /// The part of the mode line that marks a client's frame.
    static CLIENT: Global("mode-line-client") = NIL;
    /// The part of the mode line that says whether the buffer is modified or read-only.
    static MODIFIED: Local("mode-line-modified") = construct(r#"("%1*" "%1+")"#);
    /// The part of the mode line that says whether the buffer's directory is on another machine.
    static REMOTE: Local("mode-line-remote") = construct(r#"("%1@")"#);
    /// The part of the mode line that marks a dedicated window.
    static DEDICATED: Global("mode-line-window-dedicated") = construct(r#"("%d")"#);
    /// The part of the mode line that names the frame.
    static FRAME_IDENTIFICATION: Global("mode-line-frame-identification") = construct(r#"(" %F  ")"#);
    /// The part of the mode line that names the buffer.
    static BUFFER_IDENTIFICATION: Local("mode-line-buffer-identification") = construct(r#"(#("%12b" 0 4 (face mode-line-buffer-id)))"#);
    /// The part of the mode line that says where point is.
    static POSITION: Global("mode-line-position") = construct(
        r#"((5 mode-line-percent-position) (size-indication-mode (8 " of %I"))
            (line-number-mode
             (column-number-mode
              (column-number-indicator-zero-based (10 mode-line-position-column-line-format) (10 " (%l,%C)"))
              (6 mode-line-position-line-format))
             (column-number-mode (column-number-indicator-zero-based (6 mode-line-position-column-format) (6 " C%C")))))"#
    );
    /// How the mode line shows what part of the buffer is in view.
    static PERCENT_POSITION: Global("mode-line-percent-position") = construct(r#"(-3 "%p")"#);
    /// How the mode line shows the line number.
    static LINE_FORMAT: Global("mode-line-position-line-format") = construct(r#"(" L%l")"#);
    /// How the mode line shows the column.
    static COLUMN_FORMAT: Global("mode-line-position-column-format") = construct(r#"(" C%c")"#);
    /// How the mode line shows the line number and the column together.
    static COLUMN_LINE_FORMAT: Global("mode-line-position-column-line-format") = construct(r#"(" (%l,%c)")"#);
    /// Non-nil makes the mode line count columns from zero, and nil from one.
    static ZERO_BASED: Global("column-number-indicator-zero-based") = T;
    /// The part of the mode line that names the major and minor modes.
    static MODES: Global("mode-line-modes") = construct(r#"("%[" "(" mode-name mode-line-process minor-mode-alist "%n" ")" "%]" " ")"#);
    /// The part of the mode line after the modes.
    static MISC_INFO: Global("mode-line-misc-info") = construct(r#"((global-mode-string ("" global-mode-string)))"#);
    /// The end of the mode line.
    static END_SPACES: Global("mode-line-end-spaces") = construct(r#"("-%-")"#);
    /// In `mode-line-format', this puts all that follows it at the right edge.
    static RIGHT_ALIGN: Global("mode-line-format-right-align") = NIL;
    /// Non-nil shows each run of spaces in the mode line as one; `long' only if the line does not fit.
    static COMPACT: Local("mode-line-compact") = NIL;
    /// What the mode line shows about the buffer's process.
    static PROCESS: Local("mode-line-process") = NIL;
    /// What the mode line shows in every buffer, after the modes.
    static GLOBAL_MODE_STRING: Global("global-mode-string") = NIL;
    /// An alist of minor modes' variables, each with what the mode line shows while it is non-nil.
    static MINOR_MODE_ALIST: Global("minor-mode-alist") = construct(r#"((defining-kbd-macro " Def"))"#);
}

pub(crate) fn initialize() {
    let parts = [
        &MODE_LINE_FORMAT,
        &HEADER_LINE_FORMAT,
        &TAB_LINE_FORMAT,
        &FRONT_SPACE,
        &MULE_INFO,
        &CLIENT,
        &MODIFIED,
        &REMOTE,
        &FRAME_IDENTIFICATION,
        &BUFFER_IDENTIFICATION,
        &POSITION,
        &PERCENT_POSITION,
        &MODES,
        &MISC_INFO,
        &END_SPACES,
        &PROCESS,
        &GLOBAL_MODE_STRING,
        &MINOR_MODE_ALIST,
        &MODE_NAME,
        &DEDICATED,
    ];
    parts.iter().for_each(|part| part.symbol().put(sym!("risky-local-variable"), T));
}

/// Whether a construct can have come from a visited file, in which case it may not run code or give properties.
#[derive(Clone, Copy, PartialEq)]
enum Trust {
    Trusted,
    Untrusted,
}

struct Renderer<'a> {
    window: &'a Gc<Window>,
    buffer: &'a Gc<Buffer>,
    /// Where the window's rows end, if that is known; the inner `None` for the end of the buffer.
    end: Option<Option<usize>>,
}

fn fit(mut text: Text, width: i64) -> Text {
    let limit = (width.unsigned_abs() as usize).min(WIDTH_LIMIT);
    if width < 0 {
        return text.slice(0..text.len().min(limit));
    }
    text.push_repeated(0x20, limit.saturating_sub(text.len()));
    text
}

/// `text`, with those of the properties in `plist` that it lacks.
fn propertized(mut text: Text, plist: &Value) -> Text {
    if plist.is_cons() {
        text.properties.update(0..text.len(), |own| Some(with_properties(plist, own).unwrap_or_else(|| plist.clone())));
    }
    text
}

impl Renderer<'_> {
    fn render(&self, construct: &Value, depth: usize, trust: Trust) -> Result<Text> {
        let (head, rest, inner) =
            (construct.car(), construct.cdr(), |part: &Value| self.render(part, depth + 1, trust));
        let checked = |text: Text| if trust == Trust::Trusted { text } else { text.without_properties() };
        if depth > DEPTH_LIMIT {
            Ok("*too-deep*".into())
        } else if let Some(string) = construct.as_string() {
            self.expand(&checked(string.text().clone()), depth)
        } else if let Some(variable) = construct.as_symbol() {
            let trust = if variable.get(&sym!("risky-local-variable")).is_true() { trust } else { Trust::Untrusted };
            match &variable.value_or_nil() {
                value if value == construct => Ok(Text::default()),
                value if let Some(string) = value.as_string() => Ok(if trust == Trust::Trusted {
                    string.text().clone()
                } else {
                    string.text().clone().without_properties()
                }),
                value => self.render(value, depth + 1, trust),
            }
        } else if trust == Trust::Untrusted && [sym!(":eval"), sym!(":propertize")].contains(&head) {
            Ok(Text::default())
        } else if head == sym!(":eval") {
            inner(&control::attempt(sym!("error"), || tenon_lisp::eval::eval(&rest.car()))?.unwrap_or(NIL))
        } else if head == sym!(":propertize") {
            let text = propertized(inner(&rest.car())?, &rest.cdr());
            let display = rest.cdr().plist_get(&sym!("display"));
            let least =
                display.starts_with(&sym!("min-width")).then(|| display.nth(1).car().to::<f64>().ok()).flatten();
            Ok(fit(text, least.unwrap_or(0.0).max(0.0) as i64))
        } else if let Some(variable) = head.as_symbol().filter(|_| construct.is_cons()) {
            inner(&rest.nth(usize::from(variable.value_or_nil().is_nil())))
        } else if let Some(width) = head.as_fixnum() {
            Ok(fit(inner(&cons("", rest))?, width))
        } else {
            let mut text = Text::default();
            for (index, part) in construct.iter().enumerate() {
                if part == *RIGHT_ALIGN.symbol() {
                    let right = inner(&cons("", construct.nth_tail(index + 1)))?;
                    let width: usize = right.wide_chars().map(tenon_lisp::text::character::width).sum();
                    let space = list![sym!("space"), sym!(":align-to"), list![sym!("-"), sym!("right"), width]];
                    text.push_text(&propertized(" ".into(), &list![sym!("display"), space]));
                    text.push_text(&right);
                    break;
                }
                text.push_text(&inner(&part)?);
            }
            Ok(text)
        }
    }

    fn expand(&self, template: &Text, depth: usize) -> Result<Text> {
        let (mut text, mut chars, mut copied) = (Text::default(), template.wide_chars().enumerate().peekable(), 0);
        while let Some((index, _)) = chars.find(|&(_, c)| c == '%' as Char) {
            text.push_text(&template.slice(copied..index));
            let digits = std::iter::from_fn(|| chars.next_if(|(_, c)| (0x30..0x3A).contains(c)));
            let width = digits
                .fold(0_i64, |width, (_, digit)| width.saturating_mul(10).saturating_add(i64::from(digit - 0x30)));
            let code = chars.next().and_then(|(_, c)| char::from_u32(c)).unwrap_or('%');
            let field = match self.field(code, depth)? {
                number if "lcCiI".contains(code) => {
                    format!("{:>1$}", number.to_string(), (width as usize).min(WIDTH_LIMIT)).into()
                }
                other => fit(other, width),
            };
            text.push_text(&propertized(field, &template.properties.at(index)));
            copied = chars.peek().map_or(template.len(), |(next, _)| *next);
        }
        text.push_text(&template.slice(copied..template.len()));
        Ok(text)
    }

    fn field(&self, code: char, depth: usize) -> Result<Text> {
        let buffer = self.buffer;
        let point = if self.window.buffer() == *buffer { self.window.point() } else { buffer.point() };
        let (is_modified, is_read_only) = (buffer.is_modified(), BUFFER_READ_ONLY.is_true());
        let recursion = crate::command::recursion_depth().saturating_sub(crate::minibuffer::minibuffer_depth());
        let text_of = |value: Value| Ok(value.as_string().map(|name| name.text().clone()).unwrap_or_default());
        Ok(Text::from(match code {
            'b' => return text_of(buffer.name.get()),
            'f' => return text_of(BUFFER_FILE_NAME.get()),
            'F' => return text_of(selected_frame().parameter(&sym!("name"))),
            'm' => return self.render(&MODE_NAME.symbol(), depth + 1, Trust::Trusted),
            'M' => return self.render(&GLOBAL_MODE_STRING.symbol(), depth + 1, Trust::Trusted),
            'l' => (buffer.count_newlines(buffer.start()..point) + 1).to_string(),
            'c' | 'C' => (columns::column_at(buffer, point) + usize::from(code == 'C')).to_string(),
            'i' => buffer.accessible().len().to_string(),
            'I' => short_size(buffer.accessible().len()),
            'p' | 'P' | 'o' | 'q' => self.extent(code)?,
            's' => call!("get-buffer-process", buffer)?
                .non_nil()
                .map_or(Ok("no process".into()), |process| call!("process-status", process))?
                .to_string(),
            'd' => call!("window-dedicated-p", self.window)?
                .non_nil()
                .map_or("", |how| if how == T { "D" } else { "d" })
                .into(),
            '*' if is_read_only => "%".into(),
            '*' | '+' | '&' if is_modified => "*".into(),
            '+' if is_read_only => "%".into(),
            '*' | '+' | '&' | '@' => "-".into(),
            'n' if buffer.accessible() != buffer.whole() => " Narrow".into(),
            '[' | ']' => code.to_string().repeat(recursion),
            '-' => "-".repeat(self.window.rect().width),
            'z' | 'Z' => coding_mnemonic(code == 'Z'),
            '%' => "%".into(),
            _ => String::new(),
        }))
    }

    fn extent(&self, code: char) -> Result<String> {
        let end =
            self.end.map_or_else(|| call!("window-end", self.window)?.to(), |end| Ok(end.unwrap_or(usize::MAX)))?;
        let (size, above) =
            (self.buffer.accessible().len().max(1), self.window.start().saturating_sub(self.buffer.start()));
        let below = self.buffer.end().saturating_sub(end);
        let percent = |part: usize, whole: usize| (100 * part).div_ceil(whole).min(99);
        Ok(match (code, above, below) {
            (_, 0, 0) => "All".into(),
            ('q', _, _) => {
                format!("{}-{}%", percent(above, size), if below == 0 { 100 } else { percent(size - below, size) })
            }
            ('P', 0, _) => format!("Top{:2}%", percent(size - below, size)),
            (_, 0, _) => "Top".into(),
            (_, _, 0) => "Bottom".into(),
            ('P', _, _) => format!("{:2}%", percent(size - below, size)),
            ('o', _, _) => format!("{:2}%", percent(above, above + below)),
            _ => format!("{:2}%", percent(above, size)),
        })
    }
}

/// A size in at most four characters.
fn short_size(size: usize) -> String {
    let (mut value, mut unit) = (size as f64, "");
    for larger in ["k", "M", "G", "T"] {
        if value >= 999.5 {
            (value, unit) = (value / 1000.0, larger);
        }
    }
    if value < 9.95 && !unit.is_empty() { format!("{value:.1}{unit}") } else { format!("{value:.0}{unit}") }
}

/// The letters for the keyboard's, the terminal's and the file's coding.
fn coding_mnemonic(shows_line_end: bool) -> String {
    let coding = BUFFER_FILE_CODING_SYSTEM.get().to::<Coding>().unwrap_or(Coding::UNDECIDED);
    let line_end = match coding.line_end.filter(|_| shows_line_end) {
        Some(LineEnd::Dos) => "(DOS)",
        Some(LineEnd::Mac) => "(Mac)",
        _ if shows_line_end => ":",
        _ => "",
    };
    let [keyboard, terminal] = crate::terminal::codings().map(Coding::mnemonic);
    format!("{keyboard}{terminal}{}{line_end}", coding.mnemonic())
}

/// The text of `construct`. While it is worked out, `window` counts as selected for `mode-line-window-selected-p`.
pub fn render(construct: &Value, window: &Gc<Window>, buffer: &Gc<Buffer>, end: Option<Option<usize>>) -> Result<Text> {
    let text = with_current(buffer, || {
        IS_ACTIVE.bind(super::pane::is_active(window))?;
        crate::window::with_selected(window, || {
            with_current(buffer, || Renderer { window, buffer, end }.render(construct, 0, Trust::Trusted))
        })
    })?;
    let compact = COMPACT.get_in(&buffer.locals);
    if compact.is_nil() || compact == sym!("long") && text.len() <= window.rect().width {
        return Ok(text);
    }
    let (mut squeezed, mut previous) = (Text::default(), 0);
    for (index, _) in
        text.wide_chars().enumerate().filter(|&(_, c)| (std::mem::replace(&mut previous, c), c) != (0x20, 0x20))
    {
        squeezed.push_text(&text.slice(index..index + 1));
    }
    Ok(squeezed)
}

variables! {
    /// Whether the mode line being worked out is that of the selected window.
    static IS_ACTIVE: Global("internal--mode-line-is-active") = T;
}

/// Return non-nil if the mode line that is being worked out is that of the window that the user has selected.
#[primitive]
fn mode_line_window_selected_p() -> bool {
    IS_ACTIVE.is_true()
}

/// Return the text that FORMAT, which is like `mode-line-format', gives for WINDOW and BUFFER; in batch mode it is empty.
/// FACE is given to the text that has none; a number leaves out all properties.
#[primitive]
fn format_mode_line(format: &Value, face: OrNil, window: OrNil, buffer: Option<Gc<Buffer>>) -> Result<Text> {
    if crate::session::NONINTERACTIVE.is_true() {
        return Ok(Text::default());
    }
    let window = if window.is_nil() { selected_window() } else { window.to::<Live>()?.0 };
    let text =
        render(format, &window, &buffer.filter(|buffer| buffer.is_live()).unwrap_or_else(|| window.buffer()), None)?;
    Ok(match face {
        _ if face.is_integer() => text.without_properties(),
        _ if face.is_nil() => text,
        _ => propertized(text, &list![sym!("face"), if *face == T { sym!("mode-line-active") } else { face.clone() }]),
    })
}

/// Ask for the mode line to be brought up to date, and return ALL. Every redisplay does that anyway.
#[primitive(alias = "force-window-update")]
fn force_mode_line_update(all: OrNil) -> Value {
    all.clone()
}
