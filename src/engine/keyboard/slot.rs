//! One live note: its voice, its pitch and its gains.

use std::f32::consts::TAU;

use crate::engine::filters::{Conversion, Filters};
use crate::playback::{InstrumentId, Voice};
use crate::sound::MAX_FRAMES;
use crate::sound::general_midi::Channel;

/// The modulation wheel's vibrato. It moves in steps that count from the note's start, whatever the blocks are.
const VIBRATO_HZ: f32 = 5.4;
const VIBRATO_SEMITONES: f32 = 0.5;
const VIBRATO_STEP: i64 = 128;

/// The time that a change of level or pan takes.
const GLIDE_SECONDS: f32 = 0.004;

/// In the order in which voices are taken for a new note.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    #[default]
    Idle,
    /// The note has ended; this many samples of it are still in the filters.
    Draining(usize),
    Released,
    Sustained,
    Held,
}

/// Whose note it is.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The one whose controllers it follows.
    pub midi_channel: u8,
    pub key: u8,
    pub instrument: InstrumentId,
    /// The song's channel, for a part's note.
    pub channel: Option<u8>,
    /// What the voice must be given to sound that key.
    pub pitch: f32,
    /// Before its controller.
    pub pan: f32,
}

/// How far a note has got.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub stage: Stage,
    /// The last frame that went out, and the stem that got it.
    pub last: [f32; 2],
    pub stem: Option<usize>,
    is_taken_over: bool,
    /// Counted from the note's start.
    frame: i64,
    sample: i64,
    /// What the voice was last given.
    pitch: f32,
    /// The gains are `gains - slopes * glide_left`.
    gains: [f32; 2],
    slopes: [f32; 2],
    glide_left: i32,
}

/// What all slots use in turn.
pub struct Workshop {
    conversion: Conversion,
    rate: f32,
    /// A lane for each slot, so that a voice can run ahead from its note's start, which then has no latency. One more
    /// stays empty.
    filters: Filters,
    empty_lane: usize,
    pub sides: Box<[[f32; MAX_FRAMES]; 2]>,
}

impl Workshop {
    pub fn new(conversion: Conversion, rate: u32, slots: usize) -> Self {
        let (filters, sides) = (Filters::new(&conversion, slots + 1), Box::new([[0.0; MAX_FRAMES]; 2]));
        Self { conversion, rate: rate as f32, filters, empty_lane: slots, sides }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.rate, self.conversion.clocking) == (other.rate, other.conversion.clocking)
    }
}

pub struct Slot {
    /// Its own, and one taken over from the keyboard before, which stays here so as not to be freed.
    voices: [Option<Box<dyn Voice>>; 2],
    lane: usize,
    pub origin: Origin,
    pub progress: Progress,
}

impl Slot {
    pub fn new(voice: Box<dyn Voice>, lane: usize) -> Self {
        Self { voices: [Some(voice), None], lane, origin: Origin::default(), progress: Progress::default() }
    }

    /// The one that plays the note. Only a slot whose note has been taken over lacks it.
    pub fn voice(&mut self) -> Option<&mut Box<dyn Voice>> {
        self.voices[usize::from(self.progress.is_taken_over)].as_mut()
    }

    /// Goes on with the note of a slot whose workshop it now has.
    pub fn take_over(&mut self, other: &mut Self) {
        self.lane = other.lane;
        if other.progress.stage != Stage::Idle {
            std::mem::swap(&mut self.voices[1], &mut other.voices[usize::from(other.progress.is_taken_over)]);
            (self.origin, self.progress) =
                (other.origin, Progress { is_taken_over: true, ..std::mem::take(&mut other.progress) });
        }
    }

    /// Takes on the note that its voice has just begun at `pitch`.
    pub fn begin(&mut self, origin: Origin, pitch: f32, workshop: &mut Workshop) {
        (self.origin, self.progress) = (origin, Progress { stage: Stage::Held, pitch, ..Progress::default() });
        workshop.filters.copy_lane(workshop.empty_lane, self.lane);
        let run_up = workshop.conversion.samples_for(0);
        while self.progress.sample < run_up {
            self.run(run_up.min(self.progress.sample + MAX_FRAMES as i64), 0, workshop);
        }
    }

    /// Leaves the next frames in the workshop's sides, from 1 to `wanted` of them, and says how many.
    pub fn render(&mut self, wanted: usize, controllers: &Channel, gains: [f32; 2], workshop: &mut Workshop) -> usize {
        let frames = wanted.min(self.tune(controllers, workshop.rate)).min(workshop.conversion.max_frames());
        self.glide_to(gains, workshop.rate);
        self.run(workshop.conversion.samples_for(self.progress.frame + frames as i64), frames, workshop);
        let Progress { slopes, glide_left, .. } = self.progress;
        let [left, right] = workshop.sides.each_mut().map(|side| &mut side[..frames]);
        for ((left, right), frame) in left.iter_mut().zip(right.iter_mut()).zip(1..) {
            let to_go = (glide_left - frame).max(0) as f32;
            (*left, *right) = (*left * (gains[0] - slopes[0] * to_go), *left * (gains[1] - slopes[1] * to_go));
        }
        self.progress.glide_left = (glide_left - frames as i32).max(0);
        self.progress.last = [left[frames - 1], right[frames - 1]];
        frames
    }

    /// Follows bend and modulation, and returns for how many frames that holds.
    fn tune(&mut self, controllers: &Channel, rate: f32) -> usize {
        let (mut pitch, mut holds) = (self.origin.pitch + controllers.semitones(), usize::MAX);
        if controllers.modulation > 0 {
            let into_step = self.progress.frame % VIBRATO_STEP;
            let cycles = (self.progress.frame - into_step) as f64 * f64::from(VIBRATO_HZ / rate);
            pitch +=
                VIBRATO_SEMITONES * f32::from(controllers.modulation) / 127.0 * (TAU * cycles.fract() as f32).sin();
            holds = (VIBRATO_STEP - into_step) as usize;
        }
        if std::mem::replace(&mut self.progress.pitch, pitch) != pitch
            && let Some(voice) = self.voice()
        {
            voice.set_pitch(pitch);
        }
        holds
    }

    fn glide_to(&mut self, gains: [f32; 2], rate: f32) {
        let progress = &mut self.progress;
        if progress.frame > 0 && progress.gains != gains {
            let frames = (GLIDE_SECONDS * rate).ceil();
            let now = |side: usize| progress.gains[side] - progress.slopes[side] * progress.glide_left as f32;
            (progress.slopes, progress.glide_left) =
                ([0, 1].map(|side| (gains[side] - now(side)) / frames), frames as i32);
        }
        progress.gains = gains;
    }

    /// Runs the voice up to the sample `end`, and leaves the next `frames` in the workshop's left side.
    fn run(&mut self, end: i64, frames: usize, Workshop { filters, sides, .. }: &mut Workshop) {
        let Progress { stage, frame, sample, is_taken_over, .. } = &mut self.progress;
        let voice = self.voices[usize::from(*is_taken_over)].as_mut();
        let samples = &mut sides[0][..(end - *sample) as usize];
        samples.fill(0.0);
        *stage = match *stage {
            Stage::Idle | Stage::Draining(0) => Stage::Idle,
            Stage::Draining(left) => Stage::Draining(left.saturating_sub(samples.len())),
            playing if voice.is_some_and(|voice| voice.render(samples)) => playing,
            _ => Stage::Draining(filters.memory()),
        };
        filters.process(&mut [(self.lane, &mut sides[0])], *sample..end, *frame..*frame + frames as i64);
        (*sample, *frame) = (end, *frame + frames as i64);
    }
}
