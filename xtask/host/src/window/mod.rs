//! A window for an editor to open in, and a user at it. The input is the window system's own, as a device's would be.
//!
//! As in a DAW, the editor's parent lies within the window that listens for keys.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;
#[cfg_attr(target_os = "linux", path = "gtk_target.rs")]
#[cfg_attr(windows, path = "ole_target.rs")]
mod target;

pub use system::Window;
pub use target::{can_receive_drops, receive_a_drop};

/// The keys that the user has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for its key")]
pub enum Key {
    Space,
    A,
    Four,
    Enter,
    Escape,
    F9,
}

impl Key {
    const ALL: [Self; 6] = [Self::Space, Self::A, Self::Four, Self::Enter, Self::Escape, Self::F9];
}

/// A button of the mouse.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each is named for its button")]
pub enum Button {
    Left,
    Right,
}
