//! XM songs.

#![no_main]

use chipdeck::internals::fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { if fuzzing::song("xm", bytes) { Corpus::Keep } else { Corpus::Reject } });
