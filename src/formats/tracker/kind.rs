//! Tells the trackers' files from each other and from anything else, by their first bytes.

use super::{fast, impulse, protracker, scream};
use crate::formats::PROBED_BYTES;

const UNREAL_PACKAGE: &[u8] = b"\xC1\x83\x2A\x9E";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Mod,
    Soundtracker,
    Mtm,
    S3m,
    Xm,
    It,
}

/// The kind of module, and where in the file it begins.
pub fn find(bytes: &[u8]) -> Option<(Kind, usize)> {
    let start = &bytes[..bytes.len().min(PROBED_BYTES)];
    if start.starts_with(UNREAL_PACKAGE) {
        // A package of music holds one unaltered module, after a short table of names.
        return (0..start.len()).find_map(|offset| Some((by_signature(&start[offset..])?, offset)));
    }
    Some((by_signature(start).or_else(|| protracker::is_soundtracker(start).then_some(Kind::Soundtracker))?, 0))
}

fn by_signature(start: &[u8]) -> Option<Kind> {
    let tests = [
        (Kind::It, start.starts_with(impulse::SIGNATURE)),
        (Kind::Xm, fast::has_signature(start)),
        (Kind::Mtm, start.starts_with(protracker::MULTITRACKER_SIGNATURE)),
        (Kind::S3m, scream::has_signature(start)),
    ];
    let found = tests.into_iter().find_map(|(kind, matches)| matches.then_some(kind));
    found.or_else(|| protracker::has_tag(start).then_some(Kind::Mod))
}
