//! `--arrange`, for the commands that take it.

use std::path::Path;

use super::Failure;
use crate::engine::Controls;
use crate::song::Song;

#[derive(clap::Args)]
pub struct ArrangeArgument {
    /// Play clips end to end, as in 'Intro, B x2, 17-24 only 1 11 12, 25.4 x4, rest 2, B +2'; `chipdeck info` lists
    /// the sections and stems
    #[arg(long, value_name = "CLIPS")]
    arrange: Option<String>,
}

/// A text, with the controls that say what its beats and stems are.
pub struct Arrangement(String, Controls);

impl ArrangeArgument {
    pub fn under(&self, controls: &Controls) -> Option<Arrangement> {
        self.arrange.clone().map(|text| Arrangement(text, *controls))
    }
}

impl Arrangement {
    pub fn of(&self, path: &Path, song: &Song, subsong: usize) -> Result<Song, Failure> {
        let arranged = song.arranged(&self.0, &Controls { subsong, ..self.1 });
        arranged.map_err(|error| Failure::Error(format!("{}: --arrange: {error}", path.display())))
    }
}
