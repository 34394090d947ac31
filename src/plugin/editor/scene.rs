//! What every part of the window is given for one frame.

use std::cell::Cell;
use std::path::PathBuf;

use super::automation::Automation;
use super::browser::Purpose;
use super::drag::Item;
use super::score::Score;
use crate::demos::Demo;
use crate::plugin::deck::DeckStatus;
use crate::plugin::shared::Shared;

/// Something that one part of the window asks of the whole.
pub enum Command {
    ToggleHome,
    Browse(Purpose),
    Open(PathBuf),
    /// Loads a song, or lists the songs of a folder or a container.
    OpenDropped(PathBuf),
    OpenDemo(&'static Demo),
    /// Loads the next song of the folder, or the one before.
    Step {
        backwards: bool,
    },
    Export,
    /// Out of the window, as a file.
    Drag(Item),
}

pub struct Scene<'a> {
    pub shared: &'a Shared,
    pub status: &'a DeckStatus,
    pub score: Option<&'a Score>,
    pub automation: &'a Automation,
    pub command: Cell<Option<Command>>,
}

impl Scene<'_> {
    pub fn ask(&self, command: Command) {
        self.command.set(Some(command));
    }

    /// The playhead's tick within the first pass of the song, or of its arrangement.
    pub fn place(&self) -> f64 {
        let within = |score: &Score| {
            let sequence = score.sequence();
            sequence.in_first_pass(self.shared.to_audio.playhead()).clamp(0.0, sequence.ticks as f64)
        };
        self.score.map_or(0.0, within)
    }

    /// The song's own tick that is heard, which is what the timeline shows. `None` in a rest of the arrangement.
    pub fn playhead(&self) -> Option<f64> {
        let (to_audio, sequence) = (&self.shared.to_audio, self.score?.sequence());
        match to_audio.excerpt() {
            Some(excerpt) => {
                Some(excerpt.span.first as f64 + to_audio.previewed_tick(Some(excerpt)) % excerpt.span.ticks as f64)
            }
            None if sequence.is_arranged() => sequence.song_tick(self.place()),
            None => Some(self.place()),
        }
    }

    pub fn is_playing(&self) -> bool {
        self.shared.from_audio.host().playing || self.shared.to_audio.is_previewing()
    }
}
