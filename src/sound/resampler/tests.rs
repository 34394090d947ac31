use std::f64::consts::TAU;

use super::*;
use crate::sound::Rate;

const YM2608: Rate = Rate::new(7_987_200, 144);
const YM3812: Rate = Rate::new(3_579_545, 72);
const YM2151: Rate = Rate::new(4_000_000, 64);

/// Resamples a full-scale sine per lane, from output `start`, in blocks of at most `block`.
fn resample(input: Rate, output: u32, tones: &[f64], outputs: Range<i64>, block: usize) -> Vec<Vec<f32>> {
    let kernel = Arc::new(Kernel::new(input, output));
    let mut resampler = Resampler::new(kernel.clone(), tones.len());
    let mut results = vec![Vec::new(); tones.len()];
    let mut blocks = vec![[0.0; MAX_FRAMES]; tones.len()];
    let mut position = kernel.inputs_for(outputs.start) - kernel.taps as i64;
    let mut now = outputs.start..outputs.start;
    while now.start < outputs.end {
        let inputs = (kernel.inputs_for(now.end) - position) as usize;
        for (block, hz) in blocks.iter_mut().zip(tones) {
            let sample = |n: usize| (TAU * hz * (position + n as i64) as f64 / input.hz()).sin() as f32;
            (0..inputs).for_each(|n| block[n] = sample(n));
        }
        resampler.process(&mut blocks.iter_mut().enumerate().collect::<Vec<_>>(), inputs, now.clone());
        results.iter_mut().zip(&blocks).for_each(|(result, block)| result.extend(&block[..now.clone().count()]));
        position += inputs as i64;
        now = now.end..outputs.end.min(now.end + block.min(kernel.max_outputs()) as i64);
    }
    results
}

#[test]
fn tones_up_to_18_khz_equal_the_ideal_sine_even_after_an_hour() {
    let tones = [50.0, 1000.0, 9999.0, 18_000.0];
    for (input, output) in [(YM2608, 44_100), (YM2608, 48_000), (YM2608, 192_000), (YM3812, 48_000), (YM2151, 96_000)] {
        let start = i64::from(output) * 3600;
        for (result, hz) in resample(input, output, &tones, start..start + 3000, 512).iter().zip(tones) {
            let ideal = |frame: i64| (TAU * hz * frame as f64 / f64::from(output)).sin();
            let worst =
                result.iter().zip(start..).map(|(&got, n)| (f64::from(got) - ideal(n)).abs()).fold(0.0, f64::max);
            assert!(worst < 10f64.powf(-86.0 / 20.0), "{hz} Hz from {input:?} to {output} is off by {worst}");
        }
    }
}

#[test]
fn tones_above_half_the_output_rate_are_below_minus_90_db() {
    for (input, output) in [(YM2608, 44_100), (YM2608, 48_000), (YM3812, 44_100), (YM2151, 48_000), (YM2608, 22_050)] {
        let (lowest, highest) = (f64::from(output) / 2.0, input.hz() / 2.0);
        let tones: Vec<f64> = (0..40).map(|n| lowest + (highest - lowest) * f64::from(n) / 40.0).collect();
        for (result, hz) in resample(input, output, &tones, 0..2000, 512).iter().zip(&tones) {
            let peak = result.iter().fold(0.0f32, |peak, sample| peak.max(sample.abs()));
            assert!(20.0 * peak.log10() < -90.0, "{hz} Hz from {input:?} to {output} leaves {peak}");
        }
    }
}

#[test]
fn neither_blocks_nor_start_nor_other_lanes_change_a_sample() {
    for output in [44_100, 48_000, 192_000] {
        let alone = resample(YM2608, output, &[440.0], 0..3000, 512).remove(0);
        for (lanes, block) in [(3, 1), (7, 37), (19, 510)] {
            let results = resample(YM2608, output, &vec![440.0; lanes], 1001..3000, block);
            assert!(results.iter().all(|result| result[..] == alone[1001..]), "{output} Hz, {lanes} lanes");
        }
    }
}
