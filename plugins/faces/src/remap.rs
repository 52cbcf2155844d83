//! Changing faces in one buffer.

use tenon_plugin_api::prelude::*;

static REMAPPING: Variable<Vec<Value>> = Variable::external("face-remapping-alist");

/// The face that `buffer-face-mode' shows the buffer's text in.
#[option(group = "faces", local, custom_type = "(choice face (repeat face) sexp)")]
static BUFFER_FACE_MODE_FACE: Variable<Value> = Variable::new("'variable-pitch");

/// What `face-remap-add-relative' gave for `buffer-face-mode'.
#[variable(local)]
static BUFFER_FACE_MODE_REMAPPING: Variable<Option<Value>> = Variable::new(None);

/// One face, or a plist or list of faces, from the rest of a function's arguments.
fn single(editor: &Editor, specs: &[Value]) -> Value {
    if let [only] = specs { only.clone() } else { specs.into_lisp(editor) }
}

/// Has `change` work on what `face` is remapped to in this buffer: the additions, and last of all the base.
fn update(editor: &Editor, face: &Value, change: impl FnOnce(&mut Vec<Value>)) -> Result<()> {
    let mut entries = REMAPPING.get(editor)?;
    let place = entries.iter().position(|entry| entry.car() == *face);
    let old = place.map(|index| entries.remove(index).cdr());
    let mut layers =
        old.map_or_else(|| vec![face.clone()], |old| if old.is_cons() { old.iter().collect() } else { vec![old] });
    change(&mut layers);
    if !layers.is_empty() && layers != [face.clone()] {
        entries.insert(place.unwrap_or(0), editor.cons(face, layers));
    }
    REMAPPING.set_local(editor, entries)
}

/// In this buffer, show FACE with SPECS, which are faces or attributes, on top. Return what
/// `face-remap-remove-relative' needs to undo that.
#[function]
fn face_remap_add_relative(editor: &Editor, face: Value, specs: &[Value]) -> Result<(Value, Value)> {
    let addition = single(editor, specs);
    update(editor, &face, |layers| layers.insert(0, addition.clone())).map(|()| (face, addition))
}

/// Undo the `face-remap-add-relative' that returned COOKIE.
#[function]
fn face_remap_remove_relative(editor: &Editor, cookie: Value) -> Result<()> {
    update(editor, &cookie.car(), |layers| {
        let additions = layers.len().saturating_sub(1);
        layers[..additions].iter().position(|layer| *layer == cookie.cdr()).map(|index| layers.remove(index));
    })
}

/// In this buffer, show SPECS in the place of FACE, beneath any additions. With none, FACE is itself again.
#[function]
fn face_remap_set_base(editor: &Editor, face: Value, specs: &[Value]) -> Result<()> {
    let base = single(editor, specs).non_nil().unwrap_or_else(|| face.clone());
    update(editor, &face, |layers| {
        layers.pop();
        layers.push(base);
    })
}

/// Undo `face-remap-set-base' for FACE.
#[function]
fn face_remap_reset_base(editor: &Editor, face: Value) -> Result<()> {
    face_remap_set_base(editor, face, &[])
}

/// Show the text of this buffer in `buffer-face-mode-face'.
#[minor_mode(lighter = " BufFace")]
fn buffer_face_mode(mode: &Mode) -> Result<()> {
    BUFFER_FACE_MODE_REMAPPING.get(mode)?.map_or(Ok(()), |cookie| face_remap_remove_relative(mode, cookie))?;
    let add = || face_remap_add_relative(mode, mode.symbol("default"), &[BUFFER_FACE_MODE_FACE.get(mode)?]);
    BUFFER_FACE_MODE_REMAPPING.set(mode, mode.is_on().then(add).transpose()?.map(|cookie| cookie.into_lisp(mode)))
}

fn read_buffer_face(editor: &Editor) -> Result<(Value,)> {
    Ok((crate::read::read_face_name(editor, Text::new(editor, "Set buffer face"), None, false)?,))
}

/// Show the text of this buffer in SPECS, which are faces or attributes; with none, in the default face.
#[command(arguments = read_buffer_face)]
fn buffer_face_set(editor: &Editor, specs: &[Value]) -> Result<()> {
    let face = single(editor, specs).non_nil();
    face.clone().map_or(Ok(()), |face| BUFFER_FACE_MODE_FACE.set(editor, face))?;
    editor.run("buffer-face-mode", (i64::from(face.is_some()),))
}

/// Like `buffer-face-set' with SPECS, but if the buffer is already shown so, go back to the default face.
#[command(arguments = read_buffer_face)]
fn buffer_face_toggle(editor: &Editor, specs: &[Value]) -> Result<()> {
    let is_shown =
        editor.get("buffer-face-mode")? && editor.equal(&BUFFER_FACE_MODE_FACE.get(editor)?, &single(editor, specs))?;
    buffer_face_set(editor, if is_shown { &[] } else { specs })
}

/// Show the text of this buffer in the face `variable-pitch'.
#[minor_mode]
fn variable_pitch_mode(mode: &Mode) -> Result<()> {
    buffer_face_set(mode, &Vec::from_iter(mode.is_on().then(|| mode.symbol("variable-pitch"))))
}
