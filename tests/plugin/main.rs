//! The built plugin in a CLAP host and a VST3 host, on songs of every format.
//!
//! Every block that any of these tests plays is checked for allocation, and for samples that are unwritten, not
//! finite or denormal.

#![cfg(all(feature = "plugin", feature = "cli"))]

mod arrangement;
mod automation;
#[path = "../common/sounds.rs"]
mod changed_sounds;
mod controls;
#[path = "../../src/corpus.rs"]
#[allow(dead_code, reason = "shared with the unit tests, which use more of it")]
mod corpus;
#[path = "../common/fourier.rs"]
mod fourier;
mod grid;
mod identity;
mod likeness;
mod live;
mod locate;
mod looping;
mod memory;
mod midi_out;
mod mixing;
mod outputs;
mod parts;
mod plain;
mod safety;
mod same_audio;
mod soak;
mod sounds;
mod state;
mod support;
mod vst3;
#[cfg(any(target_os = "linux", windows))]
mod window;
