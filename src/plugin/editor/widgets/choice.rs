//! Controls that choose one of several options. Each returns the option that was picked in this frame.

use egui::{Align, Color32, Popup, PopupCloseBehavior, Rect, Response, Role, ScrollArea, Sense, Ui, WidgetInfo};

use super::{About, Icon, about, text};
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::theme;

const MENU_ROW: f32 = 24.0;
const MENU_HEIGHT: f32 = 14.5 * MENU_ROW;

/// All options side by side, each as wide as its name needs.
pub fn segments(ui: &Ui, rect: Rect, group: About, options: &[&str], chosen: usize) -> Option<usize> {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    let mut rest = rect.shrink(2.0);
    let widths: Vec<f32> = options.iter().map(|option| text::BODY.width(ui, option)).collect();
    let padding = (rest.width() - widths.iter().sum::<f32>()) / options.len() as f32;
    let mut picked = None;
    for (index, (option, width)) in options.iter().zip(widths).enumerate() {
        let (segment, is_chosen) = (rest.cut_left(width + padding), index == chosen);
        let name = format!("{}: {option}", group.name);
        let response = about(&name, group.help).interact(ui, segment, Role::RadioButton, Sense::CLICK);
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), is_chosen, &name));
        if is_chosen {
            ui.painter().rect_filled(segment, theme::RADIUS - 1.0, theme::HOVERED);
        }
        let ink = if is_chosen || response.hovered() { theme::TEXT } else { theme::FAINT };
        text::BODY.colour(ink).centred().paint(ui, segment, option);
        picked = picked.or((response.clicked() && !is_chosen).then_some(index));
    }
    picked
}

/// A box that shows `shown` in the colour `ink`, and opens a menu of the options.
pub fn dropdown(
    ui: &Ui,
    rect: Rect,
    control: About,
    shown: (&str, Color32),
    options: &[&str],
    chosen: Option<usize>,
) -> Option<usize> {
    menu(&menu_box(ui, rect, control, shown), options, chosen)
}

/// Like `dropdown`, for options that are each on or off. The menu stays open.
pub fn checklist(
    ui: &Ui,
    rect: Rect,
    control: About,
    shown: (&str, Color32),
    items: &[(String, bool)],
) -> Option<usize> {
    let response = menu_box(ui, rect, control, shown);
    let options: Vec<&str> = items.iter().map(|item| item.0.as_str()).collect();
    let popup = Popup::menu(&response).gap(4.0).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.show(|ui| show_items(ui, rect.width(), None, &options, |index| items[index].1))?.inner
}

fn menu_box(ui: &Ui, rect: Rect, control: About, (shown, ink): (&str, Color32)) -> Response {
    let response = control.interact(ui, rect, Role::ComboBox, Sense::CLICK);
    ui.painter().rect_filled(rect, theme::RADIUS, if response.hovered() { theme::HOVERED } else { theme::RAISED });
    let mut content = rect;
    Icon::DOWN.paint(ui.painter(), content.cut_right(20.0).center(), theme::DIM);
    content.cut_left(theme::GAP);
    text::BODY.colour(ink).paint(ui, content, shown);
    response
}

/// A menu that a click on a control opens.
pub fn menu(control: &Response, options: &[&str], chosen: Option<usize>) -> Option<usize> {
    let popup = Popup::menu(control).gap(4.0);
    // A menu is measured in one frame and placed in the next; the chosen option must be in view after both.
    let is_opening = control.clicked() || control.ctx.input(|input| input.pointer.time_since_last_click() < 0.1);
    let in_view = chosen.filter(|_| is_opening);
    popup.show(|ui| show_items(ui, control.rect.width(), in_view, options, |index| chosen == Some(index)))?.inner
}

/// A menu that a right click opens, at the pointer.
pub fn context_menu(control: &Response, options: &[&str]) -> Option<usize> {
    Popup::context_menu(control).show(|ui| show_items(ui, 0.0, None, options, |_| false))?.inner
}

fn show_items(
    ui: &mut Ui,
    least_width: f32,
    in_view: Option<usize>,
    options: &[&str],
    is_chosen: impl Fn(usize) -> bool,
) -> Option<usize> {
    let widest = options.iter().map(|option| text::BODY.width(ui, option)).fold(0.0, f32::max);
    ui.set_width((widest + 28.0).min(420.0).max(least_width - 2.0 * theme::GAP));
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut picked = None;
    ScrollArea::vertical().max_height(MENU_HEIGHT).min_scrolled_height(MENU_HEIGHT).animated(false).show(ui, |ui| {
        for (index, option) in options.iter().enumerate() {
            let row = layout::row(ui, MENU_ROW);
            if in_view == Some(index) {
                ui.scroll_to_rect(row, Some(Align::Center));
            }
            if ui.is_rect_visible(row) && menu_item(&layout::region(ui, row, index), option, is_chosen(index)) {
                picked = Some(index);
            }
        }
    });
    picked
}

fn menu_item(ui: &Ui, option: &str, is_chosen: bool) -> bool {
    let response = about(option, "").interact(ui, ui.max_rect(), Role::MenuItem, Sense::CLICK);
    if response.hovered() {
        ui.painter().rect_filled(response.rect, theme::RADIUS, theme::HOVERED);
    }
    let ink = if is_chosen { theme::ACCENT } else { theme::TEXT };
    text::BODY.colour(ink).paint(ui, response.rect.inset(theme::GAP), option);
    response.clicked()
}
