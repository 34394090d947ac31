//! The text form: `Intro, B x2, 17-24 only 1 11 12, 25.4 x4, rest 2, B +2`.

use std::iter::Peekable;
use std::ops::Range;

use super::clip::{Clip, Effect, MAX_COUNT, MAX_SEMITONES, Only};
use super::places::Places;
use super::words;
use crate::input::{Fault, LoadError, number_within, plain_text};
use crate::song::{Song, StemsBy, Timeline};

/// An error quotes at most this many characters of a clip.
const QUOTED_CHARACTERS: usize = 60;

const DIVISIONS: [(&str, StemsBy); 2] = [("channel", StemsBy::Channel), ("instrument", StemsBy::Instrument)];

/// Why an arrangement was refused. Its text points at the clip, and lists what the song has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", plain_text(.0))]
pub struct ArrangementError(pub(crate) String);

impl ArrangementError {
    pub(crate) fn of_file(self, name: &str) -> LoadError {
        LoadError { file: name.to_owned(), fault: Fault::BadSetting(self.0) }
    }
}

/// The bars, sections and stems in which one subsong's clips are written.
pub struct Terms<'a> {
    song: &'a Song,
    timeline: &'a Timeline,
    places: Places,
    stems_by: StemsBy,
}

impl<'a> Terms<'a> {
    pub fn new(song: &'a Song, subsong: usize, ticks_per_beat: u32, stems_by: StemsBy) -> Self {
        let timeline = &song.timelines()[subsong];
        Self { song, timeline, places: Places::new(timeline, ticks_per_beat), stems_by }
    }

    /// A blank text has no clips.
    pub fn read(&self, text: &str) -> Result<Vec<Clip>, ArrangementError> {
        let read = |(index, words): (usize, Vec<String>)| {
            self.read_clip(&words).map_err(|fault| {
                let quoted: String = words.join(" ").chars().take(QUOTED_CHARACTERS).collect();
                ArrangementError(format!("clip {} ({quoted}): {fault}", index + 1))
            })
        };
        words::of_clips(text).into_iter().filter(|_| !text.trim().is_empty()).enumerate().map(read).collect()
    }

    pub fn write(&self, clips: &[Clip]) -> String {
        let write = |clip: &Clip| [self.source_text(clip)].into_iter().chain(self.changes(clip)).collect::<Vec<_>>();
        clips.iter().map(|clip| write(clip).join(" ")).collect::<Vec<_>>().join(", ")
    }

    /// What a clip plays: a section, some bars, or a rest.
    pub fn source_text(&self, clip: &Clip) -> String {
        let Some(stretch) = clip.stretch() else {
            let (ticks, bar) = (u64::from(clip.ticks), self.places.usual_bar());
            let is_in_bars = ticks % bar == 0 && ticks / bar <= MAX_COUNT.into();
            return if is_in_bars { format!("rest {}", ticks / bar) } else { format!("rest @{ticks}") };
        };
        let index = (0..self.timeline.sections.list().len()).find(|&index| self.timeline.section(index) == stretch);
        index.map_or_else(|| self.places.text_of(&stretch), |index| self.section_word(index))
    }

    /// The words that follow [`source_text`](Self::source_text).
    pub fn changes(&self, clip: &Clip) -> impl Iterator<Item = String> {
        let Effect { transpose, only } = clip.effect;
        let listed = |only: Only| {
            let other = DIVISIONS.iter().filter(|each| each.1 == only.by && only.by != self.stems_by);
            let numbers = (0..u32::BITS as usize).filter(|&stem| only.has(stem)).map(|stem| (stem + 1).to_string());
            format!("only {}", other.map(|each| each.0.to_owned()).chain(numbers).collect::<Vec<_>>().join(" "))
        };
        let repeats = (clip.repeats > 1).then(|| format!("x{}", clip.repeats));
        [repeats, (transpose != 0).then(|| format!("{transpose:+}")), only.map(listed)].into_iter().flatten()
    }

    fn read_clip(&self, words: &[String]) -> Result<Clip, String> {
        let mut words = words.iter().map(String::as_str).peekable();
        let first = words.next().ok_or("it is empty; take out a comma")?;
        let is_rest = first.eq_ignore_ascii_case("rest");
        let mut clip = match words.next_if(|length| is_rest && words::is_place(length)) {
            Some(length) => self.rest(length)?,
            None if words::is_place(first) => Clip::of(self.places.stretch(first)?),
            None if is_rest => Clip::of(self.section(first).map_err(|_| "say how many bars, as in rest 2")?),
            None => Clip::of(self.section(first)?),
        };
        let mut given = Vec::new();
        while let Some(word) = words.next() {
            let kind = self.read_change(word, &mut words, &mut clip)?;
            if given.contains(&kind) {
                return Err(format!("it has {kind} twice"));
            }
            given.push(kind);
        }
        if clip.first.is_none() && clip.effect != Effect::NONE {
            return Err("a rest has no stems and no pitch".into());
        }
        Ok(clip)
    }

    /// Returns what kind of change it was.
    fn read_change<'w>(
        &self,
        word: &str,
        later: &mut Peekable<impl Iterator<Item = &'w str>>,
        clip: &mut Clip,
    ) -> Result<&'static str, String> {
        let number_after = |signs: &[char]| word.strip_prefix(signs).filter(|rest| words::is_place(rest));
        if word.eq_ignore_ascii_case("only") {
            clip.effect.only = Some(self.only(later)?);
            Ok("a list of stems")
        } else if let Some(count) = number_after(&['x', 'X', '×']) {
            clip.repeats = number_within(&(1..=MAX_COUNT), count).map_err(|wanted| format!("x takes {wanted}"))?;
            Ok("a number of repeats")
        } else if number_after(&['+', '-']).is_some() {
            let semitones = number_within(&(-MAX_SEMITONES..=MAX_SEMITONES), word);
            clip.effect.transpose = semitones.map_err(|wanted| format!("a transposition is {wanted}"))?;
            Ok("a transposition")
        } else {
            Err(format!(
                "{word:?} is not xN, +N, -N or only with stems' numbers; put a comma between clips, and quotes around \
                 a name with spaces"
            ))
        }
    }

    fn rest(&self, length: &str) -> Result<Clip, String> {
        let ticks = match length.strip_prefix('@') {
            Some(ticks) => number_within(&(1..=u32::MAX), ticks).map(u64::from),
            None => number_within(&(1..=MAX_COUNT), length).map(|bars| u64::from(bars) * self.places.usual_bar()),
        };
        ticks.map(Clip::rest).map_err(|wanted| format!("a rest takes {wanted}"))
    }

    fn only<'w>(&self, words: &mut Peekable<impl Iterator<Item = &'w str>>) -> Result<Only, String> {
        let division = DIVISIONS.iter().find(|each| words.next_if_eq(&each.0).is_some());
        let by = division.map_or(self.stems_by, |each| each.1);
        let names = self.song.stem_names(by);
        let refusal = |fault: String| {
            let all: Vec<String> = (1..).zip(names).map(|(number, name)| format!("{number} {name}")).collect();
            format!("{fault}; the song has {}", all.join(", "))
        };
        let mut stems = 0;
        while let Some(word) = words.next_if(|word| words::is_place(word)) {
            let number = number_within(&(1..=names.len()), word);
            stems |= 1 << (number.map_err(|_| refusal(format!("there is no stem {word}")))? - 1);
        }
        if stems == 0 { Err(refusal("only takes the numbers of stems".into())) } else { Ok(Only { by, stems }) }
    }

    /// Letter case counts only where it has to.
    fn section(&self, word: &str) -> Result<Range<u64>, String> {
        let (name, suffix) = words::name_in(word)?;
        let occurrence = match suffix {
            "" => Some(0),
            _ => suffix.strip_prefix('#').and_then(|number| number.parse::<usize>().ok()?.checked_sub(1)),
        };
        let all = self.timeline.sections.list();
        let has_exact = all.iter().any(|section| section.name == name);
        let is_meant = |other: &str| if has_exact { other == name } else { other.eq_ignore_ascii_case(&name) };
        let index = occurrence.and_then(|nth| (0..all.len()).filter(|&index| is_meant(&all[index].name)).nth(nth));
        index.map(|index| self.timeline.section(index)).ok_or_else(|| {
            let words: Vec<String> = (0..all.len()).map(|index| self.section_word(index)).collect();
            let there_are = if words.is_empty() { "none, so name bars".into() } else { words.join(", ") };
            format!("there is no section {word}; the song has {there_are}")
        })
    }

    fn section_word(&self, index: usize) -> String {
        let all = self.timeline.sections.list();
        let word = words::of_name(&all[index].name);
        match all[..index].iter().filter(|earlier| earlier.name == all[index].name).count() {
            0 => word,
            earlier => format!("{word}#{}", earlier + 1),
        }
    }
}
