use std::io::Cursor;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::sound::fm::FmPatch;
use crate::sound::sampler::Loop;

const MML: &str = "#Title Any\r\n; @9 is a comment\r\n@ 12,4,$5 =Soft bell\r\n\
    \t31 1 2 3 4 50 1 6 -1 1 ; first\r\n\r\n 30,0,0,7,0,0,0,1,3,0\r\n`A comment\r\n@1 2`\r\n\
    29 0 0 7 0 40 0 2 7 0\r\n 28 0 0 7 0 10 0 1 0 0\r\nA @12 o4 cde\r\n\u{1a}";

const OPM: &str = "//MiOPMdrv sound bank\n@:12 Soft bell\nLFO: 0 0 0 0 0\nCH: 64 5 4 0 0 120 0\n\
    M1: 31 1 2 3 4 50 1 6 5 0 128\nC1: 30 0 0 7 0 0 0 1 3 0 0\nM2: 29 0 0 7 0 40 0 2 7 0 0\nC2: 28 0 0 7 0 10 0 1 0 0 0\n";

/// Its operators are in the order 1, 3, 2, 4.
const TFI: [u8; 42] = [
    4, 5, 6, 2, 50, 1, 31, 1, 2, 3, 4, 0, 2, 0, 40, 0, 29, 0, 0, 7, 0, 0, 1, 6, 0, 0, 30, 0, 0, 7, 0, 0, 1, 3, 10, 0,
    28, 0, 0, 7, 0, 0,
];

fn voices(bytes: impl AsRef<[u8]>) -> Vec<Voice> {
    let Ok(SoundFile::Voices(voices)) = SoundFile::read(bytes.as_ref()) else { panic!("no voices") };
    voices
}

fn wave(bytes: &[u8]) -> Wave {
    let Ok(SoundFile::Wave(wave)) = SoundFile::read(bytes) else { panic!("{:?}", SoundFile::read(bytes)) };
    wave
}

/// Four frames of a half, none, minus a quarter and minus three quarters of full scale, negated on the right.
fn written_by_hound(channels: u16, bits_per_sample: u16, sample_format: hound::SampleFormat) -> Vec<u8> {
    let (spec, mut bytes) =
        (hound::WavSpec { channels, sample_rate: 44_100, bits_per_sample, sample_format }, Vec::new());
    let mut writer = hound::WavWriter::new(Cursor::new(&mut bytes), spec).unwrap();
    for value in
        [0.5, 0.0, -0.25, -0.75].into_iter().flat_map(|it: f32| [it, -it].into_iter().cycle().take(channels.into()))
    {
        match sample_format {
            hound::SampleFormat::Float => writer.write_sample(value).unwrap(),
            hound::SampleFormat::Int => {
                writer.write_sample((value * 2_f32.powi(i32::from(bits_per_sample) - 1)) as i32).unwrap()
            }
        }
    }
    writer.finalize().unwrap();
    bytes
}

/// With a chunk of an odd size before the `smpl` chunk.
fn with_loop([first, last]: [u32; 2]) -> Vec<u8> {
    let words = [0, 0, 0, 57, 1 << 30, 0, 0, 1, 0, 0, 1, first, last, 0, 0].map(u32::to_le_bytes);
    let plain = written_by_hound(1, 16, hound::SampleFormat::Int);
    [&plain[..], b"note\x01\0\0\0x\0", b"smpl\x3c\0\0\0", words.as_flattened()].concat()
}

#[test]
fn one_voice_reads_alike_from_all_three_formats() {
    let [mml, opm, tfi] = [voices(MML), voices(OPM), voices(TFI)];
    assert_eq!(mml, opm);
    let (Patch::Text(text), Patch::Tfi(mut binary)) = (mml[0].patch, tfi[0].patch) else { panic!("other kinds") };
    assert_eq!((mml.len(), mml[0].number, &*mml[0].name, text.algorithm, text.feedback), (1, 12, "Soft bell", 4, 5));
    assert_eq!(text.operators[0].columns(), [31, 1, 2, 3, 4, 50, 1, 6, 5, 0, 1]);
    binary.operators[0].tremolo = true;
    assert_eq!(binary, text);
}

#[test]
fn an_operator_that_vopm_does_not_key_never_sounds() {
    let Patch::Text(FmPatch { operators, .. }) = voices(OPM.replace(" 120 ", " 104 "))[0].patch else { panic!() };
    assert_eq!(operators.map(|operator| operator.attack_rate), [31, 0, 29, 28]);
}

#[test]
fn every_depth_of_wav_gives_the_same_frames() {
    use hound::SampleFormat::{Float, Int};
    for (bits, format) in [(8, Int), (16, Int), (24, Int), (32, Int), (32, Float)] {
        let [mono, stereo] = [1, 2].map(|channels| wave(&written_by_hound(channels, bits, format)));
        let frames = vec![16384, 0, -8192, -24576];
        assert_eq!(mono, Wave { frames: frames.clone(), right: Vec::new(), rate: 44_100, root: None, looped: None });
        assert_eq!([stereo.frames, stereo.right], [frames, vec![-16384, 0, 8192, 24576]]);
    }
    let looped = wave(&with_loop([1, 2]));
    assert_eq!((looped.root, looped.looped), (Some(57.25), Some(Loop { frames: 1..3, ping_pong: true })));
}

#[test]
fn what_is_wrong_with_a_file_is_named() {
    let plain = written_by_hound(1, 16, hound::SampleFormat::Int);
    let cases: [(Vec<u8>, &str); 13] = [
        (Vec::new(), "not a WAV, a TFI"),
        (plain[..plain.len() - 1].to_vec(), "it ends 7 bytes into a chunk of 8"),
        (plain[..30].to_vec(), "damaged WAV"),
        ([&plain[..20], &[2], &plain[21..]].concat(), "save it as PCM"),
        (written_by_hound(6, 16, hound::SampleFormat::Int), "6 channels"),
        (with_loop([3, 9]), "from frame 3 to 9, is not within its 4 frames"),
        (MML.replace("31 1", "32 1").into(), "in the voice @ 12,4,$5 =S, attack is 32, and not from 0 to 31"),
        (MML.replace(" 28 0", " 28").into(), "39 numbers"),
        (OPM.replace("C2:", "C3:").into(), "in voice 12, C2: is missing"),
        (OPM.replace("M1: 31", "M1: x").into(), "M1: does not have 11 numbers"),
        ([&[8], &TFI[1..]].concat(), "damaged TFI file: algorithm is 8"),
        (b"<region>\nsample=a.wav\n".into(), "give the WAV"),
        (vec![b' '; 2 << 20], "over the limit of 1 MB"),
    ];
    for (bytes, expected) in cases {
        let error = SoundFile::read(&bytes).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_is_sound(
        which in 0..4_usize,
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), b'0'..=b'9', Just(0xff)]), 1..6),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let mut bytes = [MML.into(), OPM.into(), TFI.into(), with_loop([1, 2])][which].clone();
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        match SoundFile::read(&bytes) {
            Ok(SoundFile::Wave(Wave { frames, right, rate, looped, .. })) => {
                prop_assert!(!frames.is_empty() && rate > 0 && [0, frames.len()].contains(&right.len()));
                prop_assert!(looped.is_none_or(|it| !it.frames.is_empty() && it.frames.end <= frames.len()));
            }
            Ok(SoundFile::Voices(voices)) => for voice in voices {
                if let Patch::Text(patch) | Patch::Tfi(patch) = voice.patch {
                    let fits = |it: &crate::sound::fm::FmOperator| it.attack_rate < 32 && it.total_level < 128 && it.detune < 8;
                    prop_assert!(patch.algorithm < 8 && patch.feedback < 8 && patch.operators.iter().all(fits));
                }
            },
            Err(reason) => prop_assert!(reason.len() < 200, "{reason}"),
        }
    }
}
