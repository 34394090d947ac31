//! Triangular dither for 16 bits.

const STEP: f32 = 1.0 / 32768.0;

/// Noise of up to one step either way. It depends only on where a sample is, so an export can be repeated exactly.
pub struct Dither {
    /// Differs between the files of an export, whose noise would otherwise add up in phase.
    pub seed: usize,
}

impl Dither {
    /// For one channel's samples from `first_frame` on. Digital silence is left alone.
    pub fn apply(&self, channel: usize, first_frame: u64, samples: &mut [f32]) {
        let stream = ((2 * self.seed + channel) as u64) << 48;
        for (sample, frame) in samples.iter_mut().zip(first_frame..).filter(|(sample, _)| **sample != 0.0) {
            let bits = scrambled(stream + frame);
            let uniform = |bits: u64| f32::from(bits as u16) / 65536.0;
            *sample += (uniform(bits) - uniform(bits >> 32)) * STEP;
        }
    }
}

/// SplitMix64's output for this place in its sequence.
fn scrambled(place: u64) -> u64 {
    let stir = |bits: u64, (shift, factor): (u32, u64)| (bits ^ bits >> shift).wrapping_mul(factor);
    let rounds = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)];
    rounds.into_iter().fold(place.wrapping_mul(0x9E37_79B9_7F4A_7C15), stir)
}
