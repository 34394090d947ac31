//! 7z archives. A solid block unpacks only from its start, so one pass keeps all the members that fit in memory.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use sevenz_rust2::{ArchiveEntry, BlockDecoder, EncoderMethod, Error, Password};

use super::{Allowance, Contents, Data, Member, Store, check_count, damaged, needs_password, unknown_method};
use crate::input::Fault;
use crate::input::fields::u32_at;

const FORMAT: &str = "7z";

pub const SIGNATURE: &[u8] = b"7z\xbc\xaf\x27\x1c";
const HEADER_BYTES: u64 = 32;

/// Room for the most members, with long paths.
const MAX_DIRECTORY_KB: usize = 20 << 10;
/// 7-Zip's strongest preset has a dictionary of 256 MB.
const MAX_DICTIONARY_KB: usize = 272 << 10;

/// Songs and banks are smaller than this. They are kept in preference to recordings and disk images.
const SMALL_BYTES: u64 = 4 << 20;
const ROOM_FOR_LARGE: u64 = 128 << 20;
const ROOM_FOR_SMALL: u64 = 300 << 20;

/// PPMd is this much slower than the other methods.
const PPMD_EFFORT: u64 = 8;

struct Archive {
    data: Data,
    directory: sevenz_rust2::Archive,
    /// For each member, its index in the directory.
    files: Vec<usize>,
    /// Taken out of the directory, since the crate would give up a whole block at the first that is wrong.
    checksums: Vec<Option<u64>>,
    kept: Mutex<Kept>,
    allowance: Allowance,
}

#[derive(Default)]
struct Kept {
    /// By their index in the directory.
    files: HashMap<usize, Result<Data, Fault>>,
    /// Once not all fits, a pass keeps only what follows the wanted file, which is likely to be wanted next.
    has_overflowed: bool,
}

/// The signature header has a checksum of its own.
pub fn is_header(bytes: &[u8]) -> bool {
    let mut crc = flate2::Crc::new();
    bytes.get(12..HEADER_BYTES as usize).is_some_and(|checked| {
        crc.update(checked);
        u64::from(crc.sum()) == u32_at(bytes, 8)
    })
}

pub fn open(data: Data, allowance: &Allowance) -> Result<Contents, Fault> {
    let directory =
        sevenz_rust2::Archive::read_with_memory_limit(&mut data.reader(0), &Password::empty(), MAX_DIRECTORY_KB);
    let mut directory = directory.map_err(|error| {
        explain(error, damaged(FORMAT, data.len(), "the list of members at its end is missing or broken"))
    })?;
    check_count(directory.files.len())?;
    let is_file = |index: &usize| !directory.files[*index].is_directory && !directory.files[*index].is_anti_item;
    let files: Vec<usize> = (0..directory.files.len()).filter(is_file).collect();
    let mut filled = files.iter().filter(|&&index| directory.files[index].has_stream).peekable();
    if filled.peek().is_some() && filled.all(|&index| directory.is_file_encrypted(index)) {
        return Err(needs_password());
    }
    let member = |file: &ArchiveEntry| Member { path: file.name.clone(), size: file.size };
    let members = files.iter().map(|&index| member(&directory.files[index])).collect();
    let checksums =
        directory.files.iter_mut().map(|file| std::mem::take(&mut file.has_crc).then_some(file.crc)).collect();
    let store = Archive { data, directory, files, checksums, kept: Mutex::default(), allowance: allowance.clone() };
    Ok(Contents { members, store: Box::new(store), remarks: Vec::new() })
}

fn explain(error: Error, damage: Fault) -> Fault {
    match error {
        Error::PasswordRequired => needs_password(),
        Error::UnsupportedCompressionMethod(name) if name.contains("AES") => needs_password(),
        Error::UnsupportedCompressionMethod(name) => unknown_method(name),
        Error::MaxMemLimited { actaul_kb, .. } => {
            Fault::OverLimit(format!("it asks for {} MB of memory; unpack it first", actaul_kb >> 10))
        }
        _ => damage,
    }
}

impl Store for Archive {
    fn read(&self, index: usize, _limit: u64) -> Result<Data, Fault> {
        let wanted = self.files[index];
        let block = self.directory.stream_map.file_block_index[wanted];
        let Some(block) = block.filter(|_| self.directory.files[wanted].has_stream) else {
            return Ok(Vec::new().into());
        };
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if !kept.files.contains_key(&wanted) {
            self.make_room(&mut kept);
            self.unpack_block(block, wanted, &mut kept);
        }
        kept.files[&wanted].clone()
    }

    /// A pass is paid for as it is made.
    fn effort(&self, _index: usize) -> u64 {
        0
    }
}

impl Archive {
    fn make_room(&self, kept: &mut Kept) {
        for (room, largest_kept) in [(ROOM_FOR_LARGE, SMALL_BYTES), (ROOM_FOR_SMALL - ROOM_FOR_LARGE, 0)] {
            if self.allowance.held_bytes() > room {
                kept.files.retain(|_, file| file.as_ref().map_or(true, |data| data.len() <= largest_kept));
                kept.has_overflowed = true;
            }
        }
    }

    /// Afterwards `wanted` is kept, or the reason why it cannot be had.
    fn unpack_block(&self, block: usize, wanted: usize, kept: &mut Kept) {
        let map = &self.directory.stream_map;
        let packed =
            map.block_first_pack_stream_index().get(block).and_then(|&first| map.pack_stream_offsets().get(first));
        let offset = HEADER_BYTES.saturating_add(self.directory.pack_pos()).saturating_add(*packed.unwrap_or(&0));
        let broken = damaged(FORMAT, offset, "the block that holds it does not unpack to what it claims");
        let coders = &self.directory.blocks[block].coders;
        let is_ppmd = coders.iter().any(|coder| coder.encoder_method_id() == EncoderMethod::ID_PPMD);

        let (password, mut reader) = (Password::empty(), self.data.reader(0));
        let decoder =
            BlockDecoder::new_with_memory_limit(1, MAX_DICTIONARY_KB, block, &self.directory, &password, &mut reader);
        let first = map.block_first_file_index[block];
        let (mut rest, mut stop) = (first..first + decoder.entry_count(), None);
        let passed = decoder.for_each_entries(&mut |file, decompressor| {
            let index = rest.start;
            if let Err(fault) = self.allowance.spend(file.size.saturating_mul(if is_ppmd { PPMD_EFFORT } else { 1 })) {
                stop = Some(fault);
                return Ok(false);
            }
            if index == wanted || self.is_worth_keeping(index, wanted, kept) {
                let mut checked = flate2::CrcReader::new(&mut *decompressor);
                let data = self.allowance.unpack(&mut checked, (file.size, u64::MAX), |_| broken.clone());
                let is_sound =
                    data.is_err() || self.checksums[index].is_none_or(|crc| crc == u64::from(checked.crc().sum()));
                kept.files
                    .insert(index, if is_sound { data } else { Err(damaged(FORMAT, offset, "its checksum is wrong")) });
            }
            rest.start += 1;
            Ok(true)
        });
        let fault = stop.or(passed.err().map(|error| explain(error, broken.clone()))).unwrap_or(broken);
        for index in rest.chain([wanted]) {
            kept.files.entry(index).or_insert_with(|| Err(fault.clone()));
        }
    }

    fn is_worth_keeping(&self, index: usize, wanted: usize, kept: &Kept) -> bool {
        let size = self.directory.files[index].size;
        let fits = match size {
            ..=SMALL_BYTES => self.allowance.held_bytes() < ROOM_FOR_SMALL,
            _ => self.allowance.held_bytes() < ROOM_FOR_LARGE && size < ROOM_FOR_SMALL - ROOM_FOR_LARGE,
        };
        fits && !kept.files.contains_key(&index) && (index > wanted || !kept.has_overflowed)
    }
}
