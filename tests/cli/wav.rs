//! Reads WAV files with hound, and their `smpl` chunk by itself.

use std::ops::Range;

#[derive(PartialEq)]
pub struct Wav {
    pub spec: hound::WavSpec,
    /// Interleaved, with full scale at 1.
    pub samples: Vec<f32>,
    pub looped: Option<Range<usize>>,
    pub root_pitch: Option<f64>,
}

impl Wav {
    pub fn parse(bytes: &[u8]) -> Self {
        let reader = hound::WavReader::new(bytes).unwrap();
        let spec = reader.spec();
        let full_scale = (1u32 << (spec.bits_per_sample - 1)) as f32;
        let samples = match spec.sample_format {
            hound::SampleFormat::Float => reader.into_samples().map(Result::unwrap).collect(),
            hound::SampleFormat::Int => reader.into_samples::<i32>().map(|n| n.unwrap() as f32 / full_scale).collect(),
        };
        assert_eq!(word(bytes, 4) + 8, bytes.len(), "the size of the RIFF chunk");
        let sampler = chunk(&bytes[12..], b"smpl");
        let looped = sampler.filter(|body| word(body, 28) > 0).map(|body| word(body, 44)..word(body, 48) + 1);
        let root_pitch = sampler.map(|body| word(body, 12) as f64 + word(body, 16) as f64 / 2f64.powi(32));
        Self { spec, samples, looped, root_pitch }
    }

    pub fn frames(&self) -> usize {
        self.samples.len() / usize::from(self.spec.channels)
    }

    /// The peak of what is left once these files of the same length are taken away.
    pub fn residue(mut self, parts: impl IntoIterator<Item = Self>) -> f32 {
        for part in parts {
            assert_eq!(part.samples.len(), self.samples.len());
            self.samples.iter_mut().zip(part.samples).for_each(|(rest, sample)| *rest -= sample);
        }
        self.peak()
    }

    pub fn peak(&self) -> f32 {
        self.samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
    }

    /// The strongest whole frequency from 50 to 1100 Hz in the first channel's first second, by Goertzel's method.
    pub fn strongest_hz(&self) -> f64 {
        let power = |hz: u32| {
            let turn = 2.0 * (std::f64::consts::TAU * f64::from(hz) / f64::from(self.spec.sample_rate)).cos();
            let samples = self.samples.iter().step_by(self.spec.channels.into()).take(self.spec.sample_rate as usize);
            let (last, before) =
                samples.fold((0.0, 0.0), |(last, before), &x| (f64::from(x) + turn * last - before, last));
            last * last + before * before - turn * last * before
        };
        (50..=1100).map(|hz| (hz, power(hz))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0.into()
    }
}

/// An entry of a file's `INFO` list.
pub fn tag(bytes: &[u8], id: &[u8]) -> Option<String> {
    let text = chunk(&chunk(&bytes[12..], b"LIST")?[4..], id)?;
    Some(String::from_utf8(text.strip_suffix(&[0])?.to_vec()).unwrap())
}

pub fn word(bytes: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(bytes[offset..offset + 4].try_into().unwrap()) as usize
}

fn chunk<'a>(mut chunks: &'a [u8], id: &[u8]) -> Option<&'a [u8]> {
    while !chunks.is_empty() {
        let size = word(chunks, 4);
        if chunks.starts_with(id) {
            return Some(&chunks[8..8 + size]);
        }
        chunks = &chunks[8 + size.next_multiple_of(2)..];
    }
    None
}
