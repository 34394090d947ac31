//! Runs `chipdeck` in a temporary folder that is also its home.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use crate::wav::Wav;

pub const EXECUTABLE: &str = env!("CARGO_BIN_EXE_chipdeck");

/// The test song of this name in every format.
pub fn songs(name: &str) -> [String; 8] {
    ["psm", "m", "wyz", "son", "mod", "s3m", "xm", "it"].map(|extension| format!("{name}.{extension}"))
}

pub fn song_bytes(name: &str) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs").join(name);
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with copies of these test songs.
    pub fn with(songs: &[impl AsRef<str>]) -> Self {
        let sandbox = Self::new();
        songs.iter().for_each(|song| sandbox.put(song.as_ref(), song_bytes(song.as_ref())));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// A file of any size that takes no room.
    pub fn put_sparse(&self, name: &str, start: &[u8], length: u64) {
        self.put(name, start);
        fs::File::options().write(true).open(self.path(name)).unwrap().set_len(length).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn wav(&self, name: &str) -> Wav {
        Wav::parse(&self.read(name))
    }

    /// The sorted paths of all files below a folder, hidden ones too.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.path(folder)).into_iter().flatten().flatten() {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                files.extend(self.files(&format!("{folder}/{name}")).iter().map(|inner| format!("{name}/{inner}")));
            } else {
                files.push(name);
            }
        }
        files.sort();
        files
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("HOME", self.0.path());
        command.env_remove("XDG_DATA_HOME").env_remove("CHIPDECK_PATH");
        command
    }

    /// Runs `chipdeck` with the words of `line`.
    pub fn run(&self, line: &str) -> Ran {
        self.run_words(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_words(&self, words: &[&str]) -> Ran {
        Ran::of(self.command(EXECUTABLE).args(words))
    }

    /// Runs it under a shell's `ulimit` options.
    #[cfg(unix)]
    pub fn run_limited(&self, limits: &[&str], line: &str) -> Ran {
        let limits: String = limits.iter().map(|limit| format!("ulimit {limit}; ")).collect();
        Ran::of(self.command("sh").args(["-c", &format!("{limits}exec \"$0\" {line}"), EXECUTABLE]))
    }

    /// What `info --json` says of one song.
    pub fn info(&self, line: &str) -> Value {
        self.run(&format!("info --json {line}")).succeeds().json()[0].take()
    }

    /// The result of `render` with these arguments.
    pub fn render(&self, line: &str) -> Wav {
        self.run(&format!("render {line} -o render.wav --force")).succeeds();
        self.wav("render.wav")
    }
}

#[derive(Debug)]
pub struct Ran {
    command: String,
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let ran = Self { command: format!("{:?}", command.get_args()), code: status.code(), out, err };
        assert!(!ran.err.contains("panicked"), "{ran:#?}");
        ran
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.command, self.err);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Checks that standard error holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "{} did not say {text:?} but\n{}", self.command, self.err);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
