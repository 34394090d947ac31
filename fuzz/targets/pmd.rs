//! PMD songs for the PC-98, X68000 and IBM PC.

#![no_main]

use chipdeck::internals::fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { if fuzzing::song("pmd", bytes) { Corpus::Keep } else { Corpus::Reject } });
