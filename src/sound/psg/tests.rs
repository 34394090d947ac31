use std::f64::consts::{PI, TAU};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sha2::{Digest, Sha256};

use super::converter::SSG_LEVELS;
use super::generators::ENVELOPE_PERIOD;
use super::*;
use crate::corpus;
use crate::sound::spectrum::Spectrum;

const SPECTRUM_TICKS: Rate = Rate::new(1_773_400, 8);
const TONE_A_ONLY: (u8, u8) = (MIXER, 0x3e);

fn programmed(sample_rate: u32, writes: &[(u8, u8)]) -> Psg<u8> {
    let mut psg = Psg::new(Model::Ym2149, SPECTRUM_TICKS, Rate::whole(sample_rate));
    writes.iter().for_each(|&(register, value)| psg.write(register, value));
    psg
}

/// Appends to the sound of each of four owners.
fn record(psg: &mut Psg<u8>, frames: usize, block: usize, sound: &mut [Vec<f32>; 4]) {
    for start in (0..frames).step_by(block) {
        let (at, frames) = (sound[0].len(), block.min(frames - start));
        sound.iter_mut().for_each(|owner| owner.resize(at + frames, 0.0));
        psg.render(frames, |owner, samples| {
            sound[usize::from(owner)][at..].iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        });
    }
}

fn settled(mut psg: Psg<u8>, frames: usize) -> Vec<f32> {
    let mut sound = Default::default();
    record(&mut psg, WARM_UP + frames, MAX_FRAMES, &mut sound);
    sound[0].split_off(WARM_UP)
}

/// The unfiltered levels of the three channels after each tick.
fn tick_levels(generators: &mut Generators, now: u64, time: u64) -> Vec<[u16; CHANNELS]> {
    let first_tick = (now.next_multiple_of(TICK.into()) - now) as u32;
    let ticks = (first_tick..time as u32).step_by(TICK as usize);
    let mut levels = vec![[0; CHANNELS]; ticks.len()];
    for channel in 0..CHANNELS {
        let mut changes = generators.changes(channel, true);
        for (tick, levels) in ticks.clone().zip(&mut levels) {
            changes.next_before(tick + 1);
            let output = changes.output();
            levels[channel] = if output.is_open { SSG_LEVELS[usize::from(output.step)] } else { 0 };
        }
    }
    generators.advance(time);
    levels
}

#[test]
fn reproduces_the_reference_streams() {
    for entry in corpus::manifest("opna") {
        let Some(expected) = entry.expected.get("ssg_sha256") else { continue };
        let script = String::from_utf8(corpus::read(&entry.path)).unwrap() + "\n" + &entry.expected["samples"];
        let (mut generators, mut hash) = (Generators::new(), Sha256::new());
        let mut grid = Grid::new(Rate::new(7_987_200, 32), Rate::new(7_987_200, 144));
        let (mut now, mut last_sample) = (0, 0);
        for mut words in script.lines().filter(|line| !line.starts_with('#')).map(str::split_whitespace) {
            let Some(sample) = words.next().map(|word| word.parse::<usize>().unwrap()) else { continue };
            let time = grid.advance(sample - std::mem::replace(&mut last_sample, sample));
            let levels = tick_levels(&mut generators, now, time);
            now += time;
            hash.update(levels.iter().flatten().flat_map(|level| level.to_le_bytes()).collect::<Vec<u8>>());
            for (register, value) in words.filter_map(|word| word.split_once('=')) {
                if let Ok(register) = u8::from_str_radix(register, 16) {
                    generators.write(register, u8::from_str_radix(value, 16).unwrap());
                }
            }
        }
        let hash: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(&hash, expected, "{}", entry.path.display());
    }
}

#[test]
fn noise_follows_the_shift_register_past_its_wrap() {
    let mut generators = Generators::new();
    [(MIXER, 0x37), (VOLUME_A, 15)].into_iter().for_each(|(register, value)| generators.write(register, value));
    let mut register = 1_u32;
    for _ in 0..3 {
        for pair in tick_levels(&mut generators, 0, 100_000 * u64::from(TICK)).chunks(2) {
            register = register >> 1 | ((register ^ register >> 3) & 1) << 16;
            assert_eq!(pair[1][0] > 0, register & 1 == 1);
        }
    }
}

#[test]
fn high_notes_have_a_square_s_level_and_no_aliases() {
    for (rate, period) in [44_100, 48_000, 96_000].into_iter().flat_map(|rate| [7, 14, 32, 57].map(|p| (rate, p))) {
        let samples = settled(programmed(rate, &[TONE_A_ONLY, (0, period), (VOLUME_A, 15)]), 1 << 15);
        let spectrum = Spectrum::new(&samples, rate.into());
        let hz = SPECTRUM_TICKS.hz() / f64::from(2 * period);
        let level = spectrum.amplitude(hz);
        assert!((level / (2.0 / PI) - 1.0).abs() < 0.005, "period {period} at {rate} Hz: level {level}");
        let aliases = 20.0 * (spectrum.strongest_between_harmonics(hz) / level).log10();
        assert!(aliases < -90.0, "period {period} at {rate} Hz: {aliases} dB");
    }
}

#[test]
fn tuning_reaches_pitches_between_periods() {
    let mut psg = programmed(48_000, &[TONE_A_ONLY, (0, 20), (VOLUME_A, 15)]);
    psg.tune_tone(0, 1.02);
    let hz = Spectrum::new(&settled(psg, 1 << 14), 48_000.0).strongest_hz();
    assert!((hz / (1.02 * SPECTRUM_TICKS.hz() / 40.0) - 1.0).abs() < 1e-4, "{hz}");
}

#[test]
fn an_ultrasonic_tone_is_half_the_level_and_no_tone_is_all_of_it() {
    for period in 0..=5 {
        assert_eq!(settled(programmed(48_000, &[TONE_A_ONLY, (0, period), (VOLUME_A, 15)]), 99), [0.5; 99]);
    }
    assert_eq!(settled(programmed(48_000, &[(MIXER, 0x3f), (VOLUME_A, 15)]), 99), [1.0; 99]);
}

#[test]
fn a_write_is_half_heard_after_the_latency() {
    let mut sound = Default::default();
    record(&mut programmed(48_000, &[(MIXER, 0x3f), (VOLUME_A, 15)]), 64, 64, &mut sound);
    assert!((sound[0][LATENCY] - 0.5).abs() < 1e-6);
}

#[test]
fn tones_noise_and_envelope_waves_are_centred() {
    for (mixer, period, volume) in [(0x3e, 99, 15), (0x37, 99, 15), (0x36, 99, 15), (0x3e, 0, 16), (0x3e, 99, 16)] {
        let writes = [(MIXER, mixer), (0, period), (VOLUME_A, volume), (ENVELOPE_PERIOD, 41), (ENVELOPE_SHAPE, 12)];
        let samples = settled(programmed(48_000, &writes), 96_000);
        let mean = |of: fn(f64) -> f64| samples.iter().map(|&sample| of(sample.into())).sum::<f64>() / 96_000.0;
        assert!(mean(|x| x).abs() < 0.003 && mean(|x| x * x).sqrt() > 0.1, "mixer {mixer:x}, volume {volume}");
    }
}

#[test]
fn an_envelope_bass_keeps_its_fundamental_under_a_tone() {
    let levels = SSG_LEVELS.map(|level| f64::from(level) / 16382.0);
    let part = |wave: fn(f64) -> f64| (0..).zip(levels).map(|(n, x)| x * wave(TAU * f64::from(n) / 32.0)).sum::<f64>();
    let expected = part(f64::sin).hypot(part(f64::cos)) / 32.0;
    for period in [0, 77] {
        let writes = [TONE_A_ONLY, (0, period), (VOLUME_A, 16), (ENVELOPE_PERIOD, 100), (ENVELOPE_SHAPE, 8)];
        let mut psg = programmed(48_000, &writes);
        psg.chip.model = Model::Ssg;
        let level = Spectrum::new(&settled(psg, 1 << 15), 48_000.0).amplitude(SPECTRUM_TICKS.hz() / 3200.0);
        assert!((level / expected - 1.0).abs() < 0.01, "{level} for {expected}");
    }
}

/// A write, the owner of a channel, and samples to let pass.
type Action = ((u8, u8), (usize, u8), usize);

fn actions() -> impl Strategy<Value = Vec<Action>> {
    let write = (0..14_u8, prop_oneof![0..3_u8, 0..32_u8, any::<u8>()]);
    prop::collection::vec((write, (0..CHANNELS, 0..4_u8), prop_oneof![0..3_usize, 0..700_usize]), 40..80)
}

fn perform(psg: &mut Psg<u8>, actions: &[Action], mut pass: impl FnMut(&mut Psg<u8>, usize)) {
    for &((register, value), (channel, owner), frames) in actions {
        psg.write(register, value);
        psg.set_owner(channel, owner);
        psg.tune_tone(frames % CHANNELS, [1.0, 1.0, 0.37, 2.9][frames % 4]);
        pass(psg, frames);
    }
}

fn heard(psg: &mut Psg<u8>, actions: &[Action], block: usize) -> [Vec<f32>; 4] {
    let mut sound = Default::default();
    perform(psg, actions, |psg, frames| record(psg, frames, block, &mut sound));
    sound
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn block_size_changes_nothing(actions in actions(), block in 1..100_usize, rate in 8_000..400_000_u32) {
        let psg = programmed(rate, &[]);
        prop_assert!(heard(&mut psg.clone(), &actions, block) == heard(&mut psg.clone(), &actions, MAX_FRAMES));
    }

    #[test]
    fn advancing_equals_rendering_after_the_warm_up(before in actions(), after in actions()) {
        let [mut rendered, mut advanced] = [0, 1].map(|_| programmed(44_100, &[]));
        heard(&mut rendered, &before, 100);
        perform(&mut advanced, &before, Psg::advance);
        for (expected, found) in heard(&mut rendered, &after, 100).iter().zip(heard(&mut advanced, &after, 77)) {
            prop_assert!(expected[WARM_UP..] == found[WARM_UP..]);
        }
    }

    #[test]
    fn owners_add_up_to_the_channels(actions in actions()) {
        let unowned: Vec<Action> = actions.iter().map(|&(write, _, frames)| (write, (0, 0), frames)).collect();
        let [parts, whole] = [actions, unowned].map(|actions| heard(&mut programmed(48_000, &[]), &actions, 200));
        for (frame, whole) in whole[0].iter().enumerate() {
            prop_assert!((parts.iter().map(|part| part[frame]).sum::<f32>() - whole).abs() < 1e-5);
        }
    }
}
