//! A user's folder, and commands run in it.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const CORDICC: &str = env!("CARGO_BIN_EXE_cordicc");

/// Two inputs and two outputs of odd widths and both signs, with ranges to leave.
pub const TURN: &str = "core turn {
    input gain: ufix(9, 8) in [0.25, 1.5];
    input angle: sfix(11, 8) in [-3, 3];
    output s: sfix(11, 9) = gain * sin(angle);
    output power: ufix(5, 3) = gain * gain;
}";

/// Exact, so that tests know every result.
pub const SUM: &str = "core sum {
    input x: sfix(24, 8) in [-20000, 20000];
    input y: sfix(12, 4);
    output r: sfix(25, 8) = x + y;
}";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().into()
}

/// The programs of `scripts/requirements.txt`.
pub fn python_tools() -> PathBuf {
    let folder = repository().join("target/venv/bin");
    assert!(folder.exists(), "the Python tools are missing; run scripts/test");
    folder
}

pub struct Project(tempfile::TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Project {
    /// A folder with `spec.cdc`. Its path has a space, which everything must bear.
    pub fn new(spec: &str) -> Self {
        Self::named("my project ", spec)
    }

    /// For tools that cannot bear the space themselves.
    pub fn without_space(spec: &str) -> Self {
        Self::named("project-", spec)
    }

    fn named(prefix: &str, spec: &str) -> Self {
        let project = Self(tempfile::Builder::new().prefix(prefix).tempdir().unwrap());
        project.write("spec.cdc", spec);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program with arguments that are split at spaces.
    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        if command.get_program() == CORDICC {
            command.env("TMPDIR", self.0.path());
        }
        command
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Outcome {
        run(&mut self.command(program, arguments))
    }

    /// `cordicc COMMAND spec.cdc FLAGS`.
    pub fn cordicc(&self, command: &str, flags: &str) -> Outcome {
        self.tool(CORDICC, &format!("{command} spec.cdc {flags}"))
    }

    /// A program from PyPI, which keeps its settings and caches inside the project.
    pub fn python_tool(&self, program: &str, arguments: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([python_tools()].into_iter().chain(std::env::split_paths(&inherited)));
        let mut command = self.command(python_tools().join(program), arguments);
        command.env("PATH", path.unwrap()).env("CORDICC", CORDICC).env("PYTHONDONTWRITEBYTECODE", "1");
        command.envs(["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map(|name| (name, self.path("home"))));
        command
    }
}

pub fn run(command: &mut Command) -> Outcome {
    let output = command.output();
    let output = output.unwrap_or_else(|error| panic!("{:?}: {error}; run scripts/test", command.get_program()));
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome { status: output.status.code(), out, err }
}

impl Outcome {
    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Checks the exit status, and that standard error has each part.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        assert_has(&self.err, parts);
        self
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
