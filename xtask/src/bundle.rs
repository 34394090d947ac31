//! Builds the plugin and the command line, and lays the plugin out as hosts expect it.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::path::PathBuf;

use anyhow::Result;

use crate::files;
use crate::process::Run;
use crate::project::{PACKAGE, Profile, Project};

pub struct Built {
    pub clap: PathBuf,
    pub vst3: PathBuf,
    pub cli: PathBuf,
}

pub fn build(project: &Project, profile: Profile) -> Result<Built> {
    // Naming a test gives the dependencies the features that `cargo test` does, so that both share one build.
    let (folder, bundles, arguments): (_, _, &[&str]) = match profile {
        Profile::Dev => ("debug", "bundled-dev", &["--test", "plugin"]),
        Profile::Release => ("release", "bundled", &["--release"]),
    };
    project.patched_cargo("build")?.args(["--lib", "--bin", PACKAGE]).args(arguments).run()?;
    let output = project.target.join(folder);

    // The bundler is shown the library alone, or it would take the command line for a standalone plugin.
    let stage = files::empty_folder(project.target.join("bundling"))?;
    files::copy_into(&output.join(format!("{DLL_PREFIX}{PACKAGE}{DLL_SUFFIX}")), &stage.join("debug"))?;
    nice_plug_xtask::bundle(&stage, PACKAGE, &[], false)?;
    let publish = |name| files::copy_into(&stage.join("bundled").join(name), &project.target.join(bundles));
    let (clap, vst3) = (publish("Chipdeck.clap")?, publish("Chipdeck.vst3")?);
    files::remove(&stage)?;
    Ok(Built { clap, vst3, cli: output.join(format!("{PACKAGE}{EXE_SUFFIX}")) })
}
