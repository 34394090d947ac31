//! Tells a WYZ project or module from other files, as the loader does.

pub fn probe(start: &[u8]) -> bool {
    super::project::has_song_root(start) || !matches!(super::recognise::module(start), Ok(None))
}
