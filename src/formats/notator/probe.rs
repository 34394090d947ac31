//! Tells a Notator song from other files, as the loader does.

pub fn probe(start: &[u8]) -> bool {
    super::file::is_song(start)
}
