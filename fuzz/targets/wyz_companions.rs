//! WYZ modules with their instrument tables.

#![no_main]

libfuzzer_sys::fuzz_target!(|bundle: &[u8]| chipdeck::internals::fuzzing::companions(bundle));
