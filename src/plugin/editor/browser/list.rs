//! The items of one place as far as they are known, and which of them are shown and selected.

use std::path::{Path, PathBuf};

use super::item::{Item, Kind, Order};
use crate::plugin::editor::wording;

/// Which items are shown, and how.
#[derive(Clone, Default, PartialEq)]
pub struct Sieve {
    pub filter: String,
    pub order: Order,
    pub shows_files: bool,
    pub shows_other_files: bool,
}

#[derive(Default)]
pub struct List {
    /// Only ever added to, so that indices hold.
    items: Vec<Item>,
    /// Indices into `items`, and the sieve that gave them. Without one they are out of date.
    rows: Vec<usize>,
    sieve: Option<Sieve>,
    selected: Option<usize>,
    /// To be selected once it turns up, unless the user has selected something by then.
    awaited: Option<PathBuf>,
    /// Whether the selection has to be scrolled into view.
    pub has_moved: bool,
}

impl List {
    pub fn new(items: Vec<Item>, awaited: Option<PathBuf>) -> Self {
        Self { items, awaited, ..Self::default() }
    }

    pub fn add(&mut self, item: Item) {
        self.items.push(item);
        self.sieve = None;
    }

    pub fn identify(&mut self, index: usize, kind: Kind) {
        self.items[index].kind = kind;
        self.sieve = None;
    }

    /// Brings the rows up to date.
    pub fn sift(&mut self, sieve: &Sieve) {
        if self.sieve.as_ref() == Some(sieve) {
            return;
        }
        let words = sieve.filter.to_lowercase();
        let is_shown = |item: &Item| match item.kind {
            Kind::Folder => true,
            Kind::Other => sieve.shows_files && sieve.shows_other_files,
            _ => sieve.shows_files,
        };
        let shown = self.items.iter().enumerate().filter(|(_, item)| is_shown(item) && item.has_all(&words));
        self.rows = shown.map(|(index, _)| index).collect();
        self.rows.sort_by(|&a, &b| sieve.order.compare(&self.items[a], &self.items[b]));
        self.sieve = Some(sieve.clone());
        self.selected = self.selected.filter(|index| self.rows.contains(index));
        if let Some(row) = self.awaited.as_ref().and_then(|path| self.rows().position(|item| item.path == *path)) {
            self.select(row);
        }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &Item> {
        self.rows.iter().map(|&index| &self.items[index])
    }

    pub fn row(&self, row: usize) -> &Item {
        &self.items[self.rows[row]]
    }

    pub fn selected(&self) -> Option<&Item> {
        self.selected.map(|index| &self.items[index])
    }

    pub fn selected_row(&self) -> Option<usize> {
        self.rows.iter().position(|&index| Some(index) == self.selected)
    }

    pub fn selected_song(&self) -> Option<&Path> {
        self.selected().filter(|item| item.track().is_some()).map(|item| &*item.path)
    }

    pub fn select(&mut self, row: usize) {
        (self.selected, self.awaited, self.has_moved) = (self.rows.get(row).copied(), None, true);
    }

    /// Without a selection, down begins at the top and up at the bottom.
    pub fn move_selection(&mut self, rows: isize) {
        let last = self.rows.len().saturating_sub(1);
        let unselected = match rows {
            isize::MIN => 0,
            1.. => rows as usize - 1,
            _ => last,
        };
        self.select(self.selected_row().map_or(unselected, |row| row.saturating_add_signed(rows)).min(last));
    }

    pub fn tally(&self, is_searching: bool) -> String {
        let seconds: Vec<f64> = self.rows().filter_map(|item| Some(item.track()?.seconds)).collect();
        let songs = wording::count(seconds.len(), "song");
        match self.items.iter().filter(|item| item.kind == Kind::Unread).count() {
            0 if is_searching => format!("{songs} so far…"),
            0 if seconds.is_empty() => songs,
            0 => wording::dotted(&[&songs, &wording::duration(seconds.iter().sum())]),
            unread => format!("{songs}, {} to read…", wording::count(unread, "file")),
        }
    }
}
