//! Parsers for the values of options.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A parser for numbers within `range`, which NaN never is.
pub fn within<T>(range: RangeInclusive<T>) -> impl Fn(&str) -> Result<T, String> + Clone
where
    T: FromStr + PartialOrd + Display + Clone,
{
    move |text| crate::input::number_within(&range, text).map_err(|wanted| format!("expected {wanted}"))
}

/// A subsong's number, from 1, as its index.
pub fn subsong_index(text: &str) -> Result<usize, String> {
    within(1..=usize::from(u16::MAX))(text).map(|number| number - 1)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subsongs {
    Index(usize),
    All,
}

pub fn subsongs(text: &str) -> Result<Subsongs, String> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(Subsongs::All);
    }
    subsong_index(text).map(Subsongs::Index).map_err(|expected| format!("{expected}, or \"all\""))
}

pub fn key_and_value(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').filter(|(key, _)| !key.trim().is_empty()).ok_or("expected KEY=VALUE")?;
    Ok((key.trim().to_lowercase().replace('_', "-"), value.to_owned()))
}

pub fn switch(text: &str) -> Result<bool, String> {
    crate::input::switch(text).ok_or_else(|| "expected on or off".into())
}
