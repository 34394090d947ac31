//! The wrappers in which emulators keep disks.

use super::{Disk, FORMAT, Geometry, d88, msa, nfd};
use crate::input::Fault;
use crate::input::container::{Allowance, Data, damaged};
use crate::input::fields::{u16_at, u32_at};

const NHD_SIGNATURE: &[u8] = b"T98HDDIMAGE.R0";
/// Enough for the fields of every header that plain sectors follow.
const HEADER_BYTES: u64 = 0x120;

const THD_HEADER_BYTES: u64 = 256;
const THD_GEOMETRY: Geometry = Geometry { heads: 8, track_sectors: 33, sector_bytes: 256 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Image {
    /// No header: HDM, XDF, ST and IMG.
    Raw,
    /// Anex86's FDI for floppies and HDI for hard disks.
    Anex,
    /// T98-Next's hard disks, T98's, and T98-Next's floppies.
    Nhd,
    Thd,
    Nfd,
    D88,
    /// The Atari's Magic Shadow Archiver.
    Msa,
}

impl Image {
    pub fn by_signature(start: &[u8]) -> Option<Self> {
        (start.starts_with(NHD_SIGNATURE).then_some(Self::Nhd)).or(nfd::has_signature(start).then_some(Self::Nfd))
    }

    pub fn by_header(start: &[u8], size: u64) -> Option<Self> {
        let thd_cylinders = u16_at(start, 0);
        Some(match () {
            () if msa::is_image(start) => Self::Msa,
            () if anex(start).is_some_and(|(header_bytes, _)| header_bytes < size) => Self::Anex,
            () if d88::is_image(start, size) => Self::D88,
            () if thd_cylinders > 0 && size == THD_HEADER_BYTES + thd_cylinders * THD_GEOMETRY.cylinder_bytes() => {
                Self::Thd
            }
            () => return None,
        })
    }

    pub(super) fn disks(self, data: &Data, allowance: &Allowance) -> Result<Vec<Disk>, Fault> {
        let header = data.bytes(0, HEADER_BYTES).map_err(|error| damaged(FORMAT, 0, error))?;
        let after = |(offset, geometry)| Disk { data: data.slice(offset, u64::MAX), geometry: Some(geometry) };
        let floppy = |data| Disk { data, geometry: None };
        Ok(match self {
            Self::Raw => vec![floppy(data.clone())],
            Self::Anex => anex(&header).map(after).into_iter().collect(),
            Self::Nhd => vec![after(nhd(&header))],
            Self::Thd => vec![after((THD_HEADER_BYTES, THD_GEOMETRY))],
            Self::Nfd => vec![floppy(nfd::disk(data, allowance)?)],
            Self::D88 => d88::disks(data, allowance)?.into_iter().map(floppy).collect(),
            Self::Msa => vec![floppy(msa::disk(data, allowance)?)],
        })
    }
}

impl Geometry {
    fn cylinder_bytes(self) -> u64 {
        self.heads * self.track_sectors * self.sector_bytes
    }
}

/// Where the sectors begin, and their geometry. The header is eight u32: 0, a type, its own size, the data's size,
/// bytes per sector, sectors per track, heads and cylinders.
fn anex(header: &[u8]) -> Option<(u64, Geometry)> {
    let [zero, _, header_bytes, data_bytes, sector_bytes, track_sectors, heads, cylinders] =
        std::array::from_fn(|field| u32_at(header, 4 * field));
    let is_plausible = zero == 0
        && header_bytes >= 32
        && (128..=4096).contains(&sector_bytes)
        && sector_bytes.is_power_of_two()
        && [track_sectors, heads].iter().all(|count| (1..=255).contains(count));
    let geometry = Geometry { heads, track_sectors, sector_bytes };
    (is_plausible && cylinders > 0 && data_bytes == cylinders * geometry.cylinder_bytes())
        .then_some((header_bytes, geometry))
}

fn nhd(header: &[u8]) -> (u64, Geometry) {
    let [heads, track_sectors, sector_bytes] = [0x118, 0x11a, 0x11c].map(|offset| u16_at(header, offset));
    (u32_at(header, 0x110), Geometry { heads, track_sectors, sector_bytes })
}
