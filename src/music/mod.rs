//! What a musician would say of a song, worked out from its timeline alone.

mod key;

pub use key::Key;
