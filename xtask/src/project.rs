//! The checkout, and Cargo commands on it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::packages::Packages;
use crate::patch;
use crate::process::cargo;

pub const PACKAGE: &str = "chipdeck";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Dev,
    Release,
}

pub struct Project {
    pub root: PathBuf,
    pub target: PathBuf,
    packages: Packages,
}

impl Project {
    /// Makes the workspace's root the current folder.
    pub fn open() -> Result<Self> {
        let packages = Packages::of(&["host-tuple"])?;
        let [root, target] = ["workspace_root", "target_directory"].map(|key| packages.folder(key));
        std::env::set_current_dir(&root)?;
        Ok(Self { root, target, packages })
    }

    /// A Cargo command that builds against the published crates, as a plain `cargo` does.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut command = cargo();
        command.args([subcommand, "--locked"]).env("CARGO_TARGET_DIR", &self.target);
        command
    }

    /// A Cargo command that builds against our patched crates. Unlike `[patch]`, an override by `paths` leaves
    /// `Cargo.lock` alone.
    pub fn patched_cargo(&self, subcommand: &str) -> Result<Command> {
        let copies = patch::apply_all(&self.packages, &self.root.join("patches"), &self.target.join("patched"))?;
        let mut command = self.cargo(subcommand);
        command.arg(format!("--config=paths={}", serde_json::to_string(&copies)?));
        Ok(command)
    }

    /// Where the tools for other systems are kept. Checkouts can share it through a link.
    pub fn cross_tools(&self) -> Result<PathBuf> {
        let folder = self.target.join("cross");
        fs::create_dir_all(&folder)?;
        Ok(if folder.is_symlink() { folder.canonicalize()? } else { folder })
    }

    pub fn version(&self) -> &str {
        self.packages.version_of(PACKAGE)
    }
}
