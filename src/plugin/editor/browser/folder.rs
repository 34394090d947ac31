//! Places to start from, and paths as people type them.

use std::path::{Path, PathBuf};

pub struct Place {
    pub name: String,
    pub path: PathBuf,
    pub is_drive: bool,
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
    let listed = mount_points.into_iter().flat_map(|folder: String| std::fs::read_dir(folder).into_iter().flatten());
    let shown = listed.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut drives: Vec<PathBuf> = shown.map(|entry| entry.path()).chain(["/".into()]).collect();
    drives.sort();
    drives
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn pasted_paths_are_understood() {
        let typed = |text| typed_path(text, Path::new("/music/jazz"));
        assert_eq!(typed(" \"/a b/c.psm\"\n"), Path::new("/a b/c.psm"));
        assert_eq!(typed("file:///a%20b/%E6%9B%B2%.M"), Path::new("/a b/曲%.M"));
        assert_eq!(typed("../pinball"), Path::new("/music/pinball"));
        assert_eq!(typed("~/songs"), home().join("songs"));
    }
}
