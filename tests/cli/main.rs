//! The command line, tested through the real executable.

#![cfg(feature = "cli")]

mod arrange;
mod batch;
#[cfg(unix)]
mod bombs;
#[path = "../common/containers.rs"]
mod builders;
mod chip;
mod containers;
#[path = "../../src/corpus.rs"]
mod corpus;
mod faults;
mod info;
mod input;
mod instruments;
#[cfg(unix)]
mod limits;
mod music;
mod pitch;
mod preset;
mod project;
mod psm;
mod render;
#[cfg(unix)]
mod safety;
mod sandbox;
mod sounds;
mod soundtrack;
mod usage;
mod wav;
#[cfg(windows)]
mod windows;
