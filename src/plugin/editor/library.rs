//! Where songs come from: recent files, the folder of the present song, and the demos.

use std::path::{Path, PathBuf};

use super::browser::folder;
use super::preferences::{Preferences, PreferencesFile, RecentSong};
use super::tasks::{Task, Workers};
use super::wording;
use crate::demos::DEMOS;
use crate::plugin::deck::{Deck, DeckStatus, Request};
use crate::song::{LoadOptions, Song};

pub struct Library {
    pub preferences: Preferences,
    file: PreferencesFile,
    reading: Option<Task<Preferences>>,
    /// The search for the next song that loads.
    stepping: Option<Task<PathBuf>>,
}

impl Library {
    pub fn new(file: PreferencesFile) -> Self {
        Self { preferences: Preferences::default(), file, reading: None, stepping: None }
    }

    /// Reads the preferences again, since other instances change them too.
    pub fn refresh(&mut self, workers: &mut Workers) {
        let file = self.file.clone();
        self.reading = Some(workers.start(move |reporter| reporter.report(file.read())));
    }

    pub fn take_results(&mut self, deck: &Deck) {
        if let Some(preferences) = self.reading.as_ref().and_then(Task::poll) {
            self.preferences = preferences;
        }
        if let Some(path) = self.stepping.as_ref().and_then(Task::poll) {
            deck.request(Request::Open(path));
        }
    }

    pub fn change(&mut self, workers: &mut Workers, change: impl Fn(&mut Preferences) + Send + 'static) {
        change(&mut self.preferences);
        let file = self.file.clone();
        // Preferences are a convenience: a folder that cannot be written is not worth an interruption.
        workers.run(move || _ = file.update(change));
    }

    pub fn add_recent(&mut self, workers: &mut Workers, song: &Song, path: &Path) {
        let song = RecentSong { path: path.into(), title: wording::title(song).into(), format: wording::format(song) };
        self.change(workers, move |preferences| preferences.add_recent(song.clone()));
    }

    /// Where the browser opens.
    pub fn song_folder(&self, status: &DeckStatus) -> PathBuf {
        let song = status.path.as_ref().or(self.preferences.recent.first().map(|song| &song.path));
        song.and_then(|path| path.parent()).map_or_else(folder::home, Path::to_owned)
    }

    pub fn can_step(status: &DeckStatus) -> bool {
        status.path.is_some() || playing_demo(status).is_some()
    }

    /// Loads the next or the previous song, passing over files that do not load.
    pub fn step(&mut self, workers: &mut Workers, deck: &Deck, backwards: bool) {
        let status = deck.status();
        if let Some(song) = status.path.clone() {
            self.stepping = Some(workers.start(move |reporter| {
                let mut files =
                    folder::neighbours(&song, backwards).into_iter().take_while(|_| !reporter.is_cancelled());
                if let Some(path) = files.find(|path| Song::open(path, &LoadOptions::default()).is_ok()) {
                    reporter.report(path);
                }
            }));
        } else if let Some(demo) = playing_demo(&status) {
            let next = (demo + if backwards { DEMOS.len() - 1 } else { 1 }) % DEMOS.len();
            deck.request(Request::Load(DEMOS[next].sources()));
        }
    }
}

fn playing_demo(status: &DeckStatus) -> Option<usize> {
    let name = &status.song.as_ref()?.sources().song.name;
    DEMOS.iter().position(|demo| demo.sources().song.name == *name)
}
