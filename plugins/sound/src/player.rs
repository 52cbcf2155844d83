//! The programs that play sounds.

use tenon_plugin_api::prelude::*;

/// The programs that can play a sound file; the first that is installed is used.
/// One that is not in the standard value is given the file alone, with no volume or device.
#[option(group = "sound", risky)]
static SOUND_PLAYERS: Variable<Vec<String>> = Variable::new(&["paplay", "pw-play", "afplay", "play", "aplay"]);

/// From 0 for silence to 1.
#[derive(Clone, Copy)]
pub struct Volume(f64);

impl Volume {
    pub fn is_silent(self) -> bool {
        self.0 == 0.0
    }
}

impl FromLisp for Volume {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Volume> {
        let full = if value.kind() == Kind::Integer { 100.0 } else { 1.0 };
        let share = value.to(editor).ok().map(|number: f64| number / full);
        share.filter(|share| (0.0..=1.0).contains(share)).map(Volume).ok_or_else(crate::invalid)
    }
}

pub enum Audio {
    /// By its absolute name.
    File(Text),
    Data(Bytes),
}

pub struct Playback {
    pub volume: Option<Volume>,
    pub device: Option<String>,
}

impl Playback {
    fn options(&self, player: &str) -> Vec<String> {
        let name = player.rsplit('/').next().unwrap_or(player);
        let volume = self.volume.map(|Volume(share)| match name {
            "paplay" => vec![format!("--volume={:.0}", share * 65536.0)],
            "pw-play" => vec![format!("--volume={share}")],
            "afplay" | "play" => vec!["-v".to_owned(), share.to_string()],
            _ => Vec::new(),
        });
        let device = self.device.as_ref().and_then(|device| match name {
            "paplay" | "aplay" => Some(format!("--device={device}")),
            "pw-play" => Some(format!("--target={device}")),
            _ => None,
        });
        volume.into_iter().flatten().chain(device).collect()
    }

    pub fn play(&self, editor: &Editor, audio: Audio) -> Result<()> {
        let player = installed_player(editor)?;
        match audio {
            Audio::File(file) => self.run(editor, &player, &file),
            Audio::Data(data) => {
                let file: Text = editor.call("make-temp-file", ("sound",))?;
                let write = || editor.run("write-region", (data, (), &file, (), sym("quiet")));
                let play = || {
                    editor.with_binding("coding-system-for-write", sym("no-conversion"), write)?;
                    self.run(editor, &player, &file)
                };
                editor.unwind_protect(play, || editor.run("delete-file", (&file,)))
            }
        }
    }

    fn run(&self, editor: &Editor, player: &str, file: &Text) -> Result<()> {
        editor.with_temp_buffer(|| {
            let arguments: Value = editor.call("append", (self.options(player), vec![file]))?;
            let status: Value = editor.call("apply", (sym("call-process"), player, (), true, (), arguments))?;
            if status.as_integer() == Some(0) {
                return Ok(());
            }
            let output = editor.string(editor.accessible())?;
            Err(Error::new(format!("{player} could not play the sound: {}", output.trim())))
        })
    }
}

fn installed_player(editor: &Editor) -> Result<String> {
    let players = SOUND_PLAYERS.get(editor)?;
    for player in &players {
        if editor.call("executable-find", (player,))? {
            return Ok(player.clone());
        }
    }
    Err(Error::new(format!("No sound player is installed; looked for {}", players.join(", "))))
}
