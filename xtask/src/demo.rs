//! Plays a song through the real `.clap`, as a DAW would, and writes what each output gives.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::bundle::{self, Built};
use crate::files;
use crate::packages::text;
use crate::platform::Platform;
use crate::process::Run;
use crate::project::Project;

pub const PRESET: &str = "song.vstpreset";

pub fn play(platform: &Platform, built: &Built, song: Option<PathBuf>, folder: &Path) -> Result<()> {
    let song = song.map_or_else(|| first_demo(platform.project), Ok)?;
    let cli = || platform.command(&built.cli);
    let info: Value = serde_json::from_slice(&cli().args(["info", "--json"]).arg(&song).read()?)?;
    let info = &info[0];
    let number = |key: &str| info[key].as_f64().with_context(|| format!("`chipdeck info` gave no {key}"));
    let (bpm, beats) = (number("bpm")?, number("ticks")? / number("ticks_per_beat")?);

    let preset = folder.join(PRESET);
    cli().arg("preset").arg(&song).args(["--routing", "both", "-o"]).arg(&preset).read()?;
    let stems = info["stems"].as_array().into_iter().flatten().zip(1..);
    let names = std::iter::once("mix.wav".into()).chain(stems.map(|(name, n)| format!("{n:02} {}.wav", text(name))));

    platform.cargo("build")?.args(["--package", "bounce"]).run()?;
    let mut bounce = platform.command(&bundle::output(platform, "debug", &platform.target.program_file("bounce"))?);
    println!("Playing {} through {} at {bpm:.2} BPM", song.display(), built.clap.display());
    bounce.args([&built.clap, &preset]).args([bpm, beats].map(|number| number.to_string()));
    bounce.args(names.map(|name| folder.join(name))).run()
}

fn first_demo(project: &Project) -> Result<PathBuf> {
    let is_psm = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "psm");
    files::list(&project.root.join("demos"))?.into_iter().find(is_psm).context("demos/ holds no PSM song")
}
