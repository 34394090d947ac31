//! WYZTracker's own file (`.wyz`): patterns, instruments, effects and tuning in XML, usually gzipped.

mod compile;
mod programs;
mod xml;

use std::mem::take;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

pub use xml::has_song_root;

use super::bank::Bank;
use super::module::MAX_TONE_TRACKS;
use super::track::EnvelopeMode;
use super::{NAME, text};
use crate::input::Fault;
use programs::Draft;

/// Stands for an empty field.
const NONE: i32 = i32::MIN;

const DEFAULT_CLOCK_HZ: u32 = 1_774_000;

/// Far wider than any real machine's.
const CLOCKS_HZ: std::ops::RangeInclusive<i32> = 100_000..=8_000_000;

/// A value, or what should have stood in its place.
type Parsed<T> = Result<T, &'static str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CellInstrument {
    Number(u8),
    Envelope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    Rest,
    /// Semitones above C.
    Letter(i8),
}

/// One channel of one row. What it leaves out carries over from earlier rows.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    octave: Option<i8>,
    key: Option<Key>,
    accidental: Option<i8>,
    instrument: Option<CellInstrument>,
    volume_offset: Option<i8>,
    keeps_tone: bool,
    envelope_ratio: Option<u8>,
    envelope_shape: Option<u8>,
}

impl Cell {
    fn read(&mut self, field: &[&str], text: &str) -> Parsed<()> {
        let place_in = |values: [i32; 4]| {
            number(text).map(|value| Some(values.iter().position(|&known| known == value).unwrap_or(0) as u8))
        };
        match field {
            ["Octave"] => self.octave = optional(text, NONE)?.map(|octave| octave.clamp(0, 6) as i8),
            ["Note"] => self.key = optional(text, 0)?.map(|letter| key(letter as u8)),
            ["Seminote"] => {
                self.accidental = optional(text, 0)?.map(|sign| if sign == i32::from(b'+') { 1 } else { -1 })
            }
            ["Instrument"] if text.eq_ignore_ascii_case("R") => self.instrument = Some(CellInstrument::Envelope),
            ["Instrument"] => {
                self.instrument = optional(text, NONE)?.map(|number| CellInstrument::Number(number as u8))
            }
            ["VolModifier"] => self.volume_offset = optional(text, NONE)?.map(|offset| offset as i8),
            ["EnvData", "ActiveFrequencies"] => self.keeps_tone = boolean(text)?,
            ["EnvData", "FrequencyRatio"] => self.envelope_ratio = place_in([2, 4, 8, 16])?,
            ["EnvData", "Style"] => self.envelope_shape = place_in([8, 10, 12, 14])?,
            _ => {}
        }
        Ok(())
    }

    /// Older files have only the rising sawtooth, at a ratio of 8.
    fn envelope_mode(&self) -> EnvelopeMode {
        EnvelopeMode::new(self.keeps_tone, self.envelope_ratio.unwrap_or(2), self.envelope_shape.unwrap_or(2))
    }
}

fn key(letter: u8) -> Key {
    match letter {
        b'P' => Key::Rest,
        _ => Key::Letter(b"C_D_EF_G_A_B".iter().position(|&known| known == letter).unwrap_or(0) as i8),
    }
}

#[derive(Debug, Default)]
struct Row {
    cells: Vec<Cell>,
    effect: Option<u8>,
    tempo_change: i32,
}

#[derive(Debug, Default)]
struct Pattern {
    name: String,
    length: Option<usize>,
    rows: Vec<Row>,
}

#[derive(Debug, Default)]
pub struct Project {
    pub title: String,
    pub clock_hz: u32,
    pub bank: Bank,
    tempo: u8,
    channels: usize,
    effect_channel: u8,
    is_looped: bool,
    /// An index into `order`.
    loop_entry: usize,
    order: Vec<usize>,
    patterns: Vec<Pattern>,
}

impl Project {
    /// None if the file is no WYZTracker project. Other trackers have a `<Song>` at their root too.
    pub fn read(bytes: &[u8]) -> Result<Option<Self>, Fault> {
        let Some(xml) = xml::unpack(bytes)? else { return Ok(None) };
        let project = Self { channels: 3, is_looped: true, clock_hz: DEFAULT_CLOCK_HZ, ..Self::default() };
        let mut reader = Reader { project, ..Reader::default() };
        xml::walk(&text::decode(&xml), |path, text| match path {
            ["Song", field @ ..] => reader.read(field, text),
            _ => Ok(()),
        })?;
        reader.has_order.then(|| reader.project.checked()).transpose()
    }

    fn checked(self) -> Result<Self, Fault> {
        let refuse = |reason: String| Err(Fault::Unplayable { format: NAME, reason });
        if !(1..=MAX_TONE_TRACKS).contains(&self.channels) {
            return refuse(format!("the project has {} channels, and WYZTracker allows 1 to 8", self.channels));
        }
        if let Some(pattern) = self.order.iter().find(|&&pattern| pattern >= self.patterns.len()) {
            return refuse(format!("the project plays pattern {pattern}, but has only {}", self.patterns.len()));
        }
        if self.played().all(|pattern| pattern.rows.is_empty()) {
            return refuse("the project's play order is empty; add a pattern to it in WYZTracker".into());
        }
        Ok(self)
    }

    fn played(&self) -> impl Iterator<Item = &Pattern> {
        self.order.iter().map(|&pattern| &self.patterns[pattern])
    }

    pub fn rows(&self) -> u64 {
        self.played().map(|pattern| pattern.rows.len() as u64).sum()
    }

    /// The name of each pattern, and for each one that is played its first row and its index.
    pub fn sections(&self) -> (Vec<String>, Vec<(u64, u16)>) {
        let name = |(index, pattern): (u16, &Pattern)| format!("{index:02} {}", pattern.name).trim_end().to_owned();
        let mut row = 0;
        let starts = self.order.iter().filter_map(|&index| {
            let rows = self.patterns[index].rows.len() as u64;
            row += rows;
            Some((row - rows, u16::try_from(index).ok().filter(|_| rows > 0)?))
        });
        ((0..=u16::MAX).zip(&self.patterns).map(name).collect(), starts.collect())
    }
}

/// Holds the elements that are still open.
#[derive(Default)]
struct Reader {
    project: Project,
    has_order: bool,
    pattern: Pattern,
    row: Row,
    cell: Cell,
    draft: Draft,
}

impl Reader {
    fn read(&mut self, field: &[&str], text: &str) -> Parsed<()> {
        let project = &mut self.project;
        let Bank { image, instruments, effects, periods } = &mut project.bank;
        let count = || usize::try_from(number(text)?).or(Err("a number from 0 up"));
        match field {
            ["Patterns", "Pattern", field @ ..] => self.read_pattern(field, text)?,
            ["Instruments", "Instrument"] => take(&mut self.draft).file(instruments, image, Draft::instrument_code),
            ["Effects", "Effect"] => take(&mut self.draft).file(effects, image, Draft::effect_code),
            ["Instruments" | "Effects", _, field @ ..] => self.draft.read(field, text)?,
            ["Name"] => project.title = text.into(),
            ["Tempo"] => project.tempo = text.parse().or(Err("a number from 0 to 255"))?,
            ["Channels"] => project.channels = count()?,
            ["FxChannel"] => project.effect_channel = number(text)? as u8,
            ["Looped"] => project.is_looped = boolean(text)?,
            ["LoopToPattern"] => project.loop_entry = count().unwrap_or(usize::MAX),
            ["ChipFrequency"] => match number(text)? {
                0 => {}
                hz if CLOCKS_HZ.contains(&hz) => project.clock_hz = hz as u32,
                _ => return Err("a clock from 100000 to 8000000 Hz"),
            },
            ["Frequencies", "short"] => periods.push(number(text)? as u16),
            ["PlayOrder", "int"] => project.order.push(count()?),
            ["PlayOrder"] => self.has_order = true,
            _ => {}
        }
        Ok(())
    }

    fn read_pattern(&mut self, field: &[&str], text: &str) -> Parsed<()> {
        match field {
            ["Lines", "ChannelLine", "Notes", "ChannelNote"] => self.row.cells.push(take(&mut self.cell)),
            ["Lines", "ChannelLine", "Notes", "ChannelNote", field @ ..] => self.cell.read(field, text)?,
            ["Lines", "ChannelLine", "Fx"] => self.row.effect = u8::try_from(number(text)?).ok(),
            ["Lines", "ChannelLine", "TempoModifier"] => self.row.tempo_change = number(text)?,
            ["Lines", "ChannelLine"] => self.pattern.rows.push(take(&mut self.row)),
            ["Name"] => self.pattern.name = text.into(),
            ["Length"] => self.pattern.length = text.parse().ok(),
            [] => {
                self.pattern.rows.truncate(self.pattern.length.unwrap_or(usize::MAX));
                self.project.patterns.push(take(&mut self.pattern));
            }
            _ => {}
        }
        Ok(())
    }
}

fn number(text: &str) -> Parsed<i32> {
    text.parse().or(Err("a whole number"))
}

/// None for no text, or for the number that means the same.
fn optional(text: &str, none: i32) -> Parsed<Option<i32>> {
    Ok(if text.is_empty() { None } else { Some(number(text)?).filter(|&value| value != none) })
}

fn boolean(text: &str) -> Parsed<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err("true or false"),
    }
}

fn base64(text: &str) -> Parsed<Vec<u8>> {
    BASE64_STANDARD.decode(text.split_ascii_whitespace().collect::<String>()).or(Err("base64 data"))
}
