//! The places at which a drag out of the window begins.

use egui::{CursorIcon, PointerButton, Rect, Response, Role, Sense, StrokeKind, Ui};

use super::Item;
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::scene::{Command, Scene};
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::{About, Icon, text};

/// Makes a control that does something else on a click a handle too.
pub fn offer(scene: &Scene, control: &Response, item: Item) {
    if control.interact(Sense::DRAG).drag_started_by(PointerButton::Primary) {
        scene.ask(Command::Drag(item));
    }
}

/// A small tab with a grip and a caption.
pub fn handle(ui: &Ui, mut rect: Rect, scene: &Scene, (about, caption): (About, &str), item: Item) {
    // Sensing clicks makes it wait for a movement, so that a mere press writes no file.
    let response = about.interact(ui, rect, Role::Button, Sense::CLICK | Sense::DRAG);
    let (fill, ink) = if response.hovered() { (theme::HOVERED, theme::TEXT) } else { (theme::RAISED, theme::DIM) };
    ui.painter().rect(rect, 4.0, fill, theme::HAIRLINE, StrokeKind::Inside);
    Icon::GRIP.paint(ui.painter(), rect.cut_left(16.0).center(), theme::FAINT);
    text::HINT.colour(ink).paint(ui, rect, caption);
    offer(scene, &response.on_hover_cursor(CursorIcon::Grab), item);
}
