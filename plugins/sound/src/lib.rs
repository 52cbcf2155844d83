//! Play sounds through an external player.

mod named;
mod player;
mod tone;

use tenon_plugin_api::prelude::*;

use crate::player::{Audio, Playback, Volume};

/// Playing sounds.
#[group(parent = "environment")]
static SOUND: Group = Group::new();

fn invalid() -> Error {
    Error::new("Invalid sound specification")
}

fn play_specification(editor: &Editor, properties: &Value) -> Result<()> {
    let audio = match (properties.plist_get(":file"), properties.plist_get(":data")) {
        (file, data) if file.is_string() && data.is_nil() => Audio::File(find(editor, &file)?),
        (file, data) if data.is_string() && file.is_nil() => Audio::Data(data.to(editor)?),
        _ => return Err(invalid()),
    };
    let device = properties.plist_get(":device").to(editor).map_err(|_| invalid())?;
    Playback { volume: properties.plist_get(":volume").to(editor)?, device }.play(editor, audio)
}

/// `file` in the current directory or else in `data-directory`.
fn find(editor: &Editor, file: &Value) -> Result<Text> {
    for directory in [None, editor.get_if_bound::<Value>("data-directory")?] {
        let name: Text = editor.call("expand-file-name", (file, directory))?;
        if editor.call("file-regular-p", (&name,))? {
            return Ok(name);
        }
    }
    Err(Error::signal(editor, "file-missing", ("Could not open sound file", "No such file or directory", file)))
}

/// Play SOUND, and wait until it ends.
/// It is (sound :file FILE) or (sound :data STRING), perhaps with a :volume from 0 to 100 or from 0.0 to 1.0, and a
/// :device. Or it is a name in `sound-alist' or a string of audio data, which is played at VOLUME.
#[function]
fn play_sound(editor: &Editor, sound: Value, volume: Option<Volume>) -> Result<()> {
    match sound.kind() {
        Kind::Cons if sound.car().is_symbol("sound") => play_specification(editor, &sound.cdr()),
        Kind::Symbol | Kind::String => named::play(editor, sound, volume),
        _ => Err(invalid()),
    }
}

/// Play the sound in FILE, at VOLUME and on DEVICE as for `play-sound'.
#[command(interactive = "fPlay sound file: ")]
fn play_sound_file(editor: &Editor, file: Text, volume: Option<Value>, device: Option<Text>) -> Result<()> {
    let sound = editor.list((sym("sound"), sym(":file"), file, sym(":volume"), volume, sym(":device"), device));
    editor.run("play-sound", (sound,))
}
