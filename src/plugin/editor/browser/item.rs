//! What the browser lists, and in which order.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use crate::music::Key;
use crate::plugin::editor::wording;
use crate::song::Song;

pub struct Item {
    pub path: PathBuf,
    pub name: String,
    /// In a list of all songs, the folders between the browser's and the song.
    pub subfolder: String,
    pub kind: Kind,
    /// The subfolder and the name, as they sort.
    counting_order: String,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Folder,
    /// What kind of container, as in "a ZIP archive".
    Container(&'static str),
    /// A file that has not been looked into, or not loaded yet.
    Unread,
    Song(Track),
    /// Why it cannot be played or opened.
    Damaged(String),
    /// Music of another format, or a file that is only named like a song; with that as text.
    Foreign(String),
    Other,
}

/// The first subsong.
#[derive(Clone, PartialEq)]
pub struct Track {
    pub title: String,
    pub format: String,
    pub bpm: f64,
    pub key: Option<Key>,
    pub seconds: f64,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Column {
    #[default]
    Name,
    Title,
    Format,
    Tempo,
    Key,
    Length,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Order {
    pub column: Column,
    pub is_reversed: bool,
}

impl Item {
    pub fn new(path: PathBuf, name: &str, subfolder: &Path, kind: Kind) -> Self {
        let subfolder = subfolder.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(" / ");
        let counting_order = counting_order(&format!("{subfolder}\0{name}"));
        Self { path, name: name.to_owned(), subfolder, kind, counting_order }
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.kind, Kind::Folder | Kind::Container(_))
    }

    pub fn track(&self) -> Option<&Track> {
        if let Kind::Song(track) = &self.kind { Some(track) } else { None }
    }

    /// `words` are in lower case.
    pub fn has_all(&self, words: &str) -> bool {
        let details = self.track().map(|track| [&*track.title, &track.format, &track.key_name()].join("\n"));
        let text = || [&*self.name, &self.subfolder, details.as_deref().unwrap_or("")].join("\n").to_lowercase();
        words.split_whitespace().all(|word| text().contains(word))
    }
}

impl Kind {
    fn rank(&self) -> u8 {
        match self {
            Self::Folder => 0,
            Self::Container(_) => 1,
            Self::Song(_) | Self::Unread => 2,
            Self::Damaged(_) | Self::Foreign(_) => 3,
            Self::Other => 4,
        }
    }
}

impl Track {
    pub fn of(song: &Song) -> Self {
        let timeline = &song.timelines()[0];
        Self {
            title: song.metadata().title.clone(),
            format: wording::format(song),
            bpm: timeline.bpm(timeline.ticks_per_beat),
            key: timeline.key,
            seconds: timeline.seconds(),
        }
    }

    pub fn key_name(&self) -> String {
        self.key.map(|key| key.to_string()).unwrap_or_default()
    }
}

impl Order {
    /// The order after a click on a column's heading.
    pub fn by(self, column: Column) -> Self {
        Self { column, is_reversed: column == self.column && !self.is_reversed }
    }

    /// Kinds stay together, and what has nothing in the column comes last, whichever way the rest goes.
    pub fn compare(self, a: &Item, b: &Item) -> Ordering {
        let by_name = || (&a.counting_order, &a.name).cmp(&(&b.counting_order, &b.name));
        let by_column = match (self.column, self.filled(a), self.filled(b)) {
            (Column::Name, ..) => by_name(),
            (Column::Title, Some(a), Some(b)) => counting_order(&a.title).cmp(&counting_order(&b.title)),
            (Column::Format, Some(a), Some(b)) => a.format.cmp(&b.format),
            (Column::Tempo, Some(a), Some(b)) => a.bpm.total_cmp(&b.bpm),
            (Column::Key, Some(a), Some(b)) => a.key.cmp(&b.key),
            (Column::Length, Some(a), Some(b)) => a.seconds.total_cmp(&b.seconds),
            _ => Ordering::Equal,
        };
        let group = |item: &Item| (item.kind.rank(), self.column != Column::Name && self.filled(item).is_none());
        group(a).cmp(&group(b)).then(if self.is_reversed { by_column.reverse() } else { by_column }).then_with(by_name)
    }

    fn filled(self, item: &Item) -> Option<&Track> {
        item.track().filter(|track| match self.column {
            Column::Title => !track.title.is_empty(),
            Column::Key => track.key.is_some(),
            _ => true,
        })
    }
}

/// A key that puts "Stage 2" before "stage 10".
fn counting_order(name: &str) -> String {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    runs.map(|run| if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>20}") } else { run }).collect()
}
