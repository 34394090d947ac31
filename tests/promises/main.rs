//! The engine's promises, through the public API, for every format.

mod align;
mod arrangement;
#[path = "../common/sounds.rs"]
mod changed_sounds;
#[path = "../../src/corpus.rs"]
#[allow(dead_code, reason = "shared with the unit tests, which use more of it")]
mod corpus;
mod endings;
#[path = "../common/fourier.rs"]
mod fourier;
mod grid;
mod heap;
mod levels;
mod locate;
mod looping;
mod memory;
mod mixer;
mod pinned;
mod real_time;
mod rig;
mod sameness;
mod slices;
mod soundfont;
mod sounds;
mod tuning;
