//! The CLAP and VST3 instrument: a thin shell over the engine's player.

mod deck;
mod handle;
mod monitor;
mod params;
mod remote;
mod worker;
