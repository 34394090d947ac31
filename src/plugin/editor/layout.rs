//! Layout by cutting pieces off rectangles, which keeps every control on a common grid.

use egui::{AsIdSalt, Rect, ScrollArea, Ui, UiBuilder, vec2};

/// Each `cut` returns a piece and leaves the rest in place.
pub trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// The band of this height across the middle.
    fn band(&self, height: f32) -> Rect;
    /// Without a margin at the left and at the right.
    fn inset(&self, margin: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let piece;
        (piece, *self) = self.split_left_right_at_x((self.left() + width).min(self.right()));
        piece
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let piece;
        (*self, piece) = self.split_left_right_at_x((self.right() - width).max(self.left()));
        piece
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let piece;
        (piece, *self) = self.split_top_bottom_at_y((self.top() + height).min(self.bottom()));
        piece
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let piece;
        (*self, piece) = self.split_top_bottom_at_y((self.bottom() - height).max(self.top()));
        piece
    }

    fn band(&self, height: f32) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), height))
    }

    fn inset(&self, margin: f32) -> Rect {
        self.shrink2(vec2(margin.min(self.width() / 2.0), 0.0))
    }
}

/// A part of the window whose controls are told apart from their namesakes elsewhere by `salt`.
pub fn region(ui: &mut Ui, rect: Rect, salt: impl AsIdSalt) -> Ui {
    ui.new_child(UiBuilder::new().max_rect(rect).id_salt(salt))
}

/// A region for controls that are greyed out unless `enabled`.
pub fn region_if(ui: &mut Ui, enabled: bool, salt: impl AsIdSalt) -> Ui {
    let mut region = region(ui, ui.max_rect(), salt);
    if !enabled {
        region.disable();
    }
    region
}

/// The next row of a scrolling list or a dialog.
pub fn row(ui: &mut Ui, height: f32) -> Rect {
    ui.allocate_space(vec2(ui.available_width(), height)).1
}

/// Fills `rect` with content that scrolls.
pub fn scrolled(ui: &mut Ui, rect: Rect, salt: impl AsIdSalt, content: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().auto_shrink(false).show(&mut region(ui, rect, salt), content);
}

/// Fills `rect` with a list of equal rows, and lays out only those in view.
pub fn list(
    ui: &mut Ui,
    rect: Rect,
    salt: impl AsIdSalt,
    (count, height): (usize, f32),
    mut show_row: impl FnMut(&mut Ui, Rect, usize),
) {
    ScrollArea::vertical().auto_shrink(false).show_rows(&mut region(ui, rect, salt), height, count, |ui, visible| {
        for index in visible {
            let rect = row(ui, height);
            show_row(&mut region(ui, rect, index), rect, index);
        }
    });
}
