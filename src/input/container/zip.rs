//! ZIP archives, also behind a stub.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use memchr::memmem;
use zip::read::{ZipArchiveMetadata, ZipReadOptions};
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::data::Reader;
use super::{Allowance, Contents, Data, Member, Store, check_count, damaged, needs_password, unknown_method};
use crate::input::fields::{u8_at, u16_at, u64_at};
use crate::input::{Fault, names};

const FORMAT: &str = "ZIP";

pub const MEMBER_SIGNATURE: &[u8] = b"PK\x03\x04";
const MEMBER_HEADER_BYTES: u64 = 30;
const ZIP64_END_SIGNATURE: &[u8] = b"PK\x06\x06";
/// The end records may be followed by a comment of 64 KB.
const TAIL_BYTES: u64 = 68 << 10;

/// Room for the most members, with long paths.
const MAX_DIRECTORY_BYTES: u64 = 32 << 20;
/// More than damage would explain: such an archive is made to unpack the same bytes again and again.
const MAX_OVERLAPS: usize = 16;

struct Archive {
    data: Data,
    directory: Arc<ZipArchiveMetadata>,
    /// For each member, its index in the directory, and whether it runs into the next member.
    entries: Vec<(usize, bool)>,
    allowance: Allowance,
}

/// The version needed, the method and the length of the name are all plausible.
pub fn is_member_header(bytes: &[u8]) -> bool {
    let is_known_method = matches!(u16_at(bytes, 8), 0..=20 | 93..=99);
    (10..=63).contains(&u8_at(bytes, 4)) && is_known_method && (1..=1024).contains(&u16_at(bytes, 26))
}

pub fn open(data: Data, allowance: &Allowance) -> Result<Contents, Fault> {
    let directory = read_directory(&data, allowance)?;
    let files = (0..directory.len()).filter_map(|index| Some((index, directory.entry(index).ok()?)));
    let mut files: Vec<_> = files.filter(|(_, file)| !file.is_symlink()).collect();
    files.sort_by_key(|(_, file)| file.header_start());
    let mut filled = files.iter().filter(|(_, file)| file.size() > 0).peekable();
    if filled.peek().is_some() && filled.all(|(_, file)| file.encrypted()) {
        return Err(needs_password());
    }

    let (mut members, mut entries) = (Vec::new(), Vec::new());
    for (place, (index, file)) in files.iter().enumerate() {
        let path = names::decode(file.name_raw()).into_owned();
        if !path.ends_with(['/', '\\']) {
            let end = file.header_start().saturating_add(MEMBER_HEADER_BYTES).saturating_add(file.compressed_size());
            entries.push((*index, files.get(place + 1).is_some_and(|(_, next)| next.header_start() < end)));
            members.push(Member { path, size: file.size() });
        }
    }
    if entries.iter().filter(|(_, overlaps)| *overlaps).count() > MAX_OVERLAPS {
        return Err(Fault::OverLimit("its members overlap, as those of a packing bomb do".into()));
    }
    drop(files);
    let store = Box::new(Archive { data, directory, entries, allowance: allowance.clone() });
    Ok(Contents { members, store, remarks: Vec::new() })
}

fn read_directory(data: &Data, allowance: &Allowance) -> Result<Arc<ZipArchiveMetadata>, Fault> {
    // The crate reserves room for as many members as the end record claims.
    let tail = data.bytes(data.len().saturating_sub(TAIL_BYTES), TAIL_BYTES);
    let tail = tail.map_err(|error| damaged(FORMAT, data.len(), error))?;
    if let Some(end) = memmem::rfind(&tail, ZIP64_END_SIGNATURE).filter(|&end| u64_at(&tail, end + 4) == 44) {
        check_count(usize::try_from(u64_at(&tail, end + 32)).unwrap_or(usize::MAX))?;
    }
    let mut reader = Rationed { reader: data.reader(0), left: MAX_DIRECTORY_BYTES };
    let directory = ZipArchive::new(&mut reader).map(|archive| archive.metadata());
    allowance.spend(MAX_DIRECTORY_BYTES - reader.left)?;
    directory.map_err(|error| match error {
        ZipError::UnsupportedArchive(what) => Fault::Unopened(format!("cannot be opened: {what}; unpack it first")),
        _ => damaged(FORMAT, data.len(), "the list of members at its end is missing or broken"),
    })
}

impl Store for Archive {
    fn read(&self, index: usize, limit: u64) -> Result<Data, Fault> {
        let (index, overlaps) = self.entries[index];
        let entry = self.directory.entry(index).map_err(|error| damaged(FORMAT, 0, error))?;
        let (offset, size) = (entry.header_start(), entry.size());
        if entry.encrypted() {
            return Err(needs_password());
        } else if overlaps {
            return Err(damaged(FORMAT, offset, "this member overlaps the next"));
        }
        let mut reader = self.data.reader(0);
        let mut file = entry.with_reader(&mut reader, ZipReadOptions::new()).map_err(|error| match error {
            ZipError::CompressionMethodNotSupported(number) => unknown_method(format_args!("ZIP method {number}")),
            error => damaged(FORMAT, offset, error),
        })?;
        self.allowance.unpack(&mut file, (size, limit), |error| damaged(FORMAT, offset, error))
    }

    fn effort(&self, index: usize) -> u64 {
        match self.directory.entry(self.entries[index].0).map(|entry| entry.compression()) {
            Ok(CompressionMethod::Stored | CompressionMethod::Deflated) => 1,
            _ => 2,
        }
    }
}

/// Fails once it has given out its ration.
struct Rationed {
    reader: Reader,
    left: u64,
}

impl Read for Rationed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(out)?;
        self.left = self.left.checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(count)
    }
}

impl Seek for Rationed {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}
