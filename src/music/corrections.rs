//! The settings by which the user corrects an analysis. Their keys are permanent.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::analysis::{Analysis, Form, Voicing};
use super::bars::Bars;
use super::key::Key;
use super::roles::Role;
use super::sections::Sections;
use crate::input::{Fault, SettingValues, number_within, switch};

/// Each of these holds for all subsongs, or with a subsong's number after it, for that one.
pub const BARS: &str = "bars";
pub const SECTIONS: &str = "sections";
pub const KEY: &str = "key";
pub const TUNING: &str = "tuning-cents";

/// These always have a number after them.
pub const STEM_ROLE: &str = "stem-role";
pub const STEM_NAME: &str = "stem-name";
pub const STEM_GROUP: &str = "stem-group";
pub const GROUP_NAME: &str = "group-name";
pub const INSTRUMENT_NAME: &str = "instrument-name";
pub const INSTRUMENT_GROUP: &str = "instrument-group";
pub const INSTRUMENT_ROLE: &str = "instrument-role";
pub const INSTRUMENT_OCTAVE: &str = "instrument-octave";
pub const INSTRUMENT_DRUM: &str = "instrument-drum";

/// For the stem that the least used instruments share.
pub const OTHERS_NAME: &str = "others-name";
pub const OTHERS_GROUP: &str = "others-group";

/// One for each role, in the order of [`Role::ALL`], and three for the user. A group keeps its place when it is empty.
pub const GROUPS: usize = 8;

pub const OF_SUBSONGS: [&str; 4] = [BARS, SECTIONS, KEY, TUNING];
const OF_STEMS: [&str; 3] = [STEM_ROLE, STEM_NAME, STEM_GROUP];
pub const OF_INSTRUMENTS: [&str; 5] =
    [INSTRUMENT_ROLE, INSTRUMENT_OCTAVE, INSTRUMENT_DRUM, INSTRUMENT_NAME, INSTRUMENT_GROUP];

pub const OCTAVES: RangeInclusive<i16> = -4..=4;

/// The value of [`KEY`] for music in none.
pub const NO_KEY: &str = "none";

/// The key for one subsong, stem or instrument, which are numbered from 1.
pub fn numbered(key: &str, index: usize) -> String {
    format!("{key}-{}", index + 1)
}

/// A correction's key with `N` for its number. Any other key stays as it is.
pub fn pattern(key: &str) -> String {
    let is_ours = |name: &&str| [&OF_SUBSONGS[..], &OF_STEMS, &OF_INSTRUMENTS, &[GROUP_NAME]].concat().contains(name);
    key.rsplit_once('-')
        .map(|(name, _)| name)
        .filter(is_ours)
        .map_or_else(|| key.to_owned(), |name| format!("{name}-N"))
}

/// Every key that corrects this analysis.
pub fn keys(analysis: &Analysis) -> impl Iterator<Item = String> {
    let all =
        |keys: &'static [&str], count: usize| keys.iter().flat_map(move |key| (0..count).map(|n| numbered(key, n)));
    (OF_SUBSONGS.map(str::to_owned).into_iter())
        .chain(all(&OF_SUBSONGS, analysis.subsongs.len()))
        .chain(all(&OF_STEMS, analysis.stem_roles.len()))
        .chain(all(&[GROUP_NAME], GROUPS))
        .chain([OTHERS_NAME, OTHERS_GROUP].map(str::to_owned))
        .chain(all(&OF_INSTRUMENTS, analysis.instruments.len()))
}

/// The key and the value that hold for a subsong.
pub fn of_subsong<'a>(settings: &'a SettingValues, key: &str, subsong: usize) -> Option<(&'a String, &'a String)> {
    settings.get_key_value(&numbered(key, subsong)).or_else(|| settings.get_key_value(key))
}

/// `ticks` is the length of the longest subsong.
pub fn apply(analysis: &mut Analysis, settings: &SettingValues, ticks: u64) -> Result<(), Fault> {
    for (subsong, form) in analysis.subsongs.iter_mut().enumerate() {
        correct_form(form, ticks, |key| of_subsong(settings, key, subsong))?;
    }
    for (index, voicing) in analysis.instruments.iter_mut().enumerate() {
        correct_voicing(voicing, |key| settings.get_key_value(&numbered(key, index)))?;
    }
    for (stem, role) in analysis.stem_roles.iter_mut().enumerate() {
        *role = read(settings.get_key_value(&numbered(STEM_ROLE, stem)), Role::from_str)?.or(*role);
    }
    Ok(())
}

type Given<'a> = Option<(&'a String, &'a String)>;

/// `parse` fails with what the value must be.
fn read<T>(given: Given, parse: impl Fn(&str) -> Result<T, String>) -> Result<Option<T>, Fault> {
    let parsed =
        |(key, value): (&String, &String)| parse(value).map_err(|wanted| Fault::bad_setting(key, &wanted, value));
    given.map(parsed).transpose()
}

fn correct_form<'a>(form: &mut Form, ticks: u64, given: impl Fn(&str) -> Given<'a>) -> Result<(), Fault> {
    let listable = |text: &str| match text.parse::<Bars>()? {
        bars if !bars.are_listable(ticks) => Err(format!("a map of at most {} bars", Bars::MOST)),
        bars if bars.numbered(1).start >= ticks.max(1) => {
            Err(format!("a map that begins within the song's {ticks} ticks"))
        }
        bars => Ok(bars),
    };
    if let Some(bars) = read(given(BARS), listable)? {
        // Guessed sections stay on bar lines. Those that the author put elsewhere stay where they are.
        let moved = |tick| match form.bars.at(tick) {
            bar if bar.start != tick => tick,
            bar if bar.number <= 1 => bars.numbered(1).start,
            _ => bars.nearest_line(tick).max(bars.numbered(1).start),
        };
        form.sections = Sections::new(form.sections.iter().map(|(tick, name)| (moved(tick), name)));
        form.bars = bars;
    }
    let within_song = |text: &str| match text.parse::<Sections>()? {
        sections if sections.iter().any(|(tick, _)| tick >= ticks) => Err(format!("within the song's {ticks} ticks")),
        sections => Ok(sections),
    };
    if let Some(sections) = read(given(SECTIONS), within_song)? {
        form.sections = sections;
    }
    let key_or_none = |text: &str| (!text.trim().eq_ignore_ascii_case(NO_KEY)).then(|| text.parse::<Key>()).transpose();
    form.key = read(given(KEY), key_or_none)?.unwrap_or(form.key);
    form.tuning_cents = read(given(TUNING), |text| number_within(&(-50..=50), text))?.unwrap_or(form.tuning_cents);
    Ok(())
}

fn correct_voicing<'a>(voicing: &mut Voicing, given: impl Fn(&str) -> Given<'a>) -> Result<(), Fault> {
    if let Some(is_drum) = read(given(INSTRUMENT_DRUM), |text| switch(text).ok_or_else(|| "on or off".into()))?
        .filter(|&is_drum| is_drum != voicing.is_drum)
    {
        voicing.is_drum = is_drum;
        voicing.drum_key = None;
        voicing.role = voicing.role.and(Some(if is_drum { Role::Drums } else { Role::Other }));
    }
    if let Some(octave) = read(given(INSTRUMENT_OCTAVE), |text| number_within(&OCTAVES, text))? {
        voicing.offset_cents = voicing.offset_cents.saturating_add((octave - voicing.octave()).saturating_mul(1200));
    }
    voicing.role = read(given(INSTRUMENT_ROLE), Role::from_str)?.or(voicing.role);
    Ok(())
}

impl Voicing {
    /// The whole octaves by which it sounds above its written notes.
    pub fn octave(&self) -> i16 {
        (f32::from(self.offset_cents) / 1200.0).round() as i16
    }
}
