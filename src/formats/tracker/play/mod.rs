//! Turns a sequencer's outputs into events, sound or a trace, alike for every tracker.

mod adlib;
mod driver;
mod machine;
mod mixing;
mod slot;
mod trace;
mod voice;

pub use adlib::root_pitch as fm_root_pitch;
pub use driver::TrackerDriver;
pub use machine::TrackerMachine;
pub use mixing::Mixing;
pub use trace::write_trace;
pub use voice::TrackerVoice;
