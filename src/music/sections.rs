//! A song's sections, by name and first tick.

use std::fmt;
use std::str::FromStr;

use crate::input::plain_text;

/// A part of a song, which lasts until the next begins. Repeats share a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// Never empty.
    pub name: String,
    /// The driver's tick on which it begins.
    pub tick: u64,
}

/// In order, and no two on one tick.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sections(Vec<Section>);

impl Sections {
    /// Of several on one tick the last stays. Commas separate sections in text, so in names they become spaces.
    pub fn new<'a>(sections: impl IntoIterator<Item = (u64, &'a str)>) -> Self {
        let section = |(tick, name)| Section { name: plain_text(name).replace(',', " ").trim().to_owned(), tick };
        let mut sections: Vec<Section> = sections.into_iter().map(section).filter(|it| !it.name.is_empty()).collect();
        sections.reverse();
        sections.sort_by_key(|section| section.tick);
        sections.dedup_by_key(|section| section.tick);
        Self(sections)
    }

    pub fn list(&self) -> &[Section] {
        &self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, &str)> {
        self.0.iter().map(|section| (section.tick, section.name.as_str()))
    }

    /// Adds one, or renames the one that begins there.
    pub fn with(&self, tick: u64, name: &str) -> Self {
        Self::new(self.iter().chain([(tick, name)]))
    }

    pub fn without(&self, tick: u64) -> Self {
        Self::new(self.iter().filter(|section| section.0 != tick))
    }

    /// The first letter, or pair of letters, that no section has.
    pub fn unused_name(&self) -> String {
        (0..).map(letters).find(|name| self.0.iter().all(|section| section.name != *name)).unwrap_or_default()
    }
}

/// A to Z, then AA, AB and so on.
pub(super) fn letters(index: usize) -> String {
    let prefix = (index / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{prefix}{}", char::from(b'A' + (index % 26) as u8))
}

impl FromStr for Sections {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let section = |section| {
            let (tick, name) = str::split_once(section, ':')?;
            Some((tick.trim().parse::<u32>().ok()?.into(), name)).filter(|_| !name.trim().is_empty())
        };
        let sections: Option<Vec<(u64, &str)>> = text.split_terminator(',').map(section).collect();
        let in_order = sections.filter(|sections| sections.is_sorted_by(|a, b| a.0 < b.0));
        in_order.map(Self::new).ok_or_else(|| "a list of FIRST_TICK:NAME in rising order, as in 0:Intro,384:A".into())
    }
}

impl fmt::Display for Sections {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let sections: Vec<String> = self.iter().map(|(tick, name)| format!("{tick}:{name}")).collect();
        formatter.write_str(&sections.join(","))
    }
}
