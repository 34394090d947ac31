//! Lays stretches of a song and rests end to end, offline, with the seams that a player would make.

use std::ops::Range;

use super::block::Block;
use super::controls::Controls;
use super::ending::Fade;
use super::playhead::{Checkpoint, Gait};
use super::schedule::Schedule;
use super::seek::Seek;
use super::signal_path::{Passage, SignalPath};
use super::units::Frame;
use crate::song::{Effect, Song};

const STEPS_BETWEEN_CALLS: u64 = 256;
const MAX_BOOKMARKS: usize = 128;

pub struct Tape<'a> {
    song: &'a Song,
    controls: &'a Controls,
    path: SignalPath,
    schedule: Schedule,
    beginning: Checkpoint,
    /// Where earlier seeks began their run-up, with their clips' transpositions, so that few need start from the
    /// song's beginning.
    bookmarks: Vec<(i8, Checkpoint)>,
    frames_done: usize,
}

/// Frames of the song, and how they sound.
pub struct Stretch {
    pub frames: Range<Frame>,
    pub effect: Effect,
    pub passage: Passage,
    pub gait: Gait,
}

impl<'a> Tape<'a> {
    pub fn new(song: &'a Song, controls: &'a Controls, rate: u32, schedule: Schedule) -> Self {
        let mut path = SignalPath::new(song, controls.subsong, rate);
        path.configure(song, controls);
        path.skip_declick();
        let beginning = path.reel.playhead.save();
        Self { song, controls, path, schedule, beginning, bookmarks: Vec::new(), frames_done: 0 }
    }

    pub fn rest<E>(&mut self, frames: i64, output: &mut impl FnMut(&Block) -> Result<(), E>) -> Result<(), E> {
        self.path.stop();
        self.emit(frames, &Passage { schedule: self.schedule, fade: Fade::NEVER, exit: Frame::NEVER }, output)
    }

    pub fn play<E>(
        &mut self,
        stretch: &Stretch,
        waiting: &mut impl FnMut() -> Result<(), E>,
        output: &mut impl FnMut(&Block) -> Result<(), E>,
    ) -> Result<(), E> {
        let Stretch { frames, passage, .. } = stretch;
        self.path.stop();
        if frames.start < passage.end().min(frames.end) {
            self.wind(stretch, waiting)?;
            self.path.start(frames.start, frames.start, &self.schedule);
        }
        if self.frames_done == 0 {
            self.path.skip_declick();
        }
        self.path.foresee_seam(None, passage);
        self.emit(frames.end - frames.start, passage, output)
    }

    fn wind<E>(&mut self, stretch: &Stretch, waiting: &mut impl FnMut() -> Result<(), E>) -> Result<(), E> {
        let (reel, transpose) = (&mut self.path.reel, stretch.effect.transpose);
        reel.take_effect(self.song, self.controls, stretch.effect);
        let mut used = None;
        let seek = Seek::begin(reel, stretch.frames.start, self.schedule.pace, |playhead, sample| {
            let earlier =
                (0..).zip(&self.bookmarks).filter(|(_, it)| it.0 == transpose && it.1.cursor.sample <= sample);
            used = earlier.max_by_key(|(_, it)| it.1.cursor.sample).map(|(index, _)| index);
            playhead.restore(used.map_or(&self.beginning, |index: usize| &self.bookmarks[index].1));
            stretch.gait
        });
        let mut steps = 0u64;
        while !seek.is_done(reel) {
            if steps > 0 && seek.is_at_run_up(reel) {
                if self.bookmarks.len() == MAX_BOOKMARKS {
                    self.bookmarks.remove(used.unwrap_or(0));
                }
                self.bookmarks.push((transpose, reel.playhead.save()));
            }
            seek.step(reel);
            steps += 1;
            if steps.is_multiple_of(STEPS_BETWEEN_CALLS) {
                waiting()?;
            }
        }
        Ok(())
    }

    fn emit<E>(
        &mut self,
        frames: i64,
        passage: &Passage,
        output: &mut impl FnMut(&Block) -> Result<(), E>,
    ) -> Result<(), E> {
        let end = self.frames_done.saturating_add(frames.max(0) as usize);
        while self.frames_done < end {
            let block = self.path.next_block(self.frames_done, end - self.frames_done, passage);
            output(&block)?;
            self.frames_done += block.frames();
        }
        Ok(())
    }
}
