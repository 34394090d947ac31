//! Plays the voices of the software mixers.

use std::ops::Range;

use super::{Hardware, Mode, Pc98};
use crate::formats::pmd::Loaded;
use crate::formats::pmd::banks::pps_level;
use crate::formats::pmd::channels;
use crate::formats::pmd::instruments::Recording;
use crate::formats::pmd::sequence::amplitude;
use crate::formats::pmd::sequencer::{PCM86_SLOT, PPS_SLOTS, SLOTS, Slot};
use crate::formats::pmd::sound::{Mixer, Sound};
use crate::playback::{Source, Transpose};
use crate::sound::fm::Workspace;
use crate::sound::sampler::{Playhead, Waveform};
use crate::sound::ym2608::Ym2608;

/// The peak of a full-scale sample at full volume, in the FM chip's units. The software mixers have the levels that
/// the PMDWin player gives them; that of PPS follows the SSG's settings from there.
pub fn full_scale(sound: Sound, song: &Loaded) -> f32 {
    let Sound::Sample(sample) = sound else { return 15_360.0 };
    match sample.mixer {
        Mixer::Pps => 2.39 * song.ssg_swing,
        Mixer::Adpcm => 16_320.0,
        Mixer::Pcm86 => 15_360.0,
        Mixer::Ppz => 30_894.0,
    }
}

/// A sample playing. The playhead is at the nearest whole rate to the chip's, so its speed is corrected.
#[derive(Clone, Copy, Default)]
struct Playing {
    playhead: Playhead,
    source: Source,
    is_past_release: bool,
    gains: [f32; 2],
}

impl Playing {
    const WHOLE_RATE: u32 = Ym2608::RATE.clock / Ym2608::RATE.divider;

    fn waveform<'a>(&self, recording: &'a Recording) -> &'a Waveform {
        recording.unlooped.as_ref().filter(|_| self.is_past_release).unwrap_or(&recording.waveform)
    }

    fn start(sound: Sound, channel: u8, offset: u32, level: f32, song: &Loaded) -> Option<Self> {
        let source = Source { channel, instrument: song.instruments.id(sound)? };
        let mut playing = Self { source, is_past_release: offset != 0, ..Self::default() };
        let recording = song.instruments.recording(source.instrument)?;
        playing.playhead = Playhead::start(playing.waveform(recording), offset, level, Self::WHOLE_RATE);
        Some(playing)
    }
}

/// Per slot, the sample that plays, and the one before it while it fades out.
#[derive(Clone, Default)]
pub struct SampleVoices([[Playing; 2]; SLOTS]);

impl SampleVoices {
    pub fn follow(&mut self, slots: &[Slot; SLOTS], transpose: &Transpose, song: &Loaded) {
        self.spare_older_pps_sample(slots);
        for (index, ([playing, fading], slot)) in self.0.iter_mut().zip(slots).enumerate() {
            let Some(sound) = slot.sound else {
                playing.playhead.stop();
                continue;
            };
            let (channel, level) = match index {
                ..PCM86_SLOT => (channels::PPZ + index as u8, amplitude(4 * (15 - slot.volume.min(15)))),
                PCM86_SLOT => (channels::PCM, f32::from(slot.volume) / 15.0),
                _ if slot.started_at.is_none() => continue,
                _ => (channels::SSG_DRUMS, pps_level(slot.volume)),
            };
            if let Some(offset) = slot.started_at.filter(|&offset| offset == 0 || !playing.playhead.is_over()) {
                *fading =
                    std::mem::replace(playing, Playing::start(sound, channel, offset, level, song).unwrap_or_default());
                fading.playhead.stop();
            }
            let speed =
                slot.speed() * transpose.ratio(playing.source) * f64::from(Playing::WHOLE_RATE) / Ym2608::RATE.hz();
            playing.playhead.set_rate(f64::from(slot.rate) * speed);
            playing.playhead.set_level(level);
            playing.gains = slot.sides.map(|side| side * full_scale(sound, song) * Pc98::GAIN);
        }
    }

    /// A new PPS sample displaces the older one only if the newer is still playing, which the sequencer cannot know.
    fn spare_older_pps_sample(&mut self, slots: &[Slot; SLOTS]) {
        let [first, second] = PPS_SLOTS;
        for (starting, other) in [(first, second), (second, first)] {
            let is_free = slots[other].started_at.is_none() && self.0[other][0].playhead.is_over();
            if slots[starting].started_at.is_some() && is_free {
                self.0.swap(starting, other);
            }
        }
    }

    pub fn run(&mut self, frames: Range<usize>, mode: &mut Mode, song: &Loaded, workspace: &mut Workspace) {
        for playing in self.0.as_flattened_mut().iter_mut().filter(|playing| !playing.playhead.is_over()) {
            let Some(recording) = song.instruments.recording(playing.source.instrument) else { continue };
            let waveform = playing.waveform(recording);
            if let Mode::Render(stems) = mode {
                let buffer = workspace.buffer(frames.len());
                let written = playing.playhead.render(waveform, recording.interpolation, buffer);
                stems.add(playing.source, frames.start, &buffer[..written], playing.gains);
            } else {
                playing.playhead.advance(waveform, frames.len());
            }
        }
    }
}
