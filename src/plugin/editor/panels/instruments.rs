//! The song's instruments, to audition, to correct and to choose for live play.

use egui::{Rect, Response, Ui};

use crate::music::{Role, corrections};
use crate::playback::InstrumentId;
use crate::plugin::editor::correct::Correction;
use crate::plugin::editor::drag::{self, Item};
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, CONTROL_HEIGHT, GAP, MARGIN};
use crate::plugin::editor::widgets::{self, Button, Icon, about, text};
use crate::plugin::editor::wording;
use crate::plugin::params::MidiIn;
use crate::plugin::to_audio::ToAudio;

const MIDDLE_C: u8 = 60;
/// Even the quickest click sounds this long.
const SHORTEST_AUDITION_SECONDS: f64 = 0.3;
const HIGHEST_FIRST_KEY: u8 = 96;

pub struct Instruments {
    /// The keyboard's lowest key.
    first_key: u8,
    /// The key that is down, and when it went down.
    held: Option<(u8, f64)>,
}

impl Default for Instruments {
    fn default() -> Self {
        Self { first_key: MIDDLE_C - 12, held: None }
    }
}

impl Instruments {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score, shows_sound: &mut bool) {
        let mut rect = ui.max_rect();
        let count = score.song.metadata().instruments.len();
        if count == 0 {
            text::BODY.colour(theme::FAINT).centred().label(ui, rect, "This song has no instruments.");
            return;
        }
        self.show_keyboard(ui, rect.cut_bottom(98.0), scene, score);
        show_corrections(ui, rect.cut_bottom(58.0), scene, score);
        let edit = Button::new(about("Edit sound", "Change how the chosen instrument sounds, or swap it for another."));
        let edit = if *shows_sound { edit.marked(true, theme::ACCENT) } else { edit };
        *shows_sound ^= edit.clicked(ui, rect.cut_bottom(CONTROL_HEIGHT + GAP).inset(MARGIN).cut_top(CONTROL_HEIGHT));
        let from_audio = &scene.shared.from_audio;
        let sounding: Vec<_> = (0..score.stems.len()).filter_map(|stem| from_audio.stem(stem).note()).collect();
        layout::list(ui, rect.shrink(GAP), "list", (count, 24.0), |ui, row, index| {
            let is_sounding = sounding.iter().any(|note| usize::from(note.instrument) == index);
            let response = show_row(ui, row, scene, score, index as InstrumentId, is_sounding);
            drag::offer(scene, &response, Item::Instrument(index as InstrumentId));
            if response.contains_pointer() && ui.input(|input| input.pointer.primary_pressed()) {
                scene.shared.to_audio.set_live_instrument(index as InstrumentId);
                // As the song first plays it, which for a drum sample is the only pitch that sounds right.
                let key = score.entrances[index].map_or(MIDDLE_C, |(pitch, _)| pitch.round().clamp(0.0, 127.0) as u8);
                self.strike(ui, &scene.shared.to_audio, key);
            }
        });
    }

    pub fn release_key(&mut self, ui: &Ui, to_audio: &ToAudio) {
        let Some((key, since)) = self.held.filter(|_| !ui.input(|input| input.pointer.primary_down())) else { return };
        let seconds_left = since + SHORTEST_AUDITION_SECONDS - ui.time();
        if seconds_left <= 0.0 || ui.time() < since {
            to_audio.audition(key, false);
            self.held = None;
        }
        ui.request_repaint_after_secs(seconds_left.clamp(0.0, SHORTEST_AUDITION_SECONDS) as f32);
    }

    fn strike(&mut self, ui: &Ui, to_audio: &ToAudio, key: u8) {
        if let Some((earlier, _)) = self.held.replace((key, ui.time())) {
            to_audio.audition(earlier, false);
        }
        to_audio.audition(key, true);
    }

    fn show_keyboard(&mut self, ui: &Ui, rect: Rect, scene: &Scene, score: &Score) {
        ui.painter().hline(rect.x_range(), rect.top() + 0.5, theme::HAIRLINE);
        let mut rect = rect.inset(MARGIN);
        let mut heading = rect.cut_top(34.0);
        let up = Button::symbol(about("Octave up", "Move the keyboard up an octave."), Icon::RIGHT).quiet();
        if up.clicked(ui, heading.cut_right(18.0).band(22.0)) {
            self.first_key = (self.first_key + 12).min(HIGHEST_FIRST_KEY);
        }
        text::HINT.centred().paint(ui, heading.cut_right(24.0), &wording::note(self.first_key.into()));
        let down = Button::symbol(about("Octave down", "Move the keyboard down an octave."), Icon::LEFT).quiet();
        if down.clicked(ui, heading.cut_right(18.0).band(22.0)) {
            self.first_key = self.first_key.saturating_sub(12);
        }
        let is_for_midi = scene.shared.params.midi_in.value() == MidiIn::Instrument;
        text::CAPTION.paint(ui, heading.cut_left(48.0), if is_for_midi { "MIDI in" } else { "Keys" });
        text::SMALL.colour(theme::TEXT).paint(
            ui,
            heading,
            score.instrument_name(scene.shared.to_audio.live_instrument()),
        );

        rect.cut_bottom(12.0);
        let held = self.held.map(|(key, _)| key);
        let is_new_press = ui.input(|input| input.pointer.primary_pressed());
        if let Some(key) =
            widgets::keyboard(ui, rect, self.first_key, held).filter(|&key| is_new_press || held != Some(key))
        {
            self.strike(ui, &scene.shared.to_audio, key);
        }
    }
}

fn show_row(ui: &Ui, row: Rect, scene: &Scene, score: &Score, id: InstrumentId, is_sounding: bool) -> Response {
    let instrument = &score.song.metadata().instruments[usize::from(id)];
    let label = score.instrument_name(id);
    let control = about(label, "Click to hear it, and to play it from MIDI. Drag it into the DAW as a sample.");
    let response = widgets::list_row(ui, row, control, scene.shared.to_audio.live_instrument() == id);
    let entrance = score.entrances[usize::from(id)];
    let mut row = row.inset(GAP);
    text::HINT.paint(ui, row.cut_left(26.0), &(id + 1).to_string());
    if let Some((_, stem)) = entrance {
        let colour = theme::stem_colour(stem).gamma_multiply(if is_sounding { 1.0 } else { 0.25 });
        ui.painter().circle_filled(row.cut_right(GAP).center(), 3.0, colour);
        row.cut_right(GAP);
    }
    if instrument.is_drum {
        text::CAPTION.size(8.5).right().paint(ui, row.cut_right(38.0), "Drum");
    }
    let ink = match (score.song.sound_change(id), entrance) {
        (Some(_), _) => theme::ACCENT,
        (None, Some(_)) => theme::TEXT,
        (None, None) => theme::FAINT,
    };
    text::BODY.colour(ink).paint(ui, row, label);
    response
}

/// The role, octave and drum flag of the chosen instrument.
fn show_corrections(ui: &Ui, rect: Rect, scene: &Scene, score: &Score) {
    let index = usize::from(scene.shared.to_audio.live_instrument());
    let Some(voicing) = score.song.analysis().instruments.get(index) else { return };
    let correction = |key| Correction::of(scene, score, key, index);
    ui.painter().hline(rect.x_range(), rect.top() + 0.5, theme::HAIRLINE);
    let mut rest = rect.inset(MARGIN).band(CONTROL_HEIGHT + 18.0);
    let mut next = |caption: &str, width: f32| {
        let mut slot = rest.cut_left(width);
        rest.cut_left(GAP);
        text::CAPTION.paint(ui, slot.cut_top(18.0), caption);
        slot
    };
    let role = voicing.role.unwrap_or(Role::Other);
    correction(corrections::INSTRUMENT_ROLE).show_role(ui, next("Role", 92.0), "the instrument", role);

    let (octave, values) = (correction(corrections::INSTRUMENT_OCTAVE), Vec::from_iter(corrections::OCTAVES.rev()));
    let name = |octaves: &i16| if *octaves == 0 { "0".into() } else { format!("{octaves:+}") };
    let names: Vec<String> = values.iter().map(name).collect();
    let control =
        about("Sounding octave", "How far it sounds above its written notes. MIDI and live play go by the sound.");
    let (shown, chosen) = (name(&voicing.octave()), values.iter().position(|&value| value == voicing.octave()));
    let (place, items) = (next("Octave", 72.0), octave.items(names.iter().map(String::as_str)));
    if !voicing.is_drum {
        octave.pick(widgets::dropdown(ui, place, control, (&shown, octave.ink()), &items, chosen), &values);
    }

    let control = about("Is a drum", "Transpose leaves drums alone.");
    if widgets::switch(ui, next("Drum", 36.0), control, voicing.is_drum) {
        correction(corrections::INSTRUMENT_DRUM).make(if voicing.is_drum { "off" } else { "on" });
    }
}
