//! The editor as the plugin framework sees it: a window that opens, closes and is resized.

use egui::{Context, CursorIcon, Pos2, Rect, Role, Sense, Stroke, Ui, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, create_egui_editor,
};
use raw_window_handle::HasWindowHandle;

use super::app::App;
use super::guard::GuardedApp;
use super::preferences::PreferencesFile;
use super::theme::{self, DEFAULT_SIZE, SMALLEST_SIZE};
use super::widgets::about;
use super::{drag, key_capture};
use crate::plugin::patches;
use crate::plugin::shared::Shared;

const LARGEST_SIZE: Vec2 = vec2(5120.0, 2880.0);

pub struct Window {
    app: GuardedApp,
    shared: Shared,
    /// The size that the window has. Where the project's differs, the project was loaded since.
    size: Vec2,
}

pub fn create(shared: Shared) -> Option<EguiEditor<Window>> {
    let logical = |size: Vec2| LogicalSize::new(size.x, size.y);
    let hint = ResizeHint::resizable().with_min_logical_size(logical(SMALLEST_SIZE));
    let settings = EguiNiceSettings::new().with_tile("Chipdeck").with_resize_hint(hint);
    let repaint = shared.from_audio.repaint_notifier();
    let app = GuardedApp::new(App::new(shared.clone(), PreferencesFile::of_user()));
    let window = Window { app, shared: shared.clone(), size: DEFAULT_SIZE };
    let editor = create_egui_editor(EguiEditorState::from_size(logical(DEFAULT_SIZE), 1.0), repaint, settings, window)?;
    Some(patches::with_opening_size(editor, move || saved_size(&shared).map(|size| logical(size).into())))
}

fn saved_size(shared: &Shared) -> Option<Vec2> {
    let [width, height] = shared.deck.window_size()?;
    Some(vec2(width as f32, height as f32).clamp(SMALLEST_SIZE, LARGEST_SIZE))
}

impl NiceEguiApp for Window {
    fn build(&mut self, context: Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        frame.set_key_capture(KeyCapture::IgnoreAll);
        self.app.open(&context, host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some(size) = saved_size(&self.shared).filter(|&size| size != self.size) {
            self.size = size;
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
        let handle = frame.baseview_window().window_handle().ok();
        self.app.set_window(handle.and_then(|handle| drag::Window::new(handle.as_raw())));
        self.app.show(ui);
        resize_corner(ui);
        frame.set_key_capture(key_capture::take(ui));
    }

    fn resized(&mut self, size: WindowSize) {
        let size =
            vec2(size.logical.width as f32, size.logical.height as f32).round().clamp(SMALLEST_SIZE, LARGEST_SIZE);
        // Opening reports the size that the window already had, which must not replace a project's.
        if size != self.size {
            self.size = size;
            self.shared.deck.set_window_size([size.x as u32, size.y as u32]);
        }
    }

    fn editor_closed(&mut self) {
        self.app.close();
    }
}

/// For hosts whose plugin windows have no border to drag.
fn resize_corner(ui: &Ui) {
    let corner = ui.content_rect().max;
    let grip = Rect::from_min_max(corner - Vec2::splat(16.0), corner);
    let response = about("Resize", "").interact(ui, grip, Role::Splitter, Sense::DRAG);
    // There is no delta in the frame in which the pointer leaves the window, or is released.
    let has_moved = |pointer: &Pos2| response.drag_delta() != Vec2::ZERO || !grip.contains(*pointer);
    if let Some(pointer) = response.interact_pointer_pos().filter(has_moved) {
        let size = (pointer.to_vec2() + grip.size() / 2.0).round().clamp(SMALLEST_SIZE, LARGEST_SIZE);
        ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    for length in [7.0, 12.0] {
        let ends = [corner - vec2(length, 3.0), corner - vec2(3.0, length)];
        ui.painter().line_segment(ends, Stroke::new(1.0, theme::FAINT));
    }
}
