//! Live play of a song's instruments, on voices of its own.

mod slot;

use self::slot::{Origin, Progress, Slot, Stage, Workshop};
use super::controls::Controls;
use super::filters::Conversion;
use super::supported_rate;
use crate::playback::{Control, InstrumentId, MAX_STEMS, Source};
use crate::song::Song;
use crate::sound::MAX_FRAMES;
use crate::sound::general_midi::controller::{ALL_NOTES_OFF, ALL_SOUND_OFF};
use crate::sound::general_midi::{CHANNELS, Channel};

const POLYPHONY: usize = 64;

/// The step left by a note that is cut dies away in about this time.
const DECLICK_SECONDS: f32 = 0.002;

/// A note to start.
#[derive(Clone, Copy)]
pub struct Strike {
    /// From 0, or [`Keyboard::OWN_CHANNEL`].
    pub midi_channel: u8,
    pub key: u8,
    /// From 0 to 1.
    pub velocity: f32,
    pub instrument: InstrumentId,
    pub part: Option<InPart>,
}

/// How a note stands in for one of the song's. It then sounds on that one's stem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InPart {
    /// The song's channel.
    pub channel: u8,
    /// For a drum, whose key only chooses it: the pitch and the pan that it has in the song.
    pub hit: Option<(f32, f32)>,
    /// As in [`Voice::start_in_part`](crate::playback::Voice::start_in_part).
    pub is_bare: bool,
}

/// Only creating and dropping it allocate or free.
pub struct Keyboard {
    /// Keeps a voice from holding the last reference to the song's data.
    song: Song,
    /// In the order of their notes' starts, so that the order of a sum does not depend on when a slot fell free.
    slots: Vec<Slot>,
    workshop: Workshop,
    channels: [Channel; CHANNELS + 1],
    /// Left by notes that were cut: on each stem, and last on none.
    steps: [[f32; 2]; MAX_STEMS + 1],
    step_decay: f32,
}

impl Keyboard {
    /// For notes that do not come from MIDI, and so follow none of its controllers.
    pub const OWN_CHANNEL: u8 = CHANNELS as u8;

    pub fn new(song: &Song, rate: u32) -> Self {
        let rate = supported_rate(rate);
        Self {
            song: song.clone(),
            slots: (0..POLYPHONY).map(|lane| Slot::new(song.format().voice(rate), lane)).collect(),
            workshop: Workshop::new(Conversion::new(song.format().clocking(rate), rate), rate, POLYPHONY),
            channels: [Channel::INITIAL; _],
            steps: [[0.0; 2]; _],
            step_decay: (-5.0 / (DECLICK_SECONDS * rate as f32)).exp(),
        }
    }

    /// Starts a note on the next frame. An instrument that the song lacks is silent.
    pub fn strike(&mut self, Strike { midi_channel, key, velocity, instrument, part }: Strike) {
        if usize::from(instrument) >= self.song.metadata().instruments.len() || velocity.is_nan() {
            return;
        }
        self.release(|origin, _| (origin.midi_channel, origin.key) == (midi_channel, key));
        let channel = part.map(|part| part.channel);
        // On a chip or in a tracker, a note's tail ends where the next note begins.
        if channel.is_some() && self.song.metadata().midi_channels.is_empty() {
            let tails = self.slots.iter_mut().filter(|it| it.origin.channel == channel);
            tails.filter(|it| it.progress.stage <= Stage::Released).for_each(|tail| cut(tail, &mut self.steps));
        }
        let spare = (0..POLYPHONY).min_by_key(|&index| self.slots[index].progress.stage).unwrap_or(0);
        self.slots[spare..].rotate_left(1);
        let slot = &mut self.slots[POLYPHONY - 1];
        cut(slot, &mut self.steps);

        let written = f32::from(key) - self.song.metadata().pitch_offset(instrument);
        let (pitch, pan) = part.and_then(|part| part.hit).unwrap_or((written, 0.0));
        let (bent, level) = (pitch + self.channels[index(midi_channel)].semitones(), velocity.clamp(0.0, 1.0).powi(2));
        let Some(voice) = slot.voice() else { return };
        match part {
            Some(part) => voice.start_in_part(instrument, bent, level, part.is_bare),
            None => voice.start(instrument, bent, level),
        }
        slot.begin(Origin { midi_channel, key, instrument, channel, pitch, pan }, bent, &mut self.workshop);
    }

    pub fn lift(&mut self, midi_channel: u8, key: u8) {
        let is_the_note = |origin: &Origin| (origin.midi_channel, origin.key) == (midi_channel, key);
        if self.channels[index(midi_channel)].is_sustained {
            let held = self.slots.iter_mut().filter(|it| it.progress.stage == Stage::Held && is_the_note(&it.origin));
            held.for_each(|slot| slot.progress.stage = Stage::Sustained);
        } else {
            self.release(|origin, _| is_the_note(origin));
        }
    }

    /// Strikes a key on the keyboard's own channel.
    pub fn note_on(&mut self, instrument: InstrumentId, key: u8, velocity: f32) {
        self.strike(Strike { midi_channel: Self::OWN_CHANNEL, key, velocity, instrument, part: None });
    }

    pub fn note_off(&mut self, key: u8) {
        self.lift(Self::OWN_CHANNEL, key);
    }

    /// Follows bend and controllers as General MIDI has them. Programs are the caller's business.
    pub fn control(&mut self, midi_channel: u8, control: Control) {
        let (controllers, mut ends_all) = (&mut self.channels[index(midi_channel)], false);
        match control {
            Control::Bend(bend) => return controllers.bend = bend,
            // The mode messages above All Notes Off imply it.
            Control::Controller { number: ALL_SOUND_OFF | ALL_NOTES_OFF.., .. } => ends_all = true,
            Control::Controller { number, value } => controllers.set(number, value),
            _ => return,
        }
        let is_sustained = controllers.is_sustained;
        self.release(|origin, stage| {
            origin.midi_channel == midi_channel && (ends_all || stage == Stage::Sustained && !is_sustained)
        });
    }

    /// Releases every note, whatever the pedals say.
    pub fn all_off(&mut self) {
        self.release(|_, _| true);
    }

    pub fn forget_controllers(&mut self) {
        self.channels.fill(Channel::INITIAL);
    }

    /// Cuts every note at once, and forgets the controllers.
    pub fn reset(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.progress = Progress::default());
        self.steps.fill([0.0; 2]);
        self.forget_controllers();
    }

    /// Takes over from another keyboard without a click. If that has the same song, as after a change to a sound, its
    /// notes go on as they began.
    pub fn continue_from(&mut self, other: &mut Self) {
        (self.steps, self.channels) = (other.steps, other.channels);
        let [ours, theirs] = [&self.song, &other.song].map(|song| &song.sources().song);
        if (&ours.name, ours.bytes.len()) == (&theirs.name, theirs.bytes.len())
            && self.workshop.is_like(&other.workshop)
        {
            std::mem::swap(&mut self.workshop, &mut other.workshop);
            self.slots.iter_mut().zip(&mut other.slots).for_each(|(ours, theirs)| ours.take_over(theirs));
        }
        other.slots.iter().for_each(|slot| leave_step(&slot.progress, &mut self.steps));
    }

    #[cfg(test)]
    pub fn is_sounding(&self) -> bool {
        self.steps != [[0.0; 2]; MAX_STEMS + 1] || self.slots.iter().any(|slot| slot.progress.stage != Stage::Idle)
    }

    /// Gives `sink` the next frames in pieces to add up: each with its stem, if it is a part's, and its first frame.
    ///
    /// Of the controls, levels, pans and width apply. Mutes and solos do not.
    pub fn render(
        &mut self,
        frames: usize,
        controls: &Controls,
        mut sink: impl FnMut(Option<usize>, usize, [&[f32]; 2]),
    ) {
        self.render_steps(frames, &mut sink);
        let (pan_law, map) = (self.song.metadata().pan_law, &self.song.stems(controls.stems_by).map);
        for slot in self.slots.iter_mut().filter(|slot| slot.progress.stage != Stage::Idle) {
            let Origin { midi_channel, instrument, channel, pan, .. } = slot.origin;
            let (controllers, stem) =
                (&self.channels[index(midi_channel)], channel.map(|channel| map.stem(Source { channel, instrument })));
            let sides = pan_law.gains((pan + controllers.pan()).clamp(-1.0, 1.0));
            let sides = stem.map_or(sides, |stem| controls.placement(stem).apply(sides));
            let gains =
                sides.map(|side| side * controls.level(stem) * (controllers.level() / Channel::INITIAL.level()));
            slot.progress.stem = stem;
            let mut at = 0;
            while at < frames && slot.progress.stage != Stage::Idle {
                let length = slot.render(frames - at, controllers, gains, &mut self.workshop);
                sink(stem, at, self.workshop.sides.each_ref().map(|side| &side[..length]));
                at += length;
            }
        }
    }

    /// Adds the next frames to both sides of `output`.
    pub fn add_to(&mut self, mut output: [&mut [f32]; 2]) {
        self.render(output[0].len(), &Controls::default(), |_, at, sides| add_sides(&mut output, at, sides));
    }

    fn render_steps(&mut self, frames: usize, sink: &mut impl FnMut(Option<usize>, usize, [&[f32]; 2])) {
        for (stem, steps) in self.steps.iter_mut().enumerate().filter(|(_, steps)| **steps != [0.0; 2]) {
            for at in (0..frames).step_by(MAX_FRAMES) {
                let mut sides = self.workshop.sides.each_mut().map(|side| &mut side[..MAX_FRAMES.min(frames - at)]);
                for (side, step) in sides.iter_mut().zip(&mut *steps) {
                    for sample in &mut **side {
                        *sample = *step;
                        *step = if step.abs() < 1e-6 { 0.0 } else { *step * self.step_decay };
                    }
                }
                sink((stem < MAX_STEMS).then_some(stem), at, sides.map(|side| &*side));
            }
        }
    }

    /// Lets go of the chosen among the notes that a key or a pedal holds.
    fn release(&mut self, is_chosen: impl Fn(&Origin, Stage) -> bool) {
        for slot in &mut self.slots {
            if slot.progress.stage >= Stage::Sustained && is_chosen(&slot.origin, slot.progress.stage) {
                slot.voice().into_iter().for_each(|voice| voice.release());
                slot.progress.stage = Stage::Released;
            }
        }
    }
}

/// Adds a piece that [`Keyboard::render`] gives to two sides.
pub fn add_sides(output: &mut [&mut [f32]; 2], at: usize, sides: [&[f32]; 2]) {
    for (out, side) in output.iter_mut().zip(sides) {
        out[at..].iter_mut().zip(side).for_each(|(out, sample)| *out += sample);
    }
}

fn index(midi_channel: u8) -> usize {
    midi_channel.min(Keyboard::OWN_CHANNEL).into()
}

fn cut(slot: &mut Slot, steps: &mut [[f32; 2]; MAX_STEMS + 1]) {
    leave_step(&std::mem::take(&mut slot.progress), steps);
}

fn leave_step(progress: &Progress, steps: &mut [[f32; 2]; MAX_STEMS + 1]) {
    if progress.stage != Stage::Idle {
        let step = &mut steps[progress.stem.unwrap_or(MAX_STEMS)];
        *step = [step[0] + progress.last[0], step[1] + progress.last[1]];
    }
}
