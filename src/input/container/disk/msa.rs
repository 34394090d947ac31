//! MSA floppy images of the Atari ST: run-length packed tracks. Numbers are big-endian.

use super::FORMAT;
use super::sectors::MAX_IMAGE_BYTES;
use crate::input::Fault;
use crate::input::container::data::{Piece, Pieces};
use crate::input::container::{Allowance, Data, damaged};
use crate::input::fields::big_u16_at;

const SIGNATURE: u64 = 0x0e0f;
const HEADER_BYTES: usize = 10;
const SECTOR_BYTES: usize = 512;
/// Followed by a byte and a u16 count.
const RUN: u8 = 0xe5;

struct Header {
    track_bytes: usize,
    /// Counting each side's.
    tracks: std::ops::Range<usize>,
}

impl Header {
    /// Five u16: the signature, sectors per track, sides less one, the first cylinder and the last.
    fn read(image: &[u8]) -> Option<Self> {
        let [signature, sectors, last_side, first, last] = std::array::from_fn(|field| big_u16_at(image, 2 * field));
        let is_plausible = signature == SIGNATURE && (1..=44).contains(&sectors) && last_side < 2 && first <= last;
        let [first, end] = [first, last + 1].map(|cylinder| (cylinder * (last_side + 1)) as usize);
        (is_plausible && last < 90).then_some(Self { track_bytes: sectors as usize * SECTOR_BYTES, tracks: first..end })
    }

    /// Each track, or `None` for one that is damaged or cut off.
    fn unpack<'a>(&'a self, image: &'a [u8]) -> impl Iterator<Item = Option<Vec<u8>>> {
        let mut at = HEADER_BYTES;
        self.tracks.clone().map(move |_| {
            let stored = at + 2..at + 2 + big_u16_at(image, at) as usize;
            at = stored.end;
            unpack_track(image.get(stored)?, self.track_bytes)
        })
    }
}

pub fn is_image(start: &[u8]) -> bool {
    Header::read(start).is_some_and(|header| header.unpack(start).next().flatten().is_some())
}

pub fn disk(image: &Data, allowance: &Allowance) -> Result<Data, Fault> {
    let bytes = image.bytes(0, MAX_IMAGE_BYTES).map_err(|error| damaged(FORMAT, 0, error))?;
    let header = Header::read(&bytes).ok_or_else(|| damaged(FORMAT, 0, "its header is broken"))?;
    let disk_bytes = header.tracks.len() * header.track_bytes;
    allowance.spend(disk_bytes as u64)?;
    let lease = allowance.lease(disk_bytes)?;
    let mut pieces = Pieces::default();
    for track in (0..header.tracks.start).map(|_| None).chain(header.unpack(&bytes)) {
        pieces.push(header.track_bytes as u64, track.map_or(Piece::Missing, |track| Piece::Bytes(track.into())));
    }
    Ok(pieces.finish(Some(lease)))
}

fn unpack_track(mut stored: &[u8], track_bytes: usize) -> Option<Vec<u8>> {
    if stored.len() == track_bytes {
        return Some(stored.to_vec());
    }
    let mut track = Vec::with_capacity(track_bytes);
    while track.len() <= track_bytes {
        let (byte, count, rest) = match stored {
            [RUN, byte, high, low, rest @ ..] => (byte, u16::from_be_bytes([*high, *low]), rest),
            [byte, rest @ ..] => (byte, 1, rest),
            [] => break,
        };
        track.resize(track.len() + usize::from(count), *byte);
        stored = rest;
    }
    (track.len() == track_bytes).then_some(track)
}
