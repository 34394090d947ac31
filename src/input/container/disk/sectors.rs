//! Puts a floppy together from sectors that an image lists one by one, in any order and with gaps.

use std::collections::BTreeMap;

use crate::input::container::Data;
use crate::input::container::data::{Piece, Pieces};

/// Tracks are numbered cylinder × 2 + head.
pub const MAX_TRACKS: usize = 164;
/// More than the largest floppy with every sector stored several times over.
pub const MAX_IMAGE_BYTES: u64 = 8 << 20;

pub struct Sector {
    pub track: usize,
    /// R, the sector's place in its track, from 1.
    pub number: u8,
    pub size: u64,
    /// Where its data lies in the image.
    pub offset: u64,
}

/// The size that N, the last byte of a sector's address, stands for.
pub fn nominal_size(code: u64) -> u64 {
    128 << code.min(8)
}

/// Copy protection and boot tracks have sectors of other sizes and numbers, so the commonest format is the disk's.
pub fn assemble(image: &Data, sectors: &[Sector]) -> Data {
    let size = commonest(sectors.iter().map(|sector| sector.size));
    let mut tracks = BTreeMap::<usize, BTreeMap<u64, u64>>::new();
    for sector in sectors.iter().filter(|sector| sector.size == size && sector.number > 0) {
        tracks.entry(sector.track).or_default().entry(sector.number.into()).or_insert(sector.offset);
    }
    let track_sectors = commonest(tracks.values().map(|track| track.len() as u64));
    let is_single_sided = tracks.keys().all(|track| track % 2 == 0);

    let mut pieces = Pieces::default();
    for (track, offsets) in tracks {
        let first = (if is_single_sided { track / 2 } else { track }) as u64 * track_sectors;
        for (number, &offset) in offsets.range(..=track_sectors) {
            let gap = (first + number - 1) * size - pieces.len();
            if gap > 0 {
                pieces.push(gap, Piece::Missing);
            }
            pieces.push(size, Piece::Of(image.clone(), offset));
        }
    }
    pieces.finish(None)
}

/// Of values that are equally common, the largest.
fn commonest(values: impl Iterator<Item = u64>) -> u64 {
    let mut counts = BTreeMap::<u64, usize>::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(value, _)| value)
}
