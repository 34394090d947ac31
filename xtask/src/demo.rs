//! Plays a song through the real `.clap`, as a DAW would, and writes what each output gives.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap_host::{Binary, Transport};
use hound::{SampleFormat, WavSpec, WavWriter};
use serde_json::Value;

use crate::bundle::Built;
use crate::files;
use crate::process::Run;
use crate::project::{Project, text};

const RATE: u32 = 48_000;
const BLOCK_FRAMES: usize = 512;

pub fn play(project: &Project, built: &Built, song: Option<PathBuf>) -> Result<()> {
    let song = song.map_or_else(|| first_demo(project), Ok)?;
    let info: Value = serde_json::from_slice(&Command::new(&built.cli).args(["info", "--json"]).arg(&song).read()?)?;
    let info = &info[0];
    let number = |key: &str| info[key].as_f64().with_context(|| format!("`chipdeck info` gave no {key}"));
    let (bpm, beats) = (number("bpm")?, number("ticks")? / number("ticks_per_beat")?);

    let folder = files::empty_folder(project.target.join("demo"))?;
    let preset = folder.join("song.vstpreset");
    Command::new(&built.cli).arg("preset").arg(&song).args(["--routing", "both", "-o"]).arg(&preset).read()?;
    let stems = info["stems"].as_array().into_iter().flatten().zip(1..);
    let names = std::iter::once("mix.wav".into()).chain(stems.map(|(name, n)| format!("{n:02} {}.wav", text(name))));
    let outputs: Vec<PathBuf> = names.map(|name| folder.join(name)).collect();

    println!("Playing {} through {} at {bpm:.2} BPM", song.display(), built.clap.display());
    let frames = (beats * 60.0 / bpm * f64::from(RATE)).round() as usize;
    let peaks = record(&built.clap, clap_host::state_in_preset(&std::fs::read(preset)?)?, bpm, frames, &outputs)?;
    ensure!(peaks[0] > 0.0, "the plugin was silent");
    for (path, peak) in outputs.iter().zip(peaks) {
        if peak > 0.0 {
            println!("  peak {:5.1} dBFS  {}", 20.0 * peak.log10(), path.display());
        } else {
            files::remove(path)?;
        }
    }
    println!("Wrote {:.1} s of the mix and of each stem.", frames as f64 / f64::from(RATE));
    Ok(())
}

fn first_demo(project: &Project) -> Result<PathBuf> {
    let is_psm = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "psm");
    files::list(&project.root.join("demos"))?.into_iter().find(is_psm).context("demos/ holds no PSM song")
}

/// Writes the first buses to `outputs`, and returns their peaks.
fn record(clap: &Path, state: &[u8], bpm: f64, frames: usize, outputs: &[PathBuf]) -> Result<Vec<f32>> {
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
