//! The browser's dealings with the file system. All of it may be slow, so all of it runs on workers.

use std::io;
use std::path::{Path, PathBuf};

use crate::input::Fault;
use crate::plugin::editor::tasks::Reporter;
use crate::plugin::editor::wording;
use crate::song::{LoadOptions, Song, has_song_extension};

/// Bigger files are not read unasked: in a music folder they are recordings. They still open when chosen.
const MAX_SCANNED_BYTES: u64 = 8 << 20;

#[derive(Clone)]
pub struct Item {
    pub path: PathBuf,
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Folder,
    /// A file that has not been looked into.
    Unread,
    Song {
        title: String,
        format: String,
        seconds: f64,
    },
    /// A song that cannot be played, and why.
    Damaged(String),
    Other,
}

pub struct Place {
    pub name: String,
    pub path: PathBuf,
    pub is_drive: bool,
}

pub enum Finding {
    Listing {
        folder: PathBuf,
        items: io::Result<Vec<Item>>,
    },
    /// What the listing's item of this index turned out to be.
    Identified(usize, Kind),
    /// The path is a file's, not a folder's.
    File(PathBuf),
}

/// Lists a folder and then, if asked to, looks into each file.
pub fn scan(path: PathBuf, finds_songs: bool, reporter: &Reporter<Finding>) {
    if path.is_file() {
        return reporter.report(Finding::File(path));
    }
    let items = list(&path);
    let listed = items.iter().flatten().cloned().enumerate();
    let unread: Vec<_> = listed.filter(|(_, item)| finds_songs && item.kind == Kind::Unread).collect();
    reporter.report(Finding::Listing { folder: path, items });
    for (index, item) in unread.into_iter().take_while(|_| !reporter.is_cancelled()) {
        reporter.report(Finding::Identified(index, identify(&item.path)));
    }
}

/// Folders, then files, each in the order that people count in. Hidden ones are left out.
fn list(folder: &Path) -> io::Result<Vec<Item>> {
    let item = |entry: std::fs::DirEntry| {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        let kind = match std::fs::metadata(&path).ok().filter(|_| !name.starts_with('.'))? {
            metadata if metadata.is_dir() => Kind::Folder,
            metadata if metadata.is_file() && metadata.len() <= MAX_SCANNED_BYTES => Kind::Unread,
            _ => Kind::Other,
        };
        Some(Item { path, name, kind })
    };
    let mut items: Vec<Item> = std::fs::read_dir(folder)?.flatten().filter_map(item).collect();
    items.sort_by_cached_key(|item| (item.kind != Kind::Folder, counting_order(&item.name), item.name.clone()));
    Ok(items)
}

/// A key that puts "Stage 2" before "stage 10".
fn counting_order(name: &str) -> String {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    runs.map(|run| if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>20}") } else { run }).collect()
}

fn identify(path: &Path) -> Kind {
    match Song::open(path, &LoadOptions::default()) {
        Ok(song) => Kind::Song {
            title: song.metadata().title.clone(),
            format: wording::format(&song),
            seconds: song.timelines()[0].seconds(),
        },
        // A file that is named like a song is listed with the reason why it is none.
        Err(error)
            if matches!(error.fault, Fault::Foreign(_) | Fault::Unrecognised(_)) && !has_song_extension(path) =>
        {
            Kind::Other
        }
        Err(error) => Kind::Damaged(error.fault.to_string()),
    }
}

/// The other files of a song's folder that may be songs, from the one after it (or before it) all the way round.
pub fn neighbours(song: &Path, backwards: bool) -> Vec<PathBuf> {
    let items = song.parent().and_then(|folder| list(folder).ok()).unwrap_or_default();
    let mut files: Vec<PathBuf> =
        items.into_iter().filter(|item| item.kind == Kind::Unread || item.path == song).map(|item| item.path).collect();
    if backwards {
        files.reverse();
    }
    if let Some(own) = files.iter().position(|file| file == song) {
        files.rotate_left(own);
        files.remove(0);
    }
    files
}

pub fn home() -> PathBuf {
    std::env::home_dir().unwrap_or_else(|| "/".into())
}

/// A path as typed or pasted: perhaps quoted, a `file://` address, from `~`, or relative to `folder`.
pub fn typed_path(text: &str, folder: &Path) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let text = text.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" }).map_or(text.into(), unescape);
    let path = Path::new(&text).strip_prefix("~").map_or_else(|_| folder.join(&text), |rest| home().join(rest));
    path.components().fold(PathBuf::new(), |mut tidy, part| {
        match part {
            std::path::Component::ParentDir => _ = tidy.pop(),
            part => tidy.push(part),
        }
        tidy
    })
}

/// Undoes an address's percent escapes.
fn unescape(address: &str) -> String {
    let mut pieces = address.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The user's usual folders, then the drives.
pub fn places() -> Vec<Place> {
    let user = directories::UserDirs::new();
    let usual = user.iter().flat_map(|user| {
        let folders = [Some(user.home_dir()), user.desktop_dir(), user.download_dir(), user.audio_dir()];
        ["Home", "Desktop", "Downloads", "Music"].into_iter().zip(folders)
    });
    let usual = usual.filter_map(|(name, path)| Some(Place { name: name.into(), path: path?.into(), is_drive: false }));
    let drives = drives().into_iter().map(|path| {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        Place { name: if name == "/" { "Computer".into() } else { name }, path, is_drive: true }
    });
    usual.chain(drives).filter(|place| place.path.is_dir()).collect()
}

fn drives() -> Vec<PathBuf> {
    if cfg!(windows) {
        return ('A'..='Z').map(|letter| format!("{letter}:\\").into()).collect();
    }
    let user = std::env::var("USER").unwrap_or_default();
    let mount_points = ["/Volumes".into(), format!("/media/{user}"), format!("/run/media/{user}"), "/mnt".into()];
    let mounted = mount_points.into_iter().flat_map(|folder: String| list(Path::new(&folder)).unwrap_or_default());
    ["/".into()].into_iter().chain(mounted.map(|item| item.path)).collect()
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
        assert_eq!(neighbours(&song, false), paths(["stage 10", "boss", "stage 1"]));
        assert_eq!(neighbours(&song, true), paths(["stage 1", "boss", "stage 10"]));
    }

    #[test]
    #[cfg(unix)]
    fn pasted_paths_are_understood() {
        let typed = |text| typed_path(text, Path::new("/music/jazz"));
        assert_eq!(typed(" \"/a b/c.psm\"\n"), Path::new("/a b/c.psm"));
        assert_eq!(typed("file:///a%20b/%E6%9B%B2%.M"), Path::new("/a b/曲%.M"));
        assert_eq!(typed("../pinball"), Path::new("/music/pinball"));
        assert_eq!(typed("~/songs"), home().join("songs"));
    }
}
