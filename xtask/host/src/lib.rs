//! A CLAP host and a VST3 host without a sound card: the caller scripts the transport, the blocks, the events and the
//! user at the editor's window.

pub mod clap;
mod threads;
mod transport;
pub mod vst3;
#[cfg(any(target_os = "linux", windows))]
pub mod window;

use anyhow::{Context, Result};

pub use threads::is_processing;
pub use transport::Transport;

/// A step of the gesture with which the editor changes the parameter of an ID.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    /// The user has taken hold of the control.
    Begin(u32),
    /// Its new value.
    Set(u32, f64),
    /// The user has let go.
    End(u32),
}

/// The plugin's state in a `.vstpreset` of one chunk, which lies between the header and the chunk list.
pub fn state_in_preset(preset: &[u8]) -> Result<&[u8]> {
    const HEADER_BYTES: usize = 48;
    let list_offset = preset.get(..HEADER_BYTES).and_then(<[u8]>::last_chunk).context("the preset has no header")?;
    preset.get(HEADER_BYTES..u64::from_le_bytes(*list_offset) as usize).context("the preset is cut short")
}
