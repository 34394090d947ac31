//! Turns the bytes of any of the three layouts into a [`Score`].

mod chunked;
mod effects;
mod playlist;
mod psm16;
mod samples;

use super::score::{Note, Score};
use crate::input::Fault;
use crate::playback::MAX_STEMS;

/// Orders that Scream Tracker's lists bring along. They are marks only in a file that has no pattern of their number.
const SKIPPED_ORDER: u8 = 254;
const END_OF_ORDERS: u8 = 255;

pub fn has_signature(bytes: &[u8]) -> bool {
    chunked::has_signature(bytes) || bytes.starts_with(psm16::SIGNATURE)
}

/// `None` if the bytes are not an Epic MegaGames PSM.
pub fn read(bytes: &[u8]) -> Result<Option<Score>, Fault> {
    if chunked::has_signature(bytes) {
        chunked::read(bytes).map(Some)
    } else if has_signature(bytes) {
        psm16::read(bytes).map(Some)
    } else {
        Ok(None)
    }
}

fn unplayable(reason: impl Into<String>) -> Fault {
    Fault::Unplayable { format: "PSM", reason: reason.into() }
}

fn check_channels(channels: usize) -> Result<usize, Fault> {
    if channels > MAX_STEMS {
        return Err(Fault::OverLimit(format!("the song has {channels} channels, and the limit is {MAX_STEMS}")));
    }
    Ok(channels)
}

/// Sinaria and PSM16 count semitones from 1, with a sample's own rate at 25.
fn linear_note(note: u8) -> Option<Note> {
    match note {
        0 => None,
        0xFF => Some(Note::Cut),
        _ => Some(Note::Key(note.saturating_add(23))),
    }
}
