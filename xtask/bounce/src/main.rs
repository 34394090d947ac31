//! Plays a preset through a `.clap`, as a DAW would, and writes its first buses to files. A silent bus leaves no file.
//!
//! It is a program of its own so that xtask can build it for another system, and run it under Wine.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};
use scripted_host::Transport;
use scripted_host::clap::Binary;

const RATE: u32 = 48_000;
const BLOCK_FRAMES: usize = 512;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [clap, preset, bpm, beats, outputs @ ..] = &arguments[..] else {
        bail!("usage: bounce CLAP PRESET BPM BEATS OUTPUT...");
    };
    let (bpm, beats): (f64, f64) = (bpm.parse()?, beats.parse()?);
    let frames = (beats * 60.0 / bpm * f64::from(RATE)).round() as usize;
    let peaks =
        record(Path::new(clap), scripted_host::state_in_preset(&std::fs::read(preset)?)?, bpm, frames, outputs)?;
    ensure!(peaks.first().is_some_and(|mix| *mix > 0.0), "the plugin was silent");
    for (path, peak) in outputs.iter().zip(peaks) {
        if peak > 0.0 {
            println!("  peak {:5.1} dBFS  {path}", 20.0 * peak.log10());
        } else {
            std::fs::remove_file(path)?;
        }
    }
    println!("Wrote {:.1} s of the mix and of each stem.", frames as f64 / f64::from(RATE));
    Ok(())
}

/// Writes the first buses to `outputs`, and returns their peaks.
fn record(clap: &Path, state: &[u8], bpm: f64, frames: usize, outputs: &[String]) -> Result<Vec<f32>> {
    let mut plugin = Binary::load(clap)?.instantiate()?;
    plugin.load_state(state)?;
    let mut processor = plugin.activate(RATE, BLOCK_FRAMES)?;

    let format = WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let mut writers = outputs.iter().map(|path| WavWriter::create(path, format)).collect::<Result<Vec<_>, _>>()?;
    let mut peaks = vec![0.0; outputs.len()];
    for start in (0..frames).step_by(BLOCK_FRAMES) {
        processor.process(BLOCK_FRAMES.min(frames - start), Some(Transport::steady(bpm, RATE, start as i64)))?;
        for (([left, right], writer), peak) in processor.buses().zip(&mut writers).zip(&mut peaks) {
            for &sample in left.iter().zip(right).flat_map(<[_; 2]>::from) {
                writer.write_sample(sample)?;
                *peak = sample.abs().max(*peak);
            }
        }
    }
    plugin.deactivate(processor);
    writers.into_iter().try_for_each(WavWriter::finalize)?;
    Ok(peaks)
}
