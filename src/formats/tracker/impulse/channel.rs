//! One channel of Impulse Tracker, and its hold on a voice.

use super::super::clock::Clock;
use super::super::output::Output;
use super::super::score::{Cell, MAX_VOLUME, Note, Score};
use super::effects::Memory;
use super::flow::PatternLoop;
use super::voice::{OPEN_CUTOFF, Voice};
use super::waves::Wave;
use super::{ChannelSetup, Globals, ImpulseTracker};

#[derive(Clone, Copy)]
pub struct Channel {
    pub number: u8,
    pub is_muted: bool,
    /// Empty if the row's cell has been dropped.
    pub cell: Cell,
    /// The last in any cell.
    pub note: Note,
    pub instrument: u8,
    /// What the instrument's map makes of those two. Samples count from 1.
    pub mapped_note: Note,
    pub sample: u8,
    /// The last that it was given. Another channel may have taken it since it stopped.
    pub voice: Option<u8>,
    pub volume: u8,
    /// What M sets.
    pub fader: u8,
    pub pan: u8,
    pub cutoff: u8,
    pub resonance: u8,
    /// Of a portamento, in Hz.
    pub target: Option<u32>,
    /// The speed of the row's G or L. A slide in the volume column may overwrite the memory afterwards.
    pub portamento_speed: u8,
    pub memory: Memory,
    pub vibrato: Wave,
    pub tremolo: Wave,
    pub panbrello: Wave,
    pub tremor_is_on: bool,
    pub tremor_ticks_left: u8,
    pub retrigger_ticks_left: u8,
    pub pattern_loop: PatternLoop,
    /// Whether the row's effect and its volume column had a voice to work on when they began.
    pub effect_runs: bool,
    pub column_runs: bool,
}

impl Channel {
    pub(super) fn new(number: u8, ChannelSetup { pan, volume, is_muted }: ChannelSetup) -> Self {
        Self {
            number,
            is_muted,
            cell: Cell::default(),
            note: Note::Key(0),
            instrument: 0,
            mapped_note: Note::Key(0),
            sample: 0,
            voice: None,
            volume: 0,
            fader: volume,
            pan,
            cutoff: OPEN_CUTOFF,
            resonance: 0,
            target: None,
            portamento_speed: 0,
            memory: Memory::default(),
            vibrato: Wave::default(),
            tremolo: Wave::default(),
            panbrello: Wave::default(),
            tremor_is_on: false,
            tremor_ticks_left: 0,
            retrigger_ticks_left: 0,
            pattern_loop: PatternLoop::default(),
            effect_runs: false,
            column_runs: false,
        }
    }
}

/// A channel, with all that it can reach during one tick.
pub struct Turn<'a> {
    pub tracker: &'a ImpulseTracker,
    pub score: &'a Score,
    pub clock: &'a mut Clock,
    pub globals: &'a mut Globals,
    pub channel: &'a mut Channel,
    pub voices: &'a mut [Voice],
    pub outputs: &'a mut [Output],
}

impl Turn<'_> {
    /// The channel's voice, even if its sample has run out.
    pub fn own_voice(&self) -> Option<usize> {
        let is_own =
            |output: &Output| output.sample.is_some() && output.channel == self.channel.number && !output.is_background;
        self.channel.voice.map(usize::from).filter(|&voice| is_own(&self.outputs[voice]))
    }

    pub fn sounding_voice(&self) -> Option<usize> {
        self.own_voice().filter(|&voice| self.outputs[voice].is_sounding())
    }

    pub fn voice(&mut self) -> Option<&mut Voice> {
        self.own_voice().map(|voice| &mut self.voices[voice])
    }

    /// The voices that the channel has left in the background.
    pub fn past_voices(&mut self) -> impl Iterator<Item = (&mut Voice, &mut Output)> {
        let channel = self.channel.number;
        let all = self.voices.iter_mut().zip(self.outputs.iter_mut());
        all.filter(move |(_, output)| output.sample.is_some() && output.is_background && output.channel == channel)
    }

    pub fn set_volume(&mut self, volume: u8) {
        let volume = volume.min(MAX_VOLUME);
        self.channel.volume = volume;
        self.voice().into_iter().for_each(|voice| voice.set_volume(volume));
    }

    pub fn set_pan(&mut self, pan: u8) {
        self.channel.pan = pan;
        self.voice().into_iter().for_each(|voice| voice.set_pan(pan));
    }
}
