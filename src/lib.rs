//! Chipdeck plays old game and home-computer music on a beat grid, one channel per output.

#![cfg_attr(feature = "internals", allow(missing_docs))] // What `internals` exposes is no API.
#![allow(dead_code, unused_imports, unused_macros)] // SCAFFOLD

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(test)]
mod corpus;
mod demos;
mod engine;
pub mod export;
mod formats;
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod midi;
mod playback;
#[cfg(feature = "plugin")]
mod plugin;
mod song;
mod sound;
mod state;

pub use engine::{
    Block, Checkpointer, Controls, Player, Position, Render, RenderOptions, StemControls, SyncMode, Transport,
};
pub use input::{LoadError, Warning};
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use plugin::standalone;
pub use song::{LoadOptions, Song, StemsBy, SubsongInfo};
