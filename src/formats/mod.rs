//! One loader and one driver per format. Nothing outside this module knows which one is playing.

mod common;
mod notator;
mod pmd;
mod psm;
mod samples;
#[cfg(test)]
mod tests;
mod tracker;
mod wyz;

use crate::input::{Fault, Input};
use crate::playback::Format;

/// Returns `Ok(None)` when the content is not of its format, and an error when it is but cannot be played.
type Loader = fn(&mut Input) -> Result<Option<Box<dyn Format>>, Fault>;

/// Formats with a magic number come first; those known only by their structure, last.
const LOADERS: &[Loader] = &[psm::load, tracker::load, notator::load, pmd::load, wyz::load];

/// Says whether its loader would take the bytes for a song, sound or damaged, without loading anything.
type Probe = fn(&[u8]) -> bool;

const PROBES: &[Probe] = &[psm::probe, tracker::probe, notator::probe, pmd::probe, wyz::probe];

/// How much of a file's start the probes need. The formats without a magic number address no more.
pub const PROBED_BYTES: usize = (64 << 10) + 1;

/// Whether a file that begins like this is worth loading.
pub fn probe(start: &[u8]) -> bool {
    PROBES.iter().any(|probe| probe(&start[..start.len().min(PROBED_BYTES)]))
}

/// Loads the song with the first loader that knows its content.
pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    LOADERS.iter().find_map(|loader| loader(input).transpose()).transpose()
}
