//! Decodes the samples that a song plays, and lays them out for the sampler.

use std::collections::HashMap;

use super::score::Score;
use super::sound::{Mixer, Sample, Sound};
use crate::playback::SampleData;
use crate::playback::timbre::Sampled;
use crate::sound::rhythm::Kit;
use crate::sound::sampler::{Interpolation, Loop, Waveform};

/// What may be decoded beyond the banks' own size. Their entries may overlap, and each loop of a sample is a copy.
pub const MAX_EXTRA_FRAMES: usize = 32_000_000;
/// Frames kept before the end of a loop, for the interpolation to read as the sample runs on.
const TAIL_LEAD: usize = 8;

#[derive(Clone)]
pub struct Recording {
    pub waveform: Waveform,
    /// What plays once the loop is left: for the release points of ADPCM and 86-PCM the whole sample, for PPZ8 its tail.
    pub unlooped: Option<Waveform>,
    pub loop_start: u32,
    /// The frame of `unlooped` that follows the loop's last.
    pub loop_exit: u32,
    pub rate: u32,
    pub interpolation: Interpolation,
    pub stand_in: Option<StandIn>,
}

/// How a sample that the user has chosen relates to the song's own, in which the song counts rates and offsets.
#[derive(Clone, Copy)]
pub struct StandIn {
    /// Its frames for each of the other's.
    pub speed: f64,
    /// Its level, if it has the frames and the loop of the song's own ADPCM sample. The chip then goes on playing that,
    /// since it decodes a loop afresh on each pass, often to much less than the level of the first.
    pub gain_on_chip: Option<f32>,
}

impl Recording {
    /// For an ADPCM sample; `None` if the sampler plays it.
    pub fn gain_on_chip(&self) -> Option<f32> {
        self.stand_in.map_or(Some(1.0), |stand_in| stand_in.gain_on_chip)
    }

    pub fn speed(&self) -> f64 {
        self.stand_in.map_or(1.0, |stand_in| stand_in.speed)
    }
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
        let looped = data.looped.map(|frames| Loop { frames, ping_pong: false });
        let recording = lay_out(sound, &data.frames, looped.as_ref(), data.rate, Waveform::new);
        self.decoded.extend(identity.map(|identity| (identity, recording.clone())));
        Ok(Some(recording))
    }
}

/// The user's sample, in the place of the song's `own`.
pub fn stand_in(sound: Sound, new: &Sampled, own: &Sampled) -> Recording {
    let waveform =
        |frames: &[i16], looped: Option<&Loop>| Waveform::at_speed(frames, looped, new.speed).amplified(new.gain());
    let rate = (f64::from(own.rate) * new.speed).round() as u32;
    let gain_on_chip = (new.frames == own.frames && new.looped == own.looped).then(|| new.gain());
    Recording {
        stand_in: Some(StandIn { speed: new.speed, gain_on_chip }),
        ..lay_out(sound, &new.mono(), new.held_loop(), rate, waveform)
    }
}

fn lay_out(
    sound: Sound,
    frames: &[i16],
    looped: Option<&Loop>,
    rate: u32,
    waveform: impl Fn(&[i16], Option<&Loop>) -> Waveform,
) -> Recording {
    let mixer = if let Sound::Sample(Sample { mixer, .. }) = sound { Some(mixer) } else { None };
    let loop_frames = looped.map_or(0..0, |looped| looped.frames.clone());
    let unlooped_from = match mixer.filter(|_| looped.is_some()) {
        Some(Mixer::Pcm86 | Mixer::Adpcm) => Some(0),
        Some(Mixer::Ppz) => Some(loop_frames.end.saturating_sub(TAIL_LEAD)),
        _ => None,
    };
    Recording {
        waveform: waveform(frames, looped),
        unlooped: unlooped_from.map(|first| waveform(&frames[first..], None)),
        loop_start: loop_frames.start as u32,
        loop_exit: (loop_frames.end - unlooped_from.unwrap_or(0)) as u32,
        rate,
        // PPS holds each sample in the SSG's volume register, and the steps give its drums their top octave.
        interpolation: if mixer == Some(Mixer::Pps) { Interpolation::None } else { Interpolation::Sinc },
        stand_in: None,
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
