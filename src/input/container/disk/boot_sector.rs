//! Where a FAT volume keeps its tables and files, from the few fields of its boot sector that every machine fills in.
//! PC-98 and Atari disks mostly lack the `55 AA` mark, and have anything at all in the other fields.

use crate::input::fields::{has, u8_at, u16_at, u32_at};

pub const ENTRY_BYTES: u64 = 32;
/// The boot sector, and the start of the first FAT on a floppy.
pub const RECOGNISED_BYTES: u64 = 1024 + 3;

const MOST_FAT12_CLUSTERS: u64 = 4084;

/// Floppies whose boot sector may hold only code: bytes in all and in a sector, root entries and sectors per FAT.
const STANDARD_FLOPPIES: [[u64; 4]; 3] =
    [[1_261_568, 1024, 192, 2], [1_228_800, 512, 224, 7], [1_474_560, 512, 224, 9]];

/// Offsets and sizes are in bytes.
#[derive(Clone, Copy)]
pub struct Volume {
    pub fat_offset: u64,
    pub fat_bytes: u64,
    pub root_offset: u64,
    pub root_bytes: u64,
    /// Where cluster 2, the first, begins.
    pub data_offset: u64,
    pub cluster_bytes: u64,
    pub total_bytes: u64,
    /// Its names are Western, though an umlaut and the letter after it would pass for Shift-JIS.
    pub is_atari: bool,
}

/// The boot sector's fields. All but the first count sectors or entries.
struct Fields {
    sector_bytes: u64,
    cluster: u64,
    reserved: u64,
    fats: u64,
    root_entries: u64,
    total: u64,
    fat: u64,
}

impl Volume {
    /// `size` is that of the whole disk.
    pub fn recognise(start: &[u8], size: u64) -> Option<Self> {
        Self::from_boot_sector(start)
            .filter(|volume| volume.root_offset < size)
            .or_else(|| Self::from_size(start, size))
    }

    pub fn from_boot_sector(sector: &[u8]) -> Option<Self> {
        let fields = Fields {
            sector_bytes: u16_at(sector, 0x0b),
            cluster: u8_at(sector, 0x0d),
            // TOS takes 0 for 1.
            reserved: u16_at(sector, 0x0e).max(1),
            fats: u8_at(sector, 0x10),
            root_entries: u16_at(sector, 0x11),
            total: Some(u16_at(sector, 0x13)).filter(|&total| total != 0).unwrap_or(u32_at(sector, 0x20)),
            fat: u16_at(sector, 0x16),
        };
        let is_plausible = (128..=16384).contains(&fields.sector_bytes)
            && fields.sector_bytes.is_power_of_two()
            && fields.cluster.is_power_of_two()
            && (1..=2).contains(&fields.fats)
            && (1..=8192).contains(&fields.root_entries)
            && fields.fat > 0;
        let has_x86_jump = matches!(sector.first(), Some(0xeb | 0xe9));
        let is_atari = !has_x86_jump && fields.sector_bytes == 512;
        is_plausible.then(|| Self::new(&fields, is_atari)).filter(|volume| volume.data_offset < volume.total_bytes)
    }

    fn from_size(start: &[u8], size: u64) -> Option<Self> {
        let [_, sector_bytes, root_entries, fat] = STANDARD_FLOPPIES.into_iter().find(|floppy| floppy[0] == size)?;
        let fields =
            Fields { sector_bytes, cluster: 1, reserved: 1, fats: 2, root_entries, total: size / sector_bytes, fat };
        has(start, sector_bytes as usize + 1, &[0xff, 0xff]).then(|| Self::new(&fields, false))
    }

    fn new(fields: &Fields, is_atari: bool) -> Self {
        let [fat_offset, fat_bytes, cluster_bytes, total_bytes] =
            [fields.reserved, fields.fat, fields.cluster, fields.total].map(|sectors| sectors * fields.sector_bytes);
        let (root_offset, root_bytes) = (fat_offset + fields.fats * fat_bytes, fields.root_entries * ENTRY_BYTES);
        let data_offset = root_offset + root_bytes.next_multiple_of(fields.sector_bytes);
        Self { fat_offset, fat_bytes, root_offset, root_bytes, data_offset, cluster_bytes, total_bytes, is_atari }
    }

    pub fn is_fat12(&self) -> bool {
        (self.total_bytes - self.data_offset) / self.cluster_bytes <= MOST_FAT12_CLUSTERS
    }
}
