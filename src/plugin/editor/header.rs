//! The top of the window: the song's name, the preview, the position and the tempo.

use egui::{Rect, Response, Role, Sense, Ui, Vec2};
use nice_plug::prelude::Param;

use super::browser::Purpose;
use super::correct::Correction;
use super::layout::{self, Cut};
use super::library::Library;
use super::scene::{Command, Scene};
use super::score::Score;
use super::theme::{self, GAP, MARGIN};
use super::widgets::{self, About, Button, Icon, about, text};
use super::wording;
use crate::music::corrections;
use crate::song::Sequence;

pub const HEIGHT: f32 = 64.0;
const BUTTON: f32 = 32.0;
const DISPLAY_WIDTH: f32 = 386.0;

pub fn show(ui: &mut Ui, scene: &Scene) {
    ui.painter().rect_filled(ui.max_rect(), 0.0, theme::PANEL);
    ui.painter().hline(ui.max_rect().x_range(), ui.max_rect().bottom() - 0.5, theme::HAIRLINE);
    let mut rect = ui.max_rect().inset(MARGIN);
    show_song_buttons(ui, &mut rect, scene);
    let Some(score) = scene.score else {
        let title = if scene.status.pending > 0 { "Loading…" } else { "No song loaded" };
        text::TITLE.size(15.0).colour(theme::FAINT).label(ui, rect, title);
        return;
    };
    let export = about("Export", "Write the stems, the notes as MIDI, or the instruments to a folder.");
    if Button::new(export).icon(Icon::EXPORT).clicked(ui, rect.cut_right(92.0).band(BUTTON)) {
        scene.ask(Command::Export);
    }
    rect.cut_right(MARGIN);
    show_display(ui, rect.cut_right(DISPLAY_WIDTH).band(46.0), scene, score);
    rect.cut_right(GAP);
    show_preview(ui, &mut rect, scene);
    rect.cut_right(MARGIN);
    show_title(ui, rect.band(42.0), score);
}

fn show_song_buttons(ui: &mut Ui, rect: &mut Rect, scene: &Scene) {
    let home = Button::new(about("Start page", "The demo songs and your recent files.")).caption("").quiet();
    let logo = rect.cut_left(BUTTON).band(BUTTON);
    if home.clicked(ui, logo.expand(3.0)) {
        scene.ask(Command::ToggleHome);
    }
    widgets::logo(ui.painter(), Rect::from_center_size(logo.center(), Vec2::splat(24.0)));
    rect.cut_left(MARGIN - 2.0);
    let open = Button::symbol(about("Open a song", "Browse your folders for a song."), Icon::FOLDER);
    if open.clicked(ui, rect.cut_left(36.0).band(BUTTON)) {
        scene.ask(Command::Browse(Purpose::Song));
    }
    rect.cut_left(4.0);
    let steps = layout::region_if(ui, Library::can_step(scene.status), "steps");
    for (about, icon, backwards) in [
        (about("Previous song", "Load the previous song of the folder or the track list."), Icon::LEFT, true),
        (about("Next song", "Load the next song of the folder or the track list."), Icon::RIGHT, false),
    ] {
        if Button::symbol(about, icon).quiet().clicked(&steps, rect.cut_left(24.0).band(BUTTON)) {
            scene.ask(Command::Step { backwards });
        }
    }
    rect.cut_left(GAP);
}

fn show_title(ui: &Ui, mut rect: Rect, score: &Score) {
    let metadata = score.song.metadata();
    text::TITLE.label(ui, rect.cut_top(24.0), wording::title(&score.song));
    // The composer gives way first: the Info panel has room for a long name.
    let machine = wording::dotted(&[&metadata.variant, &metadata.chip]);
    if !metadata.composer.is_empty() {
        let room = (rect.width() - text::SMALL.width(ui, &machine) - 12.0).max(rect.width() * 0.4);
        let composer = text::SMALL.label(ui, rect.with_max_x(rect.left() + room), &metadata.composer);
        rect.cut_left(composer.width() + 12.0);
    }
    text::SMALL.colour(theme::FAINT).label(ui, rect, &machine);
}

fn show_preview(ui: &mut Ui, rect: &mut Rect, scene: &Scene) {
    let to_audio = &scene.shared.to_audio;
    let ui = layout::region_if(ui, !scene.shared.from_audio.host().playing, "preview");
    let play = about("Preview", "Play or pause the song here, while the DAW is stopped.");
    let play = match to_audio.is_previewing() {
        true => Button::symbol(play, Icon::PAUSE).lit(true, theme::ACCENT),
        false => Button::symbol(play, Icon::PLAY),
    };
    if play.clicked(&ui, rect.cut_right(44.0).band(BUTTON)) {
        to_audio.set_previewing(!to_audio.is_previewing());
        ui.request_repaint();
    }
    rect.cut_right(4.0);
    let rewind = Button::symbol(about("Rewind", "Move the preview to the start of the song."), Icon::REWIND);
    if rewind.quiet().clicked(&ui, rect.cut_right(BUTTON).band(BUTTON)) {
        to_audio.seek(0.0);
    }
}

fn show_display(ui: &mut Ui, mut rect: Rect, scene: &Scene, score: &Score) {
    ui.painter().rect_filled(rect, theme::RADIUS + 1.0, theme::WELL);
    let timeline = score.timeline();
    let (sequence, counting, playhead) = match scene.shared.to_audio.excerpt().and(scene.playhead()) {
        Some(tick) => (Sequence::straight(timeline), &score.counting, tick),
        None => (score.sequence(), &score.played, scene.place()),
    };
    let running = text::READOUT.colour(if scene.is_playing() { theme::ACCENT } else { theme::TEXT });
    let place = about("Bar", "The bar and beat of the song, or of its arrangement. A pickup is bar 0.");
    readout(ui, rect.cut_left(62.0), place, running, &counting.beat_text(playhead));
    let length = format!("Of {}", wording::duration(sequence.seconds_at(sequence.ticks as f64)));
    let time = about(&length, "The position and the length of one pass, at the song's own tempo.");
    readout(ui, rect.cut_left(62.0), time, running, &wording::duration(sequence.seconds_at(playhead)));
    ui.painter().vline(rect.left(), rect.shrink(10.0).y_range(), theme::HAIRLINE);

    let correction = Correction::of_subsong(scene, score, corrections::KEY);
    let style = text::READOUT.colour(if correction.is_made { theme::ACCENT } else { theme::TEXT });
    let key = timeline.key.map_or("–".into(), |key| key.to_string().replace(" minor", "m").replace(" major", ""));
    let control = readout(
        ui,
        rect.cut_left(56.0),
        about("Key", "The song's key, before Transpose. Click to correct it."),
        style,
        &key,
    );
    correction.offer_keys(&control, timeline.key);
    ui.painter().vline(rect.left(), rect.shrink(10.0).y_range(), theme::HAIRLINE);

    let host = scene.shared.from_audio.host().bpm.map_or("–".into(), wording::bpm);
    readout(ui, rect.cut_right(88.0), about("DAW BPM", "The DAW's tempo."), text::READOUT.colour(theme::DIM), &host);
    show_beat_buttons(ui, rect.cut_right(26.0).band(38.0), scene, score);
    let bpm = wording::bpm(score.bpm());
    let own = about("Song BPM", "Type this into the DAW for the original speed. Click to copy it.");
    if readout(ui, rect, own, text::READOUT, &bpm).clicked() {
        ui.copy_text(bpm);
    }
}

/// They work the parameter Ticks/beat, which goes back to Auto on the song's own beat.
fn show_beat_buttons(ui: &mut Ui, mut rect: Rect, scene: &Scene, score: &Score) {
    let (beat, parameter) = (score.edition.ticks_per_beat, &scene.shared.params.ticks_per_beat);
    let double = (about("Double time", "Count twice as many beats."), "×2", beat.is_multiple_of(2).then_some(beat / 2));
    let half = (about("Half time", "Count half as many beats."), "½", Some(2 * beat));
    for (control, caption, wanted) in [double, half] {
        let wanted = wanted.filter(|&ticks| ticks as i32 <= parameter.preview_plain(1.0));
        let ui = layout::region_if(ui, wanted.is_some(), caption);
        let is_clicked = Button::new(control).caption(caption).quiet().clicked(&ui, rect.cut_top(19.0));
        let Some(ticks) = wanted.filter(|_| is_clicked) else { continue };
        scene.automation.set(parameter, if ticks == score.timeline().ticks_per_beat { 0 } else { ticks as i32 });
        // Guessed bars follow the beat by themselves.
        if score.timeline().has_chosen_bars {
            Correction::of_subsong(scene, score, corrections::BARS).make(score.counting.bars.recounted(beat, ticks));
        }
    }
}

/// A figure above its caption.
fn readout(ui: &Ui, rect: Rect, about: About, style: text::Text, figure: &str) -> Response {
    let mut rect = rect.band(36.0);
    let response = about.interact(ui, rect, Role::Status, Sense::CLICK);
    text::CAPTION.size(8.5).centred().paint(ui, rect.cut_bottom(13.0), about.name);
    style.centred().label(ui, rect, figure);
    response
}
