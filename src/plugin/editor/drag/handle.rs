//! The places at which a drag out of the window begins.

use egui::{CursorIcon, PointerButton, Rect, Response, Role, Sense, StrokeKind, Ui};

use super::Item;
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::scene::{Command, Scene};
use crate::plugin::editor::theme;
use crate::plugin::editor::widgets::{About, Icon, text};

/// How far the pointer moves before a press is a drag.
const LEAST_MOVE: f32 = 6.0;

/// Makes a control that does something else on a click a handle too.
pub fn offer(scene: &Scene, control: &Response, item: Item) {
    let control = control.interact(Sense::DRAG);
    // egui takes a long press for a drag too, as when an instrument is held to hear it.
    let ends = control.interact_pointer_pos().zip(control.ctx.input(|input| input.pointer.press_origin()));
    if control.dragged_by(PointerButton::Primary) && ends.is_none_or(|(now, origin)| now.distance(origin) > LEAST_MOVE)
    {
        control.ctx.stop_dragging();
        scene.ask(Command::Drag(item));
    }
}

/// A small tab with a grip and a caption.
pub fn handle(ui: &Ui, mut rect: Rect, scene: &Scene, (about, caption): (About, &str), item: Item) {
    let response = about.interact(ui, rect, Role::Button, Sense::CLICK | Sense::DRAG);
    let (fill, ink) = if response.hovered() { (theme::HOVERED, theme::TEXT) } else { (theme::RAISED, theme::DIM) };
    ui.painter().rect(rect, 4.0, fill, theme::HAIRLINE, StrokeKind::Inside);
    Icon::GRIP.paint(ui.painter(), rect.cut_left(16.0).center(), theme::FAINT);
    text::HINT.colour(ink).paint(ui, rect, caption);
    offer(scene, &response.on_hover_cursor(CursorIcon::Grab), item);
}
