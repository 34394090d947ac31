//! Where songs come from: recent files, drops, the folder or the track list of the present song, and the demos.

use std::path::{Path, PathBuf};

use super::browser::{Purpose, View, folder, scan};
use super::preferences::{Preferences, PreferencesFile, RecentSong};
use super::tasks::{Task, Workers};
use super::wording;
use crate::demos::DEMOS;
use crate::input::Folders;
use crate::plugin::deck::{Deck, DeckStatus, Request};
use crate::song::{Kind, LoadOptions, Song};

pub struct Library {
    pub preferences: Preferences,
    file: PreferencesFile,
    reading: Option<Task<Preferences>>,
    /// The search for the next song that loads, or the look at what was dropped.
    finding: Option<Task<Found>>,
    /// The browser's view when the last song was chosen, and its songs in order.
    pub track_list: Option<(View, Vec<PathBuf>)>,
}

enum Found {
    Song(PathBuf),
    Soundtrack(PathBuf),
}

impl Library {
    pub fn new(file: PreferencesFile) -> Self {
        Self { preferences: Preferences::default(), file, reading: None, finding: None, track_list: None }
    }

    /// Where exports and dragged files go.
    pub fn export_folder(&self) -> PathBuf {
        self.preferences.export_folder.clone().unwrap_or_else(|| folder::home().join("Chipdeck"))
    }

    /// Reads the preferences again, since other instances change them too.
    pub fn refresh(&mut self, workers: &mut Workers) {
        let file = self.file.clone();
        self.reading = Some(workers.start(move |reporter| reporter.report(file.read())));
    }

    /// Returns what to browse, if a folder or a container was dropped.
    pub fn take_results(&mut self, deck: &Deck) -> Option<View> {
        if let Some(preferences) = self.reading.as_ref().and_then(Task::poll) {
            self.preferences = preferences;
        }
        match self.finding.as_ref().and_then(Task::poll)? {
            Found::Song(path) => deck.request(Request::Open(path)),
            Found::Soundtrack(path) => return Some(View::of_all_songs(path)),
        }
        None
    }

    pub fn open_dropped(&mut self, workers: &mut Workers, path: PathBuf) {
        self.finding = Some(workers.start(move |reporter| {
            reporter.report(match Folders::default().entry(&path) {
                Ok(entry) if matches!(Kind::of(&entry), Ok(Kind::Folder | Kind::Container(_))) => {
                    Found::Soundtrack(entry.path().to_owned())
                }
                Ok(entry) => Found::Song(entry.path().to_owned()),
                Err(_) => Found::Song(path),
            });
        }));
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

    /// Where the browser opens. For a song that is the track list that the present one came from, if any.
    pub fn view_for(&self, purpose: &Purpose, status: &DeckStatus) -> View {
        let listed = status.path.as_deref().and_then(|song| self.track_list_with(song));
        match (purpose, listed, &self.preferences.export_folder) {
            (Purpose::Song, Some((view, _)), _) => view.clone(),
            (Purpose::ExportFolder, _, Some(folder)) => View::of_folder(folder.clone()),
            _ => View::of_folder(self.song_folder(status)),
        }
    }

    fn track_list_with(&self, song: &Path) -> Option<&(View, Vec<PathBuf>)> {
        self.track_list.as_ref().filter(|(_, songs)| songs.iter().any(|listed| listed == song))
    }

    fn song_folder(&self, status: &DeckStatus) -> PathBuf {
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
            let listed = self.track_list_with(&song).map(|(_, songs)| songs.clone());
            self.finding = Some(workers.start(move |reporter| {
                let folders = Folders::default();
                let files = neighbours(listed.unwrap_or_else(|| scan::siblings(&folders, &song)), &song, backwards);
                let entries =
                    files.iter().take_while(|_| !reporter.is_cancelled()).flat_map(|path| folders.entry(path));
                let mut songs = entries.filter(|entry| matches!(Kind::of(entry), Ok(Kind::Song)));
                if let Some(next) = songs.find(|song| Song::open_entry(&folders, song, &LoadOptions::default()).is_ok())
                {
                    reporter.report(Found::Song(next.path().to_owned()));
                }
            }));
        } else if let Some(demo) = playing_demo(&status) {
            let next = (demo + if backwards { DEMOS.len() - 1 } else { 1 }) % DEMOS.len();
            deck.request(Request::Load(DEMOS[next].sources()));
        }
    }
}

/// The other files, from the one after `song` (or before it) all the way round.
fn neighbours(mut files: Vec<PathBuf>, song: &Path, backwards: bool) -> Vec<PathBuf> {
    if backwards {
        files.reverse();
    }
    if let Some(own) = files.iter().position(|file| file == song) {
        files.rotate_left(own);
        files.remove(0);
    }
    files
}

fn playing_demo(status: &DeckStatus) -> Option<usize> {
    let name = &status.song.as_ref()?.sources().song.name;
    DEMOS.iter().position(|demo| demo.sources().song.name == *name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_go_round_in_counting_order() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["stage 10", "Stage 2", "stage 1", "boss", ".hidden"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let (song, paths) = (folder.path().join("Stage 2"), |names: [&str; 3]| names.map(|n| folder.path().join(n)));
        let around = |backwards| neighbours(scan::siblings(&Folders::default(), &song), &song, backwards);
        assert_eq!(around(false), paths(["stage 10", "boss", "stage 1"]));
        assert_eq!(around(true), paths(["stage 1", "boss", "stage 10"]));
    }
}
