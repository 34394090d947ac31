//! The song in a saved project or preset.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| chipdeck::internals::fuzzing::state(text));
