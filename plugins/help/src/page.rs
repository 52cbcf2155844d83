//! Composing a page of help, with links.

use tenon_plugin_api::prelude::*;

/// The kinds of link, each with the function that follows one.
const LINK_TYPES: [(&str, &str); 8] = [
    ("help-function", "describe-function"),
    ("help-variable", "describe-variable"),
    ("help-symbol", "describe-symbol"),
    ("help-back", "help-go-back"),
    ("help-forward", "help-go-forward"),
    ("help-source", "help--visit-source"),
    ("help-customize-variable", "customize-variable"),
    ("help-url", "browse-url"),
];

properties!("button-type-loader":
    "help-xref" => "help--define-links", "help-function" => "help--define-links",
    "help-variable" => "help--define-links", "help-symbol" => "help--define-links",
    "help-back" => "help--define-links", "help-forward" => "help--define-links",
    "help-source" => "help--define-links", "help-customize-variable" => "help--define-links",
    "help-url" => "help--define-links",
);

/// Define the button types of links in help.
#[function(name = "help--define-links")]
fn define_link_types(editor: &Editor) -> Result<()> {
    editor.put(&editor.symbol("help-xref"), "button-type-loader", ())?;
    editor.run(
        "define-button-type",
        (sym("help-xref"), sym("follow-link"), true, sym("action"), sym("help-button-action")),
    )?;
    LINK_TYPES.into_iter().try_for_each(|(name, function)| {
        editor.put(&editor.symbol(name), "button-type-loader", ())?;
        editor.run(
            "define-button-type",
            (sym(name), sym(":supertype"), sym("help-xref"), sym("help-function"), sym(function)),
        )
    })
}

/// Follow the link BUTTON, by calling its `help-function' with its `help-args'.
#[function]
fn help_button_action(editor: &Editor, button: Value) -> Result<Value> {
    let get = |name| editor.call::<Value>("button-get", (&button, sym(name)));
    editor.call("apply", (get("help-function")?, get("help-args")?))
}

pub fn link(editor: &Editor, label: impl IntoLisp, kind: &'static str, arguments: impl Arguments) -> Result<Text> {
    editor.call("make-text-button", (label, (), sym("type"), sym(kind), sym("help-args"), editor.list(arguments)))
}

/// Insert STRING as a link of the button type KIND, whose function is called with ARGS.
#[function]
fn help_insert_xref_button(editor: &Editor, string: Text, kind: Value, args: &[Value]) -> Result<Value> {
    editor.call("insert-text-button", (string, sym("type"), kind, sym("help-args"), args))
}

/// Like `help-insert-xref-button' with KIND and ARGS, for the group MATCH-NUMBER of the last match.
#[function]
pub fn help_xref_button(editor: &Editor, match_number: usize, kind: Value, args: &[Value]) -> Result<()> {
    match editor.matched(match_number)? {
        Some(found) if !editor.char_property::<bool>(found.start, "button")? => {
            editor.run("make-text-button", (found.start, found.end, sym("type"), kind, sym("help-args"), args))
        }
        _ => Ok(()),
    }
}

/// Visit FILE at PLACE, which is the number of a line or a symbol that is defined there.
#[function(name = "help--visit-source")]
fn visit_source(editor: &Editor, file: Text, place: Value) -> Result<()> {
    editor.pop_to_buffer(&editor.call("find-file-noselect", (file,))?)?;
    editor.goto(editor.start());
    if let Some(line) = place.as_integer() {
        return editor.forward_line(line - 1).map(drop);
    }
    let name = editor.regexp_quote(editor.print(place)?)?;
    let found =
        editor.search_forward(editor.concat(("^\\s-*([^ \n]*def[^ \n]* +'?", name, "[ \n)]"))?, editor.end())?;
    found.inspect(|definition| editor.goto(definition.start));
    Ok(())
}

pub struct Page<'a> {
    editor: &'a Editor,
    parts: Vec<Value>,
}

impl<'a> Page<'a> {
    pub fn new(editor: &'a Editor) -> Page<'a> {
        Page { editor, parts: Vec::new() }
    }

    pub fn add(&mut self, text: impl IntoLisp) -> &mut Self {
        self.parts.push(text.into_lisp(self.editor));
        self
    }

    pub fn heading(&mut self, text: String) -> Result<&mut Self> {
        Ok(self.add(Face::external("bold").paint(self.editor, text)?))
    }

    pub fn paragraph(&mut self, text: Option<Text>) -> &mut Self {
        if text.is_some() { self.add(text).add("\n\n") } else { self }
    }

    /// Names `file`, as a link to `place` in it if it can be visited.
    pub fn source(&mut self, file: &Text, place: &Value) -> Result<&mut Self> {
        let name: Text = self.editor.call("abbreviate-file-name", (file,))?;
        let can_visit = self.editor.call("file-readable-p", (file,))?;
        Ok(self.add(if can_visit { link(self.editor, name, "help-source", (file, place))? } else { name }))
    }

    /// Says where something was last set, given (FILE . LINE) or nil.
    pub fn set_place(&mut self, verb: &str, place: Option<(Text, Value)>) -> Result<()> {
        if let Some((file, line)) = place {
            let number = self.editor.print(&line)?;
            self.add(format!("It was last {verb} in ")).source(&file, &line)?.add(format!(", line {number}.\n\n"));
        }
        Ok(())
    }

    pub fn text(&self) -> Result<Text> {
        let text = self.editor.apply(&self.editor.symbol("concat"), &self.parts)?;
        self.editor.call("string-trim-right", (text, "\n+"))
    }

    /// Shows the page. Calling `function` with `arguments` shows it again.
    pub fn show(&self, function: &'static str, arguments: impl Arguments) -> Result<()> {
        let (editor, text) = (self.editor, self.text()?);
        crate::buffer::help_setup_xref(editor, editor.cons(sym(function), editor.list(arguments)), false)?;
        let write = editor.function(move |editor, (): ()| editor.run("insert", (&text, "\n")));
        editor.run("help--window-setup", (editor.call::<Value>("help-buffer", ())?, write))
    }
}
