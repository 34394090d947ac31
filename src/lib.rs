//! Chipdeck plays old game and home-computer music on a beat grid, one channel per output.

#![allow(dead_code, unused_imports)] // SCAFFOLD

#[cfg(test)]
mod corpus;
mod engine;
mod export;
mod formats;
mod input;
mod playback;
mod song;
mod sound;

pub use input::{LoadError, Warning};
pub use song::{LoadOptions, Song};
