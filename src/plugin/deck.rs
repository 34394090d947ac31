//! The instance's song, and the ways to change it. Never touched by the audio thread.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug_egui::RepaintNotifier;

use super::handover::{self, Inbox, Outbox, Rig};
pub use super::request::{Edit, Request};
use super::worker::{Worker, guarded};
use crate::engine::Checkpointer;
use crate::playback::Setting;
use crate::song::Song;
use crate::state::{SONG_FIELD, SavedSong};

const WINDOW_FIELD: &str = "window";

/// The persisted fields of a plugin's state: JSON text by key.
pub type Fields = BTreeMap<String, String>;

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

pub struct Deck {
    store: Arc<Store>,
    worker: Worker,
}

/// What the deck's callers share with its worker thread.
struct Store {
    /// Held while a rig is built, which keeps song and rate in step. Always locked before `contents`.
    outbox: Mutex<Outbox>,
    /// Held only briefly, so that the editor never waits.
    contents: Mutex<Contents>,
    repaint: RepaintNotifier,
    /// Counts the worker's rounds that left no checkpoints to build.
    #[cfg(test)]
    idle_rounds: std::sync::atomic::AtomicU64,
}

#[derive(Default)]
struct Contents {
    status: DeckStatus,
    requests: VecDeque<Request>,
    /// Counts the host's state loads. Each voids the requests that were made before it.
    era: u64,
    edit: Option<Edit>,
    is_closing: bool,
    /// Saved back as they are: the window's size, a later release's fields, and a song that could not be read.
    kept: Fields,
}

impl Deck {
    pub(super) fn new(repaint: RepaintNotifier) -> (Self, Inbox) {
        let (outbox, inbox) = handover::connected();
        let store = Arc::new(Store {
            outbox: Mutex::new(outbox),
            contents: Mutex::default(),
            repaint,
            #[cfg(test)]
            idle_rounds: 0.into(),
        });
        let (for_worker, mut checkpointer) = (Arc::clone(&store), None);
        (Self { store, worker: Worker::spawn(move || for_worker.work(&mut checkpointer)) }, inbox)
    }

    pub fn status(&self) -> DeckStatus {
        self.contents().status.clone()
    }

    /// Returns at once; requests are served in order on the worker thread. One that fails leaves the song as it is.
    pub fn request(&self, request: Request) {
        let mut contents = self.contents();
        if contents.requests.pop_back_if(|last| request.supersedes(last)).is_none() {
            contents.status.pending += 1;
        }
        contents.requests.push_back(request);
        self.worker.wake();
    }

    pub fn dismiss_error(&self) {
        self.contents().status.error = None;
    }

    /// The editor's size in logical pixels, as saved with the project.
    pub fn window_size(&self) -> Option<[u32; 2]> {
        serde_json::from_str(self.contents().kept.get(WINDOW_FIELD)?).ok()
    }

    pub fn set_window_size(&self, [width, height]: [u32; 2]) {
        self.contents().kept.insert(WINDOW_FIELD.into(), format!("[{width},{height}]"));
    }

    pub(super) fn take_edit(&self) -> Option<Edit> {
        self.contents().edit.take()
    }

    /// Sends the audio thread the song at this rate, unless it has it already.
    pub(super) fn set_rate(&self, rate: u32) {
        let mut outbox = lock(&self.store.outbox);
        if outbox.rate.replace(rate) != Some(rate) || outbox.has_failed() {
            let rig = rig_for(self.status().song.as_ref(), &outbox);
            outbox.send(rig.map_err(|error| self.store.fail(error)).unwrap_or_default());
        }
    }

    /// A project of the first release holds no guesses about the music, unless it `needs_analysis`.
    pub(super) fn save(&self, needs_analysis: bool) -> Fields {
        let (status, mut fields) = (self.status(), self.contents().kept.clone());
        if let Some(song) = status.song {
            let mut saved = SavedSong { sources: song.sources().clone(), path: status.path };
            if needs_analysis {
                // Such a project has no corrections either, so this is as it was guessed.
                saved.sources.analysis.get_or_insert_with(|| song.analysis().clone());
            }
            fields.entry(SONG_FIELD.into()).or_insert_with(|| saved.to_json());
        }
        fields
    }

    /// Loads on the calling thread, so that the very next block plays the song.
    pub(super) fn restore(&self, fields: &Fields) {
        let era = self.contents().begin_era(fields);
        let current = self.status().song;
        let restored = guarded(|| {
            let saved = fields.get(SONG_FIELD).map(|json| SavedSong::from_json(json)).transpose();
            let Some(SavedSong { sources, path }) = saved.map_err(|error| error.to_string())? else {
                return self.store.install(None, None, era, None);
            };
            // Hosts restore state to undo any change. The same song then plays on undisturbed, even with other clips
            // or sounds.
            let same = current.filter(|_| !lock(&self.store.outbox).has_failed());
            let same = same.and_then(|song| song.with_arrangements(sources.arrangements.clone()).ok());
            let same = same.map(|song| song.with_sounds_of(&sources)).filter(|song| *song.sources() == sources);
            let song = match same {
                Some(song) if !may_lack_an_outside_file(&song) => song,
                same => {
                    let loaded = Song::load(sources, Vec::new()).map_err(|error| error.to_string())?;
                    same.filter(|same| same.warnings() == loaded.warnings()).unwrap_or(loaded)
                }
            };
            self.store.install(Some(song), path, era, None)
        });
        self.contents().status.notice = restored.err();
        self.store.repaint.request_repaint();
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        lock(&self.store.contents)
    }

    /// Waits until every request has been served.
    #[cfg(test)]
    pub fn settle(&self) -> DeckStatus {
        while self.status().pending > 0 {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        self.status()
    }

    /// Waits until the worker has built the checkpoints that the last block asked for.
    #[cfg(test)]
    pub fn settle_checkpoints(&self) {
        let rounds = || self.store.idle_rounds.load(std::sync::atomic::Ordering::SeqCst);
        // The round that is under way may have begun before the request.
        let wanted = rounds() + 2;
        while rounds() < wanted {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    }
}

impl Drop for Deck {
    /// Leaves the worker nothing more to do than finish.
    fn drop(&mut self) {
        let mut contents = self.contents();
        contents.requests.clear();
        contents.is_closing = true;
    }
}

impl Store {
    /// One round of the worker.
    fn work(&self, checkpointer: &mut Option<Checkpointer>) {
        while let Some((request, before, era)) = self.next_request() {
            let (edit, path) = request.effect(before.path);
            let load = || request.load(before.song.as_ref()).map_err(|error| error.to_string());
            if let Err(error) = guarded(|| self.install(load()?, path, era, Some(edit))) {
                self.fail(error);
            }
            lock(&self.contents).status.pending -= 1;
            self.repaint.request_repaint();
        }

        let mut outbox = lock(&self.outbox);
        outbox.free_spent();
        if outbox.take_failure() {
            self.fail("Chipdeck has a fault in playing this song, and has stopped it; please report it".into());
        }
        if let Some(latest) = outbox.checkpointer.take() {
            *checkpointer = latest;
        }
        drop(outbox);

        // Checkpoints wait while the user does, and are of no use for a song that has been replaced.
        let is_needed_elsewhere = || {
            let is_replaced = self.outbox.try_lock().is_ok_and(|outbox| outbox.checkpointer.is_some());
            let contents = lock(&self.contents);
            is_replaced || contents.is_closing || !contents.requests.is_empty()
        };
        // Without checkpoints the song still plays, and only its locates are less exact.
        let has_more = guarded(|| Ok(checkpointer.as_mut().is_some_and(|it| it.work_until(is_needed_elsewhere))));
        if has_more.is_err() {
            *checkpointer = None;
        }
        #[cfg(test)]
        self.idle_rounds.fetch_add((has_more != Ok(true)).into(), std::sync::atomic::Ordering::SeqCst);
    }

    fn next_request(&self) -> Option<(Request, DeckStatus, u64)> {
        let mut contents = lock(&self.contents);
        Some((contents.requests.pop_front()?, contents.status.clone(), contents.era))
    }

    /// Makes `song` the one that is played, shown and saved, unless its `era` has passed.
    fn install(&self, song: Option<Song>, path: Option<PathBuf>, era: u64, edit: Option<Edit>) -> Result<(), String> {
        let mut outbox = lock(&self.outbox);
        let before = lock(&self.contents).status.song.clone().filter(|_| !outbox.has_failed());
        let rearranged =
            song.clone().filter(|song| before.is_some_and(|before| song.differs_only_in_clips_from(&before)));
        let rig = if rearranged.is_some() { None } else { rig_for(song.as_ref(), &outbox)? };
        let mut contents = lock(&self.contents);
        if contents.era == era {
            contents.settle_on(song, path);
            contents.edit = contents.edit.max(edit);
            drop(contents);
            match rearranged {
                Some(song) => outbox.rearrange(song),
                None => outbox.send(rig),
            }
        }
        Ok(())
    }

    fn fail(&self, error: String) {
        lock(&self.contents).status.error = Some(error);
        self.repaint.request_repaint();
    }
}

impl Contents {
    fn begin_era(&mut self, fields: &Fields) -> u64 {
        self.status.pending -= self.requests.drain(..).count();
        self.edit = None;
        // A preset says nothing of the window.
        let window = self.kept.remove_entry(WINDOW_FIELD);
        self.kept = window.into_iter().chain(fields.clone()).collect();
        self.era += 1;
        self.era
    }

    fn settle_on(&mut self, song: Option<Song>, path: Option<PathBuf>) {
        let DeckStatus { revision, pending, .. } = self.status;
        self.status = DeckStatus { song, path, revision: revision + 1, pending, error: None, notice: None };
        self.kept.remove(SONG_FIELD);
    }
}

/// A file that is kept by its path, as a SoundFont is, may have turned up since the song was loaded.
fn may_lack_an_outside_file(song: &Song) -> bool {
    !song.warnings().is_empty() && song.metadata().settings.iter().any(Setting::is_chosen_path)
}

fn rig_for(song: Option<&Song>, outbox: &Outbox) -> Result<Option<Rig>, String> {
    guarded(|| Ok(song.zip(outbox.rate).map(|(song, rate)| Rig::new(song, rate))))
}

/// Nothing that is guarded here can be left half changed by a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
