//! A whole instance, with the framework's buffers and all that its worker builds, stays under 32 MB.

use std::time::{Duration, Instant};

use crate::support::*;

const MAX_BLOCK: usize = 1024;
/// The test host's own buffers.
const HOST_BYTES: usize = BUSES * 2 * MAX_BLOCK * size_of::<f32>();

/// Less than this means that the checkpoints are not built yet.
const WITH_CHECKPOINTS: usize = 20_000_000;

#[test]
fn an_instance_holds_under_32_mb() {
    if !trap::IS_AVAILABLE {
        return skip("the heap is measured only with glibc");
    }
    if !trap::is_alone() {
        return trap::run_alone();
    }
    for fixture in ["hi32.psm", "w8.wyz", "poly.m"].map(Fixture::extreme) {
        // These songs' own data is small, and is counted too.
        let before = trap::heap_bytes();
        let mut plugin = binary().instantiate().unwrap();
        plugin.load_state(&fixture.state).unwrap();
        let mut processor = plugin.activate(RATE, MAX_BLOCK).unwrap();
        let (began, mut peak, mut grew_at) = (Instant::now(), 0, Instant::now());
        while peak < WITH_CHECKPOINTS || grew_at.elapsed() < Duration::from_millis(500) {
            assert!(began.elapsed() < Duration::from_secs(120), "{}: only {peak} bytes", fixture.name);
            run_block(&mut processor, 64, None);
            std::thread::sleep(Duration::from_millis(5));
            let held = trap::heap_bytes() - before - HOST_BYTES;
            if held > peak {
                (peak, grew_at) = (held, Instant::now());
            }
        }
        eprintln!("{}: {peak} bytes", fixture.name);
        assert!(peak < 32_000_000);
        plugin.deactivate(processor);
    }
}
