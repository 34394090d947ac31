//! Icons, painted so that they are sharp at any scale.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

use crate::plugin::editor::theme;

/// Points on a grid from -8 to 8.
type Path = &'static [(i8, i8)];

#[derive(Clone, Copy)]
pub struct Icon {
    lines: &'static [Path],
    /// Convex and clockwise.
    solids: &'static [Path],
}

const fn lines(lines: &'static [Path]) -> Icon {
    Icon { lines, solids: &[] }
}

const fn solids(solids: &'static [Path]) -> Icon {
    Icon { lines: &[], solids }
}

impl Icon {
    pub const PLAY: Self = solids(&[&[(-4, -6), (6, 0), (-4, 6)]]);
    pub const PAUSE: Self = solids(&[&[(-5, -5), (-1, -5), (-1, 5), (-5, 5)], &[(1, -5), (5, -5), (5, 5), (1, 5)]]);
    pub const REWIND: Self = solids(&[&[(-5, -5), (-3, -5), (-3, 5), (-5, 5)], &[(5, -5), (5, 5), (-3, 0)]]);
    pub const LEFT: Self = lines(&[&[(2, -5), (-3, 0), (2, 5)]]);
    pub const RIGHT: Self = lines(&[&[(-2, -5), (3, 0), (-2, 5)]]);
    pub const DOWN: Self = lines(&[&[(-3, -1), (0, 2), (3, -1)]]);
    pub const RISING: Self = lines(&[&[(-3, 1), (0, -2), (3, 1)]]);
    pub const UP: Self = lines(&[&[(-5, -1), (0, -6), (5, -1)], &[(0, -6), (0, 6)]]);
    pub const CLOSE: Self = lines(&[&[(-4, -4), (4, 4)], &[(4, -4), (-4, 4)]]);
    pub const PLUS: Self = lines(&[&[(-4, 0), (4, 0)], &[(0, -4), (0, 4)]]);
    pub const MINUS: Self = lines(&[&[(-4, 0), (4, 0)]]);
    pub const UNDO: Self =
        lines(&[&[(-2, -5), (-5, -2), (-2, 1)], &[(-5, -2), (2, -2), (4, -1), (5, 1), (4, 3), (2, 4), (-1, 4)]]);
    pub const REDO: Self =
        lines(&[&[(2, -5), (5, -2), (2, 1)], &[(5, -2), (-2, -2), (-4, -1), (-5, 1), (-4, 3), (-2, 4), (1, 4)]]);
    pub const LOOP: Self = lines(&[
        &[(-6, 1), (-6, -2), (-4, -4), (5, -4)],
        &[(3, -6), (5, -4), (3, -2)],
        &[(6, -1), (6, 2), (4, 4), (-5, 4)],
        &[(-3, 2), (-5, 4), (-3, 6)],
    ]);
    pub const FIT: Self = lines(&[&[(-3, -3), (-6, 0), (-3, 3)], &[(3, -3), (6, 0), (3, 3)], &[(-6, 0), (6, 0)]]);
    pub const FOLDER: Self = lines(&[&[(-7, 0), (-7, -5), (-2, -5), (0, -3), (7, -3), (7, 5), (-7, 5), (-7, 0)]]);
    pub const CONTAINER: Self = lines(&[
        &[(-7, -2), (-7, -6), (7, -6), (7, -2), (-7, -2)],
        &[(-6, -2), (-6, 6), (6, 6), (6, -2)],
        &[(-2, 1), (2, 1)],
    ]);
    pub const SPEAKER: Self = Icon {
        lines: &[&[(3, -3), (4, 0), (3, 3)], &[(5, -5), (7, 0), (5, 5)]],
        solids: &[&[(-7, -2), (-3, -2), (-3, 2), (-7, 2)], &[(-4, -2), (0, -6), (0, 6), (-4, 2)]],
    };
    pub const FILE: Self = lines(&[&[(-5, 0), (-5, -6), (1, -6), (5, -2), (5, 6), (-5, 6), (-5, 0)]]);
    pub const DRIVE: Self = lines(&[&[(-7, 0), (-7, -4), (7, -4), (7, 4), (-7, 4), (-7, 0)], &[(2, 1), (5, 1)]]);
    pub const EXPORT: Self =
        lines(&[&[(-6, 2), (-6, 6), (6, 6), (6, 2)], &[(0, 2), (0, -6)], &[(-3, -3), (0, -6), (3, -3)]]);
    pub const GRIP: Self = lines(&[&[(-3, -3), (3, -3)], &[(-3, 0), (3, 0)], &[(-3, 3), (3, 3)]]);
    pub const PANEL: Self = lines(&[&[(-7, 0), (-7, -5), (7, -5), (7, 5), (-7, 5), (-7, 0)], &[(2, -5), (2, 5)]]);
    pub const ALERT: Self =
        lines(&[&[(0, 6), (-7, 6), (0, -7), (7, 6), (0, 6)], &[(0, -2), (0, 2)], &[(0, 3), (0, 4)]]);
    pub const SONG: Self = Icon {
        lines: &[&[(-2, 4), (-2, -4), (5, -6), (5, 3)]],
        solids: &[&[(-6, 3), (-2, 2), (-2, 6), (-6, 6)], &[(1, 2), (5, 1), (5, 5), (1, 5)]],
    };

    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let points = |path: Path| path.iter().map(|&(x, y)| centre + vec2(x.into(), y.into())).collect();
        painter.extend(self.lines.iter().map(|path| Shape::line(points(path), Stroke::new(1.4, colour))));
        painter.extend(self.solids.iter().map(|path| Shape::convex_polygon(points(path), colour, Stroke::NONE)));
    }
}

/// Chipdeck's mark: a C of four notes.
pub fn logo(painter: &Painter, square: Rect) {
    /// Each note's start and end, in sevenths of the square.
    const NOTES: [(f32, f32); 4] = [(1.5, 7.0), (0.0, 3.2), (0.0, 3.2), (1.5, 7.0)];
    let unit = square.width() / 7.0;
    for (lane, (start, end)) in NOTES.into_iter().enumerate() {
        let corner = square.min + vec2(start, lane as f32 * 1.85) * unit;
        let note = Rect::from_min_size(corner, vec2(end - start, 1.45) * unit);
        painter.rect_filled(note, unit * 0.45, theme::stem_colour(2 * lane));
    }
}
