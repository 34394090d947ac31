//! Cut and damaged modules play what is intact, or say what is wrong.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{open, our_song};
use crate::engine::{Render, RenderOptions};
use crate::input::Fault;
use crate::input::fields::{u16_at, u32_at};
use crate::song::Song;

const SONGS: [&str; 5] = ["held.mod", "held.s3m", "held-adlib.s3m", "held.xm", "held.it"];

/// The peak of the first half second.
fn play(song: &Song) -> f32 {
    let (options, mut peak) = (RenderOptions { rate: 8000, length: Some(0.5), ..Default::default() }, 0.0f32);
    let Ok(()) = Render::new(song, &options).run::<std::convert::Infallible>(|block| {
        assert!(block.mix().into_iter().flatten().all(|sample| sample.is_finite()));
        peak = block.mix()[0].iter().fold(peak, |peak, sample| peak.max(sample.abs()));
        Ok(())
    });
    peak
}

fn patched(name: &str, offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut song = our_song(name);
    song[offset..][..bytes.len()].copy_from_slice(bytes);
    song
}

#[test]
fn a_file_that_is_cut_anywhere_warns_or_names_the_cause() {
    for name in SONGS {
        let bytes = our_song(name);
        // An S3M's last bytes may be padding.
        for length in (0..bytes.len() - 16).filter(|length| length % if *length < 2000 { 13 } else { 499 } == 0) {
            match open(&bytes[..length]) {
                Ok(song) => {
                    assert!(song.warnings()[0].to_string().contains("cut short"), "{name} at {length}");
                    play(&song);
                }
                Err(error) => {
                    let is_unmarked = length < 1084 && matches!(error.fault, Fault::Unrecognised(_));
                    assert!(is_unmarked || error.to_string().contains("cut short"), "{name} at {length}: {error}");
                }
            }
        }
    }
}

#[test]
fn a_file_that_has_lost_its_end_keeps_its_length_and_its_first_sample() {
    for name in SONGS {
        let bytes = our_song(name);
        let [whole, cut] = [&bytes[..], &bytes[..bytes.len() - 2000]].map(|bytes| open(bytes).unwrap());
        assert!(whole.warnings().is_empty() && cut.warnings().len() == 1, "{name}");
        assert_eq!(cut.subsongs()[0].ticks, 2 * 64 * 6, "{name}");
        assert!(play(&cut) > 0.5 * play(&whole), "{name}");
    }
}

#[test]
fn changed_bytes_never_cause_a_panic() {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, b"a damaged module");
    for name in SONGS {
        for _ in 0..150 {
            let mut bytes = our_song(name);
            for _ in 0..random.random_range(1..40) {
                let reach = [400, 4000][random.random_range(0..2)];
                bytes[random.random_range(0..reach)] = [0, 0xFF, random.random()][random.random_range(0..3)];
            }
            match open(&bytes) {
                Ok(song) => _ = play(&song),
                Err(error) => assert!(!matches!(error.fault, Fault::Internal(_)), "{name}: {error}"),
            }
        }
    }
}

#[test]
fn a_sample_is_as_long_as_its_data_whatever_its_header_states() {
    let (s3m, it) = (our_song("tone.s3m"), our_song("tone.it"));
    let it_sample = u32_at(&it, 198) as usize;
    let mut compressed = patched("tone.it", it_sample + 48, &[0xFF; 4]);
    compressed[it_sample + 18] |= 8;
    for bytes in [
        patched("tone.mod", 42, &[0xFF; 2]),
        patched("tone.s3m", 16 * u16_at(&s3m, 98) as usize + 16, &[0xFF; 4]),
        patched("tone.it", it_sample + 48, &[0xFF; 4]),
        compressed,
    ] {
        assert!(open(&bytes).unwrap().warnings()[0].to_string().contains("1 of its samples"));
    }
}

#[test]
fn impossible_headers_are_refused_with_the_reason() {
    for (name, offset, bytes, reason) in [
        ("tone.mod", 950, &[0][..], "names no pattern"),
        ("tone.mod", 1080, b"99CH", "99 channels"),
        ("tone.s3m", 32, &[0xFF; 2], "the order list needs 65535 bytes"),
        ("tone.s3m", 64, &[0xFF; 32], "no channels"),
        ("tone.xm", 60, &[0xFF; 4], "the header needs"),
        ("tone.xm", 68, &[200, 0], "200 channels"),
        ("tone.xm", 70, &[0xFF; 2], "65535 patterns"),
        ("tone.it", 36, &[0xFF; 2], "the list of samples needs"),
        ("tone.it", 192, &[0xFF, 0xFE], "names no pattern"),
    ] {
        let error = open(&patched(name, offset, bytes)).err().unwrap().to_string();
        assert!(error.contains(reason), "{name}: {error}");
    }
}

#[test]
fn headers_that_all_point_at_the_same_data_meet_the_limit() {
    let mut bytes = our_song("tone.it");
    let header = bytes[u32_at(&bytes, 198) as usize..][..80].to_vec();
    bytes.truncate(194);
    bytes[34..40].copy_from_slice(&[0, 0, 200, 0, 0, 0]);
    bytes.extend((194u32 + 4 * 200).to_le_bytes().repeat(200));
    bytes.extend([&header[..48], &[0xFF; 4], &header[52..], &[0; 400_000]].concat());
    assert!(open(&bytes).err().unwrap().to_string().contains("unpack to more than 64 MB"));
}

#[test]
fn pattern_loops_that_multiply_for_years_are_refused() {
    let mut bytes = patched("tone.mod", 1080, b"16CH");
    bytes.resize(1084, 0);
    bytes.resize(1084 + 2 * 64 * 16 * 4, 0);
    for channel in 0..16 {
        bytes[1084 + 4 * (16 * (channel + 1) + channel) + 2..][..2].copy_from_slice(&[0x0E, 0x6F]);
    }
    assert!(open(&bytes).err().unwrap().to_string().contains("more than 2 hours"));
}
