//! The rows of the browser's lists.

use egui::{Rect, Response, Ui};

use super::folder::{Item, Kind, Place};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::theme::{self, GAP};
use crate::plugin::editor::widgets::{Icon, about, list_row, text};
use crate::plugin::editor::wording;

pub const HEIGHT: f32 = 28.0;
const ICON_WIDTH: f32 = 32.0;

struct Columns {
    icon: Rect,
    name: Rect,
    title: Rect,
    format: Rect,
    length: Rect,
}

impl Columns {
    fn new(mut row: Rect) -> Self {
        let icon = row.cut_left(ICON_WIDTH);
        let length = row.cut_right(76.0).inset(GAP);
        let format = row.cut_right(84.0).inset(GAP);
        let name = row.cut_left(row.width() * 0.38);
        Self { icon, name, title: row.inset(GAP), format, length }
    }
}

pub fn headings(ui: &Ui, row: Rect, lists_songs: bool) {
    let columns = Columns::new(row);
    text::CAPTION.paint(ui, columns.name, "Name");
    if lists_songs {
        text::CAPTION.paint(ui, columns.title, "Title");
        text::CAPTION.paint(ui, columns.format, "Format");
        text::CAPTION.right().paint(ui, columns.length, "Length");
    }
}

pub fn item(ui: &Ui, row: Rect, item: &Item, is_selected: bool, is_loaded: bool) -> Response {
    let (icon, icon_ink, ink, help) = match &item.kind {
        Kind::Folder => (Icon::FOLDER, theme::DIM, theme::TEXT, ""),
        Kind::Song { .. } if is_loaded => (Icon::PLAY, theme::ACCENT, theme::ACCENT, ""),
        Kind::Song { .. } => (Icon::SONG, theme::ACCENT, theme::TEXT, ""),
        Kind::Damaged(why) => (Icon::ALERT, theme::ERROR, theme::DIM, why.as_str()),
        Kind::Unread | Kind::Other => (Icon::FILE, theme::FAINT, theme::DIM, ""),
    };
    let response = list_row(ui, row, about(&item.name, help), is_selected);
    let columns = Columns::new(row);
    icon.paint(ui.painter(), columns.icon.center(), icon_ink);
    let has_details = matches!(item.kind, Kind::Song { .. } | Kind::Damaged(_));
    let name = if has_details { columns.name } else { columns.name.union(columns.length) };
    text::BODY.colour(ink).paint(ui, name, &item.name);
    if let Kind::Song { title, format, seconds } = &item.kind {
        text::BODY.colour(ink).label(ui, columns.title, title);
        text::CAPTION.colour(theme::DIM).label(ui, columns.format, format);
        text::HINT.colour(theme::DIM).right().label(ui, columns.length, &wording::duration(*seconds));
    } else {
        text::HINT.paint(ui, columns.title.union(columns.length), help);
    }
    response
}

/// Says whether the place was clicked.
pub fn place(ui: &Ui, mut row: Rect, place: &Place, is_open: bool) -> bool {
    let response = list_row(ui, row, about(&place.name, &place.path.to_string_lossy()), is_open);
    let icon = if place.is_drive { Icon::DRIVE } else { Icon::FOLDER };
    icon.paint(ui.painter(), row.cut_left(ICON_WIDTH).center(), theme::DIM);
    text::BODY.paint(ui, row, &place.name);
    response.clicked()
}
