//! Chipdeck plays old game and home-computer music on a beat grid, one channel per output.

#![allow(dead_code, unused_imports, unused_macros)] // SCAFFOLD

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(test)]
mod corpus;
mod demos;
mod engine;
mod export;
mod formats;
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod playback;
#[cfg(feature = "plugin")]
mod plugin;
mod song;
mod sound;
mod state;

pub use input::{LoadError, Warning};
pub use song::{LoadOptions, Song, SubsongInfo};
