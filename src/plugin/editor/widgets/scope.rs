//! A triggered oscilloscope.

use egui::{Color32, Rect, Shape, Stroke, Ui, pos2};

use crate::plugin::editor::theme;

/// Quieter signals are drawn to this scale; louder ones are fitted to the height.
const SMALLEST_SCALE: f32 = 0.01;

/// Shows half of `samples`, placed so that a steady tone stands still.
pub fn scope(ui: &Ui, rect: Rect, samples: &[f32], colour: Color32) {
    ui.painter().rect_filled(rect, 3.0, theme::WELL);
    let screen = rect.shrink(2.0);
    let shown = &samples[trigger(samples)..][..samples.len() / 2];
    let peak = shown.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    if peak < 1e-4 {
        ui.painter().hline(screen.x_range(), screen.center().y, theme::HAIRLINE);
        return;
    }
    let scale = screen.height() / 2.0 / peak.max(SMALLEST_SCALE);
    let columns = (screen.width() * ui.pixels_per_point()) as usize;
    let points = (0..columns).map(|column| {
        let x = screen.left() + column as f32 / ui.pixels_per_point();
        pos2(x, screen.center().y - shown[column * shown.len() / columns] * scale)
    });
    ui.painter_at(rect).add(Shape::line(points.collect(), Stroke::new(1.1, colour)));
}

/// Where the picture starts: at the rising zero crossing in the first half that leads to the biggest positive lobe.
/// A waveform that crosses zero many times in a period still has one biggest lobe, so it always starts there.
fn trigger(samples: &[f32]) -> usize {
    let lobe = |start: usize| samples[start..].iter().take_while(|&&sample| sample > 0.0).sum::<f32>();
    let crossings = (1..samples.len() / 2).filter(|&index| samples[index - 1] <= 0.0 && samples[index] > 0.0);
    crossings.map(|start| (start, lobe(start))).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(start, _)| start)
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    #[test]
    fn a_tone_with_several_crossings_per_period_stands_still() {
        const PERIOD: usize = 100;
        let wave = |n: usize| {
            let phase = (n % PERIOD) as f32 / PERIOD as f32 * TAU;
            phase.sin() + 1.5 * (3.0 * phase + 1.0).sin()
        };
        let phase_shown =
            |start: usize| (start + trigger(&(start..start + 512).map(wave).collect::<Vec<_>>())) % PERIOD;
        assert!((1..PERIOD).all(|start| phase_shown(start) == phase_shown(0)));
    }
}
