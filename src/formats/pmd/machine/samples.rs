//! Plays the voices of the software mixers.

use std::ops::Range;

use super::{Hardware, Mode, Pc98};
use crate::formats::pmd::Loaded;
use crate::formats::pmd::banks::pps_level;
use crate::formats::pmd::channels;
use crate::formats::pmd::recordings::Recording;
use crate::formats::pmd::sequence::amplitude;
use crate::formats::pmd::sequencer::{ADPCM_SLOT, PCM86_SLOT, PPS_SLOTS, SLOTS, Slot};
use crate::formats::pmd::sound::{Mixer, Sample, Sound};
use crate::playback::{InstrumentId, Source, Transpose};
use crate::sound::fm::Workspace;
use crate::sound::sampler::{SampleReader, Waveform};
use crate::sound::ym2608::Ym2608;

/// The peak of a full-scale sample at full volume, in the FM chip's units. The software mixers have the levels that
/// the PMDWin player gives them; that of PPS follows the SSG's settings from there.
pub fn full_scale(sound: Sound, song: &Loaded) -> f32 {
    let Sound::Sample(sample) = sound else { return 15_360.0 };
    match sample.mixer {
        Mixer::Pps => 2.39 * song.ssg_swing,
        Mixer::Adpcm => 16_320.0,
        Mixer::Pcm86 | Mixer::X68000 => 15_360.0,
        Mixer::Ppz => 30_894.0,
    }
}

/// What follows the present pass of a sample. A part can change that while the sample plays.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Sequel {
    #[default]
    Unchanged,
    Silence,
    /// The frames after its loop.
    Tail,
    LoopOf(InstrumentId),
}

/// A sample playing. The reader runs at the nearest whole rate to the chip's, so its speed is corrected.
#[derive(Clone, Copy, Default)]
struct Playing {
    reader: SampleReader,
    source: Source,
    /// The instrument whose frames are heard: that of the note, until a sequel or a release leads into another.
    heard: InstrumentId,
    has_left_loop: bool,
    sequel: Sequel,
    gains: [f32; 2],
}

impl Playing {
    const WHOLE_RATE: u32 = Ym2608::RATE.clock / Ym2608::RATE.divider;

    fn waveform<'a>(&self, song: &'a Loaded) -> Option<&'a Waveform> {
        let recording = song.instruments.recording(self.heard)?;
        Some(recording.unlooped.as_ref().filter(|_| self.has_left_loop).unwrap_or(&recording.waveform))
    }

    fn speed(&self, song: &Loaded) -> f64 {
        song.instruments.recording(self.heard).map_or(1.0, Recording::speed)
    }

    /// A release point of 86-PCM lies in the sample that the part has selected by then. Of ADPCM's samples only those
    /// that the user has swapped in are played here, so that they need not fit the chip's memory and rates.
    fn start(slot: &Slot, channel: u8, offset: u32, level: f32, song: &Loaded) -> Option<Self> {
        let (instrument, is_release) = (song.instruments.id(slot.sound?)?, offset != 0);
        let heard = match slot.sound? {
            Sound::Sample(Sample { mixer: Mixer::Adpcm, .. }) => {
                song.instruments.recording(instrument)?.gain_on_chip().is_none().then_some(instrument)?
            }
            _ if is_release => song.instruments.id(slot.selected(Mixer::Pcm86))?,
            _ => instrument,
        };
        let mut playing =
            Self { source: Source { channel, instrument }, heard, has_left_loop: is_release, ..Self::default() };
        let offset = (f64::from(offset) * playing.speed(song)) as u32;
        playing.reader = SampleReader::start(playing.waveform(song)?, offset, level, Self::WHOLE_RATE);
        Some(playing)
    }

    /// PPZ8 only asks whether the loop is still on. 86-PCM repeats whichever loop was set last, in any sample.
    fn choose_sequel(&self, index: usize, slot: &Slot, song: &Loaded) -> Sequel {
        let loops = |id: &InstrumentId| song.instruments.recording(*id).is_some_and(|it| it.waveform.loops());
        // A loop that the user has given a sample is not the song's to switch off.
        let began_looped = matches!(slot.sound, Some(Sound::Sample(Sample { looped: Some(_), .. })));
        match index {
            _ if self.has_left_loop => Sequel::Unchanged,
            ..PCM86_SLOT if slot.looped.is_none() && began_looped && loops(&self.heard) => Sequel::Tail,
            PCM86_SLOT => match song.instruments.id(slot.selected(Mixer::Pcm86)).filter(loops) {
                Some(selected) if selected != self.heard => Sequel::LoopOf(selected),
                None if loops(&self.heard) => Sequel::Silence,
                _ => Sequel::Unchanged,
            },
            _ => Sequel::Unchanged,
        }
    }

    fn frames_to_sequel(&self, song: &Loaded) -> Option<usize> {
        let waveform = (self.sequel != Sequel::Unchanged).then(|| self.waveform(song))??;
        self.reader.frames_to_end_of_pass(waveform)?.try_into().ok()
    }

    fn begin_sequel(&mut self, song: &Loaded) {
        let offset = match std::mem::take(&mut self.sequel) {
            Sequel::Unchanged | Sequel::Silence => None,
            Sequel::Tail => {
                self.has_left_loop = true;
                song.instruments.recording(self.heard).map(|recording| recording.loop_exit)
            }
            Sequel::LoopOf(instrument) => {
                self.heard = instrument;
                song.instruments.recording(instrument).map(|recording| recording.loop_start)
            }
        };
        match offset.zip(self.waveform(song)) {
            Some((offset, waveform)) => self.reader.jump(waveform, offset),
            None => self.reader.stop(),
        }
    }

    fn run(&mut self, frames: Range<usize>, mode: &mut Mode, song: &Loaded, workspace: &mut Workspace) {
        let Some((waveform, recording)) = self.waveform(song).zip(song.instruments.recording(self.heard)) else {
            return;
        };
        if let Mode::Render(stems) = mode {
            let buffer = workspace.buffer(frames.len());
            let written = self.reader.render(waveform, recording.interpolation, buffer);
            stems.add(self.source, frames.start, &buffer[..written], self.gains);
        } else {
            self.reader.advance(waveform, frames.len());
        }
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
                playing.reader.stop();
                continue;
            };
            let (channel, level) = match index {
                ..PCM86_SLOT => (channels::PPZ + index as u8, amplitude(4 * (15 - slot.volume.min(15)))),
                PCM86_SLOT => (channels::PCM, f32::from(slot.volume) / 15.0),
                ADPCM_SLOT => (channels::PCM, f32::from(slot.volume) / 255.0),
                _ if slot.started_at.is_none() => continue,
                _ => (channels::SSG_DRUMS, pps_level(slot.volume)),
            };
            if let Some(offset) = slot.started_at.filter(|&offset| offset == 0 || !playing.reader.is_over()) {
                *fading =
                    std::mem::replace(playing, Playing::start(slot, channel, offset, level, song).unwrap_or_default());
                fading.reader.stop();
            }
            playing.sequel = playing.choose_sequel(index, slot, song);
            let speed =
                slot.speed() * transpose.ratio(playing.source) * f64::from(Playing::WHOLE_RATE) / Ym2608::RATE.hz();
            playing.reader.set_rate(f64::from(slot.rate) * speed * playing.speed(song));
            playing.reader.set_level(level);
            playing.gains = slot.sides.map(|side| side * full_scale(sound, song) * Pc98::GAIN);
        }
    }

    /// A new PPS sample displaces the older one only if the newer is still playing, which the sequencer cannot know.
    fn spare_older_pps_sample(&mut self, slots: &[Slot; SLOTS]) {
        let [first, second] = PPS_SLOTS;
        for (starting, other) in [(first, second), (second, first)] {
            let is_free = slots[other].started_at.is_none() && self.0[other][0].reader.is_over();
            if slots[starting].started_at.is_some() && is_free {
                self.0.swap(starting, other);
            }
        }
    }

    pub fn run(&mut self, frames: Range<usize>, mode: &mut Mode, song: &Loaded, workspace: &mut Workspace) {
        for playing in self.0.as_flattened_mut().iter_mut().filter(|playing| !playing.reader.is_over()) {
            let mut start = frames.start;
            if let Some(left) = playing.frames_to_sequel(song).filter(|&left| left <= frames.len()) {
                start += left;
                playing.run(frames.start..start, mode, song, workspace);
                playing.begin_sequel(song);
            }
            playing.run(start..frames.end, mode, song, workspace);
        }
    }
}
