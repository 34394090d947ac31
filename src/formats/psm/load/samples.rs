//! Decodes sample data and files it by number.

use super::super::score::{DEFAULT_RATE, Sample};
use crate::formats::common::Encoding;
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
