//! The start page: what Chipdeck opens, the demo songs and recent files.

use egui::{Rect, Role, Sense, StrokeKind, Ui, Vec2, vec2};

use super::browser::Purpose;
use super::layout::{self, Cut};
use super::preferences::RecentSong;
use super::scene::{Command, Scene};
use super::theme::{self, GAP, MARGIN};
use super::widgets::{self, Button, Icon, about, text};
use crate::demos::{DEMOS, Demo};

const PAGE: Vec2 = vec2(900.0, 518.0);

/// What Chipdeck opens: the kind of song, where it comes from, and its usual extensions.
const FORMATS: [[&str; 3]; 5] = [
    ["Trackers", "Amiga and DOS modules", ".mod .s3m .xm .it"],
    ["PSM", "Epic MegaGames' DOS soundtracks", ".psm"],
    ["PMD", "PC-98, X68000 and IBM FM music", ".m .m2 .mz"],
    ["WYZ", "MSX, Spectrum and CPC chip music", ".wyz .mus"],
    ["Notator", "Atari ST sequences, also Creator", ".son"],
];

pub fn show(ui: &mut Ui, scene: &Scene, recent: &[RecentSong]) {
    let mut page = Rect::from_center_size(ui.max_rect().center(), PAGE.min(ui.max_rect().shrink(MARGIN).size()));
    let mut demos = page.cut_bottom(104.0);
    page.cut_bottom(24.0);
    show_introduction(ui, page.cut_left(PAGE.x / 2.0 - 24.0), scene);
    page.cut_left(24.0 + GAP / 2.0 + 2.0);
    show_recent(ui, page, scene, recent);

    text::CAPTION.paint(ui, demos.cut_top(28.0), "Demo songs");
    let width = (demos.width() + 1.5 * GAP) / DEMOS.len().max(FORMATS.len()) as f32 - 1.5 * GAP;
    for (index, demo) in DEMOS.iter().enumerate() {
        show_demo(ui, demos.cut_left(width), scene, demo, index);
        demos.cut_left(1.5 * GAP);
    }
}

fn show_introduction(ui: &Ui, mut rect: Rect, scene: &Scene) {
    let mut name = rect.cut_top(48.0);
    widgets::logo(ui.painter(), name.cut_left(36.0).band(36.0));
    name.cut_left(MARGIN);
    text::DISPLAY.label(ui, name, "Chipdeck");
    rect.cut_top(GAP);
    for line in ["Old game music on your DAW's timeline:", "on the grid at any tempo, one channel per output."] {
        text::BODY.size(15.0).colour(theme::DIM).label(ui, rect.cut_top(23.0), line);
    }
    rect.cut_top(24.0);
    let mut buttons = rect.cut_top(40.0);
    let browse = Button::new(about("Browse for a song", "")).icon(Icon::FOLDER).primary();
    if browse.clicked(ui, buttons.cut_left(184.0)) {
        scene.ask(Command::Browse(Purpose::Song));
    }
    buttons.cut_left(GAP);
    if scene.score.is_some() && Button::new(about("Back to the song", "")).clicked(ui, buttons.cut_left(148.0)) {
        scene.ask(Command::ToggleHome);
    }

    rect.cut_top(24.0);
    text::CAPTION.paint(ui, rect.cut_top(24.0), "Opens");
    for [name, origin, extensions] in FORMATS {
        let mut row = rect.cut_top(28.0);
        ui.painter().hline(row.x_range(), row.top(), theme::HAIRLINE);
        text::STRONG.label(ui, row.cut_left(72.0), name);
        text::HINT.right().label(ui, row.cut_right(110.0), extensions);
        text::BODY.colour(theme::DIM).label(ui, row, origin);
    }
    let row = rect.cut_top(28.0);
    ui.painter().hline(row.x_range(), row.top(), theme::HAIRLINE);
    text::HINT.label(ui, row, "Also inside ZIP, LZH and 7z archives, disk images and the Touhou games.");
}

fn show_recent(ui: &mut Ui, rect: Rect, scene: &Scene, recent: &[RecentSong]) {
    ui.painter().rect_filled(rect, 8.0, theme::PANEL);
    let mut rect = rect.shrink(GAP);
    text::CAPTION.paint(ui, rect.cut_top(30.0).inset(GAP + 2.0), "Recent");
    if recent.is_empty() {
        text::BODY.colour(theme::FAINT).centred().label(ui, rect, "The songs that you open will be listed here.");
    }
    layout::list(ui, rect, "recent", (recent.len(), 42.0), |ui, row, index| {
        let RecentSong { path, title, format } = &recent[index];
        if widgets::list_row(ui, row, about(title, &path.to_string_lossy()), false).clicked() {
            scene.ask(Command::Open(path.clone()));
        }
        let mut row = row.inset(GAP + 2.0).band(32.0);
        text::CAPTION.right().paint(ui, row.cut_right(70.0), format);
        text::BODY.paint(ui, row.cut_top(17.0), title);
        let mut place: Vec<_> = path.iter().rev().take(2).map(|part| part.to_string_lossy()).collect();
        place.reverse();
        text::HINT.paint(ui, row, &place.join(" / "));
    });
}

fn show_demo(ui: &Ui, card: Rect, scene: &Scene, demo: &'static Demo, index: usize) {
    let response = about(demo.title, demo.description).interact(ui, card, Role::Button, Sense::CLICK);
    if response.clicked() {
        scene.ask(Command::OpenDemo(demo));
    }
    let colour = theme::stem_colour(index * 2);
    let outline = if response.hovered() { colour } else { theme::PANEL };
    ui.painter().rect(card, 8.0, theme::PANEL, (1.0, outline), StrokeKind::Inside);
    let mut rect = card.inset(10.0);
    let disc = rect.cut_left(26.0).center();
    ui.painter().circle_filled(disc, 13.0, theme::tinted(theme::PANEL, colour, 0.18));
    Icon::SONG.paint(ui.painter(), disc, colour);
    rect.cut_left(7.0);
    let mut lines = rect.band(38.0);
    text::STRONG.paint(ui, lines.cut_top(20.0), demo.title);
    text::HINT.paint(ui, lines, demo.description);
}
