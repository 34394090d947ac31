use std::f64::consts::TAU;

use super::interpolation::Piece;
use super::*;
use crate::sound::simd::Level;
use crate::sound::spectrum::Spectrum;

const RATE: u32 = 48_000;
const ALL: [Interpolation; 4] = [Interpolation::Sinc, Interpolation::Cubic, Interpolation::Linear, Interpolation::None];

fn sine(frames: usize, period: f64, offset: f64) -> Vec<i16> {
    (0..frames).map(|n| (((TAU * n as f64 / period).sin() * 0.5 + offset) * 32768.0).round() as i16).collect()
}

fn noise(frames: usize) -> Vec<i16> {
    let states = std::iter::successors(Some(1u32), |state| Some(state.wrapping_mul(1_664_525).wrapping_add(12_345)));
    states.map(|state| (state >> 16) as i16).take(frames).collect()
}

fn looping(frames: &[i16], from: usize) -> Waveform {
    Waveform::new(frames, Some(&Loop { frames: from..frames.len(), ping_pong: false }))
}

fn started(waveform: &Waveform, offset: u32, hz: f64) -> SampleReader {
    let mut reader = SampleReader::start(waveform, offset, 1.0, RATE);
    reader.set_rate(hz);
    reader
}

fn render(reader: &mut SampleReader, waveform: &Waveform, interpolation: Interpolation, frames: usize) -> Vec<f32> {
    let mut out = vec![0.0; frames];
    reader.render(waveform, interpolation, &mut out);
    out
}

fn play(waveform: &Waveform, interpolation: Interpolation, hz: f64, frames: usize) -> Vec<f32> {
    render(&mut started(waveform, 0, hz), waveform, interpolation, frames)
}

fn largest_step(samples: &[f32]) -> f32 {
    samples.array_windows().map(|[a, b]| (a - b).abs()).fold(0.0, f32::max)
}

fn mean(samples: &[f32]) -> f32 {
    samples.iter().sum::<f32>() / samples.len() as f32
}

#[test]
fn at_the_output_rate_every_interpolation_gives_the_frames_themselves_with_no_delay() {
    let frames = noise(500);
    for interpolation in ALL {
        let out = play(&Waveform::new(&frames, None), interpolation, RATE.into(), frames.len());
        for (out, &frame) in out.iter().zip(&frames) {
            assert!((out - f32::from(frame) / 32768.0).abs() < 1e-6, "{interpolation:?}");
        }
    }
}

#[test]
fn half_way_values_follow_the_textbook_formulas() {
    let waveform = Waveform::new(&[0, 4096, 16384, -8192, 0], None);
    let [a, b, c, d] = [0.0, 0.125, 0.5, -0.25];
    let half_way = |interpolation| play(&waveform, interpolation, f64::from(RATE) / 2.0, 4)[3];
    assert_eq!(half_way(Interpolation::None), b);
    assert_eq!(half_way(Interpolation::Linear), (b + c) / 2.0);
    assert_eq!(half_way(Interpolation::Cubic), (9.0 * (b + c) - (a + d)) / 16.0);
}

#[test]
fn a_looped_sine_stays_a_sine_across_the_seam() {
    // The head is unlike the loop's end, so taps that read the wrong side of the seam would show.
    let frames = [noise(48), sine(24, 8.0, 0.0)].concat();
    let hz = 9001.0;
    for (interpolation, tolerance) in [(Interpolation::Sinc, 2e-3), (Interpolation::Cubic, 5e-3)] {
        let out = play(&looping(&frames, 48), interpolation, hz, 20_000);
        for (n, &sample) in out.iter().enumerate().skip(300) {
            let expected = 0.5 * (TAU * n as f64 * hz / f64::from(RATE) / 8.0).sin();
            assert!((f64::from(sample) - expected).abs() < tolerance, "{interpolation:?}, frame {n}");
        }
    }
}

#[test]
fn the_sinc_keeps_images_60_db_down_up_to_half_the_band() {
    for period in [4.0, 5.0, 8.0, 20.0] {
        let out = play(&looping(&sine(40, period, 0.0), 0), Interpolation::Sinc, 8448.0, 17_000);
        let spectrum = Spectrum::new(&out[616..], RATE.into());
        let tone = 8448.0 / period;
        assert!((spectrum.amplitude(tone) - 0.5).abs() < 0.005, "period {period}");
        for image in [8448.0 - tone, 8448.0 + tone, 2.0 * 8448.0 - tone] {
            assert!(spectrum.amplitude(image) < 0.5e-3, "period {period}: {}", spectrum.amplitude(image));
        }
    }
}

#[test]
fn the_sinc_damps_what_would_alias_when_a_sample_outruns_the_output() {
    let out = play(&looping(&sine(40, 2.5, 0.0), 0), Interpolation::Sinc, 96_100.0, 4096);
    assert!(out[16..].iter().all(|sample| sample.abs() < 0.05));
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let data: Vec<f32> = noise(700).iter().map(baseline::to_float).collect();
    for (interpolation, step) in
        ALL.into_iter().flat_map(|kind| [1, 2_952_790, ONE_FRAME - 1, ONE_FRAME].map(|step| (kind, step)))
    {
        let [portable, avx2, avx512] = [Level::Portable, Level::Avx2, Level::Avx512].map(|level| {
            let mut out = [0.0; 509];
            interpolation
                .read_at(level, Piece { data: &data, position: 5 * ONE_FRAME - 1, step, gain: 0.7, out: &mut out });
            out.map(f32::to_bits)
        });
        assert!(portable == avx2 && portable == avx512, "{interpolation:?}, step {step}");
    }
}

#[test]
fn pieces_and_skips_give_what_one_call_gives() {
    let frames = noise(3000);
    for waveform in [looping(&frames, 2990), looping(&frames, 100), Waveform::new(&frames, None)] {
        for hz in [8448.0, 47_999.0, 131_072.0] {
            let mut start = started(&waveform, 77, hz);
            start.set_level(0.3);
            let mut throughout = start;
            let whole = render(&mut throughout, &waveform, Interpolation::Sinc, 20_000);
            let (mut reader, mut done) = (start, 0);
            for (turn, length) in [1, 5, 0, 33, 512, 17, 1999].into_iter().cycle().enumerate().take(50) {
                if turn % 3 == 1 {
                    reader.advance(&waveform, length);
                } else {
                    assert_eq!(render(&mut reader, &waveform, Interpolation::Sinc, length), whole[done..][..length]);
                }
                done += length;
            }
            reader.advance(&waveform, whole.len() - done);
            assert_eq!(reader, throughout);
        }
    }
}

#[test]
fn a_ping_pong_loop_turns_without_repeating_a_frame() {
    let frames = [0, -3072, -1024, 1024, 3072];
    let waveform = Waveform::new(&frames, Some(&Loop { frames: 1..5, ping_pong: true }));
    let out = play(&waveform, Interpolation::None, RATE.into(), 3000);
    let expected = [-3.0, -1.0, 1.0, 3.0, 1.0, -1.0].iter().cycle();
    assert!(out[1..].iter().zip(expected).all(|(out, expected)| out * 32.0 == *expected));
}

#[test]
fn an_offset_in_the_data_leaves_no_dc_and_makes_no_step() {
    let fade_in = |(n, frame): (usize, &i16)| (i32::from(*frame) * n.min(100) as i32 / 100) as i16;
    let frames: Vec<i16> = sine(4000, 100.0, 0.3).iter().enumerate().map(fade_in).collect();
    let steepest_slope = 0.5 * TAU as f32 / 100.0;
    for waveform in [looping(&frames, 300), looping(&frames, 2500), Waveform::new(&frames, None)] {
        let out = play(&waveform, Interpolation::Linear, RATE.into(), 10_000);
        assert_eq!(out[0], 0.0);
        assert!(largest_step(&out) < steepest_slope + 0.01);
        assert!(mean(&out[1000..4000]).abs() < 0.005 && mean(&out[5000..]).abs() < 1e-5);
    }
}

#[test]
fn level_changes_stops_entries_and_endings_glide() {
    let waveform = Waveform::new(&[i16::MAX; 1000], None);
    let mut reader = started(&waveform, 1, RATE.into());
    let mut out = render(&mut reader, &waveform, Interpolation::Linear, 100);
    assert!(out[0] > 0.0 && out[0] < 0.1 && out[20] > 0.99, "the attack is on its sample, with no edge");
    for level in [0.0, 1.0, 0.5] {
        reader.set_level(level);
        out.extend(render(&mut reader, &waveform, Interpolation::Linear, 60));
    }
    let mut stopped = reader;
    stopped.stop();
    for mut reader in [reader, stopped] {
        let rest = render(&mut reader, &waveform, Interpolation::Linear, 1000);
        assert!(reader.is_over() && rest[999] == 0.0);
        assert!(largest_step(&[&out[20..], &rest].concat()) < 0.02);
    }
}

#[test]
fn an_offset_past_the_end_is_silent_or_wraps_into_the_loop() {
    let frames = sine(64, 32.0, 0.0);
    assert!(started(&Waveform::new(&frames, None), 5000, 8448.0).is_over());
    let waveform = looping(&frames, 32);
    let from = |offset| render(&mut started(&waveform, offset, 8448.0), &waveform, Interpolation::Cubic, 200);
    assert_eq!(from(40 + 32 * 500_000), from(40));
}

/// Stereo with a sustain loop, then mono with a ping-pong loop.
fn bank() -> [Recording; 2] {
    let (frames, looped) = (noise(900), |frames, ping_pong| Loop { frames, ping_pong });
    let loops = [looped(500..700, false), looped(100..300, true)];
    [
        Recording::new([&frames, &sine(900, 50.0, 0.0)], [Some(&loops[0]), Some(&loops[1])], Linger(1), 8000),
        Recording::new([&frames, &[]], [Some(&loops[1]), None], Linger(2), 8000),
    ]
}

/// Plays a note through a change of pan, a release, a swap and a filter, in pieces of `size` frames. The first
/// `unheard` stages are advanced over.
fn eventful_note(size: usize, unheard: usize) -> Vec<[f32; 2]> {
    const STAGE: usize = 1000;
    let (bank, mut scratch, mut out) = (bank(), Scratch::new(), vec![[0.0; 2]; 5 * STAGE]);
    let mut note = SampleNote::start(&bank, 0, 0, 0.5, [1.0, 0.5], RATE);
    note.reader.set_rate(21_234.5);
    for stage in 0..5 {
        match stage {
            0 => note.filter = Some(LowPass::resonant(300.0, 100, RATE.into())),
            1 => note.switch(&bank, 0, false),
            2 => note.queue(Some(1)),
            _ => note.set_gains([0.1 * stage as f32, -1.0]),
        }
        if stage < unheard {
            note.advance(&bank, Interpolation::Sinc, STAGE, &mut scratch);
            continue;
        }
        for block in out[stage * STAGE..][..STAGE].chunks_mut(size) {
            note.render(&bank, Interpolation::Sinc, block.len(), &mut scratch, |piece| {
                for (frame, sample) in block[piece.at..].iter_mut().zip(piece.samples) {
                    *frame = [0, 1].map(|side| frame[side] + sample * piece.gains[side]);
                }
            });
        }
    }
    assert_eq!(note.recording(), 1);
    out
}

#[test]
fn a_note_is_the_same_in_any_pieces_and_after_advancing() {
    let whole = eventful_note(512, 0);
    assert!(whole.chunks(100).all(|stretch| stretch.iter().any(|&[left, right]| left != 0.0 && right != 0.0)));
    assert!([1, 7, 96].into_iter().all(|size| eventful_note(size, 0) == whole));
    assert!(eventful_note(512, 4)[4000..] == whole[4000..]);
}

#[test]
fn a_ping_pong_loop_lingers_on_its_last_frame() {
    let (frames, looped) = ([-3000, 0, 1000, 2000], Loop { frames: 0..4, ping_pong: true });
    for (linger, cycle) in [(0, &[0, 1, 2, 3, 2, 1][..]), (1, &[0, 1, 2, 3, 3, 2, 1]), (2, &[0, 1, 2, 3, 3, 3, 2, 1])] {
        let played =
            play(&Waveform::at_rate(&frames, Some(&looped), Linger(linger), RATE), Interpolation::None, 48e3, 30);
        let steps = played.iter().map(|value| ((value - played[0]) * 32768.0).round() as i16 + frames[0]);
        assert!(steps.eq(cycle.iter().cycle().take(30).map(|&frame| frames[frame])), "{linger}");
    }
}
