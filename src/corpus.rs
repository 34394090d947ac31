//! The reference corpus, for tests: other people's songs, which are not in the repository.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

/// A row of a folder's `MANIFEST.tsv`.
pub struct Entry {
    pub path: PathBuf,
    pub expected: HashMap<String, String>,
}

/// A folder of the corpus. Without it the test says that it was skipped, or fails in CI unless the corpus is `none`.
pub fn folder(name: &str) -> Option<PathBuf> {
    let beside_checkout = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let folder = std::env::var_os("CHIPDECK_CORPUS").map_or_else(beside_checkout, PathBuf::from).join(name);
    if folder.is_dir() {
        return Some(folder);
    }
    let may_skip = std::env::var_os("CI").is_none() || folder.starts_with("none");
    assert!(may_skip, "CI needs the corpus, but {} is missing", folder.display());
    // Written directly, because the test harness hides `eprintln!` from a test that passes.
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let _ = writeln!(std::io::stderr(), "skipped {test}: no corpus at {} (set CHIPDECK_CORPUS)", folder.display());
    None
}

/// The rows of a folder's manifest; none when the test is skipped.
pub fn manifest(name: &str) -> Vec<Entry> {
    let Some(folder) = folder(name) else { return Vec::new() };
    let text = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let entry = |line: &str| {
        let columns: Vec<&str> = line.split('\t').collect();
        let pairs = columns[4].split(';').filter_map(|pair| pair.split_once('='));
        Entry {
            path: folder.join(columns[0]),
            expected: pairs.map(|(key, value)| (key.into(), value.into())).collect(),
        }
    };
    let entries: Vec<Entry> = text.lines().skip(1).map(entry).collect();
    assert!(!entries.is_empty(), "the manifest of {name} is empty");
    entries
}

/// A file's content, unpacked if its name ends in `.gz`.
pub fn read(path: &Path) -> Vec<u8> {
    let bytes = std::fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    if path.extension().is_none_or(|extension| extension != "gz") {
        return bytes;
    }
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(bytes.as_slice()).read_to_end(&mut unpacked).unwrap();
    unpacked
}
