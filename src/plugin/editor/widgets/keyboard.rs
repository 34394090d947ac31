//! Two octaves of piano keys.

use egui::{Rect, Role, Sense, Ui, vec2};

use super::about;
use crate::plugin::editor::theme;

/// For each semitone, its left edge in widths of a white key. Black keys fall between the whole numbers.
const LEFT_EDGES: [f32; 12] = [0.0, 0.62, 1.0, 1.76, 2.0, 3.0, 3.6, 4.0, 4.69, 5.0, 5.78, 6.0];
const KEYS: u8 = 25;
const WHITE_KEYS: f32 = 15.0;

/// Starts at the C `first_key`, and lights up `held`. Returns the key that the pointer is pressing.
pub fn keyboard(ui: &Ui, rect: Rect, first_key: u8, held: Option<u8>) -> Option<u8> {
    let control = about("Keyboard", "Plays the chosen instrument, as MIDI input does.");
    let pointer = control.interact(ui, rect, Role::Canvas, Sense::CLICK | Sense::DRAG).interact_pointer_pos();
    let white_width = rect.width() / WHITE_KEYS;
    let mut pressed = None;
    for black in [false, true] {
        for step in (0..KEYS).filter(|step| (LEFT_EDGES[usize::from(step % 12)].fract() > 0.0) == black) {
            let left = (f32::from(step / 12 * 7) + LEFT_EDGES[usize::from(step % 12)]) * white_width;
            let size =
                if black { vec2(white_width * 0.6, rect.height() * 0.6) } else { vec2(white_width, rect.height()) };
            let (key, face) = (first_key + step, Rect::from_min_size(rect.min + vec2(left, 0.0), size));
            let resting = if black { theme::WELL } else { theme::DIM };
            let fill = if held == Some(key) { theme::ACCENT } else { resting };
            ui.painter().rect_filled(face.shrink2(vec2(if black { 0.0 } else { 0.5 }, 0.0)), 1.5, fill);
            pressed = pointer.filter(|&pointer| face.contains(pointer)).map(|_| key).or(pressed);
        }
    }
    pressed
}
