//! The bottom line: what to do in the DAW to get the stems, and the original speed.

use egui::Ui;

use super::layout::Cut;
use super::scene::Scene;
use super::score::Score;
use super::theme::{self, MARGIN};
use super::widgets::text;
use super::wording;
use crate::engine::SyncMode;
use crate::plugin::params::Routing;
use crate::plugin::patches::IS_PATCHED;

pub const HEIGHT: f32 = 26.0;

const UNPATCHED: &str = "This build has no stem outputs. For those, build with “cargo xtask bundle”.";

pub fn show(ui: &Ui, scene: &Scene) {
    ui.painter().rect_filled(ui.max_rect(), 0.0, theme::WELL);
    let mut rect = ui.max_rect().inset(MARGIN);
    rect.cut_right(theme::GAP);
    let right = match scene.score {
        Some(score) => text::HINT.right().label(ui, rect, &tempo_advice(scene, score)),
        None => text::HINT.right().paint(ui, rect, concat!("Chipdeck ", env!("CARGO_PKG_VERSION"))),
    };
    rect.cut_right(right.width() + MARGIN);
    if !IS_PATCHED {
        text::HINT.colour(theme::WARNING).label(ui, rect, UNPATCHED);
    } else if let Some(score) = scene.score {
        let routing = scene.shared.params.routing.value();
        let ink = if routing == Routing::Stereo { theme::FAINT } else { theme::ACCENT };
        text::HINT.colour(ink).label(ui, rect, &routing_advice(routing, score));
    }
}

fn routing_advice(routing: Routing, score: &Score) -> String {
    let outputs = wording::ranges(&score.used_stems().map(|stem| stem + 1).collect::<Vec<_>>());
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
