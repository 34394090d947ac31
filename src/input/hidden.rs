//! Files that are kept out of sight: by a leading dot, and on Windows also by an attribute.

use std::fs::File;
use std::io;
#[cfg(windows)]
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;

#[cfg(windows)]
const FILE_ATTRIBUTE_HIDDEN: u32 = 2;

pub fn is_hidden(path: &Path) -> bool {
    #[cfg(windows)]
    if path.symlink_metadata().is_ok_and(|metadata| metadata.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0) {
        return true;
    }
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Like `File::create_new`, for a name with a leading dot, which Windows would show.
pub fn create(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(windows)]
    options.attributes(FILE_ATTRIBUTE_HIDDEN);
    options.read(true).write(true).create_new(true).open(path)
}
