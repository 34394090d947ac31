//! One thing that can be edited about a sound, and the text that holds a sound's edits.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// Its name and the meaning of its values are permanent: projects hold them.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// Lower case with hyphens.
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// The FM operator that it belongs to, from 0.
    pub operator: Option<usize>,
    /// It only has an effect while the field of this name has this value.
    pub needs: Option<(&'static str, i32)>,
    pub kind: FieldKind,
    pub value: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FieldKind {
    Whole(RangeInclusive<i32>),
    Decibels(RangeInclusive<f64>),
    /// A fractional MIDI key.
    Pitch,
    /// Each value with its name. Text may give either.
    Choice(Vec<(i32, String)>),
}

/// A field's name, label and help.
pub type About = [&'static str; 3];

impl Field {
    pub fn new([name, label, help]: About, kind: FieldKind, value: f64) -> Self {
        Self { name, label, help, operator: None, needs: None, kind, value }
    }

    pub fn whole(about: About, range: RangeInclusive<i32>, value: impl Into<i32>) -> Self {
        Self::new(about, FieldKind::Whole(range), value.into().into())
    }

    pub fn choice(about: About, options: impl IntoIterator<Item = (i32, String)>, value: impl Into<i32>) -> Self {
        Self::new(about, FieldKind::Choice(options.into_iter().collect()), value.into().into())
    }

    /// A choice whose values count from 0.
    pub fn named(about: About, names: &[&str], value: impl Into<i32>) -> Self {
        Self::choice(about, (0..).zip(names.iter().map(|&name| name.into())), value)
    }

    pub fn switch(about: About, is_on: bool) -> Self {
        Self::named(about, &["Off", "On"], is_on)
    }

    pub fn needing(self, name: &'static str, value: i32) -> Self {
        Self { needs: Some((name, value)), ..self }
    }

    /// What [`Edits`] call it: `feedback`, or `level-2` for the second operator.
    pub fn key(&self) -> String {
        self.operator.map_or_else(|| self.name.into(), |operator| format!("{}-{}", self.name, operator + 1))
    }

    pub fn range(&self) -> RangeInclusive<f64> {
        match &self.kind {
            FieldKind::Whole(range) => f64::from(*range.start())..=f64::from(*range.end()),
            FieldKind::Decibels(range) => range.clone(),
            FieldKind::Pitch => 0.0..=127.0,
            FieldKind::Choice(options) => {
                let values = options.iter().map(|option| f64::from(option.0));
                values.clone().fold(f64::INFINITY, f64::min)..=values.fold(0.0, f64::max)
            }
        }
    }

    /// Fails with what the value must be.
    pub(super) fn parse(&self, text: &str) -> Result<f64, String> {
        const MOST_NAMES_LISTED: usize = 4;
        let (range, number) = (self.range(), text.parse::<f64>().ok());
        let number = number.filter(|number| range.contains(number));
        let wanted = |what: &str| format!("{what} from {} to {}", range.start(), range.end());
        match &self.kind {
            FieldKind::Whole(_) => number.filter(|it| it.fract() == 0.0).ok_or_else(|| wanted("a whole number")),
            FieldKind::Decibels(_) | FieldKind::Pitch => number.ok_or_else(|| wanted("a number")),
            FieldKind::Choice(options) => {
                let by_number = options.iter().find(|option| number == Some(option.0.into()));
                let found = by_number.or_else(|| options.iter().find(|option| option.1.eq_ignore_ascii_case(text)));
                found.map(|option| option.0.into()).ok_or_else(|| match options.len() {
                    ..=MOST_NAMES_LISTED => {
                        format!("one of {}", Vec::from_iter(options.iter().map(|it| it.1.to_lowercase())).join(", "))
                    }
                    _ => wanted("the name or the number of one of those"),
                })
            }
        }
    }
}

/// Values by [`Field::key`], written as `feedback:3,level-1:40`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits(BTreeMap<String, String>);

impl Edits {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// `field` is as it was before any edit. Its own value is no edit.
    pub fn set(&mut self, field: &Field, value: f64) {
        if value == field.value {
            self.0.remove(&field.key());
        } else {
            self.0.insert(field.key(), value.to_string());
        }
    }
}

impl FromStr for Edits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pair = |pair: &str| match pair.split_once([':', '=']) {
            Some((key, value)) => Ok((key.trim().to_lowercase().replace('_', "-"), value.trim().to_owned())),
            None => Err(format!("each edit is NAME:VALUE, as in level:-3, and {pair:?} is not")),
        };
        text.split(',').filter(|pair| !pair.trim().is_empty()).map(pair).collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for Edits {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&Vec::from_iter(self.iter().map(|(key, value)| format!("{key}:{value}"))).join(","))
    }
}
