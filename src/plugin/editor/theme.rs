//! Colours, measures, and the look of the few stock egui parts that the editor uses.

use egui::{Color32, Context, CornerRadius, Margin, Shadow, Stroke, TextStyle, Theme, Vec2, vec2};

use super::widgets::text;

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

// Surfaces, from the deepest up.
pub const WELL: Color32 = rgb(0x0a0c10);
pub const BACKGROUND: Color32 = rgb(0x0f1218);
pub const PANEL: Color32 = rgb(0x171b23);
pub const RAISED: Color32 = rgb(0x242a35);
pub const HOVERED: Color32 = rgb(0x323a48);
pub const LINE: Color32 = rgb(0x272d39);

pub const TEXT: Color32 = rgb(0xeceff4);
pub const DIM: Color32 = rgb(0xa5adbc);
pub const FAINT: Color32 = rgb(0x788294);

pub const ACCENT: Color32 = rgb(0x4be3b8);
pub const WARNING: Color32 = rgb(0xffc555);
pub const ERROR: Color32 = rgb(0xff7070);

pub const HAIRLINE: Stroke = Stroke { width: 1.0, color: LINE };
pub const RADIUS: f32 = 5.0;
pub const MARGIN: f32 = 16.0;
pub const GAP: f32 = 8.0;
pub const CONTROL_HEIGHT: f32 = 26.0;

pub const DEFAULT_SIZE: Vec2 = vec2(1240.0, 760.0);
pub const SMALLEST_SIZE: Vec2 = vec2(1000.0, 620.0);

pub fn stem_colour(stem: usize) -> Color32 {
    rgb(crate::song::stem_colour(stem))
}

/// A surface with a share of another colour in it.
pub fn tinted(surface: Color32, tint: Color32, share: f32) -> Color32 {
    surface.lerp_to_gamma(tint, share)
}

pub fn apply(context: &Context) {
    context.set_theme(Theme::Dark);
    // The window's size is the host's business, and Ctrl with plus or minus is often the host's shortcut.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.insert(TextStyle::Body, text::BODY.font());
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = Vec2::ZERO;
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 300.0;
        style.spacing.scroll.floating_width = 4.0;
        style.spacing.scroll.bar_width = 8.0;
        style.spacing.scroll.dormant_handle_opacity = 0.25;
        style.spacing.scroll.fade.strength = 0.0;

        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.weak_text_color = Some(FAINT);
        visuals.window_fill = PANEL;
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.extreme_bg_color = WELL;
        visuals.menu_corner_radius = CornerRadius::same(7);
        visuals.popup_shadow = Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(140) };
        visuals.selection.bg_fill = tinted(WELL, ACCENT, 0.35);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);
        // A blinking cursor would keep an idle editor repainting.
        visuals.text_cursor.blink = false;
        visuals.disabled_alpha = 0.4;

        // Switching views puts other controls in the same places on purpose.
        #[cfg(debug_assertions)]
        {
            style.debug.warn_if_rect_changes_id = false;
        }
    });
}
