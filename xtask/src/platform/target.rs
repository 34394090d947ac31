//! The system and processor that something is built for.

use anyhow::{Context, Result, bail};

use crate::process::{Run, rustc};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const LINUX_ARM: &str = "aarch64-unknown-linux-gnu";
/// Not a target of Rust's: both of a Mac's processors in one file.
pub const UNIVERSAL: &str = "universal-apple-darwin";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

pub struct Target {
    pub name: String,
    pub system: System,
    pub is_host: bool,
}

impl Target {
    pub fn host() -> Result<Self> {
        Self::parse(&about_rustc("host")?)
    }

    pub fn parse(name: &str) -> Result<Self> {
        let is_host = name == about_rustc("host")?;
        let system = match name.split('-').collect::<Vec<_>>()[..] {
            [_, _, "linux", _] => System::Linux,
            [_, "apple", "darwin"] => System::MacOs,
            [_, _, "windows", _] => System::Windows,
            // The BSDs lay plugins out as Linux does.
            _ if is_host => System::Linux,
            _ => bail!("`{name}` is not a target such as {WINDOWS}, {LINUX_ARM} or {UNIVERSAL}"),
        };
        Ok(Self { name: name.into(), system, is_host })
    }

    /// What Cargo is asked to build.
    pub fn triples(&self) -> Vec<&str> {
        if self.name == UNIVERSAL { vec!["aarch64-apple-darwin", "x86_64-apple-darwin"] } else { vec![&self.name] }
    }

    pub fn processor(&self) -> &str {
        self.name.split('-').next().unwrap_or_default()
    }

    pub fn program_file(&self, name: &str) -> String {
        if self.system == System::Windows { format!("{name}.exe") } else { name.into() }
    }

    pub fn library_file(&self, name: &str) -> String {
        match self.system {
            System::Linux => format!("lib{name}.so"),
            System::MacOs => format!("lib{name}.dylib"),
            System::Windows => format!("{name}.dll"),
        }
    }
}

/// A line of `rustc -vV`, such as `host` or `release`.
pub fn about_rustc(key: &str) -> Result<String> {
    let about = rustc().arg("-vV").read_text()?;
    let value = about.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": "));
    value.map(Into::into).with_context(|| format!("`rustc -vV` gave no {key}"))
}
