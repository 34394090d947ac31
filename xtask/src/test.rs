//! Runs the tests, setting up what they need. Outside CI, what cannot be set up is named and skipped.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::platform::{Platform, System};
use crate::process::Run;
use crate::project::Profile;
use crate::{bundle, python};

pub fn all(platform: &Platform) -> Result<()> {
    platform.project.cargo("test").args(["--package", "xtask"]).run()?;
    rust(platform, &[])?;
    hosts(platform, &[])
}

pub fn rust(platform: &Platform, arguments: &[&str]) -> Result<()> {
    platform.cargo("test")?.arg("--no-fail-fast").args(arguments).env("CHIPDECK_PATCHED", "1").run()
}

pub fn hosts(platform: &Platform, arguments: &[&str]) -> Result<()> {
    let built = bundle::build(platform, Profile::Dev)?;
    let python = match interpreter(platform) {
        Err(error) if std::env::var_os("CI").is_none() => {
            eprintln!("skipped the tests in third-party hosts: {error:#}");
            return Ok(());
        }
        python => python?,
    };
    let mut pytest = platform.command(&python);
    pytest.args(["-m", "pytest"]).args(arguments).env("CHIPDECK_CLI", built.cli).env("CHIPDECK_VST3", built.vst3);
    // Under Wine, Python does not start unless its standard streams are pipes or a terminal.
    if platform.is_emulated() { pytest.run_piped() } else { pytest.run() }
}

fn interpreter(platform: &Platform) -> Result<PathBuf> {
    match (platform.is_emulated(), platform.target.system) {
        (false, _) => python::native(platform.project),
        (true, System::Windows) => python::for_wine(platform.project),
        (true, _) => bail!("they have no Python for {}", platform.target.name),
    }
}
