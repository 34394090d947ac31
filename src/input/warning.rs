//! Problems that do not stop a song from playing.

use std::fmt;

use super::plain_text;

/// Something that is missing, lost or approximate in a song that otherwise plays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) message: String,
    /// The file that would cure it; the editor offers to locate it.
    pub(crate) missing_file: Option<String>,
}

impl Warning {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: plain_text(&message.into()), missing_file: None }
    }

    /// `message` names the file and says what will be silent or wrong without it.
    pub(crate) fn missing(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self { missing_file: Some(plain_text(&file.into())), ..Self::new(message) }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
