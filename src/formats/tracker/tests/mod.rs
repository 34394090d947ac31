//! Sequencing and sound are compared with their references in `tests/python`.

mod corpus;
mod damage;
mod events;

use std::path::Path;

use crate::input::LoadError;
use crate::song::{LoadOptions, Song};

fn our_song(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/songs").join(name)).unwrap()
}

fn open(bytes: &[u8]) -> Result<Song, LoadError> {
    Song::from_bytes("song", bytes, &LoadOptions::default())
}
