//! Packs a release for the platform that it is built on.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bundle::Built;
use crate::process::Run;
use crate::project::{PACKAGE, Project};
use crate::{files, notices};

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "chipdeck.bash"), ("zsh", "_chipdeck"), ("fish", "chipdeck.fish"), ("powershell", "_chipdeck.ps1")];

pub fn archive(project: &Project, built: &Built) -> Result<()> {
    let name = format!("{PACKAGE}-{}-{OS}-{ARCH}", project.version());
    let dist = files::empty_folder(project.target.join("dist"))?;
    let contents = dist.join(&name);

    let sources = ["README.md", "LICENSE", "docs", "demos"].map(Path::new);
    for path in [built.clap.as_path(), &built.vst3, &built.cli].into_iter().chain(sources) {
        files::copy_into(path, &contents)?;
    }
    files::remove(&contents.join("demos/source"))?;
    let completions = files::empty_folder(contents.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        fs::write(completions.join(file), Command::new(&built.cli).args(["completions", shell]).read()?)?;
    }
    fs::write(contents.join("THIRD-PARTY-NOTICES.txt"), notices::collect(project)?)?;

    // Every platform has a `tar`, and Windows' own writes zip files.
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    Command::new("tar").args(["-a", "-c", "-f", &archive, &name]).current_dir(&dist).run()?;
    files::remove(&contents)?;
    println!("{}", dist.join(archive).display());
    Ok(())
}
