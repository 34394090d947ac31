//! What a program can ask about a song.

use super::{Song, StemsBy};
use crate::music::{Key, Role, Section};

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
    /// The time signature of most bars: numerator and denominator.
    pub metre: (u8, u8),
    /// The length in driver ticks.
    pub ticks: u64,
    /// The length at the song's own tempo.
    pub seconds: f64,
    /// How many of the last ticks repeat; 0 for a song that ends.
    pub loop_ticks: u64,
    /// How long one repeat lasts at the song's own tempo; 0 for a song that ends.
    pub loop_seconds: f64,
    /// The tick on which each bar begins. What precedes the first is a pickup.
    pub bars: Vec<u64>,
    /// In order.
    pub sections: Vec<Section>,
    /// `None` where no key fits.
    pub key: Option<Key>,
    /// From A 440, between -50 and 50.
    pub tuning_cents: i32,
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

    /// What each stem does in the music; `None` for one that is not used.
    pub fn stem_roles(&self, by: StemsBy) -> Vec<Option<Role>> {
        self.stems(by).roles(self.analysis())
    }

    /// The cents that bring a subsong to A 440.
    pub(crate) fn cents_to_standard_pitch(&self, subsong: usize) -> i8 {
        self.timelines()[subsong].tuning_cents.saturating_neg()
    }

    /// The file's tunes: at least one.
    pub fn subsongs(&self) -> Vec<SubsongInfo> {
        (0..self.timelines().len()).map(|subsong| self.subsong_counted_in(subsong, None)).collect()
    }

    /// With a beat of the user's choice, if any.
    pub(crate) fn subsong_counted_in(&self, subsong: usize, ticks_per_beat: Option<u32>) -> SubsongInfo {
        let timeline = &self.timelines()[subsong];
        let ticks_per_beat = ticks_per_beat.unwrap_or(timeline.ticks_per_beat);
        let bars = timeline.bars(ticks_per_beat);
        SubsongInfo {
            name: self.metadata().subsongs[subsong].name.clone(),
            bpm: timeline.bpm(ticks_per_beat),
            ticks_per_beat,
            metre: timeline.time_signature(0, bars.usual_ticks(timeline.ticks).into(), ticks_per_beat),
            ticks: timeline.ticks,
            seconds: timeline.seconds(),
            loop_ticks: timeline.loop_ticks,
            loop_seconds: timeline.loop_seconds(),
            bars: bars.until(timeline.ticks).map(|bar| bar.start).collect(),
            sections: timeline.sections.list().to_vec(),
            key: timeline.key,
            tuning_cents: timeline.tuning_cents.into(),
        }
    }
}
