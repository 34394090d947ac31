//! Measures the CPU time of this thread, which other work on the machine disturbs far less than wall time.

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;

/// How often each measurement is made. Odd, so that the median is one of them.
pub const REPEATS: usize = 5;

pub fn cpu_time<T>(work: impl FnOnce() -> T) -> Duration {
    let start = ThreadTime::now();
    let result = black_box(work());
    let elapsed = start.elapsed();
    drop(result);
    elapsed
}

/// The median of each of several measurements. They take turns, so that a slow spell falls on all alike.
pub fn medians<const N: usize>(mut measure: impl FnMut() -> [Duration; N]) -> [Duration; N] {
    let rounds: [_; REPEATS] = std::array::from_fn(|_| measure());
    std::array::from_fn(|n| {
        let mut times = rounds.map(|round| round[n]);
        times.sort();
        times[REPEATS / 2]
    })
}
