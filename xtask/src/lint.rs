//! Runs clippy on each configuration that someone builds.

use std::process::Command;

use anyhow::Result;

use crate::platform::{LINUX_ARM, Platform, Purpose, Target};
use crate::process::Run;
use crate::project::Project;

const CLI_ONLY: [&str; 3] = ["--no-default-features", "--features", "cli"];

pub fn run(project: &Project, target: Option<Target>) -> Result<()> {
    let platform = Platform::prepare(project, target.map_or_else(Target::host, Ok)?, Purpose::Check)?;
    if platform.target.is_host {
        clippy(
            "every feature, unpatched",
            project.cargo("clippy"),
            &["--workspace", "--all-targets", "--all-features"],
        )?;
        clippy("the command line alone", project.cargo("clippy"), &CLI_ONLY)?;
    }
    if platform.target.name == LINUX_ARM {
        // The rest is Linux's code or Apple silicon's, and is linted there.
        return clippy("the command line alone", platform.cargo("clippy")?, &CLI_ONLY);
    }
    clippy("what ships, and its tests", platform.cargo("clippy")?, &["--workspace", "--all-targets"])
}

fn clippy(what: &str, mut cargo: Command, arguments: &[&str]) -> Result<()> {
    eprintln!("Linting {what}");
    cargo.args(arguments).args(["--", "--deny", "warnings"]).run()
}
