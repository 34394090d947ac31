//! How samples are stored.

/// A kind of audio file. Integer samples are rounded, without dither unless it is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// 32-bit float WAV: the engine's own samples, which cannot clip.
    #[default]
    WavFloat,
    /// 24-bit WAV.
    Wav24,
    /// 16-bit WAV.
    Wav16,
    /// 24-bit FLAC.
    Flac24,
    /// 16-bit FLAC.
    Flac16,
}

impl Encoding {
    /// `wav` or `flac`.
    pub fn extension(self) -> &'static str {
        if self.is_flac() { "flac" } else { "wav" }
    }

    pub(crate) fn is_flac(self) -> bool {
        matches!(self, Self::Flac24 | Self::Flac16)
    }

    pub(super) fn depth(self) -> Depth {
        match self {
            Self::WavFloat => Depth::Float,
            Self::Wav24 | Self::Flac24 => Depth::Bits24,
            Self::Wav16 | Self::Flac16 => Depth::Bits16,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Float,
    Bits24,
    Bits16,
}

impl Depth {
    pub fn bytes(self) -> usize {
        match self {
            Self::Float => 4,
            Self::Bits24 => 3,
            Self::Bits16 => 2,
        }
    }

    /// Whether every sample would be stored as zero.
    pub fn is_silent(self, samples: &[f32]) -> bool {
        samples.iter().all(|&sample| match self {
            Self::Float => sample == 0.0,
            Self::Bits24 => integer::<3>(sample) == [0; 3],
            Self::Bits16 => integer::<2>(sample) == [0; 2],
        })
    }

    /// Appends the channels, which are equally long, interleaved and little-endian.
    pub fn append<const CHANNELS: usize>(self, channels: [&[f32]; CHANNELS], out: &mut Vec<u8>) {
        match self {
            Self::Float => interleave(channels, out, f32::to_le_bytes),
            Self::Bits24 => interleave(channels, out, integer::<3>),
            Self::Bits16 => interleave(channels, out, integer::<2>),
        }
    }
}

fn interleave<const CHANNELS: usize, const BYTES: usize>(
    channels: [&[f32]; CHANNELS],
    out: &mut Vec<u8>,
    encode: impl Fn(f32) -> [u8; BYTES],
) {
    let (start, length) = (out.len(), channels[0].len());
    let channels = channels.map(|channel| &channel[..length]);
    out.resize(start + length * CHANNELS * BYTES, 0);
    let frames = out[start..].as_chunks_mut::<BYTES>().0.as_chunks_mut::<CHANNELS>().0;
    for (frame, index) in frames.iter_mut().zip(0..length) {
        for (bytes, channel) in frame.iter_mut().zip(&channels) {
            *bytes = encode(channel[index]);
        }
    }
}

fn integer<const BYTES: usize>(sample: f32) -> [u8; BYTES] {
    let full_scale = (1 << (8 * BYTES - 1)) as f32;
    let scaled = (sample * full_scale).clamp(-full_scale, full_scale - 1.0);
    // Baseline x86-64 has no rounding instruction, and `round` would be a library call.
    let rounded = (scaled + 0.5f32.copysign(scaled)) as i32;
    let mut bytes = [0; BYTES];
    bytes.copy_from_slice(&rounded.to_le_bytes()[..BYTES]);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_round_to_nearest_and_clip_without_wrapping() {
        let step = 1.0 / 32768.0;
        let words = [0.49 * step, 0.51 * step, -1.6 * step, 1.0, -1.0, 7.0, -7.0].map(integer::<2>);
        assert_eq!(words.map(i16::from_le_bytes), [0, 1, -2, 32767, -32768, 32767, -32768]);
        assert_eq!([2.0, -2.0, -0.5].map(integer::<3>), [[0xFF, 0xFF, 0x7F], [0, 0, 0x80], [0, 0, 0xC0]]);
    }
}
