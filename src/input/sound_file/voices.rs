//! FM voices in the formats of VOPM, TFM Music Maker and PMD's compiler.

use crate::input::plain_text;
use crate::playback::timbre::{
    COARSE_DETUNE_COLUMN, DETUNE_COLUMN, FOUR_OPERATOR_COLUMNS, TWO_OPERATOR_COLUMNS, TwoOperatorPatch,
};
use crate::sound::fm::{FmOperator, FmPatch};

pub const TFI_BYTES: usize = 42;

const TREMOLO_COLUMN: usize = 10;

#[derive(Clone, Debug, PartialEq)]
pub struct Voice {
    pub number: u8,
    /// May be empty.
    pub name: String,
    pub patch: Patch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Patch {
    /// From OPM or MML, which have no place for SSG-EG.
    Text(FmPatch),
    /// TFI has no place for tremolo or coarse detune.
    Tfi(FmPatch),
    /// From MML, which has no place for waveforms.
    TwoOperator(TwoOperatorPatch),
}

pub fn tfi(bytes: &[u8]) -> Result<Voice, String> {
    let operator = |place: usize| {
        let field = |index: usize| i32::from(bytes[2 + 10 * place + index]);
        // A TFI counts detune from -3, and orders the rest in its own way.
        let detune = within("detune", field(1), 6)? as i32 - 3;
        let columns = [field(4), field(5), field(6), field(7), field(8), field(2), field(3), field(0), detune, 0, 0];
        let mode = within("SSG-EG", field(9), 15)?;
        Ok(FmOperator { ssg_envelope: if mode < 8 { 0 } else { mode }, ..four_operator(&columns)? })
    };
    let patch = patch([bytes[0], bytes[1]].map(i32::from), [0, 2, 1, 3].map(operator));
    let patch = patch.map_err(|found| format!("damaged TFI file: {found}"))?;
    Ok(Voice { number: 0, name: String::new(), patch: Patch::Tfi(patch) })
}

/// Each voice begins with `@:`, and has a labelled line for its channel and for each operator.
pub fn opm(text: &str) -> Result<Vec<Voice>, String> {
    let lines: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap_or_default().trim()).collect();
    let voice = |lines: &[&str]| {
        let heading = lines[0].strip_prefix("@:")?.trim_start();
        let (number, name) = heading.split_once([' ', '\t']).unwrap_or((heading, ""));
        let voice = opm_patch(lines).and_then(|patch| {
            let number = number.parse().map_err(|_| "its number is not from 0 to 255")?;
            Ok(Voice { number, name: plain_text(name.trim()), patch: Patch::Text(patch) })
        });
        Some(voice.map_err(|found| format!("damaged OPM file: in voice {number:.8}, {found}")))
    };
    lines.chunk_by(|_, next| !next.starts_with("@:")).filter_map(voice).collect()
}

fn opm_patch(lines: &[&str]) -> Result<FmPatch, String> {
    let row = |label: &str, count: usize| {
        let line = lines.iter().find_map(|line| line.strip_prefix(label)).ok_or(format!("{label} is missing"))?;
        let numbers: Option<Vec<i32>> = words(line).map(number).collect();
        numbers.filter(|numbers| numbers.len() == count).ok_or(format!("{label} does not have {count} numbers"))
    };
    // Pan, feedback, algorithm, two depths of the LFO, the operators that are keyed, and noise.
    let channel = row("CH:", 7)?;
    // VOPM has those operators in bits 3 to 6, and some converters in bits 0 to 3.
    let keyed = if channel[5] & 7 == 0 { channel[5] >> 3 } else { channel[5] };
    let operator = |(index, label): (usize, &str)| {
        let mut columns = row(label, FOUR_OPERATOR_COLUMNS.len())?;
        columns[TREMOLO_COLUMN] = (columns[TREMOLO_COLUMN] != 0).into();
        let operator = four_operator(&columns)?;
        Ok(if keyed >> index & 1 == 1 { operator } else { FmOperator { attack_rate: 0, ..operator } })
    };
    patch([channel[2], channel[1]], [(0, "M1:"), (1, "C1:"), (2, "M2:"), (3, "C2:")].map(operator))
}

/// A definition is `@`, at the start of a line, and the numbers that follow. It may stand in a whole song.
pub fn mml(text: &str) -> Result<Vec<Voice>, String> {
    // A backquote switches comments on and off.
    let text: String = text.lines().flat_map(|line| [line.split(';').next().unwrap_or_default(), "\n"]).collect();
    let text: String = text.split('`').step_by(2).collect();
    let lines: Vec<&str> = text.lines().collect();
    let goes_on =
        |line: &str| line.chars().next().is_none_or(|first| " \t$-=".contains(first) || first.is_ascii_digit());
    let definitions = lines.chunk_by(|_, next| goes_on(next)).filter(|lines| lines[0].starts_with('@'));
    definitions.map(mml_voice).collect()
}

fn mml_voice(lines: &[&str]) -> Result<Voice, String> {
    let (mut numbers, mut name) = (Vec::new(), "");
    for line in lines {
        let (values, named) = line.split_once('=').unwrap_or((line, name));
        numbers.extend(words(values.trim_start_matches('@')).map_while(number));
        name = named;
    }
    let voice = || {
        let [number, algorithm, feedback, columns @ ..] = &numbers[..] else { return Err("it is cut short".into()) };
        let patch = mml_patch([*algorithm, *feedback], columns)?;
        Ok(Voice { number: within("its number", *number, u8::MAX)?, name: plain_text(name.trim()), patch })
    };
    voice().map_err(|found: String| format!("damaged MML file: in the voice {:.12}, {found}", lines[0].trim()))
}

/// The count of the numbers tells the chip, and whether there is a column for DT2.
fn mml_patch(connection: [i32; 2], columns: &[i32]) -> Result<Patch, String> {
    match columns.len() {
        22 => {
            let mut patch = TwoOperatorPatch {
                algorithm: within("algorithm", connection[0], 1)?,
                feedback: within("feedback", connection[1], 7)?,
                ..TwoOperatorPatch::default()
            };
            for (operator, row) in patch.operators.iter_mut().zip(columns.chunks(11)) {
                for ((field, &value), ([name, ..], most)) in operator.iter_mut().zip(row).zip(TWO_OPERATOR_COLUMNS) {
                    *field = within(name, value, most)?;
                }
            }
            Ok(Patch::TwoOperator(patch))
        }
        count @ (40 | 44) => {
            let operator = |index: usize| {
                let mut row = columns[index * count / 4..][..count / 4].to_vec();
                if count == 40 {
                    row.insert(COARSE_DETUNE_COLUMN, 0);
                }
                four_operator(&row)
            };
            patch(connection, std::array::from_fn(operator)).map(Patch::Text)
        }
        count => Err(format!("the operators have {count} numbers, and not 40, 44 with DT2, or 22 for the YM3812")),
    }
}

fn patch([algorithm, feedback]: [i32; 2], operators: [Result<FmOperator, String>; 4]) -> Result<FmPatch, String> {
    let (algorithm, feedback) = (within("algorithm", algorithm, 7)?, within("feedback", feedback, 7)?);
    let [first, second, third, fourth] = operators;
    Ok(FmPatch { number: 0, algorithm, feedback, operators: [first?, second?, third?, fourth?] })
}

/// Detune is either the register's value, or negative.
fn four_operator(row: &[i32]) -> Result<FmOperator, String> {
    let mut columns = [0; FOUR_OPERATOR_COLUMNS.len()];
    for (column, (&value, ([name, ..], most))) in row.iter().zip(FOUR_OPERATOR_COLUMNS).enumerate() {
        columns[column] = match (column, value) {
            (DETUNE_COLUMN, -3..0) => FmOperator::detune_of(value as i8),
            _ => within(name, value, most)?,
        };
    }
    Ok(FmOperator::from_columns(columns))
}

fn within(name: &str, value: i32, most: u8) -> Result<u8, String> {
    u8::try_from(value)
        .ok()
        .filter(|&value| value <= most)
        .ok_or(format!("{name} is {value}, and not from 0 to {most}"))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',']).filter(|word| !word.is_empty())
}

fn number(word: &str) -> Option<i32> {
    word.strip_prefix('$').map_or_else(|| word.parse().ok(), |hexadecimal| i32::from_str_radix(hexadecimal, 16).ok())
}
