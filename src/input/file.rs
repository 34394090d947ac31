//! A song or companion, held in memory.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::Fault;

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
        let unreadable = |error: std::io::Error| Fault::Unreadable(error.to_string());
        // Checked before opening: opening a named pipe would wait for a writer.
        let metadata = std::fs::metadata(path).map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(Fault::Unreadable("it is a folder or a device, not a file".into()));
        }
        Self::check_size(metadata.len())?;
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        let file = std::fs::File::open(path).map_err(unreadable)?;
        file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        Self::check_size(bytes.len() as u64)?;
        Ok(Self::new(&path.file_name().unwrap_or_default().to_string_lossy(), bytes))
    }

    pub fn check_size(bytes: u64) -> Result<(), Fault> {
        if bytes > MAX_FILE_BYTES as u64 {
            return Err(Fault::OverLimit(format!("it holds {bytes} bytes, and the limit is 64 MB")));
        }
        Ok(())
    }
}
