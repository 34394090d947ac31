//! Settings that only one format has. A loader declares each one by asking for its value.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Fault, Guesses};
use crate::playback::{Setting, SettingKind};

/// The user's choices, by key. Keys of other formats are kept and ignored.
pub type SettingValues = BTreeMap<String, String>;

#[derive(Default)]
pub struct Settings {
    values: SettingValues,
    declared: Vec<Setting>,
    pub guesses: Guesses,
}

impl Settings {
    pub fn new(values: SettingValues) -> Self {
        Self { values, ..Self::default() }
    }

    pub fn with_guesses(self, guesses: Guesses) -> Self {
        Self { guesses, ..self }
    }

    /// Whether the user has chosen a value.
    pub fn is_set(&self, key: &str) -> bool {
        self.values.contains_key(key)
    }

    /// One of `choices`, each a permanent value, a label and what it means to the loader.
    pub fn choice<T: Copy + PartialEq>(
        &mut self,
        [key, label, help]: [&str; 3],
        choices: &[(&str, &str, T)],
        default: T,
    ) -> Result<T, Fault> {
        let named = |value: &String| choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(value.trim()));
        let guessed = self.guesses.values.get(key).and_then(named);
        let chosen = match self.values.get(key) {
            Some(given) => named(given),
            None => guessed.or_else(|| choices.iter().find(|choice| choice.2 == default)),
        };
        let Some(&(value, _, meaning)) = chosen else {
            let values: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            return Err(self.refuse(key, &format!("one of {}", values.join(", "))));
        };
        let labelled = choices.iter().map(|&(value, label, _)| (value.to_owned(), label.to_owned())).collect();
        self.declare([key, label, help], SettingKind::Choice(labelled), value.to_owned());
        Ok(meaning)
    }

    pub fn number(
        &mut self,
        [key, label, help]: [&str; 3],
        range: RangeInclusive<f64>,
        unit: &'static str,
        default: f64,
    ) -> Result<f64, Fault> {
        let (min, max) = (*range.start(), *range.end());
        let value = match self.values.get(key) {
            Some(given) => number_within(&range, given).map_err(|wanted| self.refuse(key, &wanted))?,
            None => default,
        };
        self.declare([key, label, help], SettingKind::Number { min, max, unit }, value.to_string());
        Ok(value)
    }

    pub fn path(&mut self, [key, label, help]: [&str; 3]) -> Option<String> {
        let path = self.values.get(key).cloned().unwrap_or_default();
        self.declare([key, label, help], SettingKind::Path, path.clone());
        Some(path).filter(|path| !path.is_empty())
    }

    /// The settings asked for so far, for [`Metadata::settings`](crate::playback::Metadata::settings).
    pub fn declared(&self) -> Vec<Setting> {
        self.declared.clone()
    }

    fn declare(&mut self, [key, label, help]: [&str; 3], kind: SettingKind, value: String) {
        let is_set = self.is_set(key);
        self.declared.push(Setting { key: key.into(), label: label.into(), help: help.into(), kind, value, is_set });
    }

    fn refuse(&self, key: &str, wanted: &str) -> Fault {
        Fault::bad_setting(key, wanted, self.values.get(key).map_or("", String::as_str))
    }
}

/// Reads "on", "off" and their likes.
pub fn switch(text: &str) -> Option<bool> {
    match text.trim().to_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Some(true),
        "off" | "false" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// Reads a number within `range`, which NaN never is. Fails with what it must be.
pub fn number_within<T: FromStr + PartialOrd + Display>(range: &RangeInclusive<T>, text: &str) -> Result<T, String> {
    let kind = if "0.5".parse::<T>().is_ok() { "number" } else { "whole number" };
    let number = text.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("a {kind} from {} to {}", range.start(), range.end()))
}
