//! Someone with a home directory, an editor and Cargo, and the plugin archives that they are handed.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs, thread};

use tenon_tests::Home;

pub const STORE: &str = ".local/share/tenon/plugins";

pub fn editor() -> PathBuf {
    env::var_os("TENON").or(option_env!("CARGO_BIN_EXE_tenon").map(Into::into)).expect("set TENON").into()
}

/// Where the bundled plugins were built, so that the SDK's dependencies need no compiling.
pub fn target() -> PathBuf {
    let bundled = option_env!("TENON_PLUGIN_TARGET_DIR").map(PathBuf::from);
    bundled.unwrap_or_else(|| Path::new(env!("CARGO_TARGET_TMPDIR")).join(".."))
}

/// Runs `command`, which must succeed, and gives its output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.stdin(Stdio::null()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{:?}\n{stdout}{stderr}", command.get_args());
    stdout
}

/// Runs `command`, which must fail with a last line that has all the `words`.
#[track_caller]
pub fn refuse(command: &mut Command, words: &[&str]) {
    let output = command.stdin(Stdio::null()).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let message = stderr.lines().last().unwrap_or_default();
    assert!(output.status.code() == Some(1) && words.iter().all(|word| message.contains(word)), "{words:?}: {stderr}");
}

pub struct User {
    pub home: Home,
}

impl User {
    pub fn new() -> User {
        let user = User { home: Home::new(editor()) };
        user.use_registries(&[]);
        user
    }

    pub fn use_registries(&self, registries: &[&str]) {
        self.home.write(".config/tenon/plugins.toml", format!("profile = 'dev'\nregistries = {registries:?}"));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let (mut command, real_home) = (Command::new(program.as_ref()), env::home_dir().unwrap());
        command.args(arguments).current_dir(self.home.path()).env_clear();
        command.envs(self.home.editor().get_envs().filter_map(|(name, value)| Some((name, value?))));
        command.env("CARGO_HOME", real_home.join(".cargo")).env("RUSTUP_HOME", real_home.join(".rustup"));
        command.envs(env::vars().filter(|(name, _)| name == "CARGO_HOME" || name.starts_with("RUSTUP_")));
        command.env("CARGO_TARGET_DIR", target()).env("XDG_CACHE_HOME", target().join("cache"));
        command.envs([("CARGO_NET_OFFLINE", "true"), ("CARGO_PROFILE_DEV_DEBUG", "false")]);
        command
    }

    pub fn tenon(&self, arguments: &[&str]) -> Command {
        self.command(editor(), arguments)
    }

    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        succeed(&mut self.tenon(arguments))
    }

    #[track_caller]
    pub fn install(&self, source: &str) {
        self.run(&["--plugin-install", source]);
    }

    #[track_caller]
    pub fn eval(&self, forms: &str) -> String {
        self.run(&["--batch", "--eval", &format!("(princ (progn {forms}))")])
    }

    /// The version of `plugin` that a new editor has, or "nil".
    #[track_caller]
    pub fn version(&self, plugin: &str) -> String {
        self.eval(&format!("(plist-get (plugin-info '{plugin}) :version)"))
    }

    /// What the command of a plugin from `--plugin-new` inserts in a new editor.
    #[track_caller]
    pub fn greeting(&self, plugin: &str) -> String {
        self.eval(&format!("({plugin}-greet) (buffer-string)"))
    }

    pub fn text(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, file: &str, old: &str, new: &str) {
        assert!(self.text(file).contains(old), "{file} has no {old}");
        self.home.write(file, self.text(file).replace(old, new));
    }

    #[track_caller]
    pub fn git(&self, folder: &str, arguments: &[&str]) -> String {
        let identity = ["-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.invalid"];
        succeed(self.command("git", &identity).args(arguments))
    }

    pub fn sha256(&self, file: &str) -> String {
        succeed(&mut self.command("sha256sum", &[file]))[..64].to_owned()
    }

    /// Writes the archive `file` of the plugin `name`, with what `change` makes of its manifest and library.
    pub fn forge(&self, file: &str, name: &str, change: impl FnOnce(&mut toml::Table, &mut Vec<u8>)) {
        let (mut manifest, mut library) = SAMPLE.clone();
        manifest["name"] = name.into();
        manifest["library"]["sha256"] = "".into();
        change(&mut manifest, &mut library);
        self.home.write("parts/sample.so", library);
        if manifest["library"]["sha256"] == "".into() {
            manifest["library"]["sha256"] = self.sha256("parts/sample.so").into();
        }
        self.home.write("parts/plugin.toml", manifest.to_string());
        self.home.write(file, "");
        succeed(&mut self.command("tar", &["-I", "gzip -1", "-cf", file, "-C", "parts", "."]));
    }

    /// Writes the archive of a release, and adds it to the registry in the folder `registry`.
    pub fn publish(&self, name: &str, version: &str, dependencies: &str) {
        let file = format!("{name}-{version}.tar.gz");
        self.forge(&format!("registry/{file}"), name, |manifest, _| {
            manifest["version"] = version.into();
            manifest.insert("dependencies".into(), dependencies.parse::<toml::Table>().unwrap().into());
        });
        let (index, sha256) = (self.home.read("registry/index.toml"), self.sha256(&format!("registry/{file}")));
        let entry =
            format!("[[plugin]]\nname = '{name}'\nversion = '{version}'\nsource = '{file}'\nsha256 = '{sha256}'\n");
        self.home.write("registry/index.toml", [index.unwrap_or_default(), entry.into()].concat());
    }

    /// Serves the home directory on the loopback interface, and gives the URL.
    pub fn serve(&self) -> String {
        let (listener, root) = (TcpListener::bind("127.0.0.1:0").unwrap(), self.path(""));
        let url = format!("http://{}", listener.local_addr().unwrap());
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let found = fs::read(root.join(&head[0].split(' ').nth(1).unwrap()[1..]));
                let (status, body) = found.map_or(("404 Not Found", Vec::new()), |body| ("200 OK", body));
                let head = format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", body.len());
                stream.write_all(&[head.into(), body].concat()).ok();
            }
        });
        url
    }

    /// Has `command` find a `cargo` that makes the file `waiting`, and goes on only while the file `gate` is missing.
    pub fn hold_cargo(&self, command: &mut Command) {
        let (gate, waiting, cargo) = (self.path("gate"), self.path("waiting"), env!("CARGO"));
        let script =
            format!("#!/bin/sh\n: >{waiting:?}\nwhile [ -e {gate:?} ]; do sleep 0.02; done\nexec {cargo:?} \"$@\"\n");
        self.home.write("gate", "");
        self.home.write("bin/cargo", script);
        fs::set_permissions(self.path("bin/cargo"), PermissionsExt::from_mode(0o755)).unwrap();
        command.env("PATH", format!("{}:{}", self.path("bin").display(), env::var("PATH").unwrap()));
    }
}

/// The manifest and the library in the archive of a new plugin named `sample`.
static SAMPLE: LazyLock<(toml::Table, Vec<u8>)> = LazyLock::new(|| {
    let user = User::new();
    user.run(&["--plugin-new", "sample"]);
    let archive = user.run(&["--plugin-pack", "sample"]);
    succeed(&mut user.command("tar", &["-xzf", archive.trim()]));
    (user.text("plugin.toml").parse().unwrap(), user.home.read("sample.so").unwrap())
});
