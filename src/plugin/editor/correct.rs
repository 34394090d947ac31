//! Sends the user's corrections of the musical analysis to the deck, which saves them with the song.

use egui::{Rect, Ui};

use super::scene::Scene;
use super::score::Score;
use super::theme;
use super::widgets::{self, about};
use crate::music::{Key, Role, corrections};
use crate::plugin::deck::Request;

/// One thing that can be corrected.
pub struct Correction<'a> {
    scene: &'a Scene<'a>,
    key: String,
    pub is_made: bool,
}

impl<'a> Correction<'a> {
    /// Of the subsong that is shown. One that a preset has made for all subsongs stays so.
    pub fn of_subsong(scene: &'a Scene, score: &Score, key: &str) -> Self {
        let (subsong, settings) = (score.edition.subsong, &score.song.sources().settings);
        let in_force = corrections::of_subsong(settings, key, subsong).map(|(key, _)| key.clone());
        let own = if score.song.timelines().len() > 1 { corrections::numbered(key, subsong) } else { key.into() };
        Self { scene, is_made: in_force.is_some(), key: in_force.unwrap_or(own) }
    }

    /// Of a stem or an instrument.
    pub fn of(scene: &'a Scene, score: &Score, key: &str, index: usize) -> Self {
        let key = corrections::numbered(key, index);
        Self { scene, is_made: score.song.sources().settings.contains_key(&key), key }
    }

    pub fn make(&self, value: impl ToString) {
        self.scene.shared.deck.request(Request::Set { key: self.key.clone(), value: Some(value.to_string()) });
    }

    /// Goes back to the guess.
    pub fn undo(&self) {
        self.scene.shared.deck.request(Request::Set { key: self.key.clone(), value: None });
    }

    /// What the user has chosen stands out from what was guessed.
    pub fn ink(&self) -> egui::Color32 {
        if self.is_made { theme::ACCENT } else { theme::DIM }
    }

    /// The items of a menu: `options`, and once a correction is made, the way back.
    pub fn items<'o>(&self, options: impl IntoIterator<Item = &'o str>) -> Vec<&'o str> {
        options.into_iter().chain(self.is_made.then_some("Back to the guess")).collect()
    }

    /// Acts on the item that was picked from [`items`](Self::items), each of which stands for one of `values`.
    pub fn pick(&self, picked: Option<usize>, values: &[impl ToString]) {
        match picked.map(|index| values.get(index)) {
            Some(Some(value)) => self.make(value.to_string()),
            Some(None) => self.undo(),
            None => {}
        }
    }

    pub fn show_role(&self, ui: &Ui, rect: Rect, whose: &str, role: Role) {
        let name = format!("Role of {whose}");
        let (control, items) = (about(&name, "What it does in the music."), self.items(Role::ALL.map(Role::label)));
        let chosen = Role::ALL.iter().position(|&each| each == role);
        self.pick(widgets::dropdown(ui, rect, control, (role.label(), self.ink()), &items, chosen), &Role::ALL);
    }

    /// Hangs the menu of keys on a control.
    pub fn offer_keys(&self, control: &egui::Response, key: Option<Key>) {
        let keys: Vec<Option<Key>> = Key::all().map(Some).chain([None]).collect();
        let name = |key: &Option<Key>| key.map_or("None".into(), |key| key.to_string());
        let names: Vec<String> = keys.iter().map(name).collect();
        let items = self.items(names.iter().map(String::as_str));
        self.pick(widgets::menu(control, &items, keys.iter().position(|&each| each == key)), &names);
    }
}
