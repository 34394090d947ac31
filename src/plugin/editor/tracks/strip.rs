//! One stem's name, note, oscilloscope and mixer controls.

use egui::{Color32, Rect, Ui, Vec2, vec2};
use nice_plug::prelude::Param;

use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, GAP};
use crate::plugin::editor::widgets::{self, Button, about, text};
use crate::plugin::editor::wording;
use crate::plugin::from_audio::SCOPE_FRAMES;
use crate::plugin::params::MidiIn;

pub const WIDTH: f32 = 424.0;
/// From this height on, the note and the instrument get a line of their own.
const TWO_LINES: f32 = 34.0;
const SWITCH: f32 = 20.0;
/// The time across an oscilloscope: a whole period of a low bass note.
const SCOPE_SECONDS: f32 = 0.016;

struct Columns {
    number: Rect,
    name: Rect,
    scope: Rect,
    switches: Rect,
    shift: Rect,
    fader: Rect,
    pan: Rect,
}

impl Columns {
    fn new(mut row: Rect) -> Self {
        row.cut_left(GAP);
        let number = row.cut_left(22.0);
        row.cut_left(GAP);
        let mut from_right = |width| {
            row.cut_right(GAP);
            row.cut_right(width)
        };
        let [pan, fader, shift, switches, scope] = [24.0, 64.0, 26.0, 3.0 * SWITCH + 4.0, 44.0].map(&mut from_right);
        row.cut_right(GAP);
        Self { number, name: row, scope, switches, shift, fader, pan }
    }
}

pub fn name_in(row: Rect) -> Rect {
    Columns::new(row).name
}

/// Paints the columns' headings. Returns the room of the first two, which are left blank unless `names_them`.
pub fn headings(ui: &Ui, rect: Rect, names_them: bool, midi_in: MidiIn) -> Rect {
    let columns = Columns::new(rect.with_min_y(rect.bottom() - 24.0));
    if names_them {
        text::CAPTION.centred().paint(ui, columns.number.expand(4.0), "No.");
        text::CAPTION.paint(ui, columns.name, "Stem");
    }
    let scope = if midi_in == MidiIn::Parts { "MIDI" } else { "Scope" };
    for (column, heading) in
        [(columns.scope, scope), (columns.shift, "Shift"), (columns.fader, "Level"), (columns.pan, "Pan")]
    {
        text::CAPTION.centred().paint(ui, column.expand(4.0), heading);
    }
    Rect::from_x_y_ranges(columns.number.left()..=columns.scope.left(), rect.y_range())
}

pub struct Strip<'a> {
    pub scene: &'a Scene<'a>,
    pub score: &'a Score,
    pub stem: usize,
    pub colour: Color32,
    pub is_heard: bool,
    /// In decibels.
    pub peaks: [f32; 2],
}

impl Strip<'_> {
    pub fn show(&self, ui: &mut Ui) {
        let row = ui.max_rect();
        let columns = Columns::new(row);
        let (params, automation) = (&self.scene.shared.params.stems[self.stem], self.scene.automation);
        let named = |control: &str| format!("{control} {}", self.score.stems[self.stem].name);

        let badge = columns.number.band(16.0);
        ui.painter().rect_filled(badge, 4.0, self.colour);
        text::STRONG.size(10.5).colour(theme::WELL).centred().paint(ui, badge, &(self.stem + 1).to_string());
        self.show_name(ui, columns.name);
        let scope = columns.scope.band((row.height() - 6.0).min(40.0));
        // A scope shows only the song's own notes, so while MIDI plays the parts their channels are of more use.
        if self.scene.shared.params.midi_in.value() == MidiIn::Parts {
            text::SMALL.centred().label(ui, scope.expand2(vec2(GAP / 2.0, 0.0)), &self.score.midi_channels(self.stem));
        } else {
            self.show_scope(ui, scope);
        }

        let [mute, solo, transpose] = ["Mute", "Solo", "Transpose"].map(named);
        let mute = Button::new(about(&mute, "Silence this stem.")).caption("M");
        let solo = Button::new(about(&solo, "Hear only the stems that are soloed.")).caption("S");
        let transpose = Button::new(about(&transpose, "Whether Transpose acts on this stem.")).caption("T");
        let transpose = match self.scene.shared.params.transpose.value() {
            0 => transpose.marked(params.transposed.value(), theme::DIM),
            _ => transpose.marked(params.transposed.value(), theme::ACCENT),
        };
        let mut switch = columns.switches.band((row.height() - 6.0).min(SWITCH));
        switch.set_width(SWITCH);
        for (button, param) in [
            (mute.lit(params.mute.value(), theme::ERROR), &params.mute),
            (solo.lit(params.solo.value(), theme::WARNING), &params.solo),
            (transpose, &params.transposed),
        ] {
            automation.toggle(ui, switch, button, param);
            switch = switch.translate(vec2(SWITCH + 2.0, 0.0));
        }

        self.show_shift(ui, columns.shift.band((row.height() - 6.0).min(SWITCH)), &named("Shift"));

        // The meter shares the fader's scale.
        let meter = (self.peaks.map(|decibels| params.gain.preview_normalized(decibels)), self.colour);
        let (gain, pan) = (named("Gain"), named("Pan"));
        automation.fader(ui, columns.fader.band(18.0), about(&gain, "This stem's level."), &params.gain, meter);
        let knob =
            Rect::from_center_size(columns.pan.center() + vec2(0.0, 1.0), Vec2::splat((row.height() - 5.0).min(22.0)));
        automation.knob(ui, knob, about(&pan, "Moves this stem to the left or the right."), &params.pan, self.colour);
    }

    fn show_shift(&self, ui: &mut Ui, rect: Rect, name: &str) {
        let shift = &self.scene.shared.params.shifts[self.stem].semitones;
        let text = if shift.value() == 0 { "·".into() } else { format!("{:+}", shift.value()) };
        let control = about(name, "Moves this stem by semitones. Drums stay.");
        self.scene.automation.worded_field(ui, rect, control, shift, 1.0, (&text, |typed| typed.parse().ok()));
    }

    fn show_name(&self, ui: &Ui, rect: Rect) {
        let stem = &self.score.stems[self.stem];
        let style = text::STRONG.colour(if self.is_heard { theme::TEXT } else { theme::FAINT });
        let note = self.scene.shared.from_audio.stem(self.stem).note();
        let latest = || stem.lane.latest(self.scene.playhead()?).map(|note| note.instrument);
        let instrument =
            note.map(|note| note.instrument).or_else(latest).map_or("", |id| self.score.instrument_name(id));
        let instrument = if instrument == stem.name { "" } else { instrument };
        let metadata = self.score.song.metadata();
        let pitched = note
            .filter(|note| metadata.instruments.get(usize::from(note.instrument)).is_none_or(|sound| !sound.is_drum));
        let pitch =
            pitched.map_or(String::new(), |note| wording::note(note.pitch + metadata.pitch_offset(note.instrument)));
        let pitch_style = text::HINT.colour(self.colour).right();

        if rect.height() >= TWO_LINES {
            let mut lines = rect.band(if instrument.is_empty() { 16.0 } else { 30.0 });
            let mut name = lines.cut_top(16.0);
            pitch_style.paint(ui, name.cut_right(26.0), &pitch);
            style.label(ui, name, &stem.name);
            text::HINT.label(ui, lines, instrument);
        } else {
            let mut line = rect;
            pitch_style.paint(ui, line.cut_right(26.0), &pitch);
            let name = style.size(11.5).label(ui, line, &stem.name);
            line.cut_left(name.width() + 6.0);
            text::HINT.size(10.5).label(ui, line, instrument);
        }
    }

    fn show_scope(&self, ui: &Ui, rect: Rect) {
        let from_audio = &self.scene.shared.from_audio;
        // Twice what is shown, to leave the trigger a choice.
        let frames = ((2.0 * SCOPE_SECONDS * from_audio.host().sample_rate as f32) as usize).min(SCOPE_FRAMES);
        let mut samples = vec![0.0; frames];
        from_audio.stem(self.stem).read_scope(&mut samples);
        widgets::scope(ui, rect, &samples, self.colour);
    }
}
