//! What a musician would say of a song: its beat, bars, sections, key and roles. It is all guessed from the notes that
//! the driver plays, with what the format knows as further evidence, and the user can correct any of it.

mod alignment;
mod analysis;
mod bar_lines;
mod bars;
mod beat;
pub mod corrections;
mod countings;
mod downbeats;
mod form;
mod grid;
mod key;
mod likeness;
mod piece;
mod recurrence;
mod roles;
mod sections;
#[cfg(test)]
mod tests;

pub use alignment::{Align, Alignment};
pub use analysis::{Analysis, Form};
pub use bars::{Bar, Bars, time_signature};
pub use countings::Countings;
pub use key::Key;
pub use piece::{Landmarks, Piece};
pub use roles::Role;
pub use sections::{Section, Sections};

/// Saves a type as the text that `--set` takes for it, so that a saved value is checked just as a typed one is.
macro_rules! saved_as_text {
    ($type:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

saved_as_text!(Bars);
saved_as_text!(Key);
saved_as_text!(Role);
saved_as_text!(Sections);
