//! The CLAP and VST3 instrument: a thin shell over the engine's player.
//!
//! The host's calls arrive in `lifecycle`. The `Deck` holds the song and, with its worker thread, builds what the
//! audio thread's `Processor` plays. The editor watches that through the `Monitor` and steers it through the `Remote`.

mod deck;
mod editor;
mod handle;
mod handover;
mod lifecycle;
mod live;
mod midi_out;
mod monitor;
mod observer;
mod params;
mod persist;
mod processor;
mod remote;
mod request;
#[cfg(feature = "standalone")]
pub mod standalone;
#[cfg(test)]
mod tests;
mod transport;
mod worker;

#[cfg(feature = "internals")]
pub use editor::PlayingEditor;
#[cfg(all(test, feature = "cli"))]
pub use params::Parameters;
