//! One channel of the sequencer: notes, volume and the effects that act on them.

use super::super::score::{Effect, Entry, MAX_VOLUME, Note, Pan, Score, Variant};
use super::period::{self, FINETUNE_RATES, SLIDE_LIMITS};
use crate::formats::common::Oscillator;

/// What the sequencer has told the mixer's voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    /// The number of the sample last started; `None` before the first note and after a cut.
    pub sample: Option<u8>,
    /// The offset at which it was started, if that was on this tick.
    pub started_at: Option<u32>,
    pub hz: u32,
    pub volume: u8,
    /// Fixed when a note starts.
    pub pan: Pan,
}

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub output: Output,
    /// For the next note.
    pub pan: Pan,
    /// Scales the volume of every note, by 255 at most.
    pub fader: u8,
    pub volume_is_frozen: bool,

    /// The present row's note and effect, and an entry that waits for its tick.
    note: Option<Note>,
    effect: Option<Effect>,
    delayed: Option<Entry>,

    sample: Option<u8>,
    key: u8,
    rate: u32,
    /// 0 before the first note.
    period: u32,
    volume: u8,

    target_period: u32,
    tone_step: u16,
    volume_step: i16,
    /// The step and fineness of the last portamento. MASI itself has no such memory.
    last_portamento: (u16, bool),
    offset: u32,
    vibrato: Oscillator,
    tremolo: Oscillator,
}

impl Channel {
    pub fn new(pan: Pan) -> Self {
        Self {
            output: Output { sample: None, started_at: None, hz: 0, volume: 0, pan },
            pan,
            fader: u8::MAX,
            volume_is_frozen: false,
            note: None,
            effect: None,
            delayed: None,
            sample: None,
            key: 0,
            rate: 0,
            period: 0,
            volume: 0,
            target_period: 0,
            tone_step: 0,
            volume_step: 0,
            last_portamento: (0, false),
            offset: 0,
            vibrato: Oscillator::default(),
            tremolo: Oscillator::default(),
        }
    }

    /// Nothing is sent, so a channel without an entry stays on its last vibrato or arpeggio pitch.
    pub fn begin_row(&mut self) {
        (self.note, self.effect, self.delayed) = (None, None, None);
    }

    /// Runs an entry on a row's first tick. A second entry inherits the note and effect that it lacks.
    pub fn enter(&mut self, entry: &Entry, score: &Score) {
        self.note = entry.note.or(self.note);
        self.effect = entry.effect.or(self.effect);
        if let Some(Effect::Delay { tick: 1.. }) = self.effect {
            self.delayed = Some(*entry);
        } else {
            self.play(entry, score);
        }
        self.first_tick(score.variant);
    }

    fn play(&mut self, entry: &Entry, score: &Score) {
        if let Some(number) = entry.sample {
            let sample = &score.samples[usize::from(number)];
            (self.sample, self.rate, self.volume_step) = (entry.sample, sample.rate, 0);
            self.set_volume(sample.volume.into());
        }
        if let Some(volume) = entry.volume {
            self.set_volume(volume.into());
        }
        match self.effect {
            Some(Effect::Offset(offset)) => self.offset = offset,
            Some(Effect::Finetune(finetune)) if entry.sample.is_some() || score.variant != Variant::Masi => {
                self.rate = FINETUNE_RATES[usize::from(finetune & 15)];
            }
            _ => {}
        }
        match self.note {
            Some(Note::Key(key)) if self.sample.is_some() => self.play_key(key),
            Some(Note::Cut) => (self.volume, self.output.sample, self.output.started_at) = (0, None, None),
            _ => {}
        }
    }

    fn play_key(&mut self, key: u8) {
        self.key = key;
        let period = period::of_key(key, self.rate);
        if let Some(Effect::TonePortamento(_) | Effect::TonePortamentoAndVolumeSlide(_)) = self.effect {
            self.target_period = period;
            return;
        }
        self.set_period(period);
        (self.vibrato.phase, self.tremolo.phase) = (0, 0);
        let has_offset = matches!(self.effect, Some(Effect::Offset(_) | Effect::LastOffset));
        self.start(if has_offset { self.offset } else { 0 });
    }

    fn start(&mut self, offset: u32) {
        if self.period != 0 {
            let (hz, volume) = (period::to_hz(self.period), self.faded(self.volume));
            self.output = Output { sample: self.sample, started_at: Some(offset), hz, volume, pan: self.pan };
        }
    }

    fn first_tick(&mut self, variant: Variant) {
        if variant != Variant::Masi {
            self.recall_portamento();
        }
        match self.effect {
            Some(Effect::FineVolumeSlide(step)) => self.slide_volume(step),
            Some(Effect::Portamento { up, step, fine: true }) => self.slide_period(up, step, variant),
            Some(Effect::VibratoShape(shape)) => self.vibrato.shape = shape,
            Some(Effect::TremoloShape(shape)) => self.tremolo.shape = shape,
            Some(Effect::Retrigger { every: 1.. }) if self.note.is_none() => self.start(0),
            Some(Effect::Cut { tick: 0 }) => self.set_volume(0),
            Some(Effect::Pan(pan)) => self.pan = pan,
            Some(Effect::Retrigger { .. } | Effect::Cut { .. } | Effect::Finetune(_))
            | Some(Effect::Speed(_) | Effect::Tempo(_) | Effect::Break { .. })
            | Some(Effect::MarkLoop | Effect::Loop { .. } | Effect::Stretch { .. }) => {}
            _ => self.set_period(self.period),
        }
    }

    fn recall_portamento(&mut self) {
        if let Some(Effect::Portamento { step, fine, .. }) = &mut self.effect {
            if *step == 0 && !*fine {
                (*step, *fine) = self.last_portamento;
            }
            self.last_portamento = (*step, *fine);
        }
    }

    /// Runs the row's effect on any tick but its first.
    pub fn later_tick(&mut self, tick: u32, score: &Score) {
        let Some(effect) = self.effect else { return };
        match effect {
            Effect::VolumeSlide(step) => self.slide_volume(step),
            Effect::Portamento { up, step, fine: false } => self.slide_period(up, step, score.variant),
            Effect::TonePortamento(step) => self.slide_to_target(step),
            Effect::TonePortamentoAndVolumeSlide(step) => {
                self.slide_to_target(0);
                self.slide_volume(step);
            }
            Effect::Vibrato { speed, depth } => self.vibrate(speed, depth),
            Effect::VibratoAndVolumeSlide(step) => {
                self.vibrate(0, 0);
                self.slide_volume(step);
            }
            Effect::Tremolo { speed, depth } => {
                self.tremolo.set(speed, depth);
                let offset = self.tremolo.tremolo(false);
                self.send_volume(clamp_volume(i32::from(self.volume) + offset));
            }
            Effect::Retrigger { every } if tick.is_multiple_of(every.into()) => self.start(0),
            Effect::Cut { tick: at } if tick == u32::from(at) => self.set_volume(0),
            Effect::Delay { tick: at } if tick == u32::from(at) => {
                if let Some(entry) = self.delayed.take() {
                    self.play(&entry, score);
                }
            }
            Effect::Arpeggio([second, third]) => {
                let key = self.key.saturating_add([0, second, third][tick as usize % 3]);
                self.send_period(period::of_key(key, self.rate));
            }
            _ => {}
        }
    }

    /// All volume slides share one memory, which holds the direction too.
    fn slide_volume(&mut self, step: i16) {
        if step != 0 {
            self.volume_step = step;
        }
        self.set_volume(i32::from(self.volume) + i32::from(self.volume_step));
    }

    /// Only the limit that the slide moves towards applies, so a note beyond it jumps there.
    fn slide_period(&mut self, up: bool, step: u16, variant: Variant) {
        let limits = if variant == Variant::Masi { SLIDE_LIMITS } else { 1..=u32::MAX };
        if self.period != 0 {
            self.set_period(match up {
                true => self.period.saturating_sub(step.into()).max(*limits.start()),
                false => self.period.saturating_add(step.into()).min(*limits.end()),
            });
        }
    }

    fn slide_to_target(&mut self, step: u16) {
        if step != 0 {
            self.tone_step = step;
        }
        if self.period != 0 && self.target_period != 0 {
            let step = self.tone_step.into();
            let reach = self.period.saturating_sub(step)..=self.period.saturating_add(step);
            self.set_period(self.target_period.clamp(*reach.start(), *reach.end()));
        }
    }

    fn vibrate(&mut self, speed: u8, depth: u8) {
        self.vibrato.set(speed, depth);
        let offset = self.vibrato.vibrato();
        self.send_period(self.period.saturating_add_signed(offset));
    }

    fn set_period(&mut self, period: u32) {
        self.period = period;
        self.send_period(period);
    }

    fn send_period(&mut self, period: u32) {
        self.output.hz = period::to_hz(period);
    }

    fn set_volume(&mut self, volume: i32) {
        self.volume = clamp_volume(volume);
        self.send_volume(self.volume);
    }

    fn send_volume(&mut self, volume: u8) {
        if !self.volume_is_frozen {
            self.output.volume = self.faded(volume);
        }
    }

    /// Rounded so that a full fader changes nothing.
    fn faded(&self, volume: u8) -> u8 {
        ((u32::from(volume) * 2 * u32::from(self.fader)) >> 8).div_ceil(2) as u8
    }
}

fn clamp_volume(volume: i32) -> u8 {
    volume.clamp(0, MAX_VOLUME.into()) as u8
}
