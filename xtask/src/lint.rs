//! Runs clippy on each configuration that someone builds.

use std::process::Command;

use anyhow::Result;

use crate::platform::{LINUX_ARM, Platform, Purpose, Target, WINDOWS};
use crate::process::Run;
use crate::project::Project;

const EVERYTHING: &str = "--workspace --all-targets --all-features";
const SHIPPED: &str = "--workspace --all-targets";
const CLI_ONLY: &str = "--no-default-features --features cli";

pub fn run(project: &Project, target: Target) -> Result<()> {
    let platform = Platform::prepare(project, target, Purpose::Check)?;
    let clippy = |mut cargo: Command, selection: &str| {
        cargo.args(selection.split(' ')).args(["--keep-going", "--", "--deny", "warnings"]);
        if platform.target.name == WINDOWS {
            // There it fires on every `thread_local!`, constant or not.
            cargo.args(["--allow", "clippy::missing_const_for_thread_local"]);
        }
        cargo.run()
    };
    if platform.target.is_host {
        // Unpatched, as a plain `cargo build` and `cargo install` have them.
        clippy(project.cargo("clippy"), EVERYTHING)?;
        clippy(project.cargo("clippy"), CLI_ONLY)?;
    }
    // For Linux on ARM, the plugin adds nothing to what Linux on x86-64 and Apple silicon show.
    let is_cross_arm = platform.target.name == LINUX_ARM && !platform.target.is_host;
    clippy(platform.cargo("clippy")?, if is_cross_arm { CLI_ONLY } else { SHIPPED })
}
