//! LZH archives: a header before each member, and no directory.

use std::io::{Read, Seek, SeekFrom};

use delharc::header::ext::{EXT_HEADER_FILENAME, EXT_HEADER_PATH};
use delharc::{LhaDecodeReader, LhaHeader};
use memchr::memmem;

use super::{Allowance, Contents, Data, Member, Store, check_count, damaged, unknown_method};
use crate::input::fields::{big_u32_at, u8_at, until_zero};
use crate::input::{Fault, names};

const FORMAT: &str = "LZH";

/// The method, such as `-lh5-`, lies this far into a header.
const METHOD_OFFSET: usize = 2;
const MAX_HEADER_BYTES: u64 = 8 << 10;
/// A stub holds a method's name or two as its own constants, but not many.
const MAX_FALSE_HEADERS: usize = 64;
const SEARCH_STEP: u64 = 64 << 10;

const FOLDER_SEPARATOR: u8 = 0xff;
const MADE_ON_A_MAC: u8 = b'm';
const MAC_BINARY_BYTES: u64 = 128;

struct Archive {
    data: Data,
    /// Where each member's header begins.
    offsets: Vec<u64>,
    allowance: Allowance,
}

pub fn has_method(header: &[u8]) -> bool {
    matches!(header, [_, _, b'-', b'l', b'h' | b'z', _, b'-', ..])
}

/// The offset of the first header that parses and passes its checksum.
pub fn find_header(bytes: &[u8]) -> Option<usize> {
    let starts = memmem::find_iter(bytes, b"-l").filter_map(|offset| offset.checked_sub(METHOD_OFFSET));
    let mut starts = starts.filter(|&start| has_method(&bytes[start..])).take(MAX_FALSE_HEADERS);
    starts.find(|&start| read_header(&bytes[start..]).is_some())
}

fn read_header(reader: impl Read) -> Option<LhaHeader> {
    LhaHeader::read(&mut reader.take(MAX_HEADER_BYTES)).ok().flatten()
}

pub fn open(data: Data, first: u64, allowance: &Allowance) -> Result<Contents, Fault> {
    let (mut members, mut offsets, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
    let mut reader = data.reader(0);
    // Where the next header should be, and from where to search if it is not.
    let (mut offset, mut sound_until) = (first, first);
    for count in 0.. {
        check_count(count)?;
        let header = reader.seek(SeekFrom::Start(offset)).ok().and_then(|_| read_header(&mut reader));
        if let Some(header) = header {
            if !header.is_directory() {
                members.push(Member { path: path(&header), size: header.original_size });
                offsets.push(offset);
            }
            sound_until = reader.position();
            offset = sound_until.saturating_add(header.compressed_size);
            continue;
        }
        // A zero ends the archive. Headers beyond it mean that a wrong size has led here.
        let is_end = offset == data.len() || data.bytes(offset, 1).is_ok_and(|byte| byte == [0]);
        let next = search(&data, if is_end { offset } else { sound_until } + 1, allowance)?;
        if remarks.is_empty() && (!is_end || next.is_some()) {
            let found = "a member's header is missing or broken, so files may be lost";
            remarks.push(damaged(FORMAT, offset.min(data.len()), found));
        }
        let Some(next) = next else { break };
        (offset, sound_until) = (next, next);
    }
    if let ([], [flaw]) = (&members[..], &remarks[..]) {
        return Err(flaw.clone());
    }
    Ok(Contents { members, store: Box::new(Archive { data, offsets, allowance: allowance.clone() }), remarks })
}

/// The next sound header after damage.
fn search(data: &Data, from: u64, allowance: &Allowance) -> Result<Option<u64>, Fault> {
    for start in (from..data.len()).step_by(SEARCH_STEP as usize) {
        let bytes = data.bytes(start, SEARCH_STEP + MAX_HEADER_BYTES).unwrap_or_default();
        allowance.spend(bytes.len() as u64)?;
        if let Some(offset) = find_header(&bytes) {
            return Ok(Some(start + offset as u64));
        }
    }
    Ok(None)
}

/// Built from the raw fields, because the crate's own paths escape Japanese and split it at its backslashes.
fn path(header: &LhaHeader) -> String {
    let extra = |kind| header.iter_extra().find_map(|extra| extra.strip_prefix(&[kind]));
    let name = until_zero(extra(EXT_HEADER_FILENAME).unwrap_or(&header.filename));
    let mut raw = [until_zero(extra(EXT_HEADER_PATH).unwrap_or_default()), b"/", name].concat();
    raw.iter_mut().filter(|byte| **byte == FOLDER_SEPARATOR).for_each(|byte| *byte = b'/');
    names::decode(&raw).trim_start_matches('/').to_owned()
}

impl Store for Archive {
    fn read(&self, index: usize, limit: u64) -> Result<Data, Fault> {
        let offset = self.offsets[index];
        let mut file =
            LhaDecodeReader::new(self.data.reader(offset)).map_err(|error| damaged(FORMAT, offset, error))?;
        let LhaHeader { original_size: size, os_type, compression, .. } = *file.header();
        if !file.is_decoder_supported() {
            return Err(unknown_method(String::from_utf8_lossy(&compression)));
        }
        let limit = limit.saturating_add(MAC_BINARY_BYTES);
        let broken = |_| damaged(FORMAT, offset, format!("it does not unpack to the {size} bytes that it claims"));
        let data = self.allowance.unpack(&mut file, (size, limit), broken)?;
        if size <= limit && !file.crc_is_ok() {
            return Err(damaged(FORMAT, offset, "its checksum is wrong"));
        }
        Ok(if os_type == MADE_ON_A_MAC { without_mac_binary(data, size) } else { data })
    }

    fn effort(&self, _index: usize) -> u64 {
        2
    }
}

/// MacLHA may put a MacBinary header before a file, and its resource fork after it.
fn without_mac_binary(data: Data, size: u64) -> Data {
    let header = data.bytes(0, MAC_BINARY_BYTES).unwrap_or_default();
    let [data_fork, resource_fork] = [83, 87].map(|offset| big_u32_at(&header, offset));
    let padded =
        MAC_BINARY_BYTES + [data_fork, resource_fork].map(|fork| fork.next_multiple_of(128)).iter().sum::<u64>();
    let is_wrapped = u8_at(&header, 0) == 0 && (1..64).contains(&u8_at(&header, 1)) && padded == size;
    if is_wrapped { data.slice(MAC_BINARY_BYTES, data_fork) } else { data }
}
