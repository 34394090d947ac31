//! The editor without a window, for the benchmark.

use std::path::Path;
use std::sync::Arc;

use egui::{Context, RawInput, Rect};
use nice_plug::context::gui::GuiContext;

use super::app::App;
use super::headless::Host;
use super::preferences::PreferencesFile;
use super::theme;
use crate::playback::MAX_STEMS;
use crate::plugin::deck::Request;
use crate::plugin::from_audio::{HostStatus, SCOPE_FRAMES};
use crate::plugin::shared::Shared;
use crate::song::Song;

/// The editor at its default size at its busiest: the whole song in view, playing, with sound on every stem.
pub struct PlayingEditor {
    app: App,
    context: Context,
    shared: Shared,
}

impl PlayingEditor {
    /// Preferences are kept in `scratch_folder`.
    pub fn new(song: &Song, scratch_folder: &Path) -> Self {
        let (shared, context) = (Shared::default(), Context::default());
        let mut app = App::new(shared.clone(), PreferencesFile::in_folder(scratch_folder));
        app.open(&context, GuiContext::new(Arc::new(Host::default())));
        shared.deck.request(Request::Load(song.sources().clone()));
        while app.is_busy() || shared.deck.status().pending > 0 {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        shared.from_audio.show_host(HostStatus { playing: true, bpm: Some(120.0), metre: None, sample_rate: 48_000 });
        let tone: Vec<f32> = (0..SCOPE_FRAMES).map(|frame| (frame as f32 / 17.0).sin() / 4.0).collect();
        (0..MAX_STEMS).for_each(|stem| shared.from_audio.show_audio(stem, tone.len(), Some([&tone, &tone])));
        Self { app, context, shared }
    }

    /// How many notes the timeline has to show for a song.
    pub fn notes_of(song: &Song) -> usize {
        song.timelines()[0].notes.len()
    }

    /// Moves the playhead on, lays out a frame and turns it into triangles. Returns the number of meshes.
    pub fn frame(&mut self) -> usize {
        self.shared.to_audio.seek(self.shared.to_audio.playhead() + 1.0);
        let screen_rect = Some(Rect::from_min_size(Default::default(), theme::DEFAULT_SIZE));
        let mut output = self.context.run_ui(RawInput { screen_rect, ..RawInput::default() }, |ui| self.app.show(ui));
        output.textures_delta.clear();
        self.context.tessellate(output.shapes, output.pixels_per_point).len()
    }
}
