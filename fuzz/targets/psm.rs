//! PSM songs: the new format, Sinaria and PSM16.

#![no_main]

use chipdeck::internals::fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { if fuzzing::song("psm", bytes) { Corpus::Keep } else { Corpus::Reject } });
