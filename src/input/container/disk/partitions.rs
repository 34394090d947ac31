//! Finds the FAT volumes of a disk: the whole of a floppy, or the partitions of a PC-98's or a PC's hard disk.

use super::boot_sector::{RECOGNISED_BYTES, Volume};
use super::{Disk, Geometry};
use crate::input::container::Data;
use crate::input::fields::{has, u8_at, u16_at, u32_at};

const PC98_MARK: &[u8] = b"IPL1";
const PC98_ENTRY_BYTES: usize = 32;

/// Heads, sectors per track and bytes per sector of the usual SASI, IDE and SCSI disks, for images that do not say.
const PC98_GEOMETRIES: [[u64; 3]; 8] =
    [[8, 17, 512], [8, 33, 256], [4, 33, 256], [6, 33, 256], [4, 17, 512], [8, 32, 512], [8, 25, 512], [16, 63, 512]];

const PC_SECTOR_BYTES: u64 = 512;
const PC_TABLE: usize = 0x1be;
const PC_EXTENDED_TYPES: [u64; 2] = [0x05, 0x0f];
/// DOS has no more drive letters.
const MAX_PC_TABLES: usize = 24;

pub fn has_table(start: &[u8]) -> bool {
    has(start, 4, PC98_MARK) || !pc_entries(start).is_empty()
}

/// Each volume with the disk's data from its start on. A partition's type says little, so each is tried.
pub fn volumes(disk: &Disk) -> Vec<(Volume, Data)> {
    let data = &disk.data;
    let start = data.bytes(0, RECOGNISED_BYTES).unwrap_or_default();
    let at = |offsets: Vec<u64>| {
        let mut found: Vec<(u64, Volume)> = Vec::new();
        for offset in offsets {
            let volume = data.bytes(offset, RECOGNISED_BYTES).ok().and_then(|start| Volume::from_boot_sector(&start));
            if let Some(volume) = volume.filter(|_| found.iter().all(|earlier| earlier.0 != offset)) {
                found.push((offset, Volume { is_atari: false, ..volume }));
            }
        }
        let with_data = |(offset, volume)| (volume, data.slice(offset, u64::MAX));
        (!found.is_empty()).then(|| found.into_iter().map(with_data).collect())
    };
    let pc98 = || {
        let guesses =
            PC98_GEOMETRIES.map(|[heads, track_sectors, sector_bytes]| Geometry { heads, track_sectors, sector_bytes });
        disk.geometry.into_iter().chain(guesses).find_map(|geometry| at(pc98_offsets(&start, geometry)))
    };
    // A PC-98's first sector may end in 55 AA too, so its own mark counts first. Epson's machines lack the mark.
    (has(&start, 4, PC98_MARK).then(pc98).flatten())
        .or_else(|| Volume::recognise(&start, data.len()).map(|volume| vec![(volume, data.clone())]))
        .or_else(|| at(pc_offsets(data)))
        .or_else(|| disk.geometry.and_then(|_| pc98()))
        .unwrap_or_default()
}

/// The table is the second physical sector. An entry gives its first sector (from 0), head and cylinder at 8.
fn pc98_offsets(start: &[u8], Geometry { heads, track_sectors, sector_bytes }: Geometry) -> Vec<u64> {
    let table = start.get(sector_bytes as usize..).unwrap_or_default();
    let entries = table[..table.len().min(sector_bytes as usize)].as_chunks::<PC98_ENTRY_BYTES>().0;
    let offset = |entry: &[u8; PC98_ENTRY_BYTES]| {
        let track = u16_at(entry, 10) * heads + u8_at(entry, 9);
        (track * track_sectors + u8_at(entry, 8)).saturating_mul(sector_bytes)
    };
    entries.iter().map(offset).filter(|&offset| offset > 0).collect()
}

/// The type and the first sector of each partition in a master or extended boot record.
fn pc_entries(sector: &[u8]) -> Vec<(u64, u64)> {
    let starts = (0..4).map(|index| PC_TABLE + 16 * index);
    let is_table = has(sector, 0x1fe, &[0x55, 0xaa]) && starts.clone().all(|at| matches!(sector[at], 0 | 0x80));
    let entries = starts.map(|at| (u8_at(sector, at + 4), u32_at(sector, at + 8)));
    entries.filter(|&(kind, first)| is_table && kind != 0 && first != 0).collect()
}

/// A logical drive counts from its own table, and the link to the next table from the extended partition's start.
fn pc_offsets(data: &Data) -> Vec<u64> {
    let (mut offsets, mut table, mut extended) = (Vec::new(), 0, None);
    for _ in 0..MAX_PC_TABLES {
        let entries = pc_entries(&data.bytes(table * PC_SECTOR_BYTES, PC_SECTOR_BYTES).unwrap_or_default());
        let (links, drives): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| PC_EXTENDED_TYPES.contains(&entry.0));
        offsets.extend(drives.iter().map(|(_, first)| (table + first) * PC_SECTOR_BYTES));
        let Some(&(_, link)) = links.first() else { break };
        table = extended.unwrap_or(0) + link;
        extended.get_or_insert(link);
    }
    offsets
}
