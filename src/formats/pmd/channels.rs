//! The channels of each machine. Their order is that of the stems, and is permanent.

use super::score::Board;
use crate::playback::Channel;

/// On the PC-98, after FM 1 to 6.
pub const SSG: u8 = 6;
pub const SSG_DRUMS: u8 = 9;
pub const RHYTHM: u8 = 10;
pub const PCM: u8 = 16;
pub const PPZ: u8 = 17;
/// The three further parts of FM3, which have notes of their own but share its stem.
pub const EXTRA_FM3: u8 = 25;
pub const FM3: u8 = 2;
/// On the IBM PC, after FM 1 to 9.
pub const IBM_DRUMS: u8 = 9;
pub const MAX_CHANNELS: usize = 28;

/// Names and General MIDI keys of the YM2608's rhythm voices.
pub const RHYTHM_VOICES: [(&str, u8); 6] =
    [("Bass drum", 36), ("Snare", 38), ("Cymbal", 51), ("Hi-hat", 42), ("Tom", 45), ("Rim shot", 37)];
/// Likewise for the YM3812's, from bit 4 of its rhythm register down.
pub const IBM_DRUM_VOICES: [(&str, u8); 5] =
    [("Bass drum", 36), ("Snare", 38), ("Tom", 45), ("Cymbal", 51), ("Hi-hat", 42)];

pub fn list(board: Board, has_pcm86: bool) -> Vec<Channel> {
    let numbered = |prefix: &str, count: u8| (1..=count).map(|number| (format!("{prefix}{number}"), false)).collect();
    let drums = |voices: &[(&str, u8)]| voices.iter().map(|voice| (voice.0.to_owned(), true)).collect();
    let groups: Vec<Vec<(String, bool)>> = match board {
        Board::Towns => vec![numbered("FM", 6)],
        Board::X68000 => vec![numbered("FM", 8)],
        Board::Ibm => vec![numbered("FM", 9), drums(&IBM_DRUM_VOICES)],
        Board::Ym2608 | Board::Ym2203 => vec![
            numbered("FM", 6),
            numbered("SSG", 3),
            vec![("SSG drums".to_owned(), true)],
            drums(&RHYTHM_VOICES),
            vec![(if has_pcm86 { "86-PCM" } else { "ADPCM" }.to_owned(), false)],
            numbered("PPZ", 8),
            ["FM3b", "FM3c", "FM3d"].map(|name| (name.to_owned(), false)).to_vec(),
        ],
    };
    let channel =
        |((name, is_drums), index)| Channel { name, stem: if index < EXTRA_FM3 { index } else { FM3 }, is_drums };
    groups.into_iter().flatten().zip(0..).map(channel).collect()
}
