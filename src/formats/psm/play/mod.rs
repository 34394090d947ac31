//! Plays a score: the sequencer gives each channel's [`Output`], which becomes events, sound or a trace.

mod channel;
mod cursor;
mod driver;
mod machine;
mod period;
mod sequencer;
mod trace;
mod voice;

pub use channel::Output;
pub use driver::PsmDriver;
pub use machine::PsmMachine;
pub use sequencer::Sequencer;
pub use trace::write_trace;
pub use voice::PsmVoice;
