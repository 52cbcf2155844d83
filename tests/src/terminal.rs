//! A pseudo-terminal with the editor in it, and an emulator of its screen.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, Winsize};

use crate::{keys, patience};

/// An 80 by 24 terminal. Dropping it ends the editor.
pub struct Terminal {
    master: File,
    slave: File,
    child: Child,
    emulator: vt100::Parser,
}

impl Terminal {
    /// Starts `command`, and waits for its first screen.
    pub fn start(command: &mut Command) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = File::from(rustix::fs::open(OsStr::from_bytes(name.as_bytes()), flags, Mode::empty()).unwrap());
        termios::tcsetwinsize(&master, size(24, 80)).unwrap();
        let stream = || slave.try_clone().unwrap();
        command.env("TERM", "screen-256color").stdin(stream()).stdout(stream()).stderr(stream());
        let take_terminal = || {
            rustix::process::setsid()?;
            Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
        };
        // SAFETY: the closure makes two system calls, and neither allocates nor takes a lock.
        let child = unsafe { command.pre_exec(take_terminal) }.spawn().unwrap();
        let mut terminal = Self { master: master.into(), slave, child, emulator: vt100::Parser::new(24, 80, 0) };
        terminal.wait_until(|terminal| !terminal.screen().trim().is_empty());
        terminal.settle();
        terminal
    }

    /// Types the words of `kbd` notation in `keys`, and lets the editor finish with each.
    pub fn type_keys(&mut self, keys: &str) {
        for word in keys.split_whitespace() {
            match word {
                "<pause>" => std::thread::sleep(Duration::from_millis(1200)),
                _ => self.send(word),
            }
            self.settle();
        }
    }

    /// Types one word, and does not wait.
    pub fn send(&mut self, word: &str) {
        self.master.write_all(keys::encode(word).as_bytes()).unwrap();
    }

    pub fn resize(&mut self, rows: u16, columns: u16) {
        self.emulator.screen_mut().set_size(rows, columns);
        termios::tcsetwinsize(&self.master, size(rows, columns)).unwrap();
        self.settle();
    }

    pub fn signal(&self, signal: Signal) {
        rustix::process::kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn rows(&self) -> Vec<String> {
        let screen = self.emulator.screen();
        screen.rows(0, screen.size().1).map(|row| row.trim_end().to_owned()).collect()
    }

    pub fn screen(&self) -> String {
        self.rows().join("\n")
    }

    /// The row and column of the cursor.
    pub fn cursor(&self) -> (u16, u16) {
        self.emulator.screen().cursor_position()
    }

    /// Whether a shell would find the terminal as it left it.
    pub fn is_restored(&self) -> bool {
        let (modes, screen) = (termios::tcgetattr(&self.slave).unwrap().local_modes, self.emulator.screen());
        modes.contains(LocalModes::ICANON | LocalModes::ECHO) && !screen.alternate_screen() && !screen.hide_cursor()
    }

    /// The names of the files that the editor has mapped.
    pub fn mapped_files(&self) -> Vec<String> {
        let maps = fs::read_to_string(format!("/proc/{}/maps", self.child.id())).unwrap();
        maps.lines().filter_map(|line| Some(line.rsplit_once('/')?.1.to_owned())).collect()
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        self.wait_until(|terminal| terminal.screen().contains(text));
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until(|terminal| terminal.child.try_wait().unwrap().is_some());
        while self.take_output() {}
        self.child.wait().unwrap()
    }

    /// Follows the screen until `condition` holds, and fails the test if it never does.
    #[track_caller]
    pub fn wait_until(&mut self, mut condition: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + patience();
        while !condition(self) {
            assert!(Instant::now() < deadline, "gave up waiting, with this on the screen:\n{}", self.screen());
            self.take_output();
        }
    }

    /// Waits until the editor has read all input and has slept for a while.
    fn settle(&mut self) {
        let mut quiet_rounds = 0;
        self.wait_until(|terminal| {
            quiet_rounds = if terminal.is_busy() || terminal.take_output() { 0 } else { quiet_rounds + 1 };
            quiet_rounds > 4
        });
    }

    fn is_busy(&self) -> bool {
        // The kernel delivers input in the background, and a poll, unlike `FIONREAD`, waits for that.
        let slave = &mut [PollFd::new(&self.slave, PollFlags::IN)];
        let has_input = poll(slave, Some(&Timespec::default())).is_ok_and(|ready| ready > 0);
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap_or_default();
        match stat.rsplit_once(") ").and_then(|(_, fields)| fields.chars().next()) {
            Some('R' | 'D') => true,
            Some('S') => has_input,
            _ => false,
        }
    }

    /// Gives the emulator what the editor writes in the next moment, and says whether there was anything.
    fn take_output(&mut self) -> bool {
        let moment = Timespec { tv_sec: 0, tv_nsec: 2_000_000 };
        if poll(&mut [PollFd::new(&self.master, PollFlags::IN)], Some(&moment)).unwrap_or(0) == 0 {
            return false;
        }
        let mut output = [0; 4096];
        let length = self.master.read(&mut output).unwrap_or(0);
        self.emulator.process(&output[..length]);
        length > 0
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn size(rows: u16, columns: u16) -> Winsize {
    Winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 }
}
