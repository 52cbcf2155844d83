//! Giving faces the specs that the user and the themes have for them.

use tenon_plugin_api::prelude::*;

use crate::layers::{Subject, applies_at_once};
use crate::themes::custom_check_theme;

fn base(editor: &Editor, face: Value) -> Result<Symbol> {
    editor.property::<Option<Value>>(&face, "face-alias")?.unwrap_or(face).to(editor)
}

/// Work FACE out afresh from the specs that the user and the themes have for it, if it is defined.
#[function]
pub fn custom_theme_recalc_face(editor: &Editor, face: Symbol) -> Result<()> {
    if editor.call("facep", (&face,))? {
        editor.put(&face, "face-modified", ())?;
        editor.run("face-spec-recalc", (&face, ()))?;
    }
    Ok(())
}

/// Give THEME the settings ARGS, each (FACE SPEC [NOW [COMMENT]]). NOW makes FACE if it is not defined.
#[function]
fn custom_theme_set_faces(editor: &Editor, theme: Symbol, args: &[Value]) -> Result<()> {
    custom_check_theme(editor, theme.clone())?;
    for setting in args {
        let (face, spec) = (base(editor, setting.car())?, setting.nth(1));
        Subject::Face.note(editor, &face, &theme, Some(&spec))?;
        if theme.is_symbol("user") {
            crate::save::note_loaded(editor, Subject::Face, &face)?;
            editor.put(&face, "saved-face", &spec)?;
            editor.put(&face, "saved-face-comment", setting.nth(3))?;
            editor.put(&face, "face-comment", setting.nth(3))?;
            editor.put(&face, "face-override-spec", ())?;
        }
        if setting.nth(2).is_true() {
            editor.put(&face, "force-face", true)?;
            editor.run("make-face", (&face,))?;
        }
        if applies_at_once(editor, &theme)? {
            custom_theme_recalc_face(editor, face)?;
        }
    }
    Ok(())
}

/// Make ARGS the user's saved settings of faces, as `custom-theme-set-faces' has them.
#[function]
fn custom_set_faces(editor: &Editor, args: &[Value]) -> Result<()> {
    custom_theme_set_faces(editor, editor.symbol("user").to(editor)?, args)
}

/// Take away the settings of THEME for the faces in ARGS, each a list that starts with one.
#[function]
fn custom_theme_reset_faces(editor: &Editor, theme: Symbol, args: &[Value]) -> Result<()> {
    args.iter().try_for_each(|entry| Subject::Face.note(editor, &entry.car(), &theme, None))
}
