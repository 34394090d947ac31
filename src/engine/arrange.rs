//! Arranges a song in the bars and stems that a set of controls gives it.

use super::controls::Controls;
use crate::song::{ArrangementError, Song, Terms};

impl Song {
    /// This song with one subsong cut into clips, which every player and export then follows. `controls` say which
    /// subsong, how long a beat is, and what a stem is. An earlier arrangement of that subsong is replaced.
    ///
    /// ```
    /// use chipdeck::{Controls, LoadOptions, Render, RenderOptions, Song};
    ///
    /// let song = Song::open("demos/copper-comet.psm", &LoadOptions::default())?;
    /// let remix = song.arranged("1-2, 5 x2 only 1 2, 6.4 x4, rest 1, 3-4 +2", &Controls::default())?;
    /// let mut options = RenderOptions::default();
    /// options.bpm = Some(120.0);
    /// // Eight bars of two seconds.
    /// assert_eq!(Render::new(&remix, &options).frames(), 16 * 48_000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn arranged(&self, text: &str, controls: &Controls) -> Result<Self, ArrangementError> {
        match controls.terms(self).read(text)? {
            clips if clips.is_empty() => Err(ArrangementError("the arrangement has no clips".into())),
            clips => self.with_clips(controls.subsong_of(self), &clips),
        }
    }
}

impl Controls {
    pub(crate) fn terms<'a>(&self, song: &'a Song) -> Terms<'a> {
        let subsong = self.subsong_of(song);
        Terms::new(song, subsong, self.ticks_per_beat_of(&song.timelines()[subsong]), self.stems_by)
    }
}
