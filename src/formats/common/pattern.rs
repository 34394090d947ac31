//! Patterns, stored as the entries that are not empty.

use crate::input::Fault;

/// Bounds the work of a tick. Real rows have one entry per channel, now and then two.
pub const MAX_ROW_ENTRIES: usize = 128;

/// Rows and entries in all patterns together: a hundred times what a large song has.
const MAX_PATTERN_ITEMS: usize = 4_000_000;

#[derive(Clone)]
pub struct Pattern<Entry> {
    pub number: u32,
    entries: Vec<Entry>,
    row_ends: Vec<u32>,
}

impl<Entry: Copy> Pattern<Entry> {
    pub fn new(number: u32) -> Self {
        Self { number, entries: Vec::new(), row_ends: Vec::new() }
    }

    pub fn push_row(&mut self, entries: &[Entry]) {
        self.entries.extend_from_slice(entries);
        self.row_ends.push(self.entries.len() as u32);
    }

    pub fn rows(&self) -> u16 {
        self.row_ends.len() as u16
    }

    /// Empty beyond the last row.
    pub fn row(&self, row: u16) -> &[Entry] {
        let Some(&end) = self.row_ends.get(usize::from(row)) else { return &[] };
        let start = row.checked_sub(1).map_or(0, |previous| self.row_ends[usize::from(previous)]);
        &self.entries[start as usize..end as usize]
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [Entry] {
        &mut self.entries
    }
}

/// Holds a file's patterns to the limits as they are read.
#[derive(Default)]
pub struct PatternBudget {
    items: usize,
}

impl PatternBudget {
    pub fn add_row<Entry: Copy>(&mut self, pattern: &mut Pattern<Entry>, entries: &[Entry]) -> Result<(), Fault> {
        if entries.len() > MAX_ROW_ENTRIES {
            let place = format!("row {} of pattern {}", pattern.rows(), pattern.number);
            return Err(Fault::OverLimit(format!("{place} has more than {MAX_ROW_ENTRIES} commands")));
        }
        self.items += 1 + entries.len();
        if self.items > MAX_PATTERN_ITEMS {
            return Err(Fault::OverLimit("the patterns hold more than 4 million rows and commands".into()));
        }
        pattern.push_row(entries);
        Ok(())
    }
}
