//! The Touhou games' archives.

#![no_main]

use chipdeck::internals::container_fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if container_fuzzing::container("touhou", bytes) { Corpus::Keep } else { Corpus::Reject }
});
