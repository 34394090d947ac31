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
        Self::check_size(std::fs::metadata(path).map_or(0, |metadata| metadata.len()))?;
        let file = Self::read_start(path, MAX_FILE_BYTES + 1)?;
        Self::check_size(file.bytes.len() as u64)?;
        Ok(file)
    }

    /// At most the first `limit` bytes of a file of any size.
    pub fn read_start(path: &Path, limit: usize) -> Result<Self, Fault> {
        let unreadable = |error: std::io::Error| Fault::Unreadable(error.to_string());
        // Checked before opening: opening a named pipe would wait for a writer.
        let metadata = std::fs::metadata(path).map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(Fault::Unreadable("it is a folder or a device, not a file".into()));
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(limit as u64) as usize);
        let file = std::fs::File::open(path).map_err(unreadable)?;
        file.take(limit as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(Self::new(&path.file_name().unwrap_or_default().to_string_lossy(), bytes))
    }

    pub fn check_size(bytes: u64) -> Result<(), Fault> {
        if bytes > MAX_FILE_BYTES as u64 {
            return Err(Fault::OverLimit(format!("it holds {bytes} bytes, and the limit is 64 MB")));
        }
        Ok(())
    }
}
