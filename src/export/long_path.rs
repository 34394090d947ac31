//! Paths past Windows' limit of 260 characters.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf, Prefix};

/// The same place, spelt so that no limit applies. The standard library does this by itself, but `tempfile` hands
/// its paths to Windows as they are. A path of another system has no prefix, and stays as it is.
pub fn unlimited(path: &Path) -> PathBuf {
    let Ok(absolute) = std::path::absolute(path) else { return path.into() };
    let mut parts = absolute.components();
    let Some(Component::Prefix(prefix)) = parts.next() else { return path.into() };
    let start = match prefix.kind() {
        Prefix::Disk(_) => OsString::from_iter([r"\\?\".as_ref(), prefix.as_os_str()]),
        Prefix::UNC(server, share) => OsString::from_iter([r"\\?\UNC\".as_ref(), server, r"\".as_ref(), share]),
        _ => return path.into(),
    };
    parts.fold(start.into(), |path: PathBuf, part| path.join(part))
}

#[cfg(all(test, windows))]
mod tests {
    #[test]
    fn each_kind_of_path_gets_the_prefix_that_lifts_the_limit() {
        let unlimited = |path: &str| super::unlimited(path.as_ref()).into_os_string();
        assert_eq!(unlimited(r"C:\music/old\..\mix.wav"), r"\\?\C:\music\mix.wav");
        assert_eq!(unlimited(r"\\server\share\mix.wav"), r"\\?\UNC\server\share\mix.wav");
        assert_eq!(unlimited(r"\\?\C:\mix.wav"), r"\\?\C:\mix.wav");
        assert_eq!(unlimited("mix.wav"), &*format!(r"\\?\{}\mix.wav", std::env::current_dir().unwrap().display()));
    }
}
