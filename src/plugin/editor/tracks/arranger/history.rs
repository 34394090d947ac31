//! The clips as they are being edited, with undo and redo. Every change goes to the deck at once.

use egui::{Context, Id};

use crate::plugin::deck::Request;
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::song::Clip;

const MAX_STEPS: usize = 200;

#[derive(Default)]
pub struct History {
    /// Ahead of the song's own while the deck has yet to take an edit.
    pub clips: Vec<Clip>,
    /// Why the last edit was refused.
    pub error: Option<String>,
    before: Vec<Vec<Clip>>,
    after: Vec<Vec<Clip>>,
    /// The control whose drag made the last edit. All of one drag is one step.
    drag: Option<Id>,
}

impl History {
    /// Comes first in every frame. A change that the host made, as by its own undo, becomes a step too.
    pub fn follow(&mut self, context: &Context, scene: &Scene, score: &Score) {
        self.drag.take_if(|_| context.dragged_id().is_none());
        let clips = score.song.clips(score.edition.subsong);
        if scene.status.pending == 0 && clips != self.clips {
            self.step_to(clips.to_vec());
        }
    }

    pub fn of(score: &Score) -> Self {
        Self { clips: score.song.clips(score.edition.subsong).to_vec(), ..Self::default() }
    }

    /// False if the clips pass a limit. The old ones then stay.
    pub fn edit(&mut self, context: &Context, clips: Vec<Clip>, scene: &Scene, score: &Score) -> bool {
        self.error = score.song.with_clips(score.edition.subsong, &clips).err().map(|error| error.to_string());
        if self.error.is_some() || clips == self.clips {
            return self.error.is_none();
        }
        match std::mem::replace(&mut self.drag, context.dragged_id()) {
            Some(_) => self.clips = clips,
            None => self.step_to(clips),
        }
        self.send(scene, score);
        true
    }

    pub fn can_go(&self, backwards: bool) -> bool {
        !if backwards { &self.before } else { &self.after }.is_empty()
    }

    pub fn go(&mut self, backwards: bool, scene: &Scene, score: &Score) {
        let (from, to) =
            if backwards { (&mut self.before, &mut self.after) } else { (&mut self.after, &mut self.before) };
        if let Some(clips) = from.pop() {
            to.push(std::mem::replace(&mut self.clips, clips));
            self.error = None;
            self.send(scene, score);
        }
    }

    fn step_to(&mut self, clips: Vec<Clip>) {
        self.before.drain(..self.before.len().saturating_sub(MAX_STEPS));
        self.before.push(std::mem::replace(&mut self.clips, clips));
        self.after.clear();
    }

    fn send(&self, scene: &Scene, score: &Score) {
        scene.shared.deck.request(Request::Arrange { subsong: score.edition.subsong, clips: self.clips.clone() });
    }
}
