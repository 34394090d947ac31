//! What MIDI input plays, what MIDI output sends, and each part's channel and instrument.

use egui::Ui;
use nice_plug::prelude::Enum;

use super::heading;
use crate::midi::Part;
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::plugin::editor::widgets::{self, About, about, text};
use crate::plugin::editor::wording;
use crate::plugin::params::MidiIn;
use crate::sound::general_midi::DRUM_CHANNEL;

/// In the order of [`MidiIn`]: each one's name, and how to use it.
const INPUTS: [(&str, &str); 5] = [
    ("One instrument", "Notes play the chosen instrument on the main output."),
    ("The song's parts", "Each channel plays its part below. Mute a stem, and your notes replace it."),
    ("Sections", "Each key from 36 up plays the song from a section, while it is held."),
    ("Bars", "Each key from 36 up plays the song from a bar, while it is held."),
    ("Beats", "Each key from 36 up plays the song from a beat, while it is held."),
];

const MIDI_IN: About = about("MIDI in", "What the notes that the DAW sends play.");
const MIDI_OUT: About = about("MIDI out", "The song's notes for other instruments: all, or one stem's on channel 1.");
const CHANNELS: About =
    about("Channels in", "Let one part take them all if the DAW merges MIDI channels, as Live does.");

pub fn show(ui: &mut Ui, scene: &Scene, score: &Score) {
    let (params, parts) = (&scene.shared.params, parts(score));
    let input = params.midi_in.value();
    if let Some(index) = choice(ui, MIDI_IN, &INPUTS.map(|input| input.0), input.to_index()) {
        scene.automation.set(&params.midi_in, MidiIn::from_index(index));
    }
    ui.add_space(4.0);
    text::HINT.paragraph(ui, INPUTS[input.to_index()].1);
    if input == MidiIn::Parts {
        show_channels(ui, scene, score, &parts);
    }
    show_output(ui, scene, score);
    heading(ui, "Parts, by MIDI channel");
    parts.into_iter().for_each(|(midi_channel, part)| show_part(ui, scene, score, midi_channel, part));
}

/// Those that have notes, by their MIDI channel. Any for which none is left come last.
fn parts(score: &Score) -> Vec<(Option<u8>, Part)> {
    let seats = score.parts().seats.iter().zip(0..).filter(|(seat, _)| !seat.instruments.is_empty());
    let mut parts = Vec::from_iter(seats.map(|(seat, channel)| (seat.midi_channel, Part::Channel(channel))));
    parts.extend(score.parts().on(DRUM_CHANNEL).filter(|&it| it == Part::Drums).map(|it| (Some(DRUM_CHANNEL), it)));
    parts.sort_by_key(|(midi_channel, _)| midi_channel.unwrap_or(u8::MAX));
    parts
}

fn name(score: &Score, part: Part) -> &str {
    match part {
        Part::Channel(channel) => &score.song.metadata().channels[usize::from(channel)].name,
        Part::Drums => "Drums",
    }
}

fn choice(ui: &mut Ui, control: About, options: &[impl AsRef<str>], chosen: usize) -> Option<usize> {
    heading(ui, control.name);
    let (rect, options) = (layout::row(ui, CONTROL_HEIGHT), Vec::from_iter(options.iter().map(AsRef::as_ref)));
    let shown = options.get(chosen).map_or(("Not in this song", theme::WARNING), |&name| (name, theme::TEXT));
    widgets::dropdown(ui, rect, control, shown, &options, Some(chosen))
}

fn show_channels(ui: &mut Ui, scene: &Scene, score: &Score, parts: &[(Option<u8>, Part)]) {
    let choices = &scene.shared.to_audio.parts;
    let values = Vec::from_iter([None].into_iter().chain(parts.iter().map(|&(_, part)| Some(part))));
    let describe = |value: &Option<Part>| match *value {
        None => "Each plays its own part".to_owned(),
        Some(part) => format!("All play {}", name(score, part)),
    };
    let chosen = values.iter().position(|&value| value == choices.takes_all()).unwrap_or(values.len());
    if let Some(index) = choice(ui, CHANNELS, &Vec::from_iter(values.iter().map(describe)), chosen) {
        choices.set_takes_all(values[index]);
        scene.shared.report_change(&scene.automation.setter());
    }
}

fn show_output(ui: &mut Ui, scene: &Scene, score: &Score) {
    let parameter = &scene.shared.params.midi_out;
    let describe = |stem: usize| {
        wording::dotted(&[&format!("Only {} {}", stem + 1, score.stems[stem].name), &score.midi_channels(stem)])
    };
    let options = Vec::from_iter(["All stems".to_owned()].into_iter().chain((0..score.stems.len()).map(describe)));
    if let Some(number) = choice(ui, MIDI_OUT, &options, parameter.value() as usize) {
        scene.automation.set(parameter, number as i32);
    }
}

fn show_part(ui: &mut Ui, scene: &Scene, score: &Score, midi_channel: Option<u8>, part: Part) {
    let mut row = layout::row(ui, CONTROL_HEIGHT + 2.0).band(CONTROL_HEIGHT - 2.0);
    let number = midi_channel.map_or("–".into(), |channel| (channel + 1).to_string());
    text::STRONG.paint(ui, row.cut_left(22.0), &number);
    text::BODY.colour(theme::DIM).label(ui, row.cut_left(58.0), name(score, part));
    let seats = &score.parts().seats;
    let channel = match part {
        Part::Channel(channel) if !seats[usize::from(channel)].is_kit => channel,
        _ => {
            text::HINT.paint(ui, row.inset(GAP), "A drum on each key");
            return;
        }
    };
    let (choices, default) = (&scene.shared.to_audio.parts, seats[usize::from(channel)].instruments[0]);
    let names = Vec::from_iter(score.song.instrument_labels().iter().map(String::as_str));
    let chosen = choices.instrument(channel).filter(|&id| usize::from(id) < names.len()).unwrap_or(default);
    let shown = (score.instrument_name(chosen), if chosen == default { theme::TEXT } else { theme::ACCENT });
    let control = format!("Instrument of {}", name(score, part));
    let control = about(&control, "What this part's MIDI plays until a program change chooses another.");
    let region = layout::region(ui, row, channel);
    if let Some(index) = widgets::dropdown(&region, row, control, shown, &names, Some(chosen.into())) {
        choices.set_instrument(channel, Some(index as u16).filter(|&id| id != default));
        scene.shared.report_change(&scene.automation.setter());
    }
}
