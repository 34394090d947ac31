//! Plays a song silently, to learn what its file does not list: the sounds that it uses, and its beat.

use std::collections::BTreeMap;

use super::channels::MAX_CHANNELS;
use super::score::Score;
use super::sequence::{Onset, Reading, Sequence, Unplugged, key_of};
use super::sound::Sound;
use crate::input::Fault;
use crate::playback::{Flow, MAX_INSTRUMENTS};

/// Items read and parts run, over two passes. Two hours of a busy song take about half of this.
const MAX_WORK: u64 = 30_000_000;
/// Two passes of the longest song allowed. The timeline's scan refuses one that goes on.
const MAX_SECONDS: f64 = 4.0 * 3600.0;
const USUAL_TICKS_PER_BEAT: u32 = 24;

#[derive(Clone, Default)]
pub struct Usage {
    pub notes: u64,
    /// The channel and the frequency of its first note.
    pub channel: u8,
    pub hz: f32,
    /// The keys that it is played on, one bit each.
    pub keys: u128,
    pub has_one_pitch: bool,
    /// See [`Sequence::setup`].
    pub setup: Option<Box<[u8; 256]>>,
    /// How many notes of an FM voice have each set of SSG-EG modes.
    ssg_envelopes: BTreeMap<[u8; 4], u64>,
    /// Likewise for each set of operators.
    operators: BTreeMap<u8, u64>,
}

impl Usage {
    pub fn ssg_envelopes(&self) -> [u8; 4] {
        prevailing(&self.ssg_envelopes)
    }

    pub fn operators(&self) -> u8 {
        prevailing(&self.operators)
    }
}

#[derive(Default)]
pub struct Survey {
    pub sounds: BTreeMap<Sound, Usage>,
    pub has_endless_loop: bool,
    pub fits_ym2203: bool,
    /// How many ticks each bar length and each tick length lasts.
    bar_lengths: BTreeMap<u8, u64>,
    tick_lengths: BTreeMap<u64, u64>,
    opening_bar: u8,
    /// How often each distance from one note of a channel to its next occurs.
    note_distances: BTreeMap<u8, u64>,
    last_notes: [u64; MAX_CHANNELS],
}

impl Survey {
    pub fn take<S: Sequence>(score: &Score) -> Result<Self, Fault> {
        let mut survey = Self::default();
        let mut sequence = S::start(score, &mut Unplugged);
        let (mut passes, mut seconds) = (0, 0.0);
        for tick in 0.. {
            let result = sequence.tick(score, &mut Unplugged);
            sequence.read(score, &mut |reading| survey.count_note(tick, reading, &sequence, score));
            if let Some(sequel) = sequence.sequel().filter(|_| survey.sounds.len() < MAX_INSTRUMENTS) {
                survey.sounds.entry(sequel).or_default();
            }
            sequence.wait(score, &mut Unplugged);
            let progress = sequence.progress();
            if tick == 0 {
                survey.opening_bar = progress.bar_ticks;
            }
            *survey.bar_lengths.entry(progress.bar_ticks).or_default() += 1;
            *survey.tick_lengths.entry(result.seconds.to_bits()).or_default() += 1;
            survey.has_endless_loop = progress.abandoned_part;
            (passes, seconds) = (passes + u32::from(result.flow == Flow::Looped), seconds + result.seconds);
            if result.flow == Flow::Ended || passes == 2 || seconds > MAX_SECONDS {
                break;
            }
            if progress.work > MAX_WORK {
                let found =
                    "the song runs more than 30 million steps without ending or repeating; it is probably damaged";
                return Err(Fault::OverLimit(found.into()));
            }
        }
        Ok(Self { fits_ym2203: sequence.fits_ym2203(), ..survey })
    }

    fn count_note(&mut self, tick: u64, reading: Reading, sequence: &impl Sequence, score: &Score) {
        let Reading { channel, sound, onset, hz, .. } = reading;
        if onset == Onset::Held || (self.sounds.len() == MAX_INSTRUMENTS && !self.sounds.contains_key(&sound)) {
            return;
        }
        let usage = self.sounds.entry(sound).or_default();
        if usage.notes == 0 {
            (usage.channel, usage.hz, usage.has_one_pitch) = (channel, hz, true);
            usage.setup = sequence.setup().copied().map(Box::new);
        }
        if let Sound::Fm(_) = sound {
            *usage.ssg_envelopes.entry(sequence.ssg_envelopes(score, channel)).or_default() += 1;
            *usage.operators.entry(sequence.operators(channel)).or_default() += 1;
        }
        usage.notes += 1;
        usage.keys |= 1 << (key_of(hz).round() as u8).min(127);
        usage.has_one_pitch &= usage.hz == hz;
        if let Ok(distance) = u8::try_from(tick - std::mem::replace(&mut self.last_notes[usize::from(channel)], tick)) {
            *self.note_distances.entry(distance).or_default() += 1;
        }
    }

    /// MML sets the bar's length both to refine the ticks of a whole note and to change the metre, and the file does
    /// not say which. The notes do: their distances are halves and doubles of the real beat.
    pub fn ticks_per_beat(&self) -> u32 {
        let votes = |beat: u32| -> u64 {
            let odd_part = |ticks: u32| ticks >> ticks.trailing_zeros().min(31);
            let fitting = self.note_distances.iter().filter(|entry| odd_part((*entry.0).into()) == odd_part(beat));
            fitting.map(|entry| entry.1).sum()
        };
        let bar = u32::from(prevailing(&self.bar_lengths));
        let is_whole_note = bar >= 16 && bar % 4 == 0 && votes(bar / 4) >= votes(USUAL_TICKS_PER_BEAT);
        if is_whole_note { bar / 4 } else { USUAL_TICKS_PER_BEAT }
    }

    pub fn opening_metre(&self) -> (u8, u8) {
        metre(self.opening_bar, self.ticks_per_beat()).unwrap_or((4, 4))
    }

    pub fn tick_seconds(&self) -> f64 {
        f64::from_bits(prevailing(&self.tick_lengths))
    }
}

fn prevailing<T: Copy + Default>(counts: &BTreeMap<T, u64>) -> T {
    counts.iter().max_by_key(|entry| entry.1).map(|entry| *entry.0).unwrap_or_default()
}

/// The time signature of a bar of this length, if it has one.
pub fn metre(bar_ticks: u8, ticks_per_beat: u32) -> Option<(u8, u8)> {
    [4, 8, 16].into_iter().find_map(|denominator: u8| {
        let (scaled, whole_note) = (u32::from(bar_ticks) * u32::from(denominator), 4 * ticks_per_beat);
        (scaled != 0 && scaled % whole_note == 0).then_some(((scaled / whole_note) as u8, denominator))
    })
}
