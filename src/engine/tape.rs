//! Lays stretches of a song and rests end to end, offline, with the seams that a player would make.

use std::ops::Range;

use super::block::Block;
use super::controls::Controls;
use super::ending::Fade;
use super::playhead::{Checkpoint, Gait};
use super::schedule::Schedule;
use super::seek::Seek;
use super::signal_path::SignalPath;
use super::units::Frame;
use crate::song::Song;

const STEPS_BETWEEN_CALLS: u64 = 256;

pub struct Tape {
    path: SignalPath,
    schedule: Schedule,
    /// Where the last seek began its run-up, so that the next need not start from the song's beginning.
    bookmark: Checkpoint,
    frames_done: usize,
}

impl Tape {
    pub fn new(song: &Song, controls: &Controls, rate: u32, schedule: Schedule) -> Self {
        let mut path = SignalPath::new(song, controls.subsong, rate);
        path.configure(song, controls);
        path.skip_declick();
        Self { bookmark: path.reel.playhead.save(), path, schedule, frames_done: 0 }
    }

    pub fn rest<E>(&mut self, frames: i64, output: &mut impl FnMut(&Block) -> Result<(), E>) -> Result<(), E> {
        self.path.stop();
        self.emit(frames, &Fade::NEVER, output)
    }

    /// Plays frames of the song, none earlier than the last call's. `cut` is where a rest follows.
    pub fn play<E>(
        &mut self,
        frames: Range<Frame>,
        cut: Frame,
        fade: &Fade,
        gait: Gait,
        waiting: &mut impl FnMut() -> Result<(), E>,
        output: &mut impl FnMut(&Block) -> Result<(), E>,
    ) -> Result<(), E> {
        if frames.start < fade.0.end.min(frames.end) {
            self.wind(frames.start, gait, waiting)?;
            self.path.start(frames.start, frames.start, &self.schedule);
        }
        if self.frames_done == 0 {
            self.path.skip_declick();
        }
        self.path.cut = cut;
        self.path.foresee_seam(None);
        self.emit(frames.end - frames.start, fade, output)
    }

    fn wind<E>(&mut self, frame: Frame, gait: Gait, waiting: &mut impl FnMut() -> Result<(), E>) -> Result<(), E> {
        let reel = &mut self.path.reel;
        let seek = Seek::begin(reel, frame, self.schedule.pace, |playhead, _| {
            playhead.restore(&self.bookmark);
            gait
        });
        let mut steps = 0u64;
        while !seek.is_done(reel) {
            if seek.is_at_run_up(reel) {
                self.bookmark = reel.playhead.save();
            }
            seek.step(reel);
            steps += 1;
            if steps.is_multiple_of(STEPS_BETWEEN_CALLS) {
                waiting()?;
            }
        }
        Ok(())
    }

    fn emit<E>(&mut self, frames: i64, fade: &Fade, output: &mut impl FnMut(&Block) -> Result<(), E>) -> Result<(), E> {
        let end = self.frames_done.saturating_add(frames.max(0) as usize);
        while self.frames_done < end {
            let block = self.path.next_block(self.frames_done, end - self.frames_done, &self.schedule, fade);
            output(&block)?;
            self.frames_done += block.frames();
        }
        Ok(())
    }
}
