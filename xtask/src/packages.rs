//! The workspace and its dependencies as Cargo describes them.

use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{Run, cargo};

pub struct Packages(Value);

impl Packages {
    /// Fetches any dependency of these targets that is missing.
    pub fn of(triples: &[&str]) -> Result<Self> {
        let filters = triples.iter().map(|triple| format!("--filter-platform={triple}"));
        let metadata = cargo().args(["metadata", "--locked", "--format-version=1"]).args(filters).read()?;
        Ok(Self(serde_json::from_slice(&metadata)?))
    }

    /// One of the workspace's folders, such as `target_directory`.
    pub fn folder(&self, key: &str) -> PathBuf {
        text(&self.0[key]).into()
    }

    pub fn version_of(&self, name: &str) -> &str {
        self.all().find(|package| package["name"] == name).map_or("", |package| text(&package["version"]))
    }

    /// The entry for a package such as `nice-plug-0.4.2`.
    pub fn find(&self, name_and_version: &str) -> Result<&Value> {
        let matches =
            |package: &&Value| format!("{}-{}", text(&package["name"]), text(&package["version"])) == name_and_version;
        self.all().find(matches).with_context(|| format!("{name_and_version} is not a dependency"))
    }

    fn all(&self) -> impl Iterator<Item = &Value> {
        self.0["packages"].as_array().into_iter().flatten()
    }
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
