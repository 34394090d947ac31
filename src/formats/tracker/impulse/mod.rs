//! Impulse Tracker 2.14. A channel reads the pattern and steers one voice; the voices that it has left play on.

mod channel;
mod conversion;
mod effects;
mod flow;
mod instrument;
mod load;
mod macros;
mod notes;
mod pitch;
mod unpack;
mod voice;
mod waves;

pub use conversion::from_s3m;
pub use load::{SIGNATURE, read};

use super::score::Score;
use super::sequencer::{State, Tracker};
use channel::{Channel, Turn};
use flow::Flow;
use instrument::{Instrument, SampleSetup};
use macros::Macros;
use pitch::Slides;
use voice::{OPEN_CUTOFF, Voice};
use waves::Chance;

const MAX_VOICES: usize = 256;
const MAX_GLOBAL_VOLUME: u8 = 128;

/// Pans run from 0 to this.
const RIGHT: u8 = 64;
const SURROUND: u8 = 100;

pub struct ImpulseTracker {
    /// `None` in sample mode, where a cell's number is a sample's.
    instruments: Option<Vec<Instrument>>,
    /// One for each of the score's samples.
    samples: Vec<SampleSetup>,
    channels: Vec<ChannelSetup>,
    global_volume: u8,
    /// From 0 (mono) to 128.
    separation: u8,
    slides: Slides,
    /// Some effects work more like Scream Tracker's.
    has_old_effects: bool,
    /// G has a memory of its own, and keeps the sample.
    has_compatible_portamento: bool,
    /// ModPlug's flag for a cutoff that reaches 10 kHz.
    has_wide_filter: bool,
    /// ModPlug had Scream Tracker's tuning, left an instrument's pan on the channel, and carried no envelope over
    /// from a note that was dying away.
    is_from_modplug: bool,
    macros: Macros,
}

#[derive(Clone, Copy)]
struct ChannelSetup {
    pan: u8,
    volume: u8,
    /// Its effects still steer the song.
    is_muted: bool,
}

#[derive(Clone, Copy)]
pub struct Globals {
    flow: Flow,
    volume: u8,
    chance: Chance,
    /// A macro has asked to reset every channel's filter.
    opens_filters: bool,
}

impl Tracker for ImpulseTracker {
    type Globals = Globals;
    type Channel = Channel;
    type Voice = Voice;

    fn most_voices(&self) -> Option<usize> {
        self.instruments.is_some().then_some(MAX_VOICES)
    }

    fn globals(&self, first_order: u16) -> Globals {
        Globals {
            flow: Flow::new(first_order),
            volume: self.global_volume,
            chance: Chance::SEEDED,
            opens_filters: false,
        }
    }

    fn channel(&self, _score: &Score, index: usize) -> Channel {
        Channel::new(index as u8, self.channels[index])
    }

    fn tick(&self, score: &Score, State { clock, globals, channels, voices, outputs }: &mut State<Self>) {
        voices.iter_mut().for_each(Voice::drop_modulation);
        let is_new_row = clock.step() && globals.flow.next_pass();
        let row = if is_new_row { clock.enter(score, globals.flow.next_row(score, clock)) } else { &[] };
        let mut cells = row.iter().peekable();
        for index in 0..channels.len() {
            let channel = &mut channels[index];
            let mut turn = Turn { tracker: self, score, clock, globals, channel, voices, outputs };
            if is_new_row {
                let cell = cells.next_if(|cell| cell.channel == turn.channel.number);
                turn.begin_row(cell.copied().unwrap_or_default());
            } else if turn.clock.tick == 0 {
                turn.repeat_row();
            } else {
                turn.later_tick();
            }
            if std::mem::take(&mut globals.opens_filters) {
                channels.iter_mut().for_each(|channel| (channel.cutoff, channel.resonance) = (OPEN_CUTOFF, 0));
            }
        }
        for (voice, output) in voices.iter_mut().zip(outputs).filter(|(_, output)| output.sample.is_some()) {
            voice.finish_tick(self, score, &channels[usize::from(output.channel)], globals, output);
        }
    }

    fn loop_counts(state: &State<Self>) -> impl Iterator<Item = u8> {
        state.channels.iter().map(|channel| channel.pattern_loop.count)
    }
}

impl ImpulseTracker {
    /// Numbered from 1. `None` in sample mode, and for one that the file does not have.
    fn instrument(&self, number: u8) -> Option<&Instrument> {
        self.instruments.as_ref()?.get(usize::from(number).checked_sub(1)?)
    }

    fn hz_of(&self, key: u8, rate: u32) -> u32 {
        if self.is_from_modplug { pitch::by_period(key, rate) } else { pitch::of_key(key, rate) }
    }

    fn sample(&self, index: u16) -> SampleSetup {
        self.samples.get(usize::from(index)).copied().unwrap_or(SampleSetup::PLAIN)
    }
}
