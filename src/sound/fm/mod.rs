//! Yamaha FM synthesis: one engine, and the registers of three chips in front of it.
//!
//! The [`Engine`] runs any number of [`Channel`]s a block at a time. Only the first operator of a channel, which
//! feeds back into itself, has to be computed sample after sample; the others are loops over arrays. Phases and
//! envelopes depend on time alone, so an exact advance computes nothing but first operators.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod block;
mod channel;
mod chip;
mod drums;
mod engine;
mod envelope;
mod fundamental;
mod kernels;
mod operator;
mod opl2;
mod opm;
mod opna;
mod patch;
mod percussion;
mod pitch;
mod routing;
mod tables;
#[cfg(test)]
mod tests;

pub use channel::Channel;
pub use engine::{Engine, Timing, Workspace};
pub use fundamental::two_operator_pitch_offset;
pub use opl2::Opl2;
pub use opm::Opm;
pub use opna::Opna;
pub use patch::{FmOperator, FmPatch};
pub use pitch::{Frequency, PHASE_CYCLE};
pub use routing::{ALGORITHMS, PAIRS, Routing};

/// Whether a voice is switched to the left and to the right output.
pub type Sides = [bool; 2];

/// The peak of one carrier at full level, on the YM2608 and the YM3812. The YM2151's is twice this.
pub const CARRIER_PEAK: f32 = 4084.0;

/// Reads the switches of a YM2608 register, where bit 7 is left and bit 6 is right.
pub fn sides_of(register: u8) -> Sides {
    [register & 0x80 != 0, register & 0x40 != 0]
}
