//! The keys that work the list. It has the focus whenever no text entry does.

use egui::{EventFilter, Id, Key, Modifiers, Rect, Role, Sense, Ui, WidgetInfo};

use crate::plugin::editor::key_capture;

const PAGE_ROWS: isize = 12;

#[derive(Clone, Copy)]
pub enum Action {
    /// Moves the selection by this many rows.
    Move(isize),
    Open,
    /// Opens the selection only if it is a folder.
    GoIn,
    GoUp,
    Audition,
    Cancel,
}

const KEYS: [(Key, Action); 12] = [
    (Key::ArrowDown, Action::Move(1)),
    (Key::ArrowUp, Action::Move(-1)),
    (Key::PageDown, Action::Move(PAGE_ROWS)),
    (Key::PageUp, Action::Move(-PAGE_ROWS)),
    (Key::End, Action::Move(isize::MAX)),
    (Key::Home, Action::Move(isize::MIN)),
    (Key::Enter, Action::Open),
    (Key::ArrowRight, Action::GoIn),
    (Key::ArrowLeft, Action::GoUp),
    (Key::Backspace, Action::GoUp),
    (Key::Space, Action::Audition),
    (Key::Escape, Action::Cancel),
];

/// What was pressed for the list in `rect`. Comes before the entries are shown, so that the Enter which ends one is not
/// taken for the list's.
pub fn take(ui: &Ui, rect: Rect) -> Vec<Action> {
    // Tab leads to the entries.
    key_capture::claim(ui, KEYS.into_iter().map(|(key, _)| key).chain([Key::Tab]));
    let id = Id::unique("browser list");
    let response = ui.interact(rect, id, Sense::focusable_noninteractive());
    response.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Files"));
    let focused = ui.memory(|memory| memory.focused());
    // An arrow leads from an entry, such as the filter, to the list.
    let leaves_entry = ui.input(|input| input.key_pressed(Key::ArrowDown) || input.key_pressed(Key::ArrowUp));
    if focused != Some(id) && (focused.is_none() || leaves_entry) {
        response.request_focus();
        ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
    let filter = EventFilter { horizontal_arrows: true, vertical_arrows: true, escape: true, tab: false };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(id, filter));
    if focused != Some(id) && !leaves_entry {
        return Vec::new();
    }
    let presses = |(key, action)| vec![action; ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key))];
    KEYS.into_iter().flat_map(presses).collect()
}
