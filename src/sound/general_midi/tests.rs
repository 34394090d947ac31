use std::io::Write;
use std::path::Path;

use super::controller::*;
use super::*;
use crate::sound::pieces;
use crate::sound::spectrum::Spectrum;

/// About a second.
const SECOND: usize = 55_467;
const OCARINA: Sound = Sound::Program(79);
const ORIGIN: Origin = Origin { channel: 0, instrument: 0 };

/// Debian's `timgm6mb-soundfont`. Without it the test says what it skipped, or fails in CI on Linux.
pub fn system_soundfont() -> Option<&'static str> {
    const PATH: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
    if Path::new(PATH).is_file() {
        return Some(PATH);
    }
    assert!(std::env::var_os("CI").is_none() || !cfg!(target_os = "linux"), "CI needs {PATH}");
    // Written directly, because the test harness hides `eprintln!` from a test that passes.
    let _ = writeln!(std::io::stderr(), "skipped a SoundFont test: no {PATH}");
    None
}

fn listen<G: Generator>(synth: &mut Synth<G>, frames: usize) -> [Vec<f32>; 2] {
    let mut sides = [vec![0.0; frames], vec![0.0; frames]];
    let mut done = 0;
    for frames in pieces(frames) {
        synth.render(frames, |_, at, samples, gains| {
            for (side, gain) in sides.iter_mut().zip(gains) {
                side[done + at..].iter_mut().zip(samples).for_each(|(out, sample)| *out += sample * gain);
            }
        });
        done += frames;
    }
    sides
}

fn left<G: Generator>(synth: &mut Synth<G>, frames: usize) -> Vec<f32> {
    let [left, _] = listen(synth, frames);
    left
}

fn playing(sound: Sound, key: u8, velocity: u8) -> Synth<FmGenerator> {
    let mut synth = Synth::new(FmGenerator::new());
    synth.key_on(ORIGIN, sound, key, velocity, 0.0);
    synth
}

fn decibels(samples: &[f32]) -> f32 {
    10.0 * (samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32).log10()
}

/// The level of the loudest 50 ms.
fn loudness(samples: &[f32]) -> f32 {
    samples.chunks_exact(SECOND / 20).map(decibels).fold(f32::NEG_INFINITY, f32::max)
}

/// How many cents the strongest partial within a semitone of `pitch` lies above it, and that partial's amplitude.
fn tuning(samples: &[f32], pitch: f64) -> (f64, f64) {
    let partial = |cents: f64| {
        let step =
            std::f64::consts::TAU * 440.0 * ((pitch - 69.0 + cents / 100.0) / 12.0).exp2() / FmGenerator::RATE.hz();
        // Goertzel's recurrence, under a triangular window.
        let (middle, twice_cosine) = (samples.len() as f64 / 2.0, 2.0 * step.cos());
        let windowed =
            samples.iter().enumerate().map(|(n, &sample)| f64::from(sample) * (1.0 - (n as f64 / middle - 1.0).abs()));
        let (last, before) =
            windowed.fold((0.0, 0.0), |(last, before), sample| (sample + twice_cosine * last - before, last));
        (cents, 2.0 * (last * last + before * before - twice_cosine * last * before).sqrt() / middle)
    };
    let strongest = |around: f64, step: f64| {
        (-10..=10).map(|n| partial(around + step * f64::from(n))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    };
    strongest(strongest(0.0, 10.0).0, 1.0)
}

#[test]
fn every_program_is_in_tune_about_as_loud_as_the_others_and_dies_away() {
    let mut faults = Vec::new();
    // High notes are meant to be 2 dB weaker for each octave.
    let bands = [(36, -38.0..-26.0), (60, -38.0..-26.0), (84, -42.0..-30.0)];
    for (sound, (key, band)) in (0..128).flat_map(|program| bands.clone().map(|band| (Sound::Program(program), band))) {
        let mut synth = playing(sound, key, 100);
        let held = left(&mut synth, 2 * SECOND);
        // About 100 cycles, from after the slides.
        let steady = &held[SECOND / 16..][..(3 * SECOND / 2) >> ((key - 36) / 12)];
        let (cents, amplitude) = tuning(steady, key.into());
        let share = 20.0 * amplitude.log10() as f32 - decibels(steady);
        let loudness = loudness(&held);
        synth.key_off(0, key);
        synth.pass(5 * SECOND, Fidelity::Exact);
        let tail = decibels(&left(&mut synth, 512));
        if cents.abs() > 5.0 || share < -24.0 || !band.contains(&loudness) || tail > -120.0 {
            faults.push(format!(
                "{} on key {key}: {cents} cents at {share} dB, {loudness} dB, then {tail} dB",
                sound.name()
            ));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The largest mean under a Hann window of this length, in decibels.
fn drift(samples: &[f32], length: usize) -> f32 {
    let weight = |n: usize| (1.0 - (std::f32::consts::TAU * n as f32 / length as f32).cos()) / length as f32;
    let window: Vec<f32> = (0..length).map(weight).collect();
    let mean = |piece: &[f32]| piece.iter().zip(&window).map(|(sample, weight)| sample * weight).sum::<f32>().abs();
    20.0 * samples.windows(length).step_by(length / 2).map(mean).fold(0.0, f32::max).log10()
}

#[test]
fn no_built_in_sound_holds_dc() {
    let programs = (0..128).flat_map(|program| (24..=108).step_by(7).map(move |key| (Sound::Program(program), key)));
    let mut faults = Vec::new();
    for (sound, key) in programs.chain(drums::KEYS.map(|key| (Sound::Drum(key), key))) {
        let held = left(&mut playing(sound, key, 127), 3 * SECOND);
        // Noise has a share of every frequency, so only its lasting mean counts.
        let is_noise = matches!(sound, Sound::Program(program) if programs::patch(program).is_noisy());
        let share = drift(&held, if is_noise { held.len() } else { SECOND / 2 }) - loudness(&held);
        if share > -30.0 {
            faults.push(format!("{} on key {key}: {share:.0} dB", sound.name()));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_whole_keyboard_is_in_tune() {
    for key in 21..=127 {
        let hz = Spectrum::new(&left(&mut playing(OCARINA, key, 100), 1 << 15), FmGenerator::RATE.hz()).strongest_hz();
        let cents = 1200.0 * (hz / 440.0).log2() - 100.0 * (f64::from(key) - 69.0);
        assert!(cents.abs() < 3.0, "key {key}: {cents} cents");
    }
}

#[test]
fn every_drum_key_sounds_however_short_and_ends_without_a_key_off() {
    for key in 0..128 {
        let [mut held, mut tapped] = [(); 2].map(|()| playing(Sound::Drum(key), key, 100));
        tapped.key_off(0, key);
        let stroke = left(&mut held, SECOND / 4);
        assert!(
            stroke == left(&mut tapped, SECOND / 4) && (-52.0..-22.0).contains(&loudness(&stroke)),
            "{key}: {}",
            loudness(&stroke)
        );
        held.pass(5 * SECOND, Fidelity::Exact);
        assert_eq!(decibels(&left(&mut held, 512)), f32::NEG_INFINITY, "{key}");
    }
}

#[test]
fn a_closed_hi_hat_cuts_off_the_open_one() {
    let levels = [42, 37].map(|key| {
        let mut synth = playing(Sound::Drum(46), 46, 100);
        synth.key_on(ORIGIN, Sound::Drum(key), key, 100, 0.0);
        synth.pass(SECOND / 4, Fidelity::Exact);
        decibels(&left(&mut synth, 512))
    });
    assert!(levels[0] < -120.0 && levels[1] > -70.0, "{levels:?}");
}

#[test]
fn velocity_volume_and_expression_follow_the_square_law_and_pan_keeps_the_power() {
    let level = |velocity, number, value| {
        let mut synth = playing(OCARINA, 69, velocity);
        synth.controller(0, VOLUME, 127);
        synth.controller(0, number, value);
        listen(&mut synth, SECOND / 2).map(|side| decibels(&side[SECOND / 4..]))
    };
    let [full, _] = level(127, PAN, 64);
    for [left, right] in [level(64, PAN, 64), level(127, VOLUME, 64), level(127, EXPRESSION, 64)] {
        assert!((left - full - 40.0 * (64.0f32 / 127.0).log10()).abs() < 0.3 && left == right);
    }
    let [left, right] = level(127, PAN, 0);
    assert!((left - full - 3.01).abs() < 0.01 && right == f32::NEG_INFINITY);
}

#[test]
fn bend_follows_its_range_and_the_wheel_adds_vibrato() {
    let mut synth = playing(OCARINA, 69, 100);
    let cents_from = |synth: &mut Synth<_>, pitch| tuning(&left(synth, SECOND / 4), pitch).0;
    synth.bend(0, 12_288);
    assert_eq!(cents_from(&mut synth, 70.0), 0.0);
    for (number, value) in [(RPN, 0), (RPN_FINE, BEND_RANGE), (DATA_ENTRY, 12), (NRPN, 1), (DATA_ENTRY, 3)] {
        synth.controller(0, number, value);
    }
    assert_eq!(cents_from(&mut synth, 75.0), 0.0);
    synth.controller(0, RESET_CONTROLLERS, 0);
    assert_eq!(cents_from(&mut synth, 69.0), 0.0);
    synth.controller(0, MODULATION, 127);
    let swing = left(&mut synth, SECOND / 4).chunks_exact(1024).map(|piece| tuning(piece, 69.0).0).fold(0.0, f64::max);
    assert!((40.0..60.0).contains(&swing), "{swing} cents");
}

#[test]
fn the_pedal_holds_a_note_and_each_key_off_lifts_one_note() {
    let is_heard = |synth: &mut Synth<_>| decibels(&left(synth, SECOND)[SECOND / 2..]) > -60.0;
    let mut synth = playing(OCARINA, 69, 100);
    synth.key_on(ORIGIN, OCARINA, 69, 100, 0.0);
    synth.key_off(0, 69);
    assert!(is_heard(&mut synth));
    synth.controller(0, SUSTAIN, 127);
    synth.key_off(0, 69);
    assert!(is_heard(&mut synth));
    synth.controller(0, SUSTAIN, 0);
    assert!(!is_heard(&mut synth));
}

#[test]
fn all_voices_sound_at_once_and_the_oldest_gives_way() {
    let mut synth = Synth::new(FmGenerator::new());
    (0..=64).for_each(|note| {
        synth.key_on(Origin { channel: note % 16, instrument: note.into() }, OCARINA, 40 + note, 100, 0.0)
    });
    let mut heard = Vec::new();
    synth.render(512, |origin, _, samples, _| heard.extend((decibels(samples) > -60.0).then_some(origin.instrument)));
    heard.sort_unstable();
    heard.dedup();
    assert_eq!(heard, Vec::from_iter(1..=64));
}

#[test]
fn a_soundfont_note_starts_on_its_sample_and_survives_any_bend() {
    let Some(path) = system_soundfont() else { return };
    let font = Font::open(Path::new(path)).unwrap();
    assert!(std::sync::Arc::ptr_eq(font.shared(), Font::open(Path::new(path)).unwrap().shared()));
    let synth = || Synth::new(FontGenerator::new(&font, 16_000, VOICES));
    let [early, late] = [0, 13].map(|wait| {
        let mut synth = synth();
        left(&mut synth, wait);
        synth.key_on(ORIGIN, Sound::Drum(75), 75, 100, 0.0);
        left(&mut synth, 500)
    });
    assert!(early == late && decibels(&early) > -60.0);

    let mut synth = synth();
    [(RPN, 0), (RPN_FINE, BEND_RANGE), (DATA_ENTRY, 127)]
        .into_iter()
        .for_each(|(number, value)| synth.controller(0, number, value));
    for (program, key) in (0..128).flat_map(|program| [(program, 80), (program, 127)]) {
        synth.key_on(ORIGIN, Sound::Program(program), key, 100, 0.0);
        for bend in [8192, 10_000, 16_383, 8192] {
            synth.bend(0, bend);
            assert!(left(&mut synth, 2000).iter().all(|sample| sample.is_finite()));
        }
        synth.controller(0, ALL_SOUND_OFF, 0);
    }
}

#[test]
fn unknown_chunks_in_a_soundfonts_info_list_are_ignored() {
    let Some(path) = system_soundfont() else { return };
    let (whole, folder) = (std::fs::read(path).unwrap(), tempfile::tempdir().unwrap());
    let presets = Font::open(Path::new(path)).unwrap().shared().get_presets().len();
    for chunk in [&b"DMOD\x0a\0\0\0\0\0\0\0\0\0\0\0\0\0"[..], b"ISBJ\x03\0\0\0ab\0\0"] {
        let mut bytes = [&whole[..24], chunk, &whole[24..]].concat();
        for at in [4, 16] {
            let size = u32::from_le_bytes(*bytes[at..].first_chunk().unwrap()) + chunk.len() as u32;
            bytes[at..at + 4].copy_from_slice(&size.to_le_bytes());
        }
        let path = folder.path().join(chunk.len().to_string());
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Font::open(&path).unwrap().shared().get_presets().len(), presets);
    }
}

#[test]
fn a_damaged_soundfont_is_refused_or_plays() {
    let Some(path) = system_soundfont() else { return };
    let (whole, folder) = (std::fs::read(path).unwrap(), tempfile::tempdir().unwrap());
    let open = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Font::open(&folder.path().join(name))
    };
    assert!(open("padded", &[&whole[..], &[0x1A; 100]].concat()).is_ok());
    assert!(open("cut", &whole[..whole.len() - 100]).err().unwrap().contains("cut short"));
    let tables = whole.windows(4).rposition(|tag| tag == b"pdta").unwrap();
    for seed in 1..=24usize {
        let mut bytes = whole.clone();
        (1..=seed).for_each(|n| bytes[tables + seed * n * 104_729 % (whole.len() - tables)] = (seed * n * 37) as u8);
        let Ok(font) = open(&seed.to_string(), &bytes) else { continue };
        let mut synth = Synth::new(FontGenerator::new(&font, 48_000, VOICES));
        for program in 0..128 {
            synth.key_on(ORIGIN, Sound::Program(program), 30 + program / 2, 100, 0.0);
            assert!(left(&mut synth, 128).iter().all(|sample| sample.is_finite()));
        }
    }
}
