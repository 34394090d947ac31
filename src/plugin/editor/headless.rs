//! The editor without a window or a DAW, for tests and the benchmark.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use egui::{Context, RawInput, Rect};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

use super::app::App;
use super::preferences::PreferencesFile;
use super::theme;
use crate::playback::MAX_STEMS;
use crate::plugin::deck::Request;
use crate::plugin::handle::Handle;
use crate::plugin::monitor::{HostStatus, SCOPE_FRAMES};
use crate::song::Song;

/// A host that applies parameter changes at once, and notes each call, as in `begin Gain`.
#[derive(Default)]
pub(super) struct Host {
    calls: Mutex<Vec<String>>,
}

impl Host {
    #[cfg(test)]
    pub fn take_calls(&self) -> Vec<String> {
        std::mem::take(&mut self.calls.lock().unwrap())
    }

    /// # Safety
    /// `param` must point to a live parameter.
    unsafe fn note(&self, call: &str, param: ParamPtr) {
        // SAFETY: as the caller promises.
        let name = unsafe { param.name() };
        self.calls.lock().unwrap_or_else(PoisonError::into_inner).push(format!("{call} {name}"));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        // SAFETY: the trait's caller vouches for the pointer.
        unsafe { self.note("begin", param) }
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        // SAFETY: the trait's caller vouches for the pointer.
        unsafe {
            self.note("set", param);
            param._internal_set_normalized_value(normalized);
        }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        // SAFETY: the trait's caller vouches for the pointer.
        unsafe { self.note("end", param) }
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor leaves the saved state to the deck")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor leaves the saved state to the deck")
    }

    fn request_restart(&self) {}
}

/// The editor at its default size at its busiest: the whole song in view, playing, with sound on every stem.
pub struct PlayingEditor {
    app: App,
    context: Context,
    handle: Handle,
}

impl PlayingEditor {
    /// Preferences are kept in `scratch_folder`.
    pub fn new(song: &Song, scratch_folder: &Path) -> Self {
        let (handle, context) = (Handle::default(), Context::default());
        let mut app = App::new(handle.clone(), PreferencesFile::in_folder(scratch_folder));
        app.open(&context, GuiContext::new(Arc::new(Host::default())));
        handle.deck.request(Request::Load(song.sources().clone()));
        while app.is_busy() || handle.deck.status().pending > 0 {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        handle.monitor.show_host(HostStatus { playing: true, bpm: Some(120.0), metre: None, sample_rate: 48_000 });
        let tone: Vec<f32> = (0..SCOPE_FRAMES).map(|frame| (frame as f32 / 17.0).sin() / 4.0).collect();
        (0..MAX_STEMS).for_each(|stem| handle.monitor.show_audio(stem, tone.len(), Some([&tone, &tone])));
        Self { app, context, handle }
    }

    /// How many notes the timeline has to show for a song.
    pub fn notes_of(song: &Song) -> usize {
        song.timelines()[0].notes.len()
    }

    /// Moves the playhead on, lays out a frame and turns it into triangles. Returns the number of meshes.
    pub fn frame(&mut self) -> usize {
        self.handle.remote.seek(self.handle.remote.playhead() + 1.0);
        let screen_rect = Some(Rect::from_min_size(Default::default(), theme::DEFAULT_SIZE));
        let mut output = self.context.run_ui(RawInput { screen_rect, ..RawInput::default() }, |ui| self.app.show(ui));
        output.textures_delta.clear();
        self.context.tessellate(output.shapes, output.pixels_per_point).len()
    }
}
