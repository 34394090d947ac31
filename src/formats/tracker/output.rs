//! What a sequencer tells the mixer about one voice.
//!
//! Some rules ask whether a sample has run out, so each output follows its sample's position. It does so at the song's
//! own tempo and pitch: the same notes then play whatever the host's tempo is.

use super::score::{Pan, Score};

/// The number of a sample that no file has.
pub const NO_SAMPLE: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub struct Output {
    pub channel: u8,
    /// An index into [`Score::samples`]; `None` once the voice is stopped. Changing it keeps the position.
    pub sample: Option<u16>,
    /// The frame at which the sample starts on this tick.
    pub started_at: Option<u32>,
    /// The sample whose loop follows when this one comes to its end, or to the end of its loop.
    pub successor: Option<u16>,
    pub hz: f32,
    /// From 0 to 1.
    pub level: f32,
    /// A change of level takes the whole tick, unless it is to silence.
    pub level_glides: bool,
    pub pan: Pan,
    /// What chance adds to the level, as a share of it, and to the pan.
    pub level_swing: f32,
    pub pan_swing: i16,
    pub tone: Tone,
    /// The note has been let go. That ends a sustain loop.
    pub is_released: bool,
    /// A later note has taken over its channel.
    pub is_background: bool,
    /// Frames from the sample's start, counted on through the backward half of a ping-pong loop and past the end.
    position: f64,
    has_run_out: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    /// The Amiga's switchable low-pass filter is on.
    Muffled,
    /// Impulse Tracker's filter, with a resonance from 0 to 127.
    Resonant { cutoff_hz: f32, resonance: u8 },
}

impl Output {
    pub fn silent(channel: u8) -> Self {
        Self { channel, ..Self::default() }
    }

    /// At a faster tempo, a sample that has run out is still heard. It keeps following the voice until that stops.
    pub fn is_sounding(&self) -> bool {
        self.sample.is_some() && !self.has_run_out
    }

    pub fn start(&mut self, score: &Score, sample: u16, frame: u32) {
        (self.sample, self.started_at, self.successor) = (Some(sample), Some(frame), None);
        (self.position, self.has_run_out) = (frame.into(), false);
        self.wrap(score);
    }

    pub fn stop(&mut self) {
        (self.sample, self.started_at, self.successor) = (None, None, None);
    }

    /// Goes on forwards from the same frame, outside the sustain loop.
    pub fn release(&mut self, score: &Score) {
        if self.sample.is_some_and(|sample| score.sample(sample).sustain.is_some()) && !self.is_released {
            self.position = self.frame(score).0;
        }
        self.is_released = true;
        self.wrap(score);
    }

    /// The frame that is playing, and whether it is playing backwards.
    pub fn frame(&self, score: &Score) -> (f64, bool) {
        let looped = self.sample.and_then(|sample| score.sample(sample).loop_while(!self.is_released));
        match looped.map(|looped| looped.frames.end as f64) {
            Some(end) if self.position >= end => ((2.0 * end - self.position - 1.0).max(0.0), true),
            _ => (self.position, false),
        }
    }

    /// Whether the sample has run out even at a quarter of the speed.
    pub fn is_long_over(&self, score: &Score) -> bool {
        let is_far_past = |sample| self.position >= 4.0 * score.sample(sample).frames.len() as f64;
        self.has_run_out && self.sample.is_some_and(is_far_past)
    }

    pub fn heard_level(&self) -> f32 {
        self.level * (1.0 + self.level_swing)
    }

    pub fn heard_pan(&self) -> Pan {
        match self.pan {
            Pan::At(position) => Pan::At(position.saturating_add_signed(self.pan_swing).min(256)),
            Pan::Surround => Pan::Surround,
        }
    }

    pub(super) fn pass(&mut self, score: &Score, seconds: f64) {
        self.started_at = None;
        if self.sample.is_some() {
            self.position += f64::from(self.hz) * seconds;
            self.wrap(score);
        }
    }

    fn wrap(&mut self, score: &Score) {
        let Some(mut sample) = self.sample.filter(|_| !self.has_run_out).map(|n| score.sample(n)) else { return };
        let past_end = self.position - f64::from(sample.end_while(!self.is_released));
        if past_end < 0.0 || sample.fm.is_some() {
            return;
        }
        if let Some(successor) = self.successor {
            (self.sample, sample) = (Some(successor), score.sample(successor));
            self.position = f64::from(sample.end_while(false)) + past_end;
        }
        let Some(looped) = sample.loop_while(!self.is_released) else {
            self.has_run_out = true;
            return;
        };
        let start = looped.frames.start as f64;
        self.position = start + (self.position - start) % looped.cycle_frames(score.linger) as f64;
    }
}
