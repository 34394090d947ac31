//! What PSM and the trackers that it descends from have in common.

mod encoding;
mod oscillator;
mod pattern;
mod reader;
mod settings;

pub use encoding::Encoding;
pub use oscillator::{Oscillator, sine_height};
pub use pattern::{MAX_ROW_ENTRIES, Pattern, PatternBudget};
pub use reader::Reader;
pub use settings::{choose_interpolation, choose_surround};
