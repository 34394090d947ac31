//! Plays a song against a transport.
//!
//! From the bottom up: a `Playhead` runs a machine's ticks where a `Schedule` puts them; a `Renderer` filters the
//! result to the output's rate; a `Deck` adds the ending and the `Mixer`. [`Render`] runs a deck offline. [`Player`]
//! runs one from a host's transport, by way of the `Clock` and the checkpoints.

mod block;
mod checkpointer;
mod checkpoints;
mod clock;
mod controls;
mod cues;
mod deck;
mod ending;
mod filters;
mod keyboard;
mod mixer;
mod player;
mod playhead;
mod render;
mod renderer;
mod schedule;
#[cfg(test)]
mod tests;

pub use block::Block;
pub use checkpointer::Checkpointer;
pub use controls::{Controls, StemControls, SyncMode, Transport};
pub use cues::Cue;
pub use keyboard::Keyboard;
pub use player::{Player, Position};
pub use render::{Render, RenderOptions};

/// Output rates outside this range are taken as its nearer end.
pub const RATES: std::ops::RangeInclusive<u32> = 1_000..=768_000;

fn supported_rate(rate: u32) -> u32 {
    rate.clamp(*RATES.start(), *RATES.end())
}
