//! The project that a module was exported from, which knows the clock and the instruments that the module leaves out.

use super::project::Project;
use crate::input::names::with_extension;
use crate::input::{File, Input, Rules};

pub struct Namesake {
    pub file: File,
    pub project: Project,
}

impl Namesake {
    /// A project that the user supplies, or the one of the module's name. The module plays without one that is damaged.
    pub fn find(input: &Input) -> Option<Self> {
        if input.settings.guesses.rules == Rules::V1 {
            return None;
        }
        let name = with_extension(super::unpacked_name(&input.song.name), "wyz");
        let read = |file: File| Some(Self { project: Project::read(&file.bytes).ok()??, file });
        input.companions.supplied().iter().cloned().find_map(read).or_else(|| read(input.companions.find(&name)?))
    }
}
