//! ZIP, LZH and 7z archives, also behind a stub, and the paths in them.

#![no_main]

use chipdeck::internals::container_fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if container_fuzzing::container("archive", bytes) { Corpus::Keep } else { Corpus::Reject }
});
