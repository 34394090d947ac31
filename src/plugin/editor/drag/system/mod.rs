//! Hands files of one folder to the window system's drag and drop, which baseview only receives.
//!
//! Each system has a `Window`, made of the editor's handle, whose `carry` begins a drag if the left button is still down.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;

pub use native::Window;

use crate::plugin::editor::tasks::Task;

/// What has become of files that were offered.
pub enum Carried {
    /// The button was up already.
    TooLate,
    /// If a thread of ours runs the drag, dropping its task calls the drag off.
    Begun(Option<Task<()>>),
}
