//! A WAV, OPM, TFI or MML file that an instrument is swapped for.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chipdeck::internals::fuzzing::sound_file(bytes));
