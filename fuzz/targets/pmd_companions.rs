//! PMD songs with their sample and voice banks.

#![no_main]

libfuzzer_sys::fuzz_target!(|bundle: &[u8]| chipdeck::internals::fuzzing::companions(bundle));
