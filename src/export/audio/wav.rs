//! The chunks of a WAV file. Its length is known beforehand, so nothing is patched afterwards.

use std::ops::Range;

use super::Depth;

const FORMAT_PCM: u16 = 1;
const FORMAT_FLOAT: u16 = 3;

pub const MIDDLE_C: f32 = 60.0;

/// Everything in a WAV file but its samples.
pub struct Wav {
    pub depth: Depth,
    pub channels: u16,
    pub rate: u32,
    pub frames: u64,
    pub sampler: Option<Sampler>,
    /// `INFO` entries; empty ones are left out.
    pub tags: Vec<(&'static [u8; 4], String)>,
}

/// What the `smpl` chunk says.
#[derive(Clone)]
pub struct Sampler {
    /// The fractional MIDI key at which the file sounds as it is.
    pub root_pitch: f32,
    pub looped: Option<Range<u64>>,
    pub ping_pong: bool,
}

impl Wav {
    /// The file's size. RIFF can only hold one that fits in 32 bits.
    pub fn file_bytes(&self) -> u64 {
        self.data_bytes().saturating_add((self.header().len() + self.trailer().len()) as u64)
    }

    /// What comes before the samples.
    pub fn header(&self) -> Vec<u8> {
        let format = self.format();
        let data = [&b"data"[..], &(self.data_bytes() as u32).to_le_bytes()].concat();
        let riff_bytes =
            self.data_bytes().saturating_add((4 + format.len() + data.len() + self.trailer().len()) as u64);
        [&b"RIFF"[..], &(riff_bytes as u32).to_le_bytes(), b"WAVE", &format, &data].concat()
    }

    /// What comes after the samples, where the simplest readers never look.
    pub fn trailer(&self) -> Vec<u8> {
        let mut trailer = vec![0; (self.data_bytes() % 2) as usize];
        trailer.extend(self.sampler.iter().flat_map(|sampler| sampler.chunk(self.rate)));
        let tags = self.tags.iter().filter(|(_, text)| !text.is_empty());
        let entries: Vec<u8> = tags.flat_map(|(id, text)| chunk(id, &[text.as_bytes(), &[0]].concat())).collect();
        if !entries.is_empty() {
            trailer.extend(chunk(b"LIST", &[&b"INFO"[..], &entries].concat()));
        }
        trailer
    }

    fn frame_bytes(&self) -> u16 {
        self.channels * self.depth.bytes() as u16
    }

    fn data_bytes(&self) -> u64 {
        self.frames.saturating_mul(self.frame_bytes().into())
    }

    fn format(&self) -> Vec<u8> {
        let is_float = self.depth == Depth::Float;
        let fields = [
            &if is_float { FORMAT_FLOAT } else { FORMAT_PCM }.to_le_bytes()[..],
            &self.channels.to_le_bytes(),
            &self.rate.to_le_bytes(),
            &self.rate.saturating_mul(self.frame_bytes().into()).to_le_bytes(),
            &self.frame_bytes().to_le_bytes(),
            &(8 * self.depth.bytes() as u16).to_le_bytes(),
        ]
        .concat();
        if !is_float {
            return chunk(b"fmt ", &fields);
        }
        // Every format but PCM needs the size of its extension, here none, and a count of frames.
        [chunk(b"fmt ", &[&fields[..], &[0, 0]].concat()), chunk(b"fact", &(self.frames as u32).to_le_bytes())].concat()
    }
}

impl Sampler {
    /// To the cent, so that a pitch a hair below a key does not become the key before.
    pub fn root_cents(&self) -> u32 {
        (self.root_pitch.clamp(0.0, 127.0) * 100.0).round() as u32
    }

    fn chunk(&self, rate: u32) -> Vec<u8> {
        let nanoseconds_per_frame = 1_000_000_000 / rate.max(1);
        let key = self.root_cents() / 100;
        let fraction_of_semitone = ((u64::from(self.root_cents() % 100) << 32) / 100) as u32;
        let loops = u32::from(self.looped.is_some());
        // The zeros: maker and product; SMPTE format and offset; the size of the maker's own data.
        let mut fields = vec![0, 0, nanoseconds_per_frame, key, fraction_of_semitone, 0, 0, loops, 0];
        if let Some(looped) = &self.looped {
            // An ID, the direction, the first and the last frame, a fraction, and a count of 0 for endless.
            fields.extend([0, u32::from(self.ping_pong), looped.start as u32, (looped.end - 1) as u32, 0, 0]);
        }
        chunk(b"smpl", &fields.iter().flat_map(|field| field.to_le_bytes()).collect::<Vec<u8>>())
    }
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let padding = &[0][..body.len() % 2];
    [&id[..], &(body.len() as u32).to_le_bytes(), body, padding].concat()
}
