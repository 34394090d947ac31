//! The CLAP host.

mod callbacks;
mod plugin;
mod processor;
mod transport;

pub use plugin::{Binary, Change, Parameter, Plugin};
pub use processor::{Processor, StemBuses};
