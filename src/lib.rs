//! Chipdeck plays old game and home-computer music on a beat grid, one channel per output.
//!
//! | To | Use |
//! |---|---|
//! | Load and inspect a song | [`Song`] |
//! | Find the songs in a folder, an archive or a disk image | [`Soundtrack`] |
//! | Cut it into clips | [`Song::arranged`] |
//! | Render it offline | [`Render`] |
//! | Play it against a transport, in real time | [`Player`] |
//! | Write audio, MIDI, projects or instruments | [`export`] |
//!
//! ```
//! use chipdeck::{Controls, LoadOptions, Player, Song, Transport};
//!
//! let song = Song::open("demos/copper-comet.psm", &LoadOptions::default())?;
//! println!("{} at {} BPM", song.title(), song.subsongs()[0].bpm);
//!
//! // One buffer from the start of bar 5, on a grid of 140 BPM.
//! let mut player = Player::new(&song, 48_000);
//! let transport = Transport { playing: true, bpm: Some(140.0), beat: Some(16.0), seconds: None };
//! let mut left = [0.0; 1024];
//! player.play(&transport, &Controls::default(), left.len(), |block| {
//!     left[block.offset()..][..block.frames()].copy_from_slice(block.mix()[0]);
//! });
//! assert!(left.iter().any(|sample| *sample != 0.0));
//! # Ok::<(), chipdeck::LoadError>(())
//! ```

#![cfg_attr(feature = "internals", allow(missing_docs))] // What `internals` exposes is no API.
// Live play, the demos and much else serve only one of the shells.
#![cfg_attr(not(all(feature = "plugin", feature = "cli")), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(test)]
#[path = "../tests/common/containers.rs"]
mod containers;
#[cfg(test)]
mod corpus;
mod demos;
mod engine;
pub mod export;
mod formats;
#[cfg(test)]
#[path = "../tests/common/fourier.rs"]
mod fourier;
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod midi;
mod music;
mod playback;
#[cfg(feature = "plugin")]
mod plugin;
mod song;
mod sound;
mod state;

pub use engine::{
    Block, Checkpointer, Controls, Player, Position, Render, RenderOptions, StemControls, Stroke, SyncMode, Transport,
};
pub use input::{LoadError, Warning};
pub use music::{Key, Role, Section};
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use plugin::standalone;
pub use song::{ArrangementError, LoadOptions, Slices, Song, Soundtrack, StemsBy, SubsongInfo};
