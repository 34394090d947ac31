//! A song or companion, held in memory.

use std::path::Path;
use std::sync::Arc;

use super::{Fault, Folders};

/// The largest song or companion, packed or unpacked.
pub const MAX_FILE_BYTES: usize = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// The file's name without its folder.
    pub name: String,
    pub bytes: Arc<[u8]>,
}

impl File {
    pub fn new(name: &str, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into() }
    }

    pub fn read(path: &Path) -> Result<Self, Fault> {
        Folders::default().entry(path)?.read()
    }

    pub fn check_size(bytes: u64) -> Result<(), Fault> {
        if bytes > MAX_FILE_BYTES as u64 {
            return Err(Fault::OverLimit(format!("it holds {bytes} bytes, and the limit is 64 MB")));
        }
        Ok(())
    }
}
