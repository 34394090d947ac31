//! What the tests share: songs, a session with the plugin, recordings and the allocation trap.

mod fixture;
mod random;
mod recording;
mod session;
pub mod trap;
mod vst3;

use std::io::Write;

pub use fixture::{Fixture, MODES, Mode, chipdeck, pmd_demo, songs};
pub use random::Random;
pub use recording::{BUSES, Recording, cents, pitch, rms};
pub use session::{Session, binary, run_block, stereo_plugin};
pub use vst3::{Vst3Session, vst3_plugin};

pub const FORMATS: [&str; 8] = ["it", "mod", "notator", "pmd", "psm", "s3m", "wyz", "xm"];

pub const RATE: u32 = 48_000;
pub const SECOND: usize = RATE as usize;

/// A tempo at which no tick falls on a whole frame.
pub const BPM: f64 = 133.37;

/// How long the output may differ after a jump: 3 ms.
pub const DECLICK: usize = SECOND * 3 / 1000;

/// Whether the plugin comes from a plain `cargo test`, which has neither our patches nor the stems' buses.
pub fn is_plain() -> bool {
    std::env::var_os("CHIPDECK_PATCHED").is_none()
}

/// Whether the plugin was built with our patches. If not, the test says that it is skipped.
pub fn is_patched() -> bool {
    if is_plain() {
        skip("it needs the patched build that `cargo xtask test` makes");
    }
    !is_plain()
}

pub fn skip(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Written directly, because the test harness hides `eprintln!` from a test that passes.
    let _ = writeln!(std::io::stderr(), "skipped {test}: {reason}");
}
