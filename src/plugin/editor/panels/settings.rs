//! A song's settings and its stems' roles. Settings whose keys end in a channel's number share that channel's row.

use std::collections::BTreeMap;
use std::path::Path;

use egui::{Rect, Ui};

use super::heading;
use crate::music::{Role, corrections};
use crate::playback::{Setting, SettingKind};
use crate::plugin::deck::Request;
use crate::plugin::editor::browser::Purpose;
use crate::plugin::editor::correct::Correction;
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::scene::{Command, Scene};
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::plugin::editor::widgets::{self, About, Button, Icon, Number, about, text};
use crate::plugin::editor::wording;
use crate::song::StemsBy;

const LABEL_HEIGHT: f32 = 24.0;

#[derive(Default)]
pub struct Settings {
    /// The key and value of a number that is being dragged. Every change reloads the song, so it is sent on release.
    dragged: Option<(String, f64)>,
}

impl Settings {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score) {
        let metadata = score.song.metadata();
        let mut by_channel = BTreeMap::<usize, Vec<&Setting>>::new();
        for setting in &metadata.settings {
            match channel_of(setting).filter(|&channel| channel < metadata.channels.len()) {
                Some(channel) => by_channel.entry(channel).or_default().push(setting),
                None => self.show_group(ui, scene, &setting.label, &[setting]),
            }
        }
        show_roles(ui, scene, score);
        if !by_channel.is_empty() {
            heading(ui, "Channels");
            text::HINT.paragraph(ui, "Grey values are the song's own, or guessed from its track names.");
            ui.add_space(GAP);
        }
        for (channel, settings) in by_channel {
            self.show_group(ui, scene, &metadata.channels[channel].name, &settings);
        }
        if let Some((key, value)) = self.dragged.take_if(|_| ui.dragged_id().is_none()) {
            scene.shared.deck.request(Request::Set { key, value: Some(wording::decimal(value, 6)) });
        }
    }

    /// A title line, which also holds the switches, and a line for each other setting. A switch that is on, such as
    /// a channel's drums, overrides the rest of its group.
    fn show_group(&mut self, ui: &mut Ui, scene: &Scene, title: &str, settings: &[&Setting]) {
        let mut line = layout::row(ui, LABEL_HEIGHT);
        let is_overridden = settings.iter().any(|setting| switch_state(setting) == Some(true));
        for setting in settings.iter().filter(|setting| !is_overridden || switch_state(setting).is_some()) {
            let control = about(&setting.label, &setting.help);
            let Some(is_on) = switch_state(setting) else {
                let rect = layout::row(ui, CONTROL_HEIGHT);
                self.show_control(&mut layout::region(ui, rect, &setting.key), control, scene, setting);
                continue;
            };
            if widgets::switch(ui, line.cut_right(36.0), control, is_on) {
                set(scene, setting, Some(if is_on { "off" } else { "on" }));
            }
            if settings.len() > 1 {
                let word = text::CAPTION.size(8.5).right().paint(ui, line, setting.key.split('-').next().unwrap_or(""));
                line.cut_right(word.width() + GAP);
            }
        }
        if settings.iter().any(|setting| setting.is_set) {
            let name = format!("Reset {title}");
            let reset = Button::symbol(about(&name, "Go back to the default or the guess."), Icon::UNDO).quiet();
            if reset.clicked(ui, line.cut_right(22.0).band(20.0)) {
                settings.iter().filter(|setting| setting.is_set).for_each(|setting| set(scene, setting, None));
            }
        }
        text::SMALL.colour(theme::TEXT).label(ui, line, title);
        ui.add_space(GAP);
    }

    fn show_control(&mut self, ui: &mut Ui, control: About, scene: &Scene, setting: &Setting) {
        let rect = ui.max_rect();
        match &setting.kind {
            SettingKind::Choice(choices) => show_choice(ui, rect, control, scene, setting, choices),
            &SettingKind::Number { min, max, unit } => {
                let dragged = self.dragged.as_ref().filter(|(key, _)| *key == setting.key).map(|(_, value)| *value);
                let value = dragged.unwrap_or_else(|| setting.value.parse().unwrap_or(min));
                let text = format!("{} {unit}", wording::decimal(value, 3));
                // Only the loader knows the default of a setting that is set.
                let default = if setting.is_set || dragged.is_some() { f64::NAN } else { value };
                let number = Number { about: control, value, default, range: min..=max, text: text.trim_end() };
                let step = 10f64.powf(((max - min) / 30.0).log10().floor());
                match number.field(ui, rect, step, |typed| typed.trim_end_matches(unit).trim().parse().ok()) {
                    Some(value) if value.is_nan() => set(scene, setting, None),
                    Some(changed) if changed != value => self.dragged = Some((setting.key.clone(), changed)),
                    _ => {}
                }
            }
            SettingKind::Path => {
                let name =
                    Path::new(&setting.value).file_name().map_or("Choose…".into(), |name| name.to_string_lossy());
                if Button::new(control).caption(&name).clicked(ui, rect) {
                    let (key, label) = (setting.key.clone(), setting.label.clone());
                    scene.ask(Command::Browse(Purpose::Setting { key, label }));
                }
            }
        }
    }
}

/// For the stems that are shown: a channel's role, or an instrument's.
fn show_roles(ui: &mut Ui, scene: &Scene, score: &Score) {
    let by = score.edition.stems_by;
    let (roles, instruments) = (score.song.stem_roles(by), &score.song.stems(by).instruments);
    heading(ui, "Roles");
    for stem in score.used_stems() {
        let correction = match (by, instruments.get(stem)) {
            (StemsBy::Channel, _) => Correction::of(scene, score, corrections::STEM_ROLE, stem),
            (_, Some(&instrument)) => Correction::of(scene, score, corrections::INSTRUMENT_ROLE, instrument),
            (_, None) => continue,
        };
        let (mut row, name) = (layout::row(ui, CONTROL_HEIGHT + 4.0).band(CONTROL_HEIGHT), &score.stems[stem].name);
        let control = row.cut_right(92.0);
        correction.show_role(&layout::region(ui, control, stem), control, name, roles[stem].unwrap_or(Role::Other));
        text::SMALL.colour(theme::TEXT).paint(ui, row, name);
    }
}

fn show_choice(ui: &Ui, rect: Rect, control: About, scene: &Scene, setting: &Setting, choices: &[(String, String)]) {
    let labels: Vec<&str> = choices.iter().map(|(_, label)| label.as_str()).collect();
    let chosen = choices.iter().position(|(value, _)| *value == setting.value);
    let shown = (chosen.map_or("", |index| labels[index]), if setting.is_set { theme::ACCENT } else { theme::DIM });
    if let Some(index) = widgets::dropdown(ui, rect, control, shown, &labels, chosen) {
        set(scene, setting, Some(&choices[index].0));
    }
}

fn set(scene: &Scene, setting: &Setting, value: Option<&str>) {
    scene.shared.deck.request(Request::Set { key: setting.key.clone(), value: value.map(Into::into) });
}

/// The channel, from 0, of a key such as `program-3`.
fn channel_of(setting: &Setting) -> Option<usize> {
    setting.key.rsplit_once('-')?.1.parse::<usize>().ok()?.checked_sub(1)
}

/// Whether a choice between `off` and `on` is on.
fn switch_state(setting: &Setting) -> Option<bool> {
    let SettingKind::Choice(choices) = &setting.kind else { return None };
    choices.iter().all(|(value, _)| value == "off" || value == "on").then(|| setting.value == "on")
}
