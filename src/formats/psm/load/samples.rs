//! Decodes sample data and files it by number.

use super::super::score::{DEFAULT_RATE, Sample};
use crate::input::{Fault, MAX_FILE_BYTES};
use crate::sound::sampler::Loop;

const SAMPLE_NUMBERS: usize = 256;

/// A sample's header, whichever layout it came from. Loop points are in bytes and may lie outside the data.
pub struct Header {
    pub number: u16,
    pub name: String,
    pub loop_bytes: Option<[u32; 2]>,
    pub ping_pong: bool,
    pub volume: u8,
    pub rate: u32,
    pub encoding: Encoding,
}

#[derive(Clone, Copy)]
pub struct Encoding {
    pub sixteen_bit: bool,
    pub unsigned: bool,
    /// Each value is the wrapping difference from the one before, starting at 0.
    pub deltas: bool,
}

impl Encoding {
    pub const BYTE_DELTAS: Self = Self { sixteen_bit: false, unsigned: false, deltas: true };

    fn frame_bytes(self) -> usize {
        if self.sixteen_bit { 2 } else { 1 }
    }

    fn decode(self, data: &[u8]) -> Vec<i16> {
        let mut value = 0i16;
        let frames = data.chunks_exact(self.frame_bytes()).map(|bytes| {
            let stored = i16::from_le_bytes(if self.sixteen_bit { [bytes[0], bytes[1]] } else { [0, bytes[0]] });
            value = if self.deltas { value.wrapping_add(stored) } else { stored };
            if self.unsigned { value ^ i16::MIN } else { value }
        });
        frames.collect()
    }
}

pub struct SampleBank {
    samples: Vec<Option<Sample>>,
    /// PSM16 headers can all point at the same data, so the file's size does not bound this.
    unpacked_bytes: usize,
}

impl SampleBank {
    pub fn new() -> Self {
        Self { samples: vec![None; SAMPLE_NUMBERS], unpacked_bytes: 0 }
    }

    /// The first sample of a number wins. Numbers that no pattern can name are dropped.
    pub fn add(&mut self, header: Header, data: &[u8]) -> Result<(), Fault> {
        let Some(slot @ None) = self.samples.get_mut(usize::from(header.number)) else { return Ok(()) };
        self.unpacked_bytes += data.len() * if header.ping_pong { 2 } else { 1 };
        if self.unpacked_bytes > MAX_FILE_BYTES {
            return Err(Fault::OverLimit("the samples unpack to more than 64 MB".into()));
        }
        let frames = header.encoding.decode(data);
        let to_frame = |byte: u32| (byte as usize / header.encoding.frame_bytes()).min(frames.len());
        let looped = header.loop_bytes.map(|[start, end]| to_frame(start)..to_frame(end));
        let looped = looped.filter(|span| !span.is_empty()).map(|frames| Loop { frames, ping_pong: header.ping_pong });
        let rate = if header.rate == 0 { DEFAULT_RATE } else { header.rate };
        *slot = Some(Sample { name: header.name, frames, looped, volume: header.volume, rate });
        Ok(())
    }

    pub fn finish(self) -> Vec<Sample> {
        self.samples.into_iter().map(Option::unwrap_or_default).collect()
    }
}
