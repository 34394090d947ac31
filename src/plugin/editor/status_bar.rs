//! The bottom line: which outputs carry the stems, how a drag goes, and the original speed.

use std::collections::BTreeSet;

use egui::{Color32, Ui};

use super::layout::Cut;
use super::scene::Scene;
use super::score::Score;
use super::theme::{self, MARGIN};
use super::widgets::{About, about, text};
use super::wording;
use crate::engine::SyncMode;
use crate::plugin::outputs::Wiring;
use crate::plugin::params::Routing;
use crate::plugin::patches::IS_PATCHED;

pub const HEIGHT: f32 = 26.0;

const UNPATCHED: &str = "This build has no stem outputs. For those, build with “cargo xtask bundle”.";

const OUTPUTS: About = about(
    "Outputs",
    "Fixed puts stem 7 on output 7. Packed leaves no gaps. Groups has an output for each role; click a stem's name to move it.",
);

/// `news` takes the place of all else.
pub fn show(ui: &Ui, scene: &Scene, news: Option<(String, Color32)>) {
    ui.painter().rect_filled(ui.max_rect(), 0.0, theme::WELL);
    let mut rect = ui.max_rect().inset(MARGIN);
    rect.cut_right(theme::GAP);
    if let Some((message, ink)) = news {
        text::HINT.colour(ink).label(ui, rect, &message);
        return;
    }
    let right = match scene.score {
        Some(score) => text::HINT.right().label(ui, rect, &tempo_advice(scene, score)),
        None => text::HINT.right().paint(ui, rect, concat!("Chipdeck ", env!("CARGO_PKG_VERSION"))),
    };
    rect.cut_right(right.width() + MARGIN);
    if !IS_PATCHED {
        text::HINT.colour(theme::WARNING).label(ui, rect, UNPATCHED);
    } else if let Some(score) = scene.score {
        let routing = scene.shared.params.routing.value();
        if routing != Routing::Stereo {
            text::CAPTION.paint(ui, rect.cut_left(56.0), OUTPUTS.name);
            scene.automation.segments(ui, rect.cut_left(176.0), OUTPUTS, &scene.shared.params.outputs);
            rect.cut_left(MARGIN);
        }
        let ink = if routing == Routing::Stereo { theme::FAINT } else { theme::ACCENT };
        text::HINT.colour(ink).label(ui, rect, &routing_advice(routing, scene, score));
    }
}

fn routing_advice(routing: Routing, scene: &Scene, score: &Score) -> String {
    let wiring = Wiring::new(&score.song, score.edition.stems_by, scene.shared.params.outputs.value());
    let outputs = BTreeSet::from_iter(score.used_stems().map(|stem| wiring.output(stem) + 1));
    let outputs = wording::ranges(&Vec::from_iter(outputs));
    match routing {
        Routing::Stereo => "The mix is on the main output. For a track per stem, set Routing to Stems.".into(),
        Routing::Stems => format!("In the DAW, enable stem outputs {outputs}. The main output is silent."),
        Routing::Both => format!("In the DAW, enable stem outputs {outputs}. The main output has the mix."),
    }
}

fn tempo_advice(scene: &Scene, score: &Score) -> String {
    let own = wording::bpm(score.bpm());
    match (scene.shared.params.sync.value(), scene.shared.from_audio.host().bpm) {
        (SyncMode::Original, _) => "The song keeps its own timing.".into(),
        (SyncMode::Grid, Some(host)) if wording::bpm(host) == own => "On the grid, at the original speed.".into(),
        (SyncMode::Grid, _) => format!("For the original speed, set the DAW to {own} BPM."),
    }
}
