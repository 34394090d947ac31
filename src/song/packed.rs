//! Tells a file that a game has packed or encrypted. Each game had its own scheme, so there is no signature to go by.

use std::collections::HashSet;

use crate::input::Fault;

const EXAMINED_BYTES: usize = 4096;
const RUN_BYTES: usize = 4;
/// In a PMD song about half of all runs have come before, and after LZSS about one in a hundred.
const MAX_REPEATED_PERCENT: usize = 12;
/// The start of a song repeats little too, but has fewer bits than this in a byte. LZSS leaves about 6.7.
const MIN_ENTROPY: f64 = 6.0;

/// Music repeats itself and favours some bytes, and a packer takes both out.
pub fn explain_packed(bytes: &[u8]) -> Option<Fault> {
    let padding = bytes.iter().rev().take_while(|&byte| Some(byte) == bytes.last()).count();
    let start = &bytes[..EXAMINED_BYTES.min(bytes.len() - padding)];
    let runs = start.windows(RUN_BYTES);
    let repeated = runs.len() - runs.collect::<HashSet<_>>().len();
    let text = "not a PSM, PMD, WYZ or Notator song or a tracker module as it is: it looks packed or encrypted, as \
                games often keep their music; unpack it with a tool for that game";
    let is_packed = 100 * repeated < MAX_REPEATED_PERCENT * start.len() && entropy(start) > MIN_ENTROPY;
    is_packed.then(|| Fault::Foreign(text.into()))
}

fn entropy(bytes: &[u8]) -> f64 {
    let mut counts = [0_u32; 256];
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let shares = counts.into_iter().filter(|&count| count > 0).map(|count| f64::from(count) / bytes.len() as f64);
    shares.map(|share| -share * share.log2()).sum()
}
