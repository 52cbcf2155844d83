//! Showing the faces and the colours.

use tenon_plugin_api::prelude::*;

use crate::read::{defined_colors, face_at_point, read_face_name};

/// The text that `list-faces-display' shows in each face.
#[option(group = "faces")]
static LIST_FACES_SAMPLE_TEXT: Variable<String> = Variable::new("abcdefghijklmnopqrstuvwxyz ABCDEFGHIJKLM");

/// Shows what `fill` inserts in the help buffer `name`.
fn show(editor: &Editor, name: Value, fill: impl Fn(&Editor) -> Result<()> + 'static) -> Result<()> {
    let body =
        editor.function(move |editor, (): ()| editor.with_buffer(&editor.get("standard-output")?, || fill(editor)));
    editor.eval(editor.list((sym("with-help-window"), name, editor.list((sym("funcall"), body)))))
}

/// Inserts `label` as a button that calls `function` with `argument`.
fn insert_button(editor: &Editor, label: &str, function: Value, argument: Value) -> Result<()> {
    let action = editor.function(move |editor, (): ()| editor.funcall::<()>(&function, (&argument,)));
    editor.run("insert-text-button", (label, sym("action"), action, sym("follow-link"), true))
}

fn read_filter(editor: &Editor) -> Result<(Option<Value>,)> {
    Ok((editor
        .prefix()?
        .is_given()
        .then(|| editor.call("read-regexp", ("List faces matching regexp",)))
        .transpose()?,))
}

/// List the faces, each with a sample. With REGEXP, or a prefix argument, list those whose names match.
#[command(arguments = read_filter)]
fn list_faces_display(editor: &Editor, regexp: Option<Regexp>) -> Result<()> {
    let mut names = Vec::new();
    for name in editor.call::<Vec<Symbol>>("face-list", ())?.iter().map(Symbol::name) {
        names
            .extend(regexp.as_ref().map_or(Ok(true), |regexp| editor.is_match(regexp, name.as_str()))?.then_some(name));
    }
    names.sort();
    let width = names.iter().map(|name| name.chars().count()).max().ok_or_else(|| Error::user("No face matches"))?;
    show(editor, "*Faces*".into_lisp(editor), move |editor| {
        editor.set_local("truncate-lines", true)?;
        names.iter().try_for_each(|name| {
            insert_button(editor, name, editor.symbol("describe-face"), editor.intern(name))?;
            let sample = editor.propertize(LIST_FACES_SAMPLE_TEXT.get(editor)?, &[("face", editor.intern(name))])?;
            editor.insert(editor.concat((" ".repeat(width + 1 - name.chars().count()), sample, "\n"))?)
        })
    })
}

/// Show the colours in LIST, by default all that the terminal has, in the buffer BUFFER-NAME, by default *Colors*.
/// With CALLBACK, each is a button that calls it with the colour.
#[command]
fn list_colors_display(
    editor: &Editor,
    list: Option<Vec<String>>,
    buffer_name: Option<Text>,
    callback: Option<Value>,
) -> Result<()> {
    let colors = list.map_or_else(|| defined_colors(editor, None), Ok)?;
    show(editor, buffer_name.unwrap_or_else(|| Text::new(editor, "*Colors*")).into_lisp(editor), move |editor| {
        colors.iter().try_for_each(|name| {
            let of_palette = tenon_color_names::palette_index(name).map(tenon_color_names::palette_color);
            let [r, g, b] = of_palette
                .or_else(|| Some(tenon_color_names::parse(name)?.map(|part| (part >> 8) as u8)))
                .unwrap_or_default();
            let ink = if 299 * u32::from(r) + 587 * u32::from(g) + 114 * u32::from(b) > 128_000 {
                "#000000"
            } else {
                "#ffffff"
            };
            let paint = |face: Value| editor.propertize(format!(" {name:24}"), &[("face", face)]);
            editor.insert(paint(editor.list((sym(":background"), name, sym(":foreground"), ink)))?)?;
            editor.insert(paint(editor.list((sym(":foreground"), name)))?)?;
            let notation = format!("#{r:02x}{g:02x}{b:02x}");
            match &callback {
                Some(callback) => insert_button(editor, &notation, callback.clone(), name.into_lisp(editor))?,
                None => editor.insert(notation)?,
            }
            editor.insert('\n')
        })
    })
}

fn read_described(editor: &Editor) -> Result<(Value,)> {
    let default = face_at_point(editor, true, true)?.non_nil().unwrap_or_else(|| editor.symbol("default"));
    Ok((read_face_name(editor, Text::new(editor, "Describe face"), Some(default), true)?,))
}

fn describe_one(editor: &Editor, face: &Symbol) -> Result<()> {
    editor.run("check-face", (face,))?;
    let sample = editor.propertize("sample", &[("face", Value::clone(face))])?;
    editor.insert(editor.concat((format!("Face: {} (", face.name()), sample, ") ("))?)?;
    insert_button(editor, "customize this face", editor.symbol("customize-face"), Value::clone(face))?;
    let doc: Option<Text> =
        editor.call("substitute-command-keys", (editor.call::<Value>("face-documentation", (face,))?,))?;
    editor.insert(editor.concat((
        ")\n\nDocumentation:\n",
        doc.unwrap_or_else(|| Text::new(editor, "Not documented as a face.")),
        "\n\n",
    ))?)?;
    match (
        editor.call::<Option<Symbol>>("plugin-of", (face, sym("face")))?,
        editor.call::<Option<Text>>("symbol-file", (face, sym("defface")))?,
    ) {
        (_, Some(file)) => editor.insert(format!("Defined in ‘{file}’.\n\n"))?,
        (Some(plugin), _) => editor.insert(format!("Defined by the plugin ‘{}’.\n\n", plugin.name()))?,
        _ => {}
    }
    for (keyword, value) in editor.call::<Vec<(Symbol, Value)>>("face-all-attributes", (face,))? {
        let label: String = editor.call("capitalize", (keyword.name().trim_start_matches(':'),))?;
        editor.insert(format!("{label:>18}: {}\n", editor.call::<String>("format", ("%s", value))?))?;
    }
    editor.insert('\n')
}

/// Show the documentation and the attributes of FACE, which may be a list of faces.
#[command(arguments = read_described)]
fn describe_face(editor: &Editor, face: Value, _frame: Option<Value>) -> Result<()> {
    editor.run("help-setup-xref", (editor.list((sym("describe-face"), &face)), editor.is_called_interactively()?))?;
    let faces: Vec<Symbol> =
        if face.is_cons() { face } else { editor.list((face.non_nil().unwrap_or_else(|| editor.symbol("default")),)) }
            .to(editor)?;
    show(editor, editor.call("help-buffer", ())?, move |editor| {
        faces.iter().try_for_each(|face| describe_one(editor, face))
    })
}
