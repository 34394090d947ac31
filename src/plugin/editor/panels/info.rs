//! What the song's file says about itself.

use egui::Ui;

use super::heading;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::widgets::text;
use crate::plugin::editor::{theme, wording};

const NAME_WIDTH: f32 = 74.0;
/// A damaged file can hold megabytes of text.
const MAX_CHARACTERS: usize = 20_000;

pub fn show(ui: &mut Ui, score: &Score) {
    for (name, value) in facts(score).into_iter().filter(|(_, value)| !value.is_empty()) {
        ui.horizontal_top(|ui| {
            let start = ui.cursor().left();
            text::SMALL.colour(theme::FAINT).paragraph(ui, name);
            ui.add_space(start + NAME_WIDTH - ui.cursor().left());
            ui.vertical(|ui| text::SMALL.colour(theme::TEXT).paragraph(ui, &value));
        });
        ui.add_space(4.0);
    }
    let warnings = score.song.warnings().iter().map(|warning| wording::sentence(&warning.message)).collect();
    for (name, ink, lines) in
        [("Warnings", theme::WARNING, &warnings), ("Memo", theme::DIM, &score.song.metadata().memo)]
    {
        if !lines.is_empty() {
            heading(ui, name);
            let characters = lines.iter().flat_map(|line| line.chars().chain(['\n']));
            text::SMALL.colour(ink).paragraph(ui, characters.take(MAX_CHARACTERS).collect::<String>().trim_end());
        }
    }
}

fn facts(score: &Score) -> [(&'static str, String); 12] {
    let (metadata, sources, timeline) = (score.song.metadata(), score.song.sources(), score.timeline());
    let companions: Vec<&str> = sources.supplied.iter().chain(&sources.found).map(|file| file.name.as_str()).collect();
    let looping = match timeline.loop_ticks {
        0 => "None".into(),
        _ => {
            let bar = score.counting.bars.at(timeline.loop_start());
            format!("{}, from bar {}", wording::duration(timeline.loop_seconds()), bar.number)
        }
    };
    [
        ("Title", metadata.title.clone()),
        ("Composer", metadata.composer.clone()),
        ("Arranger", metadata.arranger.clone()),
        ("Format", metadata.variant.clone()),
        ("Sound", metadata.chip.clone()),
        ("Length", wording::duration(timeline.seconds())),
        ("Loop", looping),
        ("Tempo", format!("{} BPM", wording::bpm(score.bpm()))),
        ("Beat", wording::count(score.edition.ticks_per_beat as usize, "tick")),
        ("Tuning", format!("{:+} cents from A 440", timeline.tuning_cents)),
        ("File", sources.song.name.clone()),
        ("With", companions.join(", ")),
    ]
}
