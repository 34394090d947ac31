//! What our patches for nice-plug add to a block's transport.
//!
//! A patched `Transport` has these methods itself, and those win. The trait stands in for them in a plain
//! `cargo build`, which then knows only what the plugin was told on activation.

use nice_plug::prelude::Transport;

#[allow(dead_code, reason = "only an unpatched build calls it")]
pub trait Unpatched {
    fn is_offline(&self) -> Option<bool> {
        None
    }

    fn exact_sample_rate(&self) -> f64;
}

impl Unpatched for Transport {
    fn exact_sample_rate(&self) -> f64 {
        self.sample_rate.into()
    }
}

/// Whether the host is bouncing, if it has said so for this block.
pub fn is_offline(host: &Transport) -> Option<bool> {
    host.is_offline()
}

/// In double precision, in which 44,099.6 Hz does not drift.
pub fn sample_rate(host: &Transport) -> f64 {
    host.exact_sample_rate()
}
