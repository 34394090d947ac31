//! A whole instance, with the framework's buffers and all that its worker builds, stays under 32 MB.

use std::time::{Duration, Instant};

use crate::support::*;

const MAX_BLOCK: usize = 8192;

/// Growth of less than this means that the checkpoints are not built yet.
const CHECKPOINT_BYTES: usize = 16_000_000;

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
        let (began, activated) = (Instant::now(), trap::heap_bytes());
        let (mut peak, mut grew_at) = (activated, began);
        while peak < activated + CHECKPOINT_BYTES || grew_at.elapsed() < Duration::from_millis(500) {
            assert!(began.elapsed() < Duration::from_secs(120), "{}: no checkpoints", fixture.name);
            run_block(&mut processor, 64, None);
            std::thread::sleep(Duration::from_millis(5));
            if trap::heap_bytes() > peak {
                (peak, grew_at) = (trap::heap_bytes(), Instant::now());
            }
        }
        // That frees the host's buffers, and nothing of the plugin's.
        let with_host = trap::heap_bytes();
        plugin.deactivate(processor);
        let held = peak - before - (with_host - trap::heap_bytes());
        eprintln!("{}: {held} bytes", fixture.name);
        assert!((CHECKPOINT_BYTES..32_000_000).contains(&held));
    }
}
