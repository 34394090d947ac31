use std::f64::consts::TAU;

use super::*;

const RATE: u32 = 8448;

/// Sawtooth-like tones of four partials on these keys.
fn chord(keys: &[f64]) -> Vec<i16> {
    let tone = |key: f64, n: usize| -> f64 {
        let hz = 440.0 * ((key - 69.0) / 12.0).exp2();
        (1..=4).map(|h| (TAU * f64::from(h) * hz * n as f64 / f64::from(RATE) + key).sin() / f64::from(h)).sum()
    };
    (0..6000).map(|n| (3000.0 * keys.iter().map(|&key| tone(key, n)).sum::<f64>()) as i16).collect()
}

fn describe_all(samples: &[(&str, &[i16])]) -> Vec<Described> {
    let uses = (0..8).map(|step| (RATE + 500 * step, 4)).collect();
    let sample = |&(name, frames)| Sample { name, frames, looped: None, rate: RATE, uses: &uses };
    describe(&samples.iter().map(sample).collect::<Vec<_>>())
}

#[test]
fn a_chord_sounds_at_its_root_in_any_key_and_inversion() {
    let (major, minor, first_inversion, minor_seventh) = ([0, 4, 7], [0, 3, 7], [-8, -5, 0], [0, 3, 7, 10]);
    for shape in [&major[..], &minor, &first_inversion, &minor_seventh] {
        for root in 55..67 {
            let keys: Vec<f64> = shape.iter().map(|interval| f64::from(root + interval) + 0.1).collect();
            let [Described { instrument, root_pitch }] = &describe_all(&[("", &chord(&keys))])[..] else { panic!() };
            let error = root_pitch + instrument.pitch_offset - (root as f32 + 0.1);
            assert!((error - 12.0 * (error / 12.0).round()).abs() < 0.15, "{shape:?} on {root}: {error}");
        }
    }
}

#[test]
fn noise_has_no_root() {
    let hiss: Vec<i16> = (0..6000u32).map(|n| (n.wrapping_pow(3).wrapping_mul(2_654_435_761) >> 16) as i16).collect();
    let described = describe_all(&[("", &hiss)]);
    assert_eq!((described[0].root_pitch, described[0].instrument.pitch_offset), (60.0, 0.0));
}

#[test]
fn names_that_are_mostly_a_message_are_filler() {
    let tone = chord(&[60.0]);
    let tags = |names: &[&str]| -> Vec<bool> {
        let samples: Vec<_> = names.iter().map(|&name| (name, &tone[..])).collect();
        describe_all(&samples).iter().map(|each| each.instrument.tag.is_some()).collect()
    };
    assert_eq!(tags(&["Write to", "12 Elm Road", "Flute", "What a year"]), [true, true, false, true]);
    assert_eq!(tags(&["Bass", "WEOW.ST", "Zing", ""]), [false, false, false, true]);
}
