//! D88 floppy images. A header points to the tracks, and each sector has a header of its own.

use super::FORMAT;
use super::sectors::{self, MAX_IMAGE_BYTES, MAX_TRACKS, Sector};
use crate::input::Fault;
use crate::input::container::{Allowance, Data, damaged};
use crate::input::fields::{u8_at, u16_at, u32_at};

const DISK_SIZE: usize = 0x1c;
const TRACK_OFFSETS: usize = 0x20;
/// With room for 160 tracks, and for 164.
const HEADER_SIZES: [u64; 2] = [0x2a0, 0x2b0];

/// C, H, R and N, then the u16 number of sectors in the track; at E, the u16 length of the data.
const SECTOR_HEADER_BYTES: usize = 16;
const MAX_TRACK_SECTORS: u64 = 64;
const MAX_DISKS: usize = 64;

/// An image that is cut short is still one, if it has its first sector.
pub fn is_image(start: &[u8], size: u64) -> bool {
    header_bytes(start).is_some_and(|header| {
        let has_sector = (1..=MAX_TRACK_SECTORS).contains(&u16_at(start, header as usize + 4));
        (header..=size).contains(&u32_at(start, DISK_SIZE)) || (has_sector && u32_at(start, DISK_SIZE) > header)
    })
}

/// The first track that is present begins where the header ends.
fn header_bytes(disk: &[u8]) -> Option<u64> {
    let mut offsets = (0..MAX_TRACKS).map(|track| u32_at(disk, TRACK_OFFSETS + 4 * track));
    offsets.find(|&offset| offset != 0).filter(|offset| HEADER_SIZES.contains(offset))
}

/// The disks of a game may be joined in one file.
pub fn disks(image: &Data, allowance: &Allowance) -> Result<Vec<Data>, Fault> {
    let (mut disks, mut start) = (Vec::new(), 0);
    while disks.len() < MAX_DISKS {
        let read = |len| image.bytes(start, len).map_err(|error| damaged(FORMAT, start, error));
        let header = read(HEADER_SIZES[1])?;
        let size = u32_at(&header, DISK_SIZE);
        let Some(header_bytes) = header_bytes(&header).filter(|&bytes| bytes <= size) else { break };
        let bytes = read(size.min(MAX_IMAGE_BYTES))?;
        let tracks = 0..(header_bytes as usize - TRACK_OFFSETS) / 4;
        let sectors: Vec<Sector> = tracks.flat_map(|track| track_sectors(&bytes, track)).collect();
        allowance.spend(bytes.len().max(256 * sectors.len()) as u64)?;
        disks.push(sectors::assemble(&image.slice(start, size), &sectors));
        start += size;
    }
    Ok(disks)
}

fn track_sectors(disk: &[u8], track: usize) -> Vec<Sector> {
    let mut at = u32_at(disk, TRACK_OFFSETS + 4 * track) as usize;
    let count = if at == 0 || at >= disk.len() { 0 } else { u16_at(disk, at + 4).min(MAX_TRACK_SECTORS) };
    let mut found = Vec::new();
    for _ in 0..count {
        let Some(header) = disk.get(at..at + SECTOR_HEADER_BYTES) else { break };
        let (size, stored) = (sectors::nominal_size(u8_at(header, 3)), u16_at(header, 0xe));
        at += SECTOR_HEADER_BYTES;
        if stored >= size {
            found.push(Sector { track, number: header[2], size, offset: at as u64 });
        }
        at += stored as usize;
    }
    found
}
