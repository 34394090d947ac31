//! Gathers the licences of the crates and fonts that are linked into a release.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files;
use crate::packages::{Packages, folder_of, text};
use crate::process::{Run, cargo};
use crate::project::PACKAGE;

/// A list of the crates, then each distinct licence text once, under the names of the crates that ship it.
pub fn collect(triples: &[&str]) -> Result<String> {
    let packages = Packages::of(triples)?;
    let mut notices = String::from("Chipdeck contains the following software, under these licences.\n\n");
    let mut users_by_text: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for name in linked_crates(triples)? {
        let package = packages.find(&name)?;
        let authors: Vec<&str> = package["authors"].as_array().into_iter().flatten().map(text).collect();
        let about = [text(&package["license"]), &authors.join(", "), text(&package["repository"])].join("  ");
        writeln!(notices, "{name}: {}", about.trim_end())?;
        for file in licence_files(&folder_of(package))? {
            let licence = String::from_utf8_lossy(&std::fs::read(file)?).trim().replace("\r\n", "\n");
            users_by_text.entry(licence).or_default().push(name.clone());
        }
    }
    for (licence, users) in users_by_text {
        writeln!(notices, "\n{}\n{}\n\n{licence}", "=".repeat(80), users.join(", "))?;
    }
    Ok(notices)
}

/// Each as `NAME-VERSION`.
fn linked_crates(triples: &[&str]) -> Result<BTreeSet<String>> {
    let arguments = ["tree", "--locked", "--package", PACKAGE, "--edges=normal,no-proc-macro", "--prefix=none"];
    let tree = cargo().args(arguments).args(triples.iter().map(|triple| format!("--target={triple}"))).read_text()?;
    let name_and_version = |line: &str| {
        let (name, rest) = line.split_once(" v")?;
        Some(format!("{name}-{}", rest.split(' ').next()?))
    };
    Ok(tree.lines().filter(|line| !line.starts_with(&format!("{PACKAGE} "))).filter_map(name_and_version).collect())
}

fn licence_files(package: &Path) -> Result<Vec<PathBuf>> {
    let is_licence = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        path.is_file()
            && ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"].iter().any(|word| name.starts_with(word))
    };
    // clap-wrapper links the C++ libraries in its `external` folder.
    let libraries = files::list(&package.join("external")).unwrap_or_default().into_iter().filter(|path| path.is_dir());
    let mut licences = Vec::new();
    for folder in std::iter::once(package.into()).chain(libraries) {
        licences.extend(files::list(&folder)?.into_iter().filter(is_licence));
    }
    // egui's fonts each have their licence beside them.
    let beside_fonts = files::list(&package.join("fonts")).unwrap_or_default().into_iter();
    licences.extend(beside_fonts.filter(|path| path.extension().is_some_and(|extension| extension == "txt")));
    Ok(licences)
}
