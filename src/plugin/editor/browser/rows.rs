//! The rows of the browser's lists.

use egui::{Rect, Response, Role, Sense, Ui, vec2};

use super::folder::Place;
use super::item::{Column, Item, Kind, Order};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::theme::{self, GAP};
use crate::plugin::editor::widgets::{Icon, about, list_row, text};
use crate::plugin::editor::wording;

pub const HEIGHT: f32 = 28.0;
const ICON_WIDTH: f32 = 32.0;

/// What is special about a row.
#[derive(Clone, Copy)]
pub struct Marks {
    pub is_selected: bool,
    pub is_loaded: bool,
    pub is_auditioned: bool,
    /// Whether the list has songs from several folders, and so needs room for their names.
    pub has_subfolders: bool,
}

struct Columns {
    icon: Rect,
    name: Rect,
    title: Rect,
    format: Rect,
    tempo: Rect,
    key: Rect,
    length: Rect,
}

impl Columns {
    fn new(mut row: Rect, has_subfolders: bool) -> Self {
        let icon = row.cut_left(ICON_WIDTH);
        let length = row.cut_right(76.0).inset(GAP);
        let key = row.cut_right(84.0).inset(GAP + 4.0).translate(vec2(GAP, 0.0));
        let tempo = row.cut_right(60.0).inset(GAP);
        let format = row.cut_right(76.0).inset(GAP);
        let name = row.cut_left(row.width() * if has_subfolders { 0.56 } else { 0.34 });
        Self { icon, name, title: row.inset(GAP), format, tempo, key, length }
    }
}

/// Returns the column whose heading was clicked.
pub fn headings(ui: &Ui, row: Rect, order: Order, lists_songs: bool, has_subfolders: bool) -> Option<Column> {
    let Columns { name, title, format, tempo, key, length, .. } = Columns::new(row, has_subfolders);
    let headings = [
        (Column::Name, name, "Name", "Sort by folder and name."),
        (Column::Title, title, "Title", "Sort by title."),
        (Column::Format, format, "Format", "Sort by format."),
        (Column::Tempo, tempo, "BPM", "Sort by the song's own tempo."),
        (Column::Key, key, "Key", "Sort by key, which is estimated from the notes."),
        (Column::Length, length, "Length", "Sort by the length of one pass."),
    ];
    let mut clicked = None;
    for (column, rect, name, help) in headings.into_iter().take(if lists_songs { usize::MAX } else { 1 }) {
        let response = about(name, help).interact(ui, rect, Role::ColumnHeader, Sense::CLICK);
        let ink = if column == order.column || response.hovered() { theme::TEXT } else { theme::FAINT };
        let is_number = matches!(column, Column::Tempo | Column::Length);
        let style = if is_number { text::CAPTION.right() } else { text::CAPTION };
        let taken = style.colour(ink).paint(ui, rect, name);
        if column == order.column {
            let beside =
                if is_number { taken.left_center() - vec2(GAP, 0.0) } else { taken.right_center() + vec2(GAP, 0.0) };
            (if order.is_reversed { Icon::DOWN } else { Icon::RISING }).paint(ui.painter(), beside, ink);
        }
        clicked = clicked.or(response.clicked().then_some(column));
    }
    clicked
}

/// Also says whether a song's icon was clicked, which auditions it.
pub fn item(ui: &Ui, row: Rect, item: &Item, marks: Marks) -> (Response, bool) {
    let why = match &item.kind {
        Kind::Damaged(why) | Kind::Foreign(why) => wording::sentence(why.strip_prefix("is ").unwrap_or(why)),
        _ => String::new(),
    };
    let response = list_row(ui, row, about(&item.name, &why), marks.is_selected);
    let columns = Columns::new(row, marks.has_subfolders);
    let (icon, icon_ink, ink) = match &item.kind {
        Kind::Folder => (Icon::FOLDER, theme::DIM, theme::TEXT),
        Kind::Container(_) => (Icon::CONTAINER, theme::DIM, theme::TEXT),
        Kind::Song(_) => {
            let is_pointed_at = response.hovered() && ui.rect_contains_pointer(columns.icon);
            let icon = if is_pointed_at || marks.is_loaded { Icon::PLAY } else { Icon::SONG };
            let ink = if marks.is_loaded { theme::ACCENT } else { theme::TEXT };
            if marks.is_auditioned { (Icon::SPEAKER, theme::WARNING, ink) } else { (icon, theme::ACCENT, ink) }
        }
        Kind::Damaged(_) => (Icon::ALERT, theme::ERROR, theme::DIM),
        Kind::Unread | Kind::Foreign(_) | Kind::Other => (Icon::FILE, theme::FAINT, theme::DIM),
    };
    icon.paint(ui.painter(), columns.icon.center(), icon_ink);
    let has_details = !matches!(item.kind, Kind::Folder | Kind::Unread | Kind::Other);
    let mut name = if has_details { columns.name } else { columns.name.union(columns.length) };
    name.cut_left(text::BODY.colour(ink).paint(ui, name, &item.name).width() + GAP + 2.0);
    subfolder(ui, name, &item.subfolder);

    let details = columns.title.union(columns.length);
    match &item.kind {
        Kind::Song(track) => {
            let figure = text::HINT.colour(theme::DIM);
            text::BODY.colour(ink).label(ui, columns.title, &track.title);
            text::CAPTION.colour(theme::DIM).label(ui, columns.format, &track.format);
            figure.right().label(ui, columns.tempo, &wording::decimal(track.bpm, 1));
            figure.label(ui, columns.key, &track.key_name());
            figure.right().label(ui, columns.length, &wording::duration(track.seconds));
        }
        Kind::Container(kind) => {
            _ = text::HINT.paint(ui, details, &wording::sentence(kind.split_once(' ').unwrap_or_default().1))
        }
        _ => _ = text::HINT.paint(ui, details, &why),
    }
    let is_on_icon = response.interact_pointer_pos().is_some_and(|pointer| columns.icon.contains(pointer));
    let auditions = response.clicked() && is_on_icon && item.track().is_some();
    (response, auditions)
}

/// The last folders tell songs apart best, so it is the first that give way.
fn subfolder(ui: &Ui, rect: Rect, path: &str) {
    let mut shown = path.to_owned();
    let mut shorter = path.match_indices(" / ").map(|(start, _)| format!("…{}", &path[start..]));
    while text::HINT.width(ui, &shown) > rect.width()
        && let Some(next) = shorter.next()
    {
        shown = next;
    }
    if !path.is_empty() {
        text::HINT.label(ui, rect, &shown);
    }
}

/// Says whether the place was clicked.
pub fn place(ui: &Ui, mut row: Rect, place: &Place, is_open: bool) -> bool {
    let response = list_row(ui, row, about(&place.name, &place.path.to_string_lossy()), is_open);
    let icon = if place.is_drive { Icon::DRIVE } else { Icon::FOLDER };
    icon.paint(ui.painter(), row.cut_left(ICON_WIDTH).center(), theme::DIM);
    text::BODY.paint(ui, row, &place.name);
    response.clicked()
}
