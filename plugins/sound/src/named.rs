//! The sounds that have names, as in XEmacs.

use tenon_plugin_api::prelude::*;

use crate::player::{Audio, Playback, Volume};

const USUAL_HERTZ: u16 = 400;
const USUAL_MILLISECONDS: u16 = 100;

/// The sounds that `play-sound' knows by name; `default' stands in for any that is missing.
/// Each is (NAME . SOUND), (NAME VOLUME SOUND) or (NAME :sound SOUND :volume VOLUME :pitch HZ :duration MILLISECONDS).
/// SOUND is a string of audio data, another name, or t for a beep, which is the terminal's bell unless it has a pitch
/// or a duration.
#[option(group = "sound", custom_type = "(alist :key-type symbol :value-type sexp)")]
static SOUND_ALIST: Variable<Value> = Variable::new("nil");

/// How loud the sounds of `sound-alist' are, from 0 to 100, unless they have their own volume.
#[option(group = "sound")]
static BELL_VOLUME: Variable<Bounded<0, 100>> = Variable::new(50);

/// An element of `sound-alist` without its name, in any of its forms.
struct Definition(Value);

impl Definition {
    fn get(&self, key: &str) -> Option<Value> {
        let found = match (self.0.car().kind(), key) {
            (_, "sound") if !self.0.is_cons() => self.0.clone(),
            (Kind::Integer, "volume") => self.0.car(),
            (Kind::Integer, "sound") => self.0.nth(1),
            _ => self.0.plist_get(&format!(":{key}")).non_nil().unwrap_or_else(|| self.0.plist_get(key)),
        };
        found.non_nil()
    }
}

/// Plays `sound`, which is a name or audio data.
pub fn play(editor: &Editor, mut sound: Value, volume: Option<Volume>) -> Result<()> {
    let (mut unused, mut chain): (Vec<Value>, Vec<Definition>) = (SOUND_ALIST.get(editor)?.iter().collect(), vec![]);
    // Each definition is used once, so names that stand for each other come to an end.
    while sound.kind() == Kind::Symbol && !sound.is_symbol("t") {
        let position = |name: &Value| unused.iter().position(|entry| entry.car() == *name);
        let Some(index) = position(&sound).or_else(|| position(&editor.symbol("default"))) else { break };
        let definition = Definition(unused.remove(index).cdr());
        sound = definition.get("sound").unwrap_or_else(|| editor.symbol("t"));
        chain.push(definition);
    }
    let setting = |key| chain.iter().find_map(|definition| definition.get(key));
    let number = |key| setting(key).map(|n| n.to(editor).map(|Bounded::<1, 20_000>(n)| n as u16)).transpose();
    let own_volume = setting("volume").unwrap_or(BELL_VOLUME.get(editor)?.into_lisp(editor));
    let volume = volume.map_or_else(|| own_volume.to(editor), Ok)?;
    let data = match (number("pitch")?, number("duration")?) {
        _ if sound.is_string() => sound.to(editor)?,
        (None, None) if volume.is_silent() => return Ok(()),
        (None, None) => return editor.with_binding("ring-bell-function", (), || editor.run("ding", (true,))),
        (hertz, length) => Bytes(crate::tone::wav(hertz.unwrap_or(USUAL_HERTZ), length.unwrap_or(USUAL_MILLISECONDS))),
    };
    Playback { volume: Some(volume), device: None }.play(editor, Audio::Data(data))
}

/// Play the `default' sound of `sound-alist'. This can be the `ring-bell-function'.
#[function]
fn sound_ring_bell(editor: &Editor) -> Result<()> {
    play(editor, editor.symbol("default"), None)
}

/// Add the sound in FILENAME to `sound-alist' as SOUND-NAME, to be played at VOLUME. Return the name.
#[command(interactive = "fSound file name: \nSSymbol to name this sound: ")]
fn load_sound_file(
    editor: &Editor,
    filename: Value,
    sound_name: Symbol,
    volume: Option<Bounded<0, 100>>,
) -> Result<Symbol> {
    let file = crate::find(editor, &filename)?;
    let data = Bytes(std::fs::read(file.to::<std::path::PathBuf>(editor)?)?);
    let loudness = volume.map(|volume| editor.list((sym(":volume"), volume)));
    let entry = editor.cons(&sound_name, editor.cons(sym(":sound"), editor.cons(data, loudness)));
    let others: Vec<Value> = SOUND_ALIST.get(editor)?.iter().filter(|other| other.car() != *sound_name).collect();
    SOUND_ALIST.set(editor, editor.cons(entry, others)).map(|()| sound_name)
}
