//! Running other programs, with errors that say which one failed.

use std::process::{Command, ExitStatus, Stdio};
use std::{env, io};

use anyhow::{Context, Result, ensure};

pub trait Run {
    /// Runs the program to its end, letting it print.
    fn run(&mut self) -> Result<()>;

    /// The same, but the program prints to a pipe, wherever our own output goes.
    fn run_piped(&mut self) -> Result<()>;

    /// Runs the program and returns its standard output.
    fn read(&mut self) -> Result<Vec<u8>>;

    /// The same as text, without the final line break.
    fn read_text(&mut self) -> Result<String> {
        Ok(String::from_utf8(self.read()?)?.trim_end().into())
    }
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        self.stdin(Stdio::inherit()).stdout(Stdio::inherit()).read().map(drop)
    }

    fn run_piped(&mut self) -> Result<()> {
        let (mut reader, writer) = io::pipe()?;
        let child = self.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn();
        // The command holds the pipe open until it is given other streams.
        self.stdout(Stdio::null()).stderr(Stdio::null());
        let status = child.and_then(|mut child| io::copy(&mut reader, &mut io::stdout()).and(child.wait()));
        check(self, status, |status| *status).map(drop)
    }

    fn read(&mut self) -> Result<Vec<u8>> {
        let output = self.stderr(Stdio::inherit()).output();
        Ok(check(self, output, |output| output.status)?.stdout)
    }
}

fn check<T>(command: &Command, outcome: io::Result<T>, status: fn(&T) -> ExitStatus) -> Result<T> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    // Cargo's settings would run over several lines.
    let words = words.map(|word| word.to_string_lossy()).filter(|word| !word.starts_with("--config="));
    let line = words.collect::<Vec<_>>().join(" ");
    let outcome = outcome.with_context(|| format!("cannot run `{line}`"))?;
    ensure!(status(&outcome).success(), "`{line}` failed ({})", status(&outcome));
    Ok(outcome)
}

pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
}

pub fn rustc() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
}

/// Whether a program is in `PATH`.
pub fn is_installed(program: &str) -> bool {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(&file).is_file())
}
