//! Why a song could not be loaded.

/// What is wrong, without the file's name. Each text says what was found, and what to do where that is not obvious.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("cannot be read: {0}")]
    Unreadable(String),
    /// Not a format that Chipdeck plays.
    #[error("{0}")]
    Foreign(String),
    #[error("damaged {format} file: {found} (at byte {offset}); try another copy of the file")]
    Damaged { format: &'static str, offset: usize, found: String },
    /// A sound file of a known format that cannot be played, or a companion that cannot be understood.
    #[error("cannot be played as {format}: {reason}")]
    Unplayable { format: &'static str, reason: String },
    #[error("over a limit: {0}")]
    OverLimit(String),
    #[error("{0}")]
    BadSetting(String),
}

/// Why a song could not be loaded. Its text names the file, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}: {fault}")]
pub struct LoadError {
    pub(crate) file: String,
    pub(crate) fault: Fault,
}
