//! The signal path that real-time and offline playback share, so that both give the same samples.

use super::block::Block;
use super::controls::Controls;
use super::ending::Fade;
use super::mixer::{Break, Mix, Mixer};
use super::playhead::Playhead;
use super::renderer::Renderer;
use super::schedule::Schedule;
use crate::playback::{MAX_STEMS, Transpose};
use crate::song::{Song, StemsBy};
use crate::sound::MAX_FRAMES;

pub struct Deck {
    song: Song,
    renderer: Renderer,
    mixer: Mixer,
    mix: Box<Mix>,
    transposition_inputs: (i8, StemsBy, [bool; MAX_STEMS]),
    stems_by: StemsBy,
    /// The next frame of the song; `None` while silent.
    frame: Option<i64>,
}

impl Deck {
    pub fn new(song: &Song, subsong: usize, rate: u32) -> Self {
        Self {
            song: song.clone(),
            renderer: Renderer::new(song, subsong, rate),
            mixer: Mixer::new(rate),
            mix: Box::new(Mix([[0.0; MAX_FRAMES]; 2])),
            transposition_inputs: Controls::default().transposition_inputs(),
            stems_by: StemsBy::Channel,
            frame: None,
        }
    }

    pub fn configure(&mut self, controls: &Controls) {
        let layout = self.song.stems(controls.stems_by);
        self.mixer.set_gains(controls.gains(layout.names.len()));
        self.renderer.placement_targets = std::array::from_fn(|stem| controls.placement(stem));
        if std::mem::replace(&mut self.stems_by, controls.stems_by) != controls.stems_by {
            self.renderer.stems.set_map(&layout.map);
        }
        let inputs = controls.transposition_inputs();
        if std::mem::replace(&mut self.transposition_inputs, inputs) != inputs {
            self.renderer.playhead.set_transpose(controls.transposition(&self.song));
        }
    }

    pub fn transpose(&self) -> &Transpose {
        self.renderer.playhead.transpose()
    }

    pub fn is_sounding(&self) -> bool {
        self.frame.is_some()
    }

    /// Makes `frame` the next to be played. `seek` must bring the playhead to the sample that it is given.
    pub fn locate(&mut self, frame: i64, schedule: &Schedule, seek: impl FnOnce(&mut Playhead, i64)) {
        self.stop();
        let sample = self.renderer.run_up_start(frame);
        seek(&mut self.renderer.playhead, sample);
        self.renderer.run_up(frame, schedule);
        self.mixer.interrupt(if frame == 0 { Break::ToFreshStart } else { Break::ToMidSong });
        self.frame = Some(frame);
    }

    pub fn stop(&mut self) {
        if self.frame.take().is_some() {
            self.renderer.cues.interrupt();
            self.mixer.interrupt(Break::ToFreshStart);
        }
    }

    /// Stops, with no declick.
    pub fn reset(&mut self) {
        self.stop();
        self.mixer.reset();
    }

    /// Leaves out the declick of a locate that has just been made.
    pub fn cut_in(&mut self) {
        self.mixer.reset();
    }

    pub fn continue_from(&mut self, other: &Self) {
        self.stop();
        self.renderer.cues.interrupt();
        self.mixer.continue_from(&other.mixer);
    }

    /// The next block, of 1 to `wanted` frames.
    pub fn next_block(&mut self, offset: usize, wanted: usize, schedule: &Schedule, fade: &Fade) -> Block<'_> {
        if self.frame.is_some_and(|frame| frame >= fade.0.end) {
            self.stop();
        }
        let mut frames = wanted.min(self.renderer.max_frames());
        let first = self.frame.unwrap_or(0);
        if let Some(frame) = &mut self.frame {
            frames = (frames as i64).min(fade.0.end - first) as usize;
            *frame += frames as i64;
            self.renderer.render(first..*frame, schedule);
        } else {
            self.renderer.stems.begin(frames);
        }
        self.mixer.process(&mut self.renderer.stems, first, frames, fade, &mut self.mix);
        let cues = self.renderer.cues.take(first..first + frames as i64, offset);
        Block { offset, frames, mix: &self.mix, stems: &self.renderer.stems, cues }
    }
}
