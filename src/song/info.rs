//! What a program can ask about a song.

use super::{Song, StemsBy};

/// One of the tunes in a file. Lengths are of one pass: the intro and the loop played once.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SubsongInfo {
    /// Empty if the file gives none.
    pub name: String,
    /// The song's own tempo, in quarter notes a minute.
    pub bpm: f64,
    /// Driver ticks in a quarter note.
    pub ticks_per_beat: u32,
    /// The opening time signature: numerator and denominator.
    pub metre: (u8, u8),
    /// The length in driver ticks.
    pub ticks: u64,
    /// The length at the song's own tempo.
    pub seconds: f64,
    /// How many of the last ticks repeat; 0 for a song that ends.
    pub loop_ticks: u64,
    /// How long one repeat lasts at the song's own tempo; 0 for a song that ends.
    pub loop_seconds: f64,
}

impl Song {
    /// The title in the file; empty if it has none.
    pub fn title(&self) -> &str {
        &self.metadata().title
    }

    /// The composer named in the file; empty if it names none.
    pub fn composer(&self) -> &str {
        &self.metadata().composer
    }

    /// The family of formats: `psm`, `mod`, `s3m`, `xm`, `it`, `mtm`, `pmd`, `wyz` or `notator`.
    pub fn format_name(&self) -> &'static str {
        self.metadata().format
    }

    /// The names of the stems, in the order of their outputs.
    pub fn stem_names(&self, by: StemsBy) -> &[String] {
        &self.stems(by).names
    }

    /// The file's tunes: at least one.
    pub fn subsongs(&self) -> Vec<SubsongInfo> {
        let described = self.metadata().subsongs.iter().zip(self.timelines());
        described
            .map(|(subsong, timeline)| SubsongInfo {
                name: subsong.name.clone(),
                bpm: timeline.bpm(timeline.ticks_per_beat),
                ticks_per_beat: timeline.ticks_per_beat,
                metre: subsong.metre,
                ticks: timeline.ticks,
                seconds: timeline.seconds(),
                loop_ticks: timeline.loop_ticks,
                loop_seconds: timeline.loop_seconds(),
            })
            .collect()
    }
}
