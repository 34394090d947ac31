//! Lets the user hear a song of the list before loading it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::input::Folders;
use crate::plugin::audition::Take;
use crate::plugin::editor::tasks::{Task, Workers};
use crate::plugin::request::as_suggested;
use crate::plugin::shared::Shared;
use crate::song::{LoadOptions, Song};

/// The audition stops when this is dropped.
pub struct Auditioning {
    shared: Shared,
    /// The song that sounds, or is about to.
    song: Option<PathBuf>,
    /// One load at a time, however fast the selection moves; and the song that it is for.
    loading: Option<(PathBuf, Task<Option<Box<Take>>>)>,
    /// Whether `song` has been handed to the audio thread.
    has_begun: bool,
}

impl Auditioning {
    pub fn new(shared: &Shared) -> Self {
        Self { shared: shared.clone(), song: None, loading: None, has_begun: false }
    }

    pub fn song(&self) -> Option<&Path> {
        self.song.as_deref()
    }

    /// Only a host that is stopped, and runs the plugin, lets an audition be heard.
    pub fn is_possible(&self) -> bool {
        let host = self.shared.from_audio.host();
        !host.playing && host.sample_rate > 0
    }

    pub fn play(&mut self, song: &Path) {
        if self.is_possible() && self.song() != Some(song) {
            (self.song, self.has_begun) = (Some(song.to_owned()), false);
        }
    }

    pub fn toggle(&mut self, song: &Path) {
        if self.song() == Some(song) { self.stop() } else { self.play(song) }
    }

    pub fn stop(&mut self) {
        self.song = None;
        self.shared.audition.stop();
    }

    /// To be called on every frame.
    pub fn update(&mut self, folders: &Arc<Folders>, workers: &mut Workers) {
        if let Some(take) = self.loading.as_ref().and_then(|(_, task)| task.poll().or(task.is_spent().then_some(None)))
            && self.loading.take().is_some_and(|(loaded, _)| self.song() == Some(&loaded))
        {
            self.has_begun = true;
            self.shared.to_audio.set_previewing(false);
            take.map_or_else(|| self.shared.audition.stop(), |take| self.shared.audition.play(take));
        }
        if self.has_begun && (!self.shared.audition.is_on() || self.shared.to_audio.is_previewing()) {
            self.stop();
        }
        if let Some(path) = self.song.clone().filter(|_| !self.has_begun && self.loading.is_none()) {
            let (folders, rate, wanted) =
                (Arc::clone(folders), self.shared.from_audio.host().sample_rate, path.clone());
            let load = move || Song::open_in(&folders, &wanted, &LoadOptions::default()).and_then(as_suggested).ok();
            let task = workers.start(move |reporter| reporter.report(load().map(|song| Take::new(&song, rate))));
            self.loading = Some((path, task));
        }
    }
}

impl Drop for Auditioning {
    fn drop(&mut self) {
        self.stop();
    }
}
