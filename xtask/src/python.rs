//! Interpreters that have the tests' packages.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::files;
use crate::platform::conda_environment;
use crate::process::Run;
use crate::project::Project;

pub const SYSTEM: &str = if cfg!(windows) { "python" } else { "python3" };

const REQUIREMENTS: &str = "tests/python/requirements.txt";
const INSTALL: [&str; 7] = ["-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", REQUIREMENTS];

/// `CHIPDECK_PYTHON`, or one that is set up in `target/venv`.
pub fn native(project: &Project) -> Result<PathBuf> {
    if let Some(python) = std::env::var_os("CHIPDECK_PYTHON") {
        return Ok(python.into());
    }
    let venv = project.target.join("venv");
    set_up(&venv, if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" }, |python| {
        let created = Command::new(SYSTEM).args(["-m", "venv"]).arg(&venv).read();
        created.context("they need Python 3.11 or later with its venv module (Debian: python3-venv)")?;
        Command::new(python).args(INSTALL).read().map(drop)
    })
}

/// conda-forge's Python for Windows, to be run by Wine.
pub fn for_wine(project: &Project) -> Result<PathBuf> {
    let folder = project.cross_tools()?.join("python");
    set_up(&folder, "python.exe", |_| {
        conda_environment(&folder, &["python=3.11", "--platform", "win-64"])?;
        let mut pip = Command::new(native(project)?);
        // pip picks dependencies for the system that it runs on, and so misses pytest's colorama.
        pip.args(INSTALL).args(["colorama", "--platform=win_amd64", "--python-version=3.11", "--only-binary=:all:"]);
        pip.arg("--target").arg(folder.join("Lib/site-packages")).read().map(drop)
    })
}

/// Makes `folder` anew unless it has today's requirements, and returns its interpreter.
fn set_up(folder: &Path, python: &str, install: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let (python, installed) = (folder.join(python), folder.join("installed.txt"));
    let wanted = fs::read(REQUIREMENTS)?;
    if !python.exists() || !fs::read(&installed).is_ok_and(|installed| installed == wanted) {
        eprintln!("Installing {REQUIREMENTS} in {}", folder.display());
        files::remove(folder)?;
        install(&python)?;
        fs::write(installed, wanted)?;
    }
    Ok(python)
}
