//! What real-time and offline playback share, so that both give the same samples.

use super::block::Block;
use super::controls::Controls;
use super::cues::Cues;
use super::ending::Fade;
use super::mixer::{Break, Mix, Mixer};
use super::reel::Reel;
use super::schedule::Schedule;
use super::units::Frame;
use crate::song::Song;
use crate::sound::MAX_FRAMES;

/// Where the ticks of the sound that is heard fall, and how it ends.
#[derive(Clone)]
pub struct Passage {
    pub schedule: Schedule,
    pub fade: Fade,
    /// The frame on which its segment stops it.
    pub exit: Frame,
}

impl Passage {
    pub fn end(&self) -> Frame {
        self.fade.0.end.min(self.exit)
    }
}

pub struct SignalPath {
    /// The one that is heard. Only change it, or wind it, while the path is stopped.
    pub reel: Reel,
    cues: Cues,
    mixer: Mixer,
    mix: Box<Mix>,
    /// The next frame of the song; `None` while silent.
    frame: Option<Frame>,
}

impl SignalPath {
    pub fn new(song: &Song, subsong: usize, rate: u32) -> Self {
        Self {
            reel: Reel::new(song, subsong, rate),
            cues: Cues::new(rate),
            mixer: Mixer::new(rate),
            mix: Box::new(Mix([[0.0; MAX_FRAMES]; 2])),
            frame: None,
        }
    }

    pub fn configure(&mut self, song: &Song, controls: &Controls) {
        self.mixer.set_gains(controls.gains(song.stems(controls.stems_by).names.len()));
        self.reel.configure(song, controls);
    }

    pub fn is_sounding(&self) -> bool {
        self.frame.is_some()
    }

    /// Cuts in the reel, which has been wound to `seam`. If that took time, `now` is later, and is the next frame.
    pub fn start(&mut self, seam: Frame, now: Frame, schedule: &Schedule) {
        self.reel.arrive(seam, now, schedule, &mut self.cues);
        let late = (now - seam) as usize;
        self.mixer.interrupt(if now == Frame::ZERO { Break::ToFreshStart } else { Break::ToMidSong { late } });
        self.frame = Some(now);
    }

    /// Says in how many frames playback will jump, if that is known.
    pub fn foresee_seam(&mut self, frames: Option<i64>, passage: &Passage) {
        self.cues.next_seam =
            self.frame.zip(frames).map_or(Frame::NEVER, |(now, frames)| now + frames).min(passage.exit);
    }

    pub fn stop(&mut self) {
        if self.frame.take().is_some() {
            self.cues.interrupt();
            self.mixer.interrupt(Break::ToFreshStart);
        }
    }

    /// Leaves out the declick of a start or a stop that has just been made.
    pub fn skip_declick(&mut self) {
        self.mixer.reset();
    }

    pub fn continue_from(&mut self, other: &Self) {
        self.stop();
        self.cues.interrupt();
        self.mixer.continue_from(&other.mixer);
    }

    /// The next block, of 1 to `wanted` frames.
    pub fn next_block(&mut self, offset: usize, wanted: usize, passage: &Passage) -> Block<'_> {
        let end = passage.end();
        if self.frame.is_some_and(|frame| frame >= end) {
            self.stop();
        }
        let mut frames = wanted.min(self.reel.max_frames());
        let first = self.frame.unwrap_or(Frame::ZERO);
        if let Some(frame) = &mut self.frame {
            frames = (frames as i64).min(end - first) as usize;
            *frame += frames as i64;
            self.reel.render(first..*frame, &passage.schedule, &mut self.cues);
        } else {
            self.reel.stems.begin(frames);
        }
        self.mixer.process(&mut self.reel.stems, first, frames, &passage.fade, &mut self.mix);
        let cues = self.cues.take(first..first + frames as i64, offset);
        Block { offset, frames, mix: &self.mix, stems: &self.reel.stems, cues }
    }
}
