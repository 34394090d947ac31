//! A sample, with the loop, root and level at which it is played.

use std::sync::Arc;

use super::{Field, FieldKind, Visitor};
use crate::playback::SampleData;
use crate::sound::sampler::Loop;

#[derive(Clone, Debug, PartialEq)]
pub struct Sampled {
    /// The left side, if there is a right one. Empty for a sample whose bank is missing.
    pub frames: Arc<[i16]>,
    /// Empty, or as long as `frames`.
    pub right: Arc<[i16]>,
    pub rate: u32,
    /// The fractional MIDI key that it sounds at `rate`. A format gives it before the instrument's pitch offset.
    pub root: f32,
    /// Never empty, and within `frames`.
    pub looped: Option<Loop>,
    /// The same. It takes the place of `looped` until the note is released.
    pub sustain: Option<Loop>,
    /// False where nothing would ever end a loop.
    pub can_loop: bool,
    pub level_db: f32,
    /// How many of its frames pass for each frame of the sample that it replaces. It is all that a format needs to know
    /// of `rate` and `root`.
    pub speed: f64,
}

impl From<SampleData> for Sampled {
    fn from(SampleData { frames, rate, root_pitch, looped, ping_pong }: SampleData) -> Self {
        Self {
            frames: frames.into(),
            right: Arc::default(),
            rate,
            root: root_pitch,
            looped: looped.map(|frames| Loop { frames, ping_pong }),
            sustain: None,
            can_loop: true,
            level_db: 0.0,
            speed: 1.0,
        }
    }
}

impl Sampled {
    pub const KIND: &str = "a sample";
    pub const LOOP: &str = "loop";
    pub const LOOP_START: &str = "loop-start";
    pub const LOOP_END: &str = "loop-end";

    /// The loop that plays while a key is down.
    pub fn held_loop(&self) -> Option<&Loop> {
        self.sustain.as_ref().or(self.looped.as_ref())
    }

    /// A sustain loop stays one.
    pub fn set_held_loop(&mut self, looped: Option<Loop>) {
        match looped {
            None => (self.looped, self.sustain) = (None, None),
            Some(_) if self.sustain.is_some() => self.sustain = looped,
            Some(_) => self.looped = looped,
        }
    }

    pub fn gain(&self) -> f32 {
        10_f32.powf(self.level_db / 20.0)
    }

    pub fn mono(&self) -> Vec<i16> {
        let mut frames = self.frames.to_vec();
        frames.iter_mut().zip(&*self.right).for_each(|(left, &right)| *left = left.midpoint(right));
        frames
    }

    /// In mono, with its level applied as far as 16 bits leave room.
    pub fn data(&self) -> SampleData {
        let mut frames = self.mono();
        let peak = frames.iter().map(|frame| frame.unsigned_abs()).max().unwrap_or(0);
        let gain = self.gain().min((f32::from(i16::MAX) / f32::from(peak)).max(1.0));
        frames.iter_mut().for_each(|frame| *frame = (f32::from(*frame) * gain).round() as i16);
        SampleData {
            frames,
            rate: self.rate,
            root_pitch: self.root,
            looped: self.held_loop().map(|looped| looped.frames.clone()),
            ping_pong: self.held_loop().is_some_and(|looped| looped.ping_pong),
        }
    }

    pub(super) fn visit(&mut self, visitor: Visitor) {
        let about = ["level", "Level", "Added to the level at which the song plays it."];
        self.level_db = visitor(&Field::new(about, FieldKind::Decibels(-48.0..=12.0), self.level_db.into())) as f32;

        let about = ["root", "Root", "The note that it sounds as it was recorded. A higher root makes it play lower."];
        let in_cents = (f64::from(self.root) * 100.0).round() / 100.0;
        let root = visitor(&Field::new(about, FieldKind::Pitch, in_cents));
        if root != in_cents {
            self.root = root as f32;
        }
        if self.can_loop && !self.frames.is_empty() {
            self.visit_loop(visitor);
        }
    }

    fn visit_loop(&mut self, visitor: Visitor) {
        let (before, length) = (self.held_loop().cloned(), self.frames.len() as i32);
        let (mode, frames) = before.clone().map_or((0, 0..self.frames.len()), |it| (1 + it.ping_pong as u8, it.frames));
        let about = [Self::LOOP, "Loop", "How it goes on while a note is held."];
        let mode = visitor(&Field::named(about, &["Off", "Forward", "Ping-pong"], mode)) as u8;
        let about = [Self::LOOP_START, "Loop start", "The loop's first frame, counted from 0."];
        let start = visitor(&Field::whole(about, 0..=length - 1, frames.start as i32)) as usize;
        let about = [Self::LOOP_END, "Loop end", "The frame after the loop's last."];
        let end = visitor(&Field::whole(about, 1..=length, frames.end as i32)) as usize;
        let after = (mode > 0).then_some(Loop { frames: start..end, ping_pong: mode == 2 });
        if after != before {
            self.set_held_loop(after);
        }
    }
}
