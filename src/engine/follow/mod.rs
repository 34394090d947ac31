//! From what a host says of its transport to a place in the song.
//!
//! The `HostClock` works in the host's terms: it repairs the reports and makes the loop's wraps. The `SongClock` takes
//! its time along the route, and tells jitter and drift from jumps.

mod drift;
mod host_clock;
mod song_clock;

pub use host_clock::{HostClock, HostTime, Place};
pub use song_clock::{Reading, SongClock};
