//! Buttons and switches.

use egui::{Color32, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::{About, Icon, text};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::theme;

const ICON_WIDTH: f32 = 22.0;

#[must_use]
pub struct Button<'a> {
    about: About<'a>,
    caption: &'a str,
    icon: Option<Icon>,
    fill: Color32,
    ink: Color32,
    is_on: Option<bool>,
}

impl<'a> Button<'a> {
    /// A button that shows its name.
    pub fn new(about: About<'a>) -> Self {
        Self { about, caption: about.name, icon: None, fill: theme::RAISED, ink: theme::TEXT, is_on: None }
    }

    /// A button that shows only an icon.
    pub fn symbol(about: About<'a>, icon: Icon) -> Self {
        Self::new(about).caption("").icon(icon)
    }

    pub fn caption(self, caption: &'a str) -> Self {
        Self { caption, ..self }
    }

    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    /// The one thing to do next.
    pub fn primary(self) -> Self {
        self.filled(theme::ACCENT)
    }

    pub fn filled(self, fill: Color32) -> Self {
        Self { fill, ink: theme::WELL, ..self }
    }

    /// Without a face until the pointer is on it.
    pub fn quiet(self) -> Self {
        Self { fill: Color32::TRANSPARENT, ink: theme::DIM, ..self }
    }

    /// A toggle that lights up in `colour`.
    pub fn lit(self, is_on: bool, colour: Color32) -> Self {
        let (fill, ink) = if is_on { (colour, theme::WELL) } else { (self.fill, theme::DIM) };
        Self { fill, ink, is_on: Some(is_on), ..self }
    }

    /// A toggle for which being on is nothing to draw the eye to.
    pub fn marked(self, is_on: bool, ink: Color32) -> Self {
        let (fill, ink) = if is_on { (theme::RAISED, ink) } else { (Color32::TRANSPARENT, theme::FAINT) };
        Self { fill, ink, is_on: Some(is_on), ..self }
    }

    /// Shows the button, and says whether it was clicked.
    pub fn clicked(self, ui: &Ui, rect: Rect) -> bool {
        self.show(ui, rect).clicked()
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let response = self.about.interact(ui, rect, Role::Button, Sense::CLICK);
        if let Some(is_on) = self.is_on {
            response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on, self.about.name));
        }
        let fill = match (response.is_pointer_button_down_on(), response.hovered()) {
            (true, _) => self.fill.blend(Color32::from_black_alpha(50)),
            (false, true) => self.fill.blend(Color32::from_white_alpha(20)),
            (false, false) => self.fill,
        };
        ui.painter().rect_filled(rect, theme::RADIUS.min(rect.height() / 5.0), fill);

        let style = text::STRONG.colour(self.ink).size(if rect.height() < 22.0 { 10.5 } else { 12.5 });
        match self.icon {
            Some(icon) if self.caption.is_empty() => icon.paint(ui.painter(), rect.center(), self.ink),
            Some(icon) => {
                let mut content = rect.inset((rect.width() - ICON_WIDTH - style.width(ui, self.caption)) / 2.0 - 1.0);
                icon.paint(ui.painter(), content.cut_left(ICON_WIDTH).center() - vec2(3.0, 0.0), self.ink);
                style.paint(ui, content, self.caption);
            }
            None => _ = style.centred().paint(ui, rect, self.caption),
        }
        response
    }
}

/// An on/off switch at the right of `rect`. Says whether it was flipped.
pub fn switch(ui: &Ui, mut rect: Rect, about: About, is_on: bool) -> bool {
    let track = rect.cut_right(30.0).band(16.0);
    let response = about.interact(ui, track, Role::Switch, Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::Switch, ui.is_enabled(), is_on, about.name));
    let (fill, thumb, x) = match is_on {
        true => (theme::ACCENT, theme::WELL, track.right() - 8.0),
        false => (theme::HOVERED, theme::DIM, track.left() + 8.0),
    };
    ui.painter().rect_filled(track, 8.0, fill);
    ui.painter().circle_filled(pos2(x, track.center().y), 5.5, thumb);
    response.clicked()
}

/// The clickable background of a row in a list.
pub fn list_row(ui: &Ui, row: Rect, about: About, is_selected: bool) -> Response {
    let response = about.interact(ui, row, Role::ListBoxOption, Sense::CLICK);
    if is_selected {
        ui.painter().rect_filled(row, theme::RADIUS, theme::tinted(theme::PANEL, theme::ACCENT, 0.16));
    } else if response.hovered() {
        ui.painter().rect_filled(row, theme::RADIUS, theme::RAISED);
    }
    response
}
