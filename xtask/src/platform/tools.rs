//! Installs programs from Debian and from conda-forge.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::files;
use crate::process::{Run, is_installed};

/// Installs a group of `.ci/install-packages`, unless its programs are there.
pub fn require(group: &str, programs: &[&str]) -> Result<()> {
    let missing = || programs.iter().copied().filter(|program| !is_installed(program)).collect::<Vec<_>>();
    if !missing().is_empty() && is_installed("apt-get") {
        eprintln!("Installing the packages for {}", missing().join(" and "));
        Command::new("bash").args([".ci/install-packages", group]).run()?;
    }
    ensure!(missing().is_empty(), "please install {}", missing().join(" and "));
    Ok(())
}

/// Makes `folder` anew, with conda-forge's packages.
pub fn conda_environment(folder: &Path, arguments: &[&str]) -> Result<()> {
    ensure!(is_installed("micromamba"), "please install micromamba, to fetch {} from conda-forge", arguments[0]);
    files::remove(folder)?;
    let mut create = Command::new("micromamba");
    create.args(["create", "--quiet", "--yes", "--override-channels", "--channel", "conda-forge", "--prefix"]);
    create.arg(folder).args(arguments).read().map(drop)
}
