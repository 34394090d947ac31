//! A CLAP host without a sound card: the caller scripts the transport, the blocks and the events.

mod callbacks;
mod plugin;
mod processor;
mod transport;

use anyhow::{Context, Result};

pub use callbacks::is_processing;
pub use plugin::{Binary, Change, Parameter, Plugin};
pub use processor::{Processor, StemBuses};
pub use transport::Transport;

/// The plugin's state in a `.vstpreset` of one chunk, which lies between the header and the chunk list.
pub fn state_in_preset(preset: &[u8]) -> Result<&[u8]> {
    const HEADER_BYTES: usize = 48;
    let list_offset = preset.get(..HEADER_BYTES).and_then(<[u8]>::last_chunk).context("the preset has no header")?;
    preset.get(HEADER_BYTES..u64::from_le_bytes(*list_offset) as usize).context("the preset is cut short")
}
