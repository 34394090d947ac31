//! An X server with no monitor, so that tests can open windows and press keys without touching the user's desktop.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::tools;

/// It ends when this is dropped.
pub struct Screen {
    server: Child,
    /// The value for `DISPLAY`.
    pub name: String,
}

impl Screen {
    pub fn start() -> Result<Self> {
        tools::require("screen", &["Xvfb"])?;
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"]);
        let mut screen = Self { server: xvfb.stdout(Stdio::piped()).spawn()?, name: String::from(":") };
        // It prints the number that it has chosen once it is ready.
        let output = screen.server.stdout.as_mut().context("Xvfb has no output")?;
        ensure!(BufReader::new(output).read_line(&mut screen.name)? > 0, "Xvfb did not start");
        screen.name.pop();
        Ok(screen)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
