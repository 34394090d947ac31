//! IT songs, alone or in an Unreal package.

#![no_main]

use chipdeck::internals::fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { if fuzzing::song("it", bytes) { Corpus::Keep } else { Corpus::Reject } });
