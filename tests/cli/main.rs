//! The command line, tested through the real executable.

#![cfg(feature = "cli")]

mod batch;
mod chip;
#[path = "../../src/corpus.rs"]
mod corpus;
mod faults;
mod info;
mod input;
mod instruments;
#[cfg(unix)]
mod limits;
mod preset;
mod psm;
mod render;
#[cfg(unix)]
mod safety;
mod sandbox;
mod usage;
mod wav;
