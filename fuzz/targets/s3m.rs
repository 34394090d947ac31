//! S3M songs, by Scream Tracker's rules or Impulse Tracker's, with AdLib instruments.

#![no_main]

use chipdeck::internals::fuzzing;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { if fuzzing::song("s3m", bytes) { Corpus::Keep } else { Corpus::Reject } });
