//! The workspace as Cargo describes it.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::patch;
use crate::process::Run;

pub const PACKAGE: &str = "chipdeck";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Dev,
    Release,
}

pub struct Project {
    pub root: PathBuf,
    pub target: PathBuf,
    metadata: Value,
}

impl Project {
    /// Fetches any dependency that is missing, and makes the workspace's root the current folder.
    pub fn open() -> Result<Self> {
        let arguments = ["metadata", "--locked", "--format-version=1", "--filter-platform=host-tuple"];
        let metadata: Value = serde_json::from_slice(&cargo().args(arguments).read()?)?;
        let [root, target] = ["workspace_root", "target_directory"].map(|key| PathBuf::from(text(&metadata[key])));
        std::env::set_current_dir(&root)?;
        Ok(Self { root, target, metadata })
    }

    /// A Cargo command on the main package that builds against our patched crates. Unlike `[patch]`, an override
    /// by `paths` leaves `Cargo.lock` alone.
    pub fn patched_cargo(&self, subcommand: &str) -> Result<Command> {
        let paths = serde_json::to_string(&patch::apply_all(self)?)?;
        let mut command = cargo();
        command.args([subcommand, "--locked", "--package", PACKAGE, "--config", &format!("paths={paths}")]);
        command.env("CARGO_TARGET_DIR", &self.target);
        Ok(command)
    }

    pub fn version(&self) -> &str {
        self.packages().find(|package| package["name"] == PACKAGE).map_or("", |package| text(&package["version"]))
    }

    /// The entry of `cargo metadata` for a package such as `nice-plug-0.4.2`.
    pub fn package(&self, name_and_version: &str) -> Result<&Value> {
        let matches =
            |package: &&Value| format!("{}-{}", text(&package["name"]), text(&package["version"])) == name_and_version;
        self.packages().find(matches).with_context(|| format!("{name_and_version} is not a dependency"))
    }

    fn packages(&self) -> impl Iterator<Item = &Value> {
        self.metadata["packages"].as_array().into_iter().flatten()
    }
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Where a package's source lies.
pub fn folder_of(package: &Value) -> PathBuf {
    let mut path = PathBuf::from(text(&package["manifest_path"]));
    path.pop();
    path
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
