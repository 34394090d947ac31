//! The contract between the formats and everything above them.
//!
//! A loader turns bytes into a [`Format`]. That hands out a [`Driver`] (the sequencer alone), a [`Machine`] (the
//! sequencer with its sound hardware) and [`Voice`]s (one instrument, played live).

mod event;
mod instrument;
mod metadata;
mod note_span;
mod pan_law;
mod reporter;
mod snapshot;
mod stems;
pub mod timbre;
mod transpose;
mod treatment;

use std::io;

pub use event::{ChannelEvent, Control, Event, Events};
pub use instrument::{Instrument, InstrumentData, InstrumentId, SampleData};
pub use metadata::{BeatSource, Channel, Metadata, Setting, SettingKind, Subsong, Suggestion};
pub use note_span::NoteSpan;
pub use pan_law::PanLaw;
pub use reporter::{Note, Reporter};
pub use snapshot::Snapshot;
pub use stems::{Placement, Shape, Source, Stem, StemMap, Stems};
pub use transpose::Transpose;
pub use treatment::{EventTreater, SourceSet, Treatment};

use self::timbre::Timbre;
use crate::sound::Rate;

/// The most stems that a song may have.
pub const MAX_STEMS: usize = 32;

/// The most channels that a song may have: six MIDI ports.
pub const MAX_CHANNELS: usize = 96;

/// The most instruments that a song may have.
pub const MAX_INSTRUMENTS: usize = 1024;

pub(crate) const MIDI_KEYS: usize = 128;

/// A loaded song in its own format. Immutable: a changed setting loads it again.
pub trait Format: Send + Sync {
    fn metadata(&self) -> &Metadata;

    /// The sequencer before tick 0. It plays at the song's own tempo and makes no sound.
    fn driver(&self, subsong: usize) -> Box<dyn Driver>;

    /// How this song's machines and voices are clocked when the output runs at `output_rate`.
    fn clocking(&self, output_rate: u32) -> Clocking;

    /// The sequencer and its hardware before tick 0.
    fn machine(&self, subsong: usize, output_rate: u32) -> Box<dyn Machine>;

    /// A silent voice that can play any of the song's instruments.
    fn voice(&self, output_rate: u32) -> Box<dyn Voice>;

    /// How an instrument sounds, which must be one of the song's. Only a format that was loaded need know its samples.
    fn timbre(&self, instrument: InstrumentId) -> Timbre;

    /// The same song, tick for tick, with another sound of the same [`kind`](Timbre::kind) for one instrument. It shares
    /// what it can with this one, so that it is quick to make.
    fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Box<dyn Format>;

    /// Writes the driver's state for ticks 0 to `last_tick` inclusive, always with a line for the last.
    fn trace(&self, subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()>;
}

/// How a machine's samples relate to the output's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clocking {
    /// The rate at which the machine renders. The engine resamples when this is not the output's.
    pub rate: Rate,
    /// Samples by which all sound trails the tick that caused it. The engine runs that far ahead.
    pub latency: usize,
    /// Samples to render after an advance or a restore until the machine's own filters are exact again.
    pub warm_up: usize,
    /// If the output can hold lasting DC, the time over which the engine measures it. A locate has to render as much.
    pub dc_window: Option<f64>,
}

/// What one tick did to the song's flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tick {
    /// Time from this tick to the next at the song's own tempo. Positive, also after the end.
    pub seconds: f64,
    pub flow: Flow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Playing,
    /// This tick is the first of another pass. The first such tick's number is the song's length.
    Looped,
    /// The song is over. The first such tick's number is its length; later ticks only let notes die away.
    Ended,
}

/// A sequencer. It never allocates or panics, and the work of a tick is bounded whatever the song holds.
pub trait Driver: Send {
    /// Runs the next tick and reports what it played, along with what changed since the last one.
    fn tick(&mut self, events: &mut dyn Events) -> Tick;

    /// Reports the present state as if to a new listener: controllers and pans first, then held notes.
    fn chase(&self, events: &mut dyn Events);
}

/// A sequencer with its sound hardware. The engine calls `tick`, then lets any number of samples pass, in any
/// pieces, with the same result. Only `save` may allocate; nothing may free, lock or panic.
pub trait Machine: Driver {
    /// Adds the next `frames` samples, at most [`MAX_FRAMES`](crate::sound::MAX_FRAMES), to `stems`.
    fn render(&mut self, frames: usize, stems: &mut Stems);

    /// Leaves exactly the state that rendering would, apart from filters that [`Clocking::warm_up`] refills.
    fn advance(&mut self, frames: usize);

    /// Like `advance`, but oscillator, feedback and noise phase may come out wrong, in return for being much faster.
    fn skim(&mut self, frames: usize) {
        self.advance(frames);
    }

    /// True if advancing this far may take too long for a jump that was not foreseen. The engine then skims.
    fn is_slow_to_advance(&self, _frames: usize) -> bool {
        false
    }

    /// True if the next tick will neither touch the sound nor report anything. The engine then runs it early, and passes
    /// samples in longer pieces.
    fn is_next_tick_idle(&self) -> bool {
        false
    }

    /// Takes effect by the next tick, on held notes too. Events keep reporting the untransposed pitch.
    fn set_transpose(&mut self, transpose: &Transpose);

    fn save(&self) -> Snapshot;

    /// Takes on the state of any machine of the same song and output rate, whatever its subsong. The engine calls
    /// `set_transpose` afterwards.
    fn restore(&mut self, snapshot: &Snapshot);
}

/// One note of one of the song's instruments, apart from the song. Clocked like a [`Machine`], with the same
/// latency, and bound by the same real-time rules. Pitches are MIDI keys, levels linear from 0 to 1.
pub trait Voice: Send {
    /// Starts from silence, forgetting any earlier note.
    fn start(&mut self, instrument: InstrumentId, pitch: f32, level: f32);

    /// Like `start`, with a level that means what it does in the driver's events, so that the note is as loud as in
    /// the song. A note that `is_bare` leaves out what [`Metadata::reports_envelopes`] says those events hold already.
    fn start_in_part(&mut self, instrument: InstrumentId, pitch: f32, level: f32, _is_bare: bool) {
        self.start(instrument, pitch, level);
    }

    fn set_pitch(&mut self, pitch: f32);

    /// Lets the note die away without a click. Every released note ends.
    fn release(&mut self);

    /// Fills `out`, at most [`MAX_FRAMES`](crate::sound::MAX_FRAMES) long. False once the note has ended.
    fn render(&mut self, out: &mut [f32]) -> bool;
}
