//! Tells the kinds of container apart by their first bytes.

use memchr::memmem;

use super::disk::{self, Image};
use super::{Allowance, Contents, Data, lzh, seven_zip, touhou, zip};
use crate::input::Fault;
use crate::input::fields::has;

/// How much of a file's start is enough to tell whether it is a container. DOS stubs reach 66 KB.
pub const START_BYTES: usize = 128 << 10;
/// The self-extractors of Windows are larger.
const PROGRAM_START_BYTES: usize = 1 << 20;

/// A stub may hold a signature or two as its own constants, but not many.
const MAX_FALSE_SIGNATURES: usize = 64;

const RAR_SIGNATURE: &[u8] = b"Rar!\x1a\x07";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Zip,
    /// From this offset on.
    Lzh(u64),
    SevenZip(u64),
    /// Known only to be named.
    Rar,
    Touhou,
    Disk(Image),
}

impl Layout {
    /// For a file that is known not to be wanted as a song.
    pub fn of(start: &[u8], size: u64, more: impl FnOnce(usize) -> Option<Vec<u8>>) -> Option<Self> {
        Self::by_signature(start).or_else(|| Self::by_structure(start, size, more))
    }

    /// The kinds whose signature no song could be mistaken for.
    pub fn by_signature(start: &[u8]) -> Option<Self> {
        Some(match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            _ if start.starts_with(seven_zip::SIGNATURE) => Self::SevenZip(0),
            _ if start.starts_with(RAR_SIGNATURE) => Self::Rar,
            _ if lzh::has_method(start) => Self::Lzh(0),
            _ => Self::Disk(Image::by_signature(start)?),
        })
    }

    /// The kinds that are known by their structure. `more` fetches a longer start, of the length that it is given.
    pub fn by_structure(start: &[u8], size: u64, more: impl FnOnce(usize) -> Option<Vec<u8>>) -> Option<Self> {
        let is_long_program = start.starts_with(b"MZ") && size > start.len() as u64;
        (Image::by_header(start, size).map(Self::Disk))
            .or_else(|| touhou::is_archive(start, size).then_some(Self::Touhou))
            .or_else(|| disk::has_file_system(start, size).then_some(Self::Disk(Image::Raw)))
            // A search would also find an archive that lies on a floppy, and miss the rest of the disk.
            .or_else(|| Self::behind_stub(start))
            .or_else(|| Self::behind_stub(&is_long_program.then(|| more(PROGRAM_START_BYTES))??))
            .or_else(|| disk::has_floppy_size(size).then_some(Self::Disk(Image::Raw)))
    }

    /// The first archive in a self-extractor, or behind a header from a file transfer.
    fn behind_stub(start: &[u8]) -> Option<Self> {
        // What is found in these lies in one of their members, and is not the whole.
        if has(start, 257, b"ustar") || has(start, 0x8001, b"CD001") {
            return None;
        }
        let find = |signature, is_sound: fn(&[u8]) -> bool| {
            memmem::find_iter(start, signature).take(MAX_FALSE_SIGNATURES).find(|&offset| is_sound(&start[offset..]))
        };
        // The byte after RAR's signature is 0 in version 4, and is followed by a block of type 73.
        let is_rar = |rest: &[u8]| matches!(rest[RAR_SIGNATURE.len()..], [0, _, _, 0x73, ..] | [1, 0, ..]);
        let found = [
            find(zip::MEMBER_SIGNATURE, zip::is_member_header).map(|offset| (offset, Self::Zip)),
            lzh::find_header(start).map(|offset| (offset, Self::Lzh(offset as u64))),
            find(seven_zip::SIGNATURE, seven_zip::is_header).map(|offset| (offset, Self::SevenZip(offset as u64))),
            find(RAR_SIGNATURE, is_rar).filter(|_| start.starts_with(b"MZ")).map(|offset| (offset, Self::Rar)),
        ];
        found.into_iter().flatten().min_by_key(|found| found.0).map(|found| found.1)
    }

    /// As it follows "is".
    pub fn description(self) -> &'static str {
        match self {
            Self::Zip => "a ZIP archive",
            Self::Lzh(_) => "an LZH archive",
            Self::SevenZip(_) => "a 7-Zip archive",
            Self::Rar => "a RAR archive",
            Self::Touhou => "a Touhou game archive",
            Self::Disk(_) => "a disk image",
        }
    }

    pub(super) fn open(self, data: Data, allowance: &Allowance) -> Result<Contents, Fault> {
        match self {
            Self::Zip => zip::open(data, allowance),
            Self::Lzh(offset) => lzh::open(data, offset, allowance),
            Self::SevenZip(offset) => seven_zip::open(data.slice(offset, u64::MAX), allowance),
            Self::Rar => Err(Fault::Unopened("is a RAR archive, which Chipdeck does not open; unpack it first".into())),
            Self::Touhou => touhou::open(data, allowance),
            Self::Disk(image) => disk::open(image, &data, allowance),
        }
    }
}
