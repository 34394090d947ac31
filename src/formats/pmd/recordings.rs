//! Decodes the samples that a song plays, and lays them out for the sampler.

use std::collections::HashMap;
use std::sync::Arc;

use super::score::Score;
use super::sound::{Mixer, Sample, Sound};
use crate::playback::SampleData;
use crate::sound::rhythm::Kit;
use crate::sound::sampler::{Interpolation, Loop, Waveform};

/// What may be decoded beyond the banks' own size. Their entries may overlap, and each loop of a sample is a copy.
pub const MAX_EXTRA_FRAMES: usize = 32_000_000;
/// Frames kept before the end of a loop, for the interpolation to read as the sample runs on.
const TAIL_LEAD: usize = 8;

#[derive(Clone)]
pub struct Recording {
    pub waveform: Arc<Waveform>,
    /// What plays once the loop is left: for 86-PCM's release points the whole sample, for PPZ8 its tail.
    pub unlooped: Option<Arc<Waveform>>,
    /// The frame of `unlooped` that follows the loop's last.
    pub loop_exit: u32,
    pub rate: u32,
    pub interpolation: Interpolation,
}

/// Decoding a sample would pass [`MAX_EXTRA_FRAMES`].
pub struct OverLimit;

/// Where a sample's bytes lie in memory, and the sample but for its number.
type Identity = (std::ops::Range<*const u8>, Mixer, Option<(u32, u32)>);

pub struct Decoder<'a> {
    score: &'a Score,
    kit: &'a Kit,
    frames_left: usize,
    /// A bank may list one sample in many slots.
    decoded: HashMap<Identity, Recording>,
}

impl<'a> Decoder<'a> {
    pub fn new(score: &'a Score, kit: &'a Kit) -> Self {
        Self { score, kit, frames_left: score.banks.bytes() + MAX_EXTRA_FRAMES, decoded: HashMap::new() }
    }

    /// `None` for a sound that is no sample, or that its bank lacks.
    pub fn record(&mut self, sound: Sound) -> Result<Option<Recording>, OverLimit> {
        let banks = &self.score.banks;
        let (identity, bytes, rate) = match sound {
            Sound::Sample(sample) if let Some(stored) = banks.stored(sample) => {
                (Some((stored.as_ptr_range(), sample.mixer, sample.looped)), stored.len(), banks.rate(sample))
            }
            _ => (None, 0, 0),
        };
        if let Some(twin) = identity.as_ref().and_then(|identity| self.decoded.get(identity)) {
            return Ok((rate != 0).then(|| Recording { rate: rate.into(), ..twin.clone() }));
        }
        if bytes > self.frames_left {
            return Err(OverLimit);
        }
        let Some(data) = sample_data(sound, self.score, self.kit) else { return Ok(None) };
        self.frames_left = self.frames_left.saturating_sub(data.frames.len());
        let recording = lay_out(sound, &data);
        self.decoded.extend(identity.map(|identity| (identity, recording.clone())));
        Ok(Some(recording))
    }
}

fn lay_out(sound: Sound, SampleData { frames, rate, looped, .. }: &SampleData) -> Recording {
    let mixer = if let Sound::Sample(Sample { mixer, .. }) = sound { Some(mixer) } else { None };
    let loop_end = looped.as_ref().map_or(0, |looped| looped.end);
    let unlooped_from = match mixer.filter(|_| looped.is_some()) {
        Some(Mixer::Pcm86) => Some(0),
        Some(Mixer::Ppz) => Some(loop_end.saturating_sub(TAIL_LEAD)),
        _ => None,
    };
    let looped = looped.clone().map(|frames| Loop { frames, ping_pong: false });
    Recording {
        waveform: Arc::new(Waveform::new(frames, looped.as_ref())),
        unlooped: unlooped_from.map(|first| Arc::new(Waveform::new(&frames[first..], None))),
        loop_exit: (loop_end - unlooped_from.unwrap_or(0)) as u32,
        rate: *rate,
        // PPS holds each sample in the SSG's volume register, and the steps give its drums their top octave.
        interpolation: if mixer == Some(Mixer::Pps) { Interpolation::None } else { Interpolation::Sinc },
    }
}

pub fn sample_data(sound: Sound, score: &Score, kit: &Kit) -> Option<SampleData> {
    let (frames, rate, looped) = match sound {
        Sound::Sample(sample) => {
            let rate = Some(score.banks.rate(sample)).filter(|&rate| rate != 0)?;
            (score.banks.decode(sample)?, rate.into(), sample.looped)
        }
        Sound::Rhythm(drum) => (kit.recording(drum.into()).frames.clone(), kit.recording(drum.into()).rate, None),
        _ => return None,
    };
    let looped =
        looped.map(|(start, end)| start as usize..frames.len().min(end as usize)).filter(|range| !range.is_empty());
    let data = SampleData { frames, rate, root_pitch: sound.root_key(), looped, ping_pong: false };
    (!data.frames.is_empty()).then_some(data)
}
