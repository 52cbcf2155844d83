//! The list of themes, which shows each as the cursor reaches it.

use tenon_plugin_api::prelude::*;

use crate::{describe, load, source};

const BUFFER: &str = "*Custom Themes*";
const HINT: &str = "Moving to a theme shows it, and C-g goes back. RET chooses it, ? describes it,\nC-x C-s saves the choice, and q leaves.\n\n";

/// Pieces of code, each with its face, on which to see a theme.
#[rustfmt::skip]
const SAMPLE: [(&str, &str); 17] = [
    ("\n  ;; A sample\n", "font-lock-comment-face"), ("  (", "default"), ("defun ", "font-lock-keyword-face"),
    ("greet", "font-lock-function-name-face"), (" (", "default"), ("&optional ", "font-lock-type-face"),
    ("name", "font-lock-variable-name-face"), (") (message ", "default"), ("\"Hello, %s\" ", "font-lock-string-face"),
    (":you", "font-lock-builtin-face"), ("))\n  ", "default"), (" region ", "region"), (" search ", "isearch"),
    (" other match ", "lazy-highlight"), (" error ", "error"), (" warning ", "warning"), (" success\n", "success"),
];

/// Non-nil lets several themes be chosen at once in `customize-themes'.
#[option(group = "customize")]
static CUSTOM_THEME_ALLOW_MULTIPLE_SELECTIONS: Variable<bool> = Variable::new(false);

#[derive(Default, Clone)]
struct Preview {
    /// The themes that are chosen, while another is being shown.
    chosen: Option<Vec<Symbol>>,
    /// The theme that the cursor was last on.
    line: Option<Symbol>,
}

static PREVIEW: State<Preview> = State::global();

/// The mode of the list of themes.
#[major_mode(title = "Themes", parent = "special-mode", keys = [("n", "next-line"), ("p", "previous-line")])]
fn custom_theme_choose_mode(editor: &Editor) -> Result<()> {
    editor.set_local("truncate-lines", true)?;
    editor.set_local("revert-buffer-function", editor.function_once(|editor, (): ()| draw(editor)))?;
    Hook::external("kill-buffer-hook").add(
        editor,
        editor.function_once(|editor, (): ()| end_preview(editor)),
        Scope::Buffer,
    )
}

fn theme_at_point(editor: &Editor) -> Result<Option<Symbol>> {
    editor.text_property(editor.point(), "custom-theme")
}

fn required_theme(editor: &Editor) -> Result<Symbol> {
    theme_at_point(editor)?.ok_or_else(|| Error::user("There is no theme on this line"))
}

fn enable_only(editor: &Editor, themes: Vec<Symbol>) -> Result<()> {
    editor.run("custom--set-enabled-themes", ((), themes))
}

fn end_preview(editor: &Editor) -> Result<()> {
    PREVIEW.update(editor, |preview| preview.chosen.take())?.map_or(Ok(()), |chosen| enable_only(editor, chosen))
}

fn follower(editor: &Editor) -> Function {
    editor.function_once(|editor, (): ()| follow_cursor(editor))
}

/// Runs after each command for as long as the list exists, since leaving it by any means must end the preview.
fn follow_cursor(editor: &Editor) -> Result<()> {
    if editor.find_buffer(BUFFER)?.is_none() {
        Hook::external("post-command-hook").remove(editor, follower(editor), Scope::Global)?;
    }
    let theme = theme_at_point(editor)?;
    if PREVIEW.update(editor, |preview| std::mem::replace(&mut preview.line, theme.clone()))? == theme {
        return Ok(());
    }
    let Some(theme) = theme else { return end_preview(editor) };
    if !load::is_harmless(editor, &theme)? {
        end_preview(editor)?;
        return editor.message("This theme is Lisp that you have not trusted, so it is not shown; RET asks");
    }
    let enabled = crate::enabled(editor)?;
    PREVIEW.update(editor, |preview| preview.chosen = preview.chosen.take().or(Some(enabled)))?;
    enable_only(editor, vec![theme])
}

fn draw(editor: &Editor) -> Result<()> {
    let (chosen, place) = (PREVIEW.get(editor)?.chosen.map_or_else(|| crate::enabled(editor), Ok)?, editor.point());
    let themes = source::custom_available_themes(editor)?;
    let width = themes.iter().map(|theme| theme.name().chars().count()).max().unwrap_or(0);
    editor.ignoring_read_only(|| {
        editor.run("erase-buffer", ())?;
        editor.insert(HINT)?;
        for theme in themes {
            let doc = editor.attempt("error", || describe::documentation(editor, &theme))?;
            let doc = doc.map_or_else(|error| editor.call("error-message-string", (error,)), Ok)?.unwrap_or_default();
            let name = Face::external("bold").paint(editor, format!("{:width$}", theme.name()))?;
            let summary = Face::external("shadow").paint(editor, doc.lines().next().unwrap_or_default())?;
            let line =
                editor.concat((if chosen.contains(&theme) { "[X] " } else { "[ ] " }, name, "  ", summary, "\n"))?;
            editor.insert(editor.propertize(line, &[("custom-theme", theme.into_lisp(editor))])?)?;
        }
        SAMPLE.into_iter().try_for_each(|(text, face)| editor.insert(Face::external(face).paint(editor, text)?))
    })?;
    editor.goto(place);
    editor.run("set-buffer-modified-p", (false,))
}

/// List the themes to choose among, in BUFFER if that is given.
#[command]
fn customize_themes(editor: &Editor, buffer: Option<Buffer>) -> Result<()> {
    editor.run("switch-to-buffer", (buffer.map_or_else(|| editor.buffer_named(BUFFER), Ok)?,))?;
    editor.run("custom-theme-choose-mode", ())?;
    draw(editor)?;
    editor.goto(Position(HINT.chars().count()));
    Hook::external("post-command-hook").add(editor, follower(editor), Scope::Global)
}

/// Choose the theme on this line, or if it is chosen do without it.
#[command(keys = ["RET", "SPC", "<mouse-1>"], map = "custom-theme-choose-mode-map")]
fn custom_theme_toggle(editor: &Editor) -> Result<()> {
    let theme = required_theme(editor)?;
    end_preview(editor)?;
    let mut chosen = crate::enabled(editor)?;
    if chosen.contains(&theme) {
        chosen.retain(|other| *other != theme);
    } else {
        chosen.truncate(if CUSTOM_THEME_ALLOW_MULTIPLE_SELECTIONS.get(editor)? { usize::MAX } else { 0 });
        editor.run("load-theme", (&theme, (), true))?;
        chosen.insert(0, theme);
    }
    enable_only(editor, chosen)?;
    draw(editor)
}

/// Go back to the themes that are chosen.
#[command(keys = ["C-g"], map = "custom-theme-choose-mode-map")]
fn custom_theme_restore(editor: &Editor) -> Result<()> {
    end_preview(editor)?;
    editor.run("keyboard-quit", ())
}

/// Save the themes that are chosen for later sessions.
#[command(keys = ["C-x C-s"], map = "custom-theme-choose-mode-map")]
fn custom_theme_save(editor: &Editor) -> Result<()> {
    end_preview(editor)?;
    editor.run("customize-save-variable", (sym("custom-enabled-themes"), crate::enabled(editor)?))
}

/// Describe the theme on this line.
#[command(keys = ["?"], map = "custom-theme-choose-mode-map")]
fn custom_describe_theme(editor: &Editor) -> Result<()> {
    describe::describe_theme(editor, required_theme(editor)?)
}
