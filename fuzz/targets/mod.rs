//! MOD songs, with 31 samples or 15.

#![no_main]

use chipdeck::internals::fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { if fuzzing::song("mod", bytes) { Corpus::Keep } else { Corpus::Reject } });
