//! Lists the files of a FAT volume, with their long names where they have any.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use super::FORMAT;
use super::boot_sector::{ENTRY_BYTES, Volume};
use super::fat::{Fat, File};
use crate::input::container::{Allowance, Data, check_count, damaged};
use crate::input::fields::{u16_at, u32_at};
use crate::input::{Fault, names};

type Entry = [u8; ENTRY_BYTES as usize];

/// What an entry's first byte may say.
const END: u8 = 0;
const DELETED: u8 = 0xe5;
/// Stands for E5, with which a Japanese character may begin.
const ESCAPED_E5: u8 = 0x05;

const ATTRIBUTES: usize = 11;
const VOLUME_LABEL: u8 = 0x08;
const FOLDER: u8 = 0x10;
const LONG_NAME: u8 = 0x0f;
const UNUSED_ATTRIBUTES: u8 = 0xc0;

/// Windows NT's flags for a short name that is all lower case, and for such an extension.
const CASE: usize = 12;
const LOWER_CASE: [u8; 2] = [0x08, 0x10];

const LAST_PART_OF_LONG_NAME: u8 = 0x40;
const LONG_NAME_CHECKSUM: usize = 13;
const LONG_NAME_CHARACTERS: [usize; 13] = [1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30];
const MAX_LONG_NAME: usize = 20 * LONG_NAME_CHARACTERS.len();

/// Windows allows 260 characters, and DOS 66.
const MAX_PATH_BYTES: usize = 800;

/// What the volumes of an image hold between them.
#[derive(Default)]
pub struct Found {
    pub files: Vec<(String, File)>,
    folders: usize,
    /// The first folder that could not be listed in full.
    pub flaw: Option<Fault>,
}

/// Adds a volume's files, with `root` before their paths. False if its FAT or its root cannot be read.
pub fn list(
    volume: Volume,
    data: &Data,
    root: String,
    allowance: &Allowance,
    found: &mut Found,
) -> Result<bool, Fault> {
    let (Some(fat), Ok(entries)) = (Fat::read(volume, data), data.bytes(volume.root_offset, volume.root_bytes)) else {
        return Ok(false);
    };
    allowance.spend(volume.fat_bytes + volume.root_bytes)?;
    let fat = Arc::new(fat);
    let mut lister = Lister { fat: &fat, found, waiting: VecDeque::new(), long_name: LongName::default() };
    lister.read(&root, &entries, volume.root_offset)?;

    let mut seen = HashSet::new();
    while let Some((path, first_cluster)) = lister.waiting.pop_front() {
        for offset in fat.chain(first_cluster) {
            allowance.spend(volume.cluster_bytes)?;
            let flaw = match data.bytes(offset, volume.cluster_bytes) {
                _ if !seen.insert(offset) => "runs in a loop",
                _ if path.len() > MAX_PATH_BYTES => "lies too deep",
                Ok(entries) if !entries.is_empty() => match lister.read(&path, &entries, offset)? {
                    true => continue,
                    false => break,
                },
                _ => "is missing from the image",
            };
            let found = format!("the folder {} {flaw}, so files may be lost", path.trim_end_matches('/'));
            lister.found.flaw.get_or_insert(damaged(FORMAT, offset, found));
            break;
        }
    }
    Ok(true)
}

struct Lister<'a> {
    fat: &'a Arc<Fat>,
    found: &'a mut Found,
    /// The path and the first cluster of each folder that is still to be read.
    waiting: VecDeque<(String, u64)>,
    long_name: LongName,
}

impl Lister<'_> {
    /// Reads a stretch of a folder's entries, which lies at `offset`. Says whether the folder goes on.
    fn read(&mut self, folder: &str, entries: &[u8], offset: u64) -> Result<bool, Fault> {
        for (entry, entry_offset) in entries.as_chunks().0.iter().zip((offset..).step_by(ENTRY_BYTES as usize)) {
            if entry[0] == END {
                return Ok(false);
            } else if entry[0] != DELETED && entry[ATTRIBUTES] == LONG_NAME {
                self.long_name.add(entry);
                continue;
            }
            let long_name = std::mem::take(&mut self.long_name);
            let (first_cluster, size) = (u16_at(entry, 26), u32_at(entry, 28));
            let is_folder = entry[ATTRIBUTES] & FOLDER != 0;
            // Games that bypass the file system leave code or pictures where the root would be.
            let is_rubbish = self.fat.offset(first_cluster).is_none() && (is_folder || size > self.fat.capacity());
            if is_rubbish || !is_named_file(entry) {
                continue;
            }
            let name = long_name.of(entry).unwrap_or_else(|| short_name(entry, self.fat.volume.is_atari));
            if is_folder {
                self.found.folders += 1;
                self.waiting.push_back((format!("{folder}{name}/"), first_cluster));
            } else {
                let file = File { fat: Arc::clone(self.fat), first_cluster, size, entry_offset };
                self.found.files.push((format!("{folder}{name}"), file));
            }
            check_count(self.found.files.len() + self.found.folders)?;
        }
        Ok(true)
    }
}

fn is_named_file(entry: &Entry) -> bool {
    let has_control_character =
        (entry[0] < b' ' && entry[0] != ESCAPED_E5) || entry[1..11].iter().any(|&byte| byte < b' ');
    !matches!(entry[0], DELETED | b'.' | b' ')
        && !has_control_character
        && entry[ATTRIBUTES] & (VOLUME_LABEL | UNUSED_ATTRIBUTES) == 0
}

/// The name and the extension are decoded apart, since each is padded by itself.
fn short_name(entry: &Entry, is_atari: bool) -> String {
    let mut raw = *entry;
    if raw[0] == ESCAPED_E5 {
        raw[0] = DELETED;
    }
    let part = |raw: &[u8], lower_case: u8| {
        let raw = raw.trim_ascii_end();
        let text = if is_atari { names::decode_western(raw) } else { names::decode(raw).into_owned() };
        if entry[CASE] & lower_case == 0 { text } else { text.to_ascii_lowercase() }
    };
    match (part(&raw[..8], LOWER_CASE[0]), part(&raw[8..11], LOWER_CASE[1])) {
        (name, extension) if extension.is_empty() => name,
        (name, extension) => format!("{name}.{extension}"),
    }
}

/// The UTF-16 in the entries before a file's own, which come last part first.
#[derive(Default)]
struct LongName {
    characters: Vec<u16>,
    checksum: u8,
}

impl LongName {
    fn add(&mut self, entry: &Entry) {
        if entry[0] & LAST_PART_OF_LONG_NAME != 0 || self.characters.len() >= MAX_LONG_NAME {
            self.characters.clear();
        }
        self.characters.splice(..0, LONG_NAME_CHARACTERS.map(|offset| u16_at(entry, offset) as u16));
        self.checksum = entry[LONG_NAME_CHECKSUM];
    }

    /// None if there is none, or if DOS, which knows nothing of long names, has renamed the file since.
    fn of(self, entry: &Entry) -> Option<String> {
        let checksum = entry[..11].iter().fold(0_u8, |sum, &byte| sum.rotate_right(1).wrapping_add(byte));
        let characters = self.characters.split(|&character| character == 0).next()?;
        (checksum == self.checksum && !characters.is_empty()).then(|| String::from_utf16_lossy(characters))
    }
}
