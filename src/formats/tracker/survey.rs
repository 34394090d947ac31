//! Runs the sequencer through every subsong at load: to find them, their loops, and what the song makes use of.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::output::{Output, Tone};
use super::score::{Order, Score};
use super::sequencer::{State, Tracker};
use crate::formats::samples::Use;
use crate::input::Fault;

/// Ticks times voices and channels, for two passes of all subsongs. Two hours of 32 channels fit.
const MAX_WORK: usize = 60_000_000;
/// One song of two hours at the highest tempo just fits.
const MAX_TICKS: usize = 1_500_000;
const MAX_SUBSONGS: usize = 256;

/// For samples that are still heard at a faster tempo, and for later passes.
const SPARE_VOICES: usize = 6;

/// A subsong, in rows. Players count those, and so need no record of where they have been.
#[derive(Clone, Copy, Debug)]
pub struct Tune {
    pub first_order: u16,
    pub first_pass_rows: u32,
    pub loop_rows: u32,
    /// The speed that lasts longest.
    pub usual_speed: u8,
}

pub struct Survey {
    /// At least one.
    pub tunes: Vec<Tune>,
    /// One for each sample.
    pub uses: Vec<Use>,
    /// How many each channel plays.
    pub notes: Vec<u32>,
    /// How many the sequencer needs.
    pub voices: usize,
    /// The most that are filtered at once.
    pub filtered_voices: usize,
}

impl Survey {
    pub fn of<T: Tracker>(tracker: &T, score: &Score) -> Result<Self, Fault> {
        let mut survey = Self {
            tunes: Vec::new(),
            uses: vec![Use::new(); score.samples.len()],
            notes: vec![0; score.channels.len()],
            voices: 0,
            filtered_voices: 0,
        };
        let mut walk = Walk::new(tracker, score);
        while let Some(first_order) = walk.first_unplayed_order().filter(|_| survey.tunes.len() < MAX_SUBSONGS) {
            let mut state = walk.begin(first_order);
            let mut ticks_by_speed = [0u32; 256];
            let first_pass_rows = walk.pass(&mut state, |state| {
                survey.record(&state.outputs);
                ticks_by_speed[usize::from(state.clock.speed)] += 1;
            });
            let loop_rows = walk.pass(&mut state, |state| survey.count_voices(&state.outputs));
            let Some((first_pass_rows, loop_rows)) = first_pass_rows.zip(loop_rows) else { break };
            let usual_speed = (1..=u8::MAX).max_by_key(|&speed| ticks_by_speed[usize::from(speed)]).unwrap_or(1);
            survey.tunes.push(Tune { first_order, first_pass_rows, loop_rows, usual_speed });
        }
        if survey.tunes.is_empty() {
            return Err(Fault::OverLimit("the music lasts more than 2 hours, or never ends".into()));
        }
        survey.voices =
            tracker.most_voices().map_or(score.channels.len(), |most| most.min(survey.voices + SPARE_VOICES));
        Ok(survey)
    }

    fn record(&mut self, outputs: &[Output]) {
        for output in outputs.iter().filter(|output| output.started_at.is_some()) {
            if let Some(uses) = output.sample.and_then(|sample| self.uses.get_mut(usize::from(sample))) {
                *uses.entry((output.hz as u32).max(1)).or_default() += 1;
                self.notes[usize::from(output.channel)] += 1;
            }
        }
        self.count_voices(outputs);
    }

    fn count_voices(&mut self, outputs: &[Output]) {
        let needed = outputs.iter().filter(|it| it.is_sounding() || it.sample.is_some() && !it.is_background);
        let filtered = needed.clone().filter(|it| it.is_sounding() && matches!(it.tone, Tone::Resonant { .. }));
        self.voices = self.voices.max(needed.count());
        self.filtered_voices = self.filtered_voices.max(filtered.count());
    }
}

/// Of the first subsong; infinite if it is over the limits.
pub fn first_pass_seconds<T: Tracker>(tracker: &T, score: &Score) -> f64 {
    let (mut walk, mut seconds) = (Walk::new(tracker, score), 0.0);
    let mut state = walk.begin(0);
    walk.pass(&mut state, |state| seconds += state.clock.tick_seconds()).map_or(f64::INFINITY, |_| seconds)
}

struct Walk<'a, T> {
    tracker: &'a T,
    score: &'a Score,
    played_orders: Vec<bool>,
    /// A hash of them as they were before the present row.
    loop_counts: u64,
    ticks: usize,
    work: usize,
}

impl<'a, T: Tracker> Walk<'a, T> {
    fn new(tracker: &'a T, score: &'a Score) -> Self {
        Self { tracker, score, played_orders: vec![false; score.orders.len()], loop_counts: 0, ticks: 0, work: 0 }
    }

    fn first_unplayed_order(&self) -> Option<u16> {
        let mut orders = self.score.orders.iter().zip(&self.played_orders);
        orders.position(|(order, played)| matches!(order, Order::Pattern(_)) && !played).map(|order| order as u16)
    }

    /// The state after tick 0.
    fn begin(&mut self, first_order: u16) -> State<T> {
        let mut state = State::new(self.tracker, self.score, first_order, self.score.channels.len());
        self.loop_counts = hash_loop_counts(&state);
        state.tick(self.tracker, self.score);
        state
    }

    /// Goes from the first tick of a pass to that of the next, and counts the rows. `None` if the budget runs out.
    fn pass(&mut self, state: &mut State<T>, mut observe: impl FnMut(&State<T>)) -> Option<u32> {
        let mut visited = HashSet::new();
        while self.ticks < MAX_TICKS && self.work < MAX_WORK {
            if state.clock.arrival.is_some() {
                self.played_orders[usize::from(state.clock.place.order)] = true;
                if !visited.insert((state.clock.place, self.loop_counts)) {
                    return Some(visited.len() as u32);
                }
            }
            if state.clock.tick == 0 {
                self.loop_counts = hash_loop_counts(state);
            }
            if state.clock.has_ended {
                return Some(u32::MAX);
            }
            observe(state);
            self.ticks += 1;
            let busy = state.outputs.iter().filter(|output| output.sample.is_some()).count();
            self.work += state.channels.len() + busy;
            // Every channel may start a note on the next tick. Idle voices take time, so they come only as needed.
            state.add_voices_up_to((busy + state.channels.len()).min(self.tracker.most_voices().unwrap_or(0)));
            state.tick(self.tracker, self.score);
        }
        None
    }
}

fn hash_loop_counts<T: Tracker>(state: &State<T>) -> u64 {
    let mut hasher = DefaultHasher::new();
    T::loop_counts(state).enumerate().filter(|(_, count)| *count > 0).for_each(|running| running.hash(&mut hasher));
    hasher.finish()
}
