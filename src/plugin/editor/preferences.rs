//! What the editor remembers across projects: recent songs and the last export folder.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const MAX_RECENT: usize = 12;
const MAX_FILE_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The latest first.
    pub recent: Vec<RecentSong>,
    pub export_folder: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecentSong {
    pub path: PathBuf,
    pub title: String,
    pub format: String,
}

impl Preferences {
    pub fn add_recent(&mut self, song: RecentSong) {
        self.recent.retain(|earlier| earlier.path != song.path);
        self.recent.insert(0, song);
        self.recent.truncate(MAX_RECENT);
    }
}

/// Where preferences are kept. All instances share the file.
#[derive(Clone)]
pub struct PreferencesFile(Option<PathBuf>);

impl PreferencesFile {
    /// The file in the user's configuration folder, or in `CHIPDECK_CONFIG_DIR`.
    pub fn of_user() -> Self {
        let usual = || directories::BaseDirs::new().map(|folders| folders.config_dir().join("chipdeck"));
        let folder = std::env::var_os("CHIPDECK_CONFIG_DIR").map(PathBuf::from).or_else(usual);
        folder.map_or(Self(None), |folder| Self::in_folder(&folder))
    }

    pub fn in_folder(folder: &Path) -> Self {
        Self(Some(folder.join("editor.json")))
    }

    /// A missing or damaged file reads as empty.
    pub fn read(&self) -> Preferences {
        self.json().and_then(|json| serde_json::from_value(json).ok()).unwrap_or_default()
    }

    /// Changes what the file holds now, so that other instances' changes survive. A newer version's file is left alone.
    pub fn update(&self, change: impl FnOnce(&mut Preferences)) -> io::Result<()> {
        let is_newer = self.json().and_then(|json| json["version"].as_u64()) > Some(VERSION.into());
        let Some(path) = self.0.as_ref().filter(|_| !is_newer) else { return Ok(()) };
        let mut preferences = self.read();
        change(&mut preferences);
        let mut json = serde_json::to_value(preferences)?;
        json["version"] = VERSION.into();

        let path = &crate::export::long_path::unlimited(path);
        let folder = path.parent().unwrap_or(path);
        std::fs::create_dir_all(folder)?;
        let mut draft = tempfile::NamedTempFile::new_in(folder)?;
        writeln!(draft, "{json:#}")?;
        draft.persist(path)?;
        Ok(())
    }

    fn json(&self) -> Option<serde_json::Value> {
        let file = std::fs::File::open(self.0.as_ref().filter(|path| path.is_file())?).ok()?;
        serde_json::from_reader(io::BufReader::new(file.take(MAX_FILE_BYTES))).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(file: &PreferencesFile, name: &str) {
        let song = RecentSong { path: name.into(), title: name.into(), format: "PSM".into() };
        file.update(|preferences| preferences.add_recent(song)).unwrap();
    }

    fn titles(file: &PreferencesFile) -> Vec<String> {
        file.read().recent.into_iter().map(|song| song.title).collect()
    }

    #[test]
    fn recent_songs_are_latest_first_without_repeats_and_bounded() {
        let folder = tempfile::tempdir().unwrap();
        let file = PreferencesFile::in_folder(&folder.path().join("not made yet"));
        ["a", "b", "a"].iter().for_each(|name| add(&file, name));
        assert_eq!(titles(&file), ["a", "b"]);
        (0..20).for_each(|number| add(&file, &number.to_string()));
        assert_eq!(titles(&file).len(), MAX_RECENT);
    }

    #[test]
    fn a_damaged_file_reads_as_empty_and_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let file = PreferencesFile::in_folder(folder.path());
        for damage in [&b"{\"version\": 1, \"rec"[..], b"\xff\0", b"[]", b"{\"recent\": 7}"] {
            std::fs::write(folder.path().join("editor.json"), damage).unwrap();
            assert_eq!(file.read(), Preferences::default());
            add(&file, "a");
            assert_eq!(titles(&file), ["a"]);
        }
    }

    #[test]
    fn a_newer_file_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let (path, newer) = (folder.path().join("editor.json"), r#"{"version": 2, "theme": "light"}"#);
        std::fs::write(&path, newer).unwrap();
        add(&PreferencesFile::in_folder(folder.path()), "a");
        assert_eq!(std::fs::read_to_string(path).unwrap(), newer);
    }
}
