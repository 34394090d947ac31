//! The instrument table that goes with a module: assembler or C text, as the tracker exports it or a game adapted it.

mod lookup;
mod syntax;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub use lookup::find_bank;

use super::bank::{Bank, Program};
use super::text;
use syntax::{Line, Syntax, Value, Width};

/// Bounds the memory that a file can ask for. Real tables have a few dozen.
const MAX_LABELS: usize = 1 << 16;

const NOTE_TABLE: [&str; 2] = ["datos_notas", "wyz_notes"];

/// The labels of a kind of program.
struct Kind {
    lists: [&'static str; 2],
    prefix: &'static str,
}

const INSTRUMENTS: Kind = Kind { lists: ["tabla_pautas", "wyz_instruments"], prefix: "pauta" };
const EFFECTS: Kind = Kind { lists: ["tabla_sonidos", "wyz_fxs"], prefix: "sonido" };

/// Something that cannot be understood, and its line, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    pub line: usize,
    pub found: String,
}

#[derive(Clone, Debug)]
pub struct Table {
    pub bank: Bank,
    /// Listed programs that the file lacks. They are silent.
    pub missing: Vec<Flaw>,
}

/// None if the file defines no instrument and no effect. Flaws in data that no song reads do not count.
pub fn read(bytes: &[u8]) -> Result<Option<Table>, Flaw> {
    let text = text::decode(bytes);
    let mut assembler = Assembler::default();
    let mut syntax = Syntax::default();
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split(['\r', '\u{85}', '\u{2028}']));
    for (number, line) in (1..).zip(lines) {
        // Zeros and Ctrl-Z pad files that came by disk or modem.
        let (code, comment) = syntax.split_comment(line.split(['\0', '\u{1a}']).next().unwrap_or_default());
        assembler.add(number, syntax.parse(&code), comment);
    }
    assembler.finish()
}

/// A label among the words of a list.
#[derive(Clone)]
struct Reference {
    place: usize,
    label: String,
    line: usize,
}

/// The data from one label to the next.
#[derive(Default)]
struct Block {
    start: usize,
    end: usize,
    name: String,
    references: Vec<Reference>,
    flaw: Option<Flaw>,
}

#[derive(Default)]
struct Assembler {
    image: Vec<u8>,
    blocks: Vec<Block>,
    labels: HashMap<String, usize>,
    /// From a comment such as `;Instrumento 'Piano'`, for the next label.
    name: String,
    missing: Vec<Flaw>,
}

impl Assembler {
    fn add(&mut self, number: usize, line: Line, comment: &str) {
        if let Some(label) = line.label.filter(|_| self.blocks.len() < MAX_LABELS) {
            self.labels.entry(label.to_owned()).or_insert(self.blocks.len());
            let (start, name) = (self.image.len(), std::mem::take(&mut self.name));
            self.blocks.push(Block { start, end: start, name, ..Block::default() });
        }
        if let Some((name, _)) = comment.split_once('\'').and_then(|(_, quoted)| quoted.rsplit_once('\'')) {
            self.name = name.trim().to_owned();
        }
        let Some(block) = self.blocks.last_mut() else { return };
        let mut flaw = |found: &str, wanted: &str| {
            let found = || format!("found {:?} where {wanted} should be", found.chars().take(40).collect::<String>());
            block.flaw.get_or_insert_with(|| Flaw { line: number, found: found() });
        };
        let is_lost_data = line.label.is_some() || (block.start == block.end && line.unknown.contains(','));
        if !line.unknown.is_empty() && is_lost_data {
            flaw(line.unknown, "DB or DW");
        }
        let Some((width, list)) = line.data else { return };
        for value in syntax::values(list) {
            let mut word = 0;
            match value {
                Ok(Value::Number(value)) => word = value,
                Ok(Value::Label(label)) if width == Width::Word && block.references.len() <= usize::from(u8::MAX) => {
                    let place = (self.image.len() - block.start) / 2;
                    block.references.push(Reference { place, label: label.to_owned(), line: number });
                }
                Ok(Value::Label(text)) | Err(text) => flaw(text, "a number"),
            }
            self.image.extend(&word.to_le_bytes()[..if width == Width::Word { 2 } else { 1 }]);
        }
        block.end = self.image.len();
    }

    /// The first of these labels that the file defines, if its data is sound.
    fn block(&self, labels: &[&str]) -> Result<Option<&Block>, Flaw> {
        let block = labels.iter().find_map(|&label| self.labels.get(label)).map(|&index| &self.blocks[index]);
        block.and_then(|block| block.flaw.clone()).map_or(Ok(block), Err)
    }

    /// The first players had their lists built in: there, programs count up in the order of their labels' numbers.
    fn numbered_labels(&self, kind: &Kind) -> Vec<Reference> {
        let number = |label: &str| label.strip_prefix(kind.prefix)?.trim_start_matches('_').parse::<u32>().ok();
        let labels: BTreeSet<_> = self.labels.keys().filter_map(|label| Some((number(label)?, label))).collect();
        (0..=usize::from(u8::MAX))
            .zip(labels)
            .map(|(place, (_, label))| Reference { place, label: label.clone(), line: 0 })
            .collect()
    }

    fn programs(&mut self, kind: &Kind) -> Result<BTreeMap<u8, Program>, Flaw> {
        let listed =
            self.block(&kind.lists)?.map_or_else(|| self.numbered_labels(kind), |list| list.references.clone());
        let mut programs = BTreeMap::new();
        for Reference { place, label, line } in listed {
            match (u8::try_from(place), self.block(&[&label])?) {
                (Ok(number), Some(Block { start, name, .. })) => {
                    programs.insert(number, Program { start: *start, name: name.clone() });
                }
                _ => self
                    .missing
                    .push(Flaw { line, found: format!("{} is listed but not defined", label.to_uppercase()) }),
            }
        }
        Ok(programs)
    }

    fn periods(&self) -> Result<Vec<u16>, Flaw> {
        let Some(block) = self.block(&NOTE_TABLE)? else { return Ok(Vec::new()) };
        if let Some(Reference { label, line, .. }) = block.references.first() {
            return Err(Flaw { line: *line, found: format!("found {label:?} where a period should be") });
        }
        Ok(self.image[block.start..block.end].as_chunks().0.iter().map(|&word| u16::from_le_bytes(word)).collect())
    }

    fn finish(mut self) -> Result<Option<Table>, Flaw> {
        let (instruments, effects) = (self.programs(&INSTRUMENTS)?, self.programs(&EFFECTS)?);
        if instruments.is_empty() && effects.is_empty() {
            return Ok(None);
        }
        let periods = self.periods()?;
        Ok(Some(Table { bank: Bank { image: self.image, instruments, effects, periods }, missing: self.missing }))
    }
}
