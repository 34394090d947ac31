//! Plays a song against a transport.
//!
//! From the bottom up: a `Playhead` runs a machine's ticks where a `Schedule` puts them; a `Reel` filters the result to
//! the output's rate; a `Seek` winds a reel to any place, a step at a time; the `SignalPath` plays one reel through the
//! `Mixer`. A `Route` says which of the song's ticks go where. [`Render`] plays a route offline. [`Player`] plays one
//! from a host's transport, by way of the clocks in `follow`, while its `Seeker` winds a second reel.
//!
//! All of a player lives on the audio thread. Only its [`Checkpointer`] belongs on another.

mod arrange;
mod block;
mod checkpoints;
mod controls;
mod cues;
mod ending;
mod filters;
mod follow;
mod keyboard;
mod mixer;
mod player;
mod playhead;
mod reel;
mod render;
mod route;
mod schedule;
mod seek;
mod seeker;
mod shifts;
mod signal_path;
mod slicer;
mod tape;
#[cfg(test)]
mod tests;
mod units;

pub use block::Block;
pub use checkpoints::Checkpointer;
pub use controls::{Controls, StemControls, SyncMode, Transport};
pub use cues::Cue;
pub use keyboard::{InPart, Keyboard, Strike, add_sides};
pub use player::{Player, Position};
pub use render::{Render, RenderOptions};
pub use route::{Course, Excerpt, Route};
pub use schedule::TEMPOS;
pub use shifts::Shifts;
pub use slicer::{FIRST_SLICE_KEY, Stroke};

/// Output rates outside this range are taken as its nearer end.
pub const RATES: std::ops::RangeInclusive<u32> = 1_000..=768_000;

fn supported_rate(rate: u32) -> u32 {
    rate.clamp(*RATES.start(), *RATES.end())
}
