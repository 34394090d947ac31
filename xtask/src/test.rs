//! Runs the tests, setting up what they need. Outside CI, what cannot be set up is named and skipped.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::Run;
use crate::project::{Profile, Project};
use crate::{bundle, files};

const REQUIREMENTS: &str = "tests/python/requirements.txt";

pub fn all(project: &Project) -> Result<()> {
    rust(project, &[])?;
    hosts(project, &[])
}

pub fn rust(project: &Project, arguments: &[&str]) -> Result<()> {
    project.patched_cargo("test")?.arg("--no-fail-fast").args(arguments).env("CHIPDECK_PATCHED", "1").run()
}

pub fn hosts(project: &Project, arguments: &[&str]) -> Result<()> {
    let built = bundle::build(project, Profile::Dev)?;
    let python = match python(project) {
        Err(error) if std::env::var_os("CI").is_none() => {
            eprintln!("skipped the tests in third-party hosts: {error:#}");
            return Ok(());
        }
        python => python?,
    };
    let mut pytest = Command::new(python);
    pytest.args(["-m", "pytest"]).args(arguments).env("CHIPDECK_CLI", built.cli).env("CHIPDECK_VST3", built.vst3).run()
}

/// An interpreter that has the tests' packages: `CHIPDECK_PYTHON`, or one that is set up in `target/venv`.
pub fn python(project: &Project) -> Result<PathBuf> {
    if let Some(python) = std::env::var_os("CHIPDECK_PYTHON") {
        return Ok(python.into());
    }
    let venv = project.target.join("venv");
    let (system, own) = if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let (python, installed) = (venv.join(own), venv.join("installed.txt"));
    let wanted = fs::read(REQUIREMENTS)?;
    if !python.exists() || !fs::read(&installed).is_ok_and(|installed| installed == wanted) {
        eprintln!("Installing {REQUIREMENTS} in {}", venv.display());
        files::remove(&venv)?;
        let created = Command::new(system).args(["-m", "venv"]).arg(&venv).read();
        created.context("they need Python 3.11 or later with its venv module (Debian: python3-venv)")?;
        Command::new(&python)
            .args(["-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", REQUIREMENTS])
            .read()?;
        fs::write(installed, wanted)?;
    }
    Ok(python)
}
