//! The CLAP and VST3 instrument: a thin shell over the engine's player.
//!
//! | Thread | What lives there |
//! |---|---|
//! | The host's main thread | `lifecycle` and `persist`, where the host's calls arrive; the `editor` |
//! | Audio | Everything in `audio` |
//! | Worker, one per instance | The `Deck`'s loading of songs, and the building of checkpoints |
//!
//! They meet in `Shared`. Songs reach the audio thread by `handover`, and the editor talks with it through the atomics
//! of `ToAudio` and `FromAudio`.

mod audio;
mod audition;
mod deck;
mod editor;
mod from_audio;
mod handover;
mod lifecycle;
mod outputs;
mod params;
mod part_choices;
mod patches;
mod persist;
mod remote_controls;
mod request;
mod shared;
#[cfg(feature = "standalone")]
pub mod standalone;
#[cfg(test)]
mod tests;
mod to_audio;
mod worker;

#[cfg(all(test, feature = "cli"))]
pub use params::{MidiIn, Outputs, Parameters};
#[cfg(feature = "internals")]
pub use {editor::PlayingEditor, handover::Rig};
