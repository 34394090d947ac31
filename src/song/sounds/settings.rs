//! How a song's sources hold its swaps and edits: two settings for each instrument, and the files that they name.

use std::path::Path;

use crate::input::{Fault, File, Folders, LoadError, SettingValues};
use crate::music::corrections::numbered;
use crate::playback::InstrumentId;
use crate::song::Sources;

/// With a number after it: the number of another instrument, or the name of one of [`Sources::instrument_files`].
const SWAP: &str = "instrument";
/// With a number after it: [`Edits`](crate::playback::timbre::Edits) of the sound after any swap.
const EDIT: &str = "instrument-edit";

/// Stands between a file's name and the number of one of its voices.
const VOICE_MARK: char = '@';

pub fn swap_key(instrument: InstrumentId) -> String {
    numbered(SWAP, instrument.into())
}

pub fn edit_key(instrument: InstrumentId) -> String {
    numbered(EDIT, instrument.into())
}

/// The name in one of our keys, and its instrument.
fn split(key: &str) -> Option<(&str, InstrumentId)> {
    let (name, number) = key.rsplit_once('-').filter(|(name, _)| [SWAP, EDIT].contains(name))?;
    Some((name, number.parse::<InstrumentId>().ok()?.checked_sub(1)?)).filter(|it| numbered(name, it.1.into()) == key)
}

fn is_key(key: &str) -> bool {
    split(key).is_some()
}

/// Those of a song with this many instruments.
pub fn keys(instruments: usize) -> impl Iterator<Item = String> {
    (0..).take(instruments).flat_map(|instrument| [swap_key(instrument), edit_key(instrument)])
}

/// One of our keys with `N` for its number.
pub fn pattern(key: &str) -> Option<String> {
    split(key).map(|(name, _)| format!("{name}-N"))
}

/// Whether a swap's value is meant as an instrument's number, be it a good one or not.
pub fn is_number(value: &str) -> bool {
    value.trim().chars().all(|character| character.is_ascii_digit() || character == '-')
}

/// `bank.opm@12` as its two parts.
fn split_voice(value: &str) -> Option<(&str, u8)> {
    let (name, voice) = value.rsplit_once(VOICE_MARK)?;
    Some((name, voice.parse().ok()?))
}

/// What the settings say of one instrument.
#[derive(Clone, PartialEq)]
pub struct Asked {
    pub swap: Option<String>,
    /// The file that `swap` names, and a voice of it.
    pub file: Option<(File, Option<u8>)>,
    pub edits: Option<String>,
}

impl Asked {
    pub fn of(sources: &Sources, instrument: InstrumentId) -> Option<Self> {
        let [swap, edits] = [swap_key(instrument), edit_key(instrument)].map(|key| sources.settings.get(&key).cloned());
        let file = swap.as_deref().and_then(|value| sources.named_file(value));
        (swap.is_some() || edits.is_some()).then(|| Self { file: file.map(|it| (it.0.clone(), it.1)), swap, edits })
    }
}

/// All of a song's swaps and edits.
#[derive(PartialEq)]
pub struct Changes {
    settings: SettingValues,
    files: Vec<File>,
}

impl Changes {
    /// Follows a changed setting that has put each instrument at one of `places`, among `count`. The changes of one that
    /// is gone wait for it, if no other has its number.
    pub fn moved(self, places: &[Option<usize>], count: usize) -> Self {
        let place = |old: usize| places.get(old).copied().unwrap_or(Some(old)).or((old >= count).then_some(old));
        let moved = |(key, value): (String, String)| {
            let (name, instrument) = split(&key)?;
            let source = value.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let value = match source.filter(|_| name == SWAP) {
                Some(source) => (place(source)? + 1).to_string(),
                None => value,
            };
            Some((numbered(name, place(instrument.into())?), value))
        };
        Self { settings: self.settings.into_iter().filter_map(moved).collect(), ..self }
    }
}

impl Sources {
    /// Gives an instrument another's number, a held file's name, or with `None` its own sound. Its edits go.
    pub fn swap(&mut self, instrument: InstrumentId, value: Option<String>) {
        self.settings.remove(&edit_key(instrument));
        self.settings.remove(&swap_key(instrument));
        self.settings.extend(value.map(|value| (swap_key(instrument), value)));
        self.drop_unused_instrument_files();
    }

    /// The same with a file from disk, which is held from now on.
    pub fn swap_in(&mut self, instrument: InstrumentId, path: &Path) -> Result<(), LoadError> {
        let file = File::read(path).map_err(|fault| LoadError::at(path, fault))?;
        self.swap(instrument, None);
        let name = self.hold(file);
        self.swap(instrument, Some(name));
        Ok(())
    }

    /// The value that swaps in another voice of an instrument's file.
    pub fn other_voice(&self, instrument: InstrumentId, voice: u8) -> Option<String> {
        let (file, _) = self.named_file(self.settings.get(&swap_key(instrument))?)?;
        Some(format!("{}{VOICE_MARK}{voice}", file.name))
    }

    /// Reads the files of swaps that a caller has given as paths. Those of a saved state are never read.
    pub(in crate::song) fn read_instrument_files(&mut self, folders: &Folders) -> Result<(), LoadError> {
        let is_path =
            |(key, value): &(&String, &String)| split(key).is_some_and(|it| it.0 == SWAP) && !is_number(value);
        for (key, value) in self.settings.clone().iter().filter(is_path) {
            let read = |path: &str| folders.entry(Path::new(path)).and_then(|entry| entry.read());
            let named = |fault: Fault| LoadError::at(Path::new(value), fault);
            let held = match (read(value), split_voice(value)) {
                (Err(_), Some((path, voice))) => {
                    format!("{}{VOICE_MARK}{voice}", self.hold(read(path).map_err(named)?))
                }
                (file, _) => self.hold(file.map_err(named)?),
            };
            self.settings.insert(key.clone(), held);
        }
        Ok(())
    }

    pub fn has_sound_changes(&self) -> bool {
        self.settings.keys().any(|key| is_key(key))
    }

    pub(in crate::song) fn take_sound_changes(&mut self) -> Changes {
        let settings = self.settings.extract_if(.., |key, _| is_key(key)).collect();
        Changes { settings, files: std::mem::take(&mut self.instrument_files) }
    }

    pub(super) fn set_sound_changes(&mut self, Changes { settings, files }: Changes) {
        self.take_sound_changes();
        self.settings.extend(settings);
        self.instrument_files = files;
        self.drop_unused_instrument_files();
    }

    fn drop_unused_instrument_files(&mut self) {
        let swaps = self.settings.iter().filter(|(key, _)| is_key(key));
        let used: Vec<String> = swaps.filter_map(|(_, value)| Some(self.named_file(value)?.0.name.clone())).collect();
        self.instrument_files.retain(|file| used.contains(&file.name));
    }

    fn named_file(&self, value: &str) -> Option<(&File, Option<u8>)> {
        let find = |name: &str| self.instrument_files.iter().find(|file| file.name == name);
        let voice = || split_voice(value).and_then(|(name, voice)| Some((find(name)?, Some(voice))));
        find(value).map(|file| (file, None)).or_else(voice)
    }

    /// Returns the name under which the file is held: its own, unless that could be taken for something else.
    fn hold(&mut self, file: File) -> String {
        let name = |count: u32| if count == 1 { file.name.clone() } else { format!("{} ({count})", file.name) };
        let is_free = |name: &String| {
            let is_taken = self.instrument_files.iter().any(|held| held.name == *name && held.bytes != file.bytes);
            !is_taken && !is_number(name) && split_voice(name).is_none()
        };
        let name = (1..).map(name).find(is_free).unwrap_or_default();
        if self.named_file(&name).is_none() {
            self.instrument_files.push(File::new(&name, file.bytes));
        }
        name
    }
}
