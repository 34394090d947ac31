//! Why a song could not be loaded.

use std::path::Path;

use super::plain_text;

/// What is wrong, without the file's name. Each text says what was found, and what to do where that is not obvious.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("cannot be read: {0}")]
    Unreadable(String),
    /// Not a format that Chipdeck plays.
    #[error("{0}")]
    Foreign(String),
    /// Neither a song nor any other kind of file that Chipdeck knows.
    #[error(
        "not a PSM, PMD, WYZ or Notator song or a tracker module, or one too damaged to recognise: {0}; if it should \
         be one, try another copy"
    )]
    Unrecognised(String),
    #[error("damaged {format} file: {found} (at byte {offset}); try another copy of the file")]
    Damaged { format: &'static str, offset: usize, found: String },
    /// A sound file of a known format that cannot be played, or a companion that cannot be understood.
    #[error("cannot be played as {format}: {reason}")]
    Unplayable { format: &'static str, reason: String },
    #[error("over a limit: {0}")]
    OverLimit(String),
    #[error(
        "over a limit: with all that is in it, the container unpacks to far more than real files do, like a packing \
         bomb; if it is sound, unpack it first"
    )]
    PackingBomb,
    /// A container or a member that is sound but out of reach, such as one with a password.
    #[error("{0}")]
    Unopened(String),
    /// The container at this path, which the file would lie in, cannot be opened.
    #[error("{0}: {1}")]
    Enclosing(String, Box<Fault>),
    #[error("{0}")]
    BadSetting(String),
    /// An instrument cannot be given the sound that the user has chosen for it.
    #[error("{0}")]
    BadSwap(String),
    /// A loader or a driver panicked.
    #[error("Chipdeck failed on this file ({0}); this is a bug, so please report it with the file")]
    Internal(String),
}

impl Fault {
    pub fn bad_setting(key: &str, wanted: &str, given: &str) -> Self {
        Self::BadSetting(format!("the setting {key} must be {wanted}, not {given:?}"))
    }
}

/// Why a song could not be loaded. Its text names the file, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {}", plain_text(.file), plain_text(&.fault.to_string()))]
pub struct LoadError {
    pub(crate) file: String,
    pub(crate) fault: Fault,
}

impl LoadError {
    pub(crate) fn at(path: &Path, fault: Fault) -> Self {
        Self { file: path.display().to_string(), fault }
    }

    /// Whether the fault is this file's, and not a companion's.
    pub(crate) fn is_about(&self, path: &Path) -> bool {
        self.file == path.display().to_string()
    }
}

/// Runs `work`, and turns a panic in it into the panic's message.
pub fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        message.unwrap_or("a panic").to_owned()
    })
}
