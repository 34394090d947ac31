//! NFD floppy images. The header has a record for each sector, and the data follows in the records' order.

use super::FORMAT;
use super::sectors::{self, MAX_TRACKS, Sector};
use crate::input::Fault;
use crate::input::container::{Allowance, Data, damaged};
use crate::input::fields::{u8_at, u16_at, u32_at};

const REVISION_0: &[u8] = b"T98FDDIMAGE.R0";
const REVISION_1: &[u8] = b"T98FDDIMAGE.R1";

const DATA_OFFSET: usize = 0x110;
const TABLE: usize = 0x120;
/// A sector's record begins with C, H, R and N.
const RECORD_BYTES: usize = 16;
/// Revision 1 with this many records in every track is far beyond any floppy.
const MAX_TRACK_RECORDS: u64 = 128;
const MAX_HEADER_BYTES: u64 = 512 << 10;

const REVISION_0_TRACKS: usize = 163;
const REVISION_0_TRACK_RECORDS: usize = 26;
const UNUSED_CYLINDER: u8 = 0xff;

pub fn has_signature(start: &[u8]) -> bool {
    start.starts_with(REVISION_0) || start.starts_with(REVISION_1)
}

pub fn disk(image: &Data, allowance: &Allowance) -> Result<Data, Fault> {
    let header = image.bytes(0, MAX_HEADER_BYTES).map_err(|error| damaged(FORMAT, 0, error))?;
    let sectors = if header.starts_with(REVISION_0) { revision_0(&header) } else { revision_1(&header) };
    allowance.spend(256 * sectors.len() as u64)?;
    Ok(sectors::assemble(image, &sectors))
}

/// Takes the sector of a record from `offset`, and moves that past its `copies`.
fn sector(track: usize, record: &[u8; RECORD_BYTES], copies: u64, offset: &mut u64) -> Sector {
    let size = sectors::nominal_size(record[3].into());
    Sector { track, number: record[2], size, offset: std::mem::replace(offset, *offset + copies * size) }
}

fn records(header: &[u8], from: usize) -> impl Iterator<Item = &[u8; RECORD_BYTES]> {
    header.get(from..).unwrap_or_default().as_chunks().0.iter()
}

/// A table of fixed size.
fn revision_0(header: &[u8]) -> Vec<Sector> {
    let mut offset = u32_at(header, DATA_OFFSET);
    let all = records(header, TABLE).take(REVISION_0_TRACKS * REVISION_0_TRACK_RECORDS).enumerate();
    let used = all.filter(|(_, record)| record[0] != UNUSED_CYLINDER);
    used.map(|(index, record)| sector(index / REVISION_0_TRACK_RECORDS, record, 1, &mut offset)).collect()
}

/// The table points to the tracks. Each has a record with two counts, then its sectors, then its special reads.
/// Whatever gave different data when it was read again is stored again.
fn revision_1(header: &[u8]) -> Vec<Sector> {
    let (mut sectors, mut offset) = (Vec::new(), u32_at(header, DATA_OFFSET));
    for track in 0..MAX_TRACKS {
        let at = u32_at(header, TABLE + 4 * track) as usize;
        let mut records = records(header, at);
        let Some(counts) = records.next().filter(|_| at != 0) else { continue };
        let [ordinary, special] = [0, 2].map(|field| u16_at(counts, field).min(MAX_TRACK_RECORDS) as usize);
        for record in records.by_ref().take(ordinary) {
            sectors.push(sector(track, record, 1 + u8_at(record, 0xa), &mut offset));
        }
        offset += records.take(special).map(|record| (1 + u8_at(record, 9)) * u32_at(record, 0xa)).sum::<u64>();
    }
    sectors
}
