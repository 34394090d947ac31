use ymfm_sys::ffi::ChipType;

use super::random::Composer;
use super::ymfm::Ymfm;
use super::*;
use crate::sound::fm::Timing;
use crate::sound::rhythm::Kit;

const SEEDS: u64 = 40;

/// What ymfm makes of a script.
fn ymfm(chip_type: ChipType, script: &Script, memory: &[u8]) -> Vec<Frame> {
    let mut frames = Vec::new();
    Ymfm::new(chip_type, memory)
        .play(script, |frame| frames.push([0, 1].map(|side| frame.get(side).map_or(0, |&sum| sum as i16))));
    frames
}

/// Plays in blocks of another size for each seed.
fn compare(seed: u64, script: &Script, mut chip: impl Scripted, convert: fn(f32) -> i16, expected: &[Frame]) {
    let block = [MAX_FRAMES, 1, 64, 33, 200][seed as usize % 5];
    assert_same(&record(script, &mut chip, block, convert), expected, format_args!("seed {seed}"));
    assert!(
        expected.iter().filter(|frame| frame[0].unsigned_abs() > 100).count() > expected.len() / 2,
        "seed {seed} is too quiet"
    );
}

#[test]
fn the_ym2608_agrees_with_ymfm_on_random_scripts() {
    for seed in 0..SEEDS {
        let mut composer = Composer::new(seed);
        let bytes = composer.bytes();
        let (script, kit) = (composer.ym2608(), Kit::from_rom(&bytes));
        let chip = (Ym2608::new(Timing::IDEAL), Memory { kit: &kit, adpcm: &bytes });
        compare(seed, &script, chip, clip, &ymfm(ChipType::Ym2608, &script, &bytes));
    }
}

#[test]
fn the_ym2151_agrees_with_ymfm_on_random_scripts() {
    for seed in 0..SEEDS {
        let script = Composer::new(seed).ym2151();
        compare(seed, &script, Opm::new(Timing::IDEAL), round_like_dac, &ymfm(ChipType::Ym2151, &script, &[]));
    }
}

#[test]
fn the_ym3812_agrees_with_ymfm_on_random_scripts() {
    for seed in 0..SEEDS {
        let script = Composer::new(seed).ym3812();
        compare(seed, &script, Opl2::new(Timing::IDEAL), round_like_dac, &ymfm(ChipType::Ym3812, &script, &[]));
    }
}

/// ymfm stops computing a channel some time after all its envelopes have passed 896. Sines are 0 by then; noise,
/// which fades linearly, is still at 2 * (1023 - 896).
#[test]
fn released_ym2151_noise_differs_from_ymfm_only_in_its_faint_tail() {
    let script = Script::parse("# samples 80000\n0 0f=9f 27=c7 9f=1f ff=07 08=47\n100 08=07").unwrap();
    let ours = record(&script, &mut Opm::new(Timing::IDEAL), MAX_FRAMES, round_like_dac);
    let theirs = ymfm(ChipType::Ym2151, &script, &[]);
    assert!(theirs[0][0].abs() > 2000);
    for (ours, theirs) in ours.iter().zip(theirs) {
        assert!(*ours == theirs || theirs == [0; 2] && ours[0].abs() <= 2 * (1023 - 896));
    }
    assert_eq!(ours.last(), Some(&[0; 2]));
}
