//! The picture of a lane's notes.

use egui::{Color32, Mesh, Rangef, Rect, Ui};

use super::view::Scale;
use crate::playback::NoteSpan;
use crate::plugin::editor::score::Lane;

/// A lane draws at most this many notes, evenly picked. More would be far closer together than pixels.
const MAX_DRAWN: usize = 16_384;
/// In points, so that a drum hit of one tick can still be seen.
const SHORTEST: f32 = 1.5;

/// Paints the notes in view. Those that sound at `playhead` light up.
pub fn paint(ui: &Ui, rect: Rect, lane: &Lane, scale: Scale, colour: Color32, playhead: Option<f64>) {
    let grid = Grid::new(rect, ui.pixels_per_point(), lane.pitches, scale);
    let mut mesh = Mesh::default();
    // Notes that touch in a row of pixels become one rectangle, so the mesh is bounded by the lane's size.
    let mut runs: Vec<Option<Rangef>> = vec![None; grid.rows];
    let visible = lane.between(scale.tick(rect.left()), scale.tick(rect.right()));
    for note in visible.iter().step_by(visible.len() / MAX_DRAWN + 1) {
        let Some((row, columns)) = grid.place(note) else { continue };
        match &mut runs[row] {
            Some(run) if columns.min <= run.max => run.max = run.max.max(columns.max),
            run => run.replace(columns).into_iter().for_each(|run| mesh.add_colored_rect(grid.rect(row, run), colour)),
        }
    }
    for (row, run) in runs.into_iter().enumerate().filter_map(|(row, run)| Some((row, run?))) {
        mesh.add_colored_rect(grid.rect(row, run), colour);
    }
    for (row, columns) in playhead.iter().flat_map(|&tick| lane.sounding(tick)).filter_map(|note| grid.place(note)) {
        mesh.add_colored_rect(grid.rect(row, columns), Color32::WHITE);
    }
    ui.painter().add(mesh);
}

/// A lane in physical pixels, on which notes have sharp edges.
struct Grid {
    pixels: Rect,
    pixels_per_point: f32,
    thickness: f32,
    rows: usize,
    pitches: Rangef,
    scale: Scale,
}

impl Grid {
    fn new(rect: Rect, pixels_per_point: f32, pitches: Rangef, scale: Scale) -> Self {
        let pixels = Rect::from_min_max((rect.min * pixels_per_point).round(), (rect.max * pixels_per_point).round());
        let thickness = ((rect.height() / pitches.span()).clamp(2.0, 4.0) * pixels_per_point).round();
        let rows = (pixels.height() - thickness).max(0.0) as usize + 1;
        Self { pixels, pixels_per_point, thickness, rows, pitches, scale }
    }

    /// A note's row and columns, if it is in view. It ends a pixel early, to stand apart from the next.
    fn place(&self, note: &NoteSpan) -> Option<(usize, Rangef)> {
        let [start, end] =
            [note.start, note.end].map(|tick| (self.scale.x(tick.into()) * self.pixels_per_point).round());
        let columns = Rangef::new(start, (end - 1.0).max(start + (SHORTEST * self.pixels_per_point).round()))
            .intersection(self.pixels.x_range());
        let depth = (self.pitches.max - note.pitch) / self.pitches.span();
        (columns.span() > 0.0)
            .then(|| (((depth * (self.rows - 1) as f32).round() as usize).min(self.rows - 1), columns))
    }

    fn rect(&self, row: usize, columns: Rangef) -> Rect {
        let top = self.pixels.top() + row as f32;
        Rect::from_x_y_ranges(columns, top..=top + self.thickness) / self.pixels_per_point
    }
}
