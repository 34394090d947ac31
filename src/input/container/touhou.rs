//! The archives of the PC-98 Touhou games: a table of 32-byte entries, then members that are XORed with a key and
//! perhaps run-length packed.
//!
//! | Offset | Games 1 and 2 | Games 3 to 5 |
//! |---|---|---|
//! | 00 | u16 type; 0 ends the table | the same |
//! | 02 | unused | the member's key |
//! | 03 | 13 bytes of name, inverted | 13 bytes of name |
//! | 10 | u32 stored size | u16 stored size, u16 unpacked size |
//! | 14 | u32 unpacked size | u32 offset |
//! | 18 | u32 offset | |

use super::{Allowance, Contents, Data, Member, START_BYTES, Store, damaged};
use crate::input::fields::{u8_at, u16_at, u32_at, until_zero};
use crate::input::{Fault, MAX_FILE_BYTES, names};

const FORMAT: &str = "Touhou archive";

const ENTRY_BYTES: usize = 32;
const STORED: u64 = 0xf388;
const PACKED: u64 = 0x9595;
/// Before the later games' table: its size, the number 2, the count and its key, each a u16.
const LATER_HEADER_BYTES: usize = 16;

/// The early archives do not hold their key.
const KEY_OF_GAME_1: u8 = 0x76;
const KEY_OF_GAME_2: u8 = 0x12;
/// How many packed members are asked for it, and up to what size.
const KEY_WITNESSES: usize = 8;
const MAX_WITNESS_BYTES: u64 = 1 << 20;

struct Entry {
    kind: u64,
    name: Vec<u8>,
    offset: u64,
    stored_size: u64,
    /// Only the early games' can be relied on: a fan's tool leaves the later ones' at 0.
    unpacked_size: Option<u64>,
    key: Option<u8>,
}

struct Archive {
    data: Data,
    entries: Vec<Entry>,
    /// For entries without one.
    key: u8,
}

impl Entry {
    fn early(bytes: &[u8; ENTRY_BYTES]) -> Self {
        Self {
            kind: u16_at(bytes, 0),
            name: until_zero(&bytes[3..16]).iter().map(|byte| !byte).collect(),
            offset: u32_at(bytes, 0x18),
            stored_size: u32_at(bytes, 0x10),
            unpacked_size: Some(u32_at(bytes, 0x14)),
            key: None,
        }
    }

    fn later(bytes: &[u8; ENTRY_BYTES]) -> Self {
        Self {
            kind: u16_at(bytes, 0),
            name: until_zero(&bytes[3..16]).to_vec(),
            offset: u32_at(bytes, 0x14),
            stored_size: u16_at(bytes, 0x10),
            unpacked_size: None,
            key: Some(bytes[2]),
        }
    }

    fn is_plausible(&self) -> bool {
        matches!(self.kind, STORED | PACKED) && !self.name.is_empty() && self.name.iter().all(|&byte| byte >= b' ')
    }
}

pub fn is_archive(start: &[u8], size: u64) -> bool {
    table(start, size).is_some()
}

fn table(start: &[u8], size: u64) -> Option<Vec<Entry>> {
    let read = |table: &[u8], entry: fn(&[u8; ENTRY_BYTES]) -> Entry| {
        let mut entries = table.as_chunks().0.iter().map(entry).take_while(|entry| entry.kind != 0).peekable();
        entries.peek().filter(|first| first.is_plausible())?;
        // A table that is exactly full has no entry to end it.
        let first_offset = entries.peek()?.offset as usize;
        let entries: Vec<Entry> = entries.take(first_offset / ENTRY_BYTES).collect();
        // Most, not all, so that one damaged entry does not hide the others.
        let is_sound = |entry: &&Entry| entry.is_plausible() && entry.offset <= size;
        (!entries.is_empty() && 2 * entries.iter().filter(is_sound).count() >= entries.len()).then_some(entries)
    };
    read(start, Entry::early).or_else(|| read(&decrypt_table(start)?, Entry::later))
}

fn decrypt_table(start: &[u8]) -> Option<Vec<u8>> {
    let size = Some(u16_at(start, 0) as usize).filter(|size| size.is_multiple_of(ENTRY_BYTES))?;
    let mut key = u8_at(start, 6) as u8;
    let decrypt = |byte: &u8| {
        let plain = byte ^ key;
        key = key.wrapping_sub(plain);
        plain
    };
    Some(start.get(LATER_HEADER_BYTES..LATER_HEADER_BYTES + size)?.iter().map(decrypt).collect())
}

pub fn open(data: Data, allowance: &Allowance) -> Result<Contents, Fault> {
    let start = data.bytes(0, START_BYTES as u64).map_err(|error| damaged(FORMAT, 0, error))?;
    let entries = table(&start, data.len()).ok_or_else(|| damaged(FORMAT, 0, "its table is broken"))?;
    let key = find_key(&data, &entries, allowance)?;
    let member = |entry: &Entry| {
        let size = entry.unpacked_size.filter(|_| entry.kind == PACKED).unwrap_or(entry.stored_size);
        Member { path: names::decode(&entry.name).into_owned(), size }
    };
    let members = entries.iter().map(member).collect();
    let of_game_1 = "is the archive of Touhou 1, whose music is in the .MDT files beside it: MDRV2 songs, which \
                     Chipdeck does not play";
    let remarks = (key == KEY_OF_GAME_1).then(|| Fault::Foreign(of_game_1.into())).into_iter().collect();
    Ok(Contents { members, store: Box::new(Archive { data, entries, key }), remarks })
}

/// The key with which the most packed members come to their stated sizes. Where the runs lie does not depend on it.
fn find_key(data: &Data, entries: &[Entry], allowance: &Allowance) -> Result<u8, Fault> {
    let mut votes = [0; 256];
    let is_witness =
        |entry: &&Entry| entry.kind == PACKED && entry.key.is_none() && entry.stored_size <= MAX_WITNESS_BYTES;
    for entry in entries.iter().filter(is_witness).take(KEY_WITNESSES) {
        allowance.spend(entry.stored_size + (64 << 10))?;
        let (mut literals, mut counts) = (0, [0_u64; 256]);
        for (_, count) in runs(&data.bytes(entry.offset, entry.stored_size).unwrap_or_default()) {
            literals += 1;
            count.into_iter().for_each(|count| counts[usize::from(count)] += 1);
        }
        for (key, votes) in (0..).zip(&mut votes) {
            let copies: u64 = (0..).zip(counts).map(|(count, runs): (u64, u64)| (count ^ key) * runs).sum();
            *votes += u32::from(Some(literals + copies) == entry.unpacked_size);
        }
    }
    let preferred_last = (0..=u8::MAX).chain([KEY_OF_GAME_1, KEY_OF_GAME_2]);
    Ok(preferred_last.max_by_key(|&key| votes[usize::from(key)]).unwrap_or(KEY_OF_GAME_2))
}

/// Each byte, and if it equals the one before, the count of further copies that follows it.
fn runs(packed: &[u8]) -> impl Iterator<Item = (u8, Option<u8>)> {
    let (mut bytes, mut previous) = (packed.iter().copied(), None);
    std::iter::from_fn(move || {
        let byte = bytes.next()?;
        Some((byte, if previous.replace(byte) == Some(byte) { bytes.next() } else { None }))
    })
}

impl Store for Archive {
    fn read(&self, index: usize, limit: u64) -> Result<Data, Fault> {
        let entry = &self.entries[index];
        let broken = |found: &str| damaged(FORMAT, entry.offset.min(self.data.len()), found);
        if !matches!(entry.kind, STORED | PACKED) {
            return Err(broken("its entry is of no known type"));
        } else if entry.offset + entry.stored_size > self.data.len() {
            return Err(broken("a part of it lies past the archive's end"));
        }
        // Packing at worst adds a count to every byte.
        let limit = limit.min(MAX_FILE_BYTES as u64 + 1);
        let stored = self.data.bytes(entry.offset, entry.stored_size.min(2 * limit));
        let mut stored = stored.map_err(|error| broken(&error.to_string()))?;
        let key = entry.key.unwrap_or(self.key);
        stored.iter_mut().for_each(|byte| *byte ^= key);
        if entry.kind == STORED {
            return Ok(stored.into());
        }
        let mut bytes = Vec::new();
        for (byte, count) in runs(&stored) {
            bytes.resize(bytes.len() + 1 + usize::from(count.unwrap_or(0)), byte);
            if bytes.len() as u64 >= limit {
                return Ok(bytes.into());
            }
        }
        match entry.unpacked_size {
            Some(size) if size != bytes.len() as u64 => {
                Err(broken(&format!("it unpacks to {} bytes, not the {size} that it claims", bytes.len())))
            }
            _ => Ok(bytes.into()),
        }
    }
}
