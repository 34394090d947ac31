//! The built plugin in a CLAP host, on songs of every format.
//!
//! Every block that any of these tests plays is checked for allocation, and for samples that are unwritten, not
//! finite or denormal.

#![cfg(all(feature = "plugin", feature = "cli"))]

#[path = "../common/fourier.rs"]
mod fourier;
mod grid;
mod identity;
mod live;
mod locate;
mod looping;
mod memory;
mod midi_out;
mod mixing;
mod safety;
mod same_audio;
mod soak;
mod state;
mod support;
