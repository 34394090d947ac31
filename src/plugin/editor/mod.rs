//! The editor. It knows no format: it draws a song's metadata, timelines, warnings and settings.

mod app;
mod automation;
mod banners;
mod browser;
mod correct;
mod drag;
mod export;
mod fonts;
mod guard;
mod header;
#[cfg(any(test, feature = "internals"))]
mod headless;
mod home;
mod key_capture;
mod layout;
mod library;
mod panels;
mod parameter_bar;
#[cfg(feature = "internals")]
mod playing;
mod preferences;
mod scene;
mod score;
mod sound;
mod status_bar;
mod tasks;
#[cfg(test)]
mod tests;
mod theme;
mod tracks;
mod widgets;
mod window;
mod wording;

#[cfg(feature = "internals")]
pub use playing::PlayingEditor;
pub use window::{Window, create};
