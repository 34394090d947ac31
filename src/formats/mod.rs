//! One loader and one driver per format. Nothing outside this module knows which one is playing.

mod notator;
mod pmd;
mod psm;
mod wyz;

use crate::input::{Fault, Input};
use crate::playback::Format;

/// Returns `Ok(None)` when the content is not of its format, and an error when it is but cannot be played.
type Loader = fn(&mut Input) -> Result<Option<Box<dyn Format>>, Fault>;

/// Formats with a magic number come first; those known only by their structure, last.
const LOADERS: &[Loader] = &[psm::load, notator::load, pmd::load, wyz::load];

/// Loads the song with the first loader that knows its content.
pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    LOADERS.iter().find_map(|loader| loader(input).transpose()).transpose()
}
