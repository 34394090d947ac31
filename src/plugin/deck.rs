//! The instance's song, and the ways to change it. Never touched by the audio thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug_egui::RepaintNotifier;

use super::worker::Worker;
use crate::input::LoadError;
use crate::playback::SettingKind;
use crate::song::{LoadOptions, Song, Sources};

/// What the editor shows of the deck.
#[derive(Clone, Default)]
pub struct DeckStatus {
    pub song: Option<Song>,
    /// Where the song came from. The file may be long gone.
    pub path: Option<PathBuf>,
    /// Goes up whenever `song` changes.
    pub revision: u64,
    /// Requests that have not finished yet.
    pub pending: usize,
    /// Why the last request failed.
    pub error: Option<String>,
    /// Why the project's saved song cannot be played. It is saved back untouched until the user loads another.
    pub notice: Option<String>,
}

pub enum Request {
    Open(PathBuf),
    /// Loads a song from memory, such as a demo.
    Load(Sources),
    /// Gives a setting a value, or with `None` its default.
    Set {
        key: String,
        value: Option<String>,
    },
    /// Adds a companion file.
    Supply(PathBuf),
    Unload,
}

/// A change by the user that the host has not been told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edit {
    SameSong,
    OtherSong,
}

pub struct Deck {
    shared: Arc<Shared>,
    worker: Worker<Request>,
}

struct Shared {
    contents: Mutex<Contents>,
    repaint: RepaintNotifier,
}

#[derive(Default)]
struct Contents {
    status: DeckStatus,
    edit: Option<Edit>,
    window_size: Option<[u32; 2]>,
}

impl Deck {
    pub(super) fn new(repaint: RepaintNotifier) -> Self {
        let shared = Arc::new(Shared { contents: Mutex::default(), repaint });
        let for_worker = Arc::clone(&shared);
        Self { shared, worker: Worker::spawn(move |request| for_worker.serve(request)) }
    }

    pub fn status(&self) -> DeckStatus {
        self.shared.lock().status.clone()
    }

    /// Returns at once; requests are served in order on the worker thread. One that fails leaves the song as it is.
    pub fn request(&self, request: Request) {
        self.shared.lock().status.pending += 1;
        self.worker.send(request);
    }

    pub fn dismiss_error(&self) {
        self.shared.lock().status.error = None;
    }

    /// The editor's size in logical pixels, as saved with the project.
    pub fn window_size(&self) -> Option<[u32; 2]> {
        self.shared.lock().window_size
    }

    pub fn set_window_size(&self, size: [u32; 2]) {
        self.shared.lock().window_size = Some(size);
    }

    pub(super) fn take_edit(&self) -> Option<Edit> {
        self.shared.lock().edit.take()
    }

    /// Waits until every request has been served.
    #[cfg(test)]
    pub fn settle(&self) -> DeckStatus {
        while self.status().pending > 0 {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        self.status()
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self, request: Request) {
        let before = self.lock().status.clone();
        let (edit, path) = match &request {
            Request::Open(path) => (Edit::OtherSong, Some(path.clone())),
            Request::Load(_) | Request::Unload => (Edit::OtherSong, None),
            Request::Set { .. } | Request::Supply(_) => (Edit::SameSong, before.path),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| request.apply(before.song.as_ref())));
        let mut contents = self.lock();
        contents.status.pending -= 1;
        match outcome {
            Ok(Ok(song)) => {
                let DeckStatus { revision, pending, .. } = contents.status;
                contents.status = DeckStatus { song, path, revision: revision + 1, pending, error: None, notice: None };
                contents.edit = contents.edit.max(Some(edit));
            }
            Ok(Err(error)) => contents.status.error = Some(error.to_string()),
            Err(_) => contents.status.error = Some("Chipdeck failed while loading this song".into()),
        }
        self.repaint.request_repaint();
    }
}

impl Request {
    fn apply(self, current: Option<&Song>) -> Result<Option<Song>, LoadError> {
        let sources = match (self, current.map(|song| song.sources().clone())) {
            (Self::Open(path), _) => return Song::open(path, &carried_over(current)).map(Some),
            (Self::Load(sources), _) => sources,
            (Self::Set { key, value }, Some(mut sources)) => {
                match value {
                    Some(value) => sources.settings.insert(key, value),
                    None => sources.settings.remove(&key),
                };
                sources
            }
            (Self::Supply(path), Some(mut sources)) => {
                sources.supply(&path)?;
                sources
            }
            (Self::Unload, _) | (_, None) => return Ok(None),
        };
        Song::load(sources, Vec::new()).map(Some)
    }
}

/// A SoundFont serves the next song too. All other settings describe the song that they were made for.
fn carried_over(song: Option<&Song>) -> LoadOptions {
    let settings = song.into_iter().flat_map(|song| &song.metadata().settings);
    let paths = settings.filter(|setting| setting.kind == SettingKind::Path && setting.is_set);
    paths.fold(LoadOptions::default(), |options, setting| options.set(&setting.key, &setting.value))
}
