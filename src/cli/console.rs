//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Failure, Outcome};
use crate::input::{Warning, plain_text};

/// Writes results. A reader that has seen enough, such as `head`, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Error(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn error(message: impl Display) {
    tell("error", message);
}

pub fn note(message: impl Display) {
    tell("note", message);
}

pub fn warning(message: impl Display) {
    tell("warning", message);
}

pub fn warn(song: &Path, warnings: &[Warning]) {
    warnings.iter().for_each(|warning| tell("warning", format_args!("{}: {warning}", song.display())));
}

fn tell(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", plain_text(&message.to_string()));
    // If standard error is closed, there is nobody to tell.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
