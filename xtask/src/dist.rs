//! Packs a release.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle::Built;
use crate::platform::{Platform, System};
use crate::process::Run;
use crate::project::PACKAGE;
use crate::{files, imports, notices};

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "chipdeck.bash"), ("zsh", "_chipdeck"), ("fish", "chipdeck.fish"), ("powershell", "_chipdeck.ps1")];

pub fn archive(platform: &Platform, built: &Built) -> Result<()> {
    let (project, target) = (platform.project, &platform.target);
    let (system, extension) = match target.system {
        System::Linux => ("linux", "tar.gz"),
        System::MacOs => ("macos", "tar.gz"),
        System::Windows => ("windows", "zip"),
    };
    let name = format!("{PACKAGE}-{}-{system}-{}", project.version(), target.processor());
    let dist = project.target.join("dist");
    let (contents, archive) = (files::empty_folder(dist.join(&name))?, dist.join(format!("{name}.{extension}")));
    files::remove(&archive)?;
    gather(platform, built, &contents)?;
    if target.system == System::Windows {
        [&built.library, &built.cli].into_iter().try_for_each(|program| imports::check(program))?;
        zip(&contents, &name, &archive)?;
    } else {
        Command::new("tar").arg("-czf").arg(&archive).arg(&name).current_dir(&dist).run()?;
    }
    files::remove(&contents)?;
    println!("{}", archive.display());
    Ok(())
}

fn gather(platform: &Platform, built: &Built, contents: &Path) -> Result<()> {
    let sources = ["README.md", "LICENSE", "docs", "demos"].map(Path::new);
    for path in built.bundles().chain([&built.cli]).map(|path| path.as_path()).chain(sources) {
        files::copy_into(path, contents)?;
    }
    files::remove(&contents.join("demos/source"))?;
    for (shell, file) in COMPLETIONS {
        let script = platform.command(&built.cli).args(["completions", shell]).read()?;
        files::write(&contents.join("completions").join(file), script)?;
    }
    files::write(&contents.join("THIRD-PARTY-NOTICES.txt"), notices::collect(&platform.target.triples())?)
}

fn zip(folder: &Path, name: &str, archive: &Path) -> Result<()> {
    let mut zip = ZipWriter::new(File::create(archive)?);
    for file in files::list_deep(folder)? {
        zip.start_file_from_path(Path::new(name).join(&file), SimpleFileOptions::default())?;
        std::io::copy(&mut File::open(folder.join(file))?, &mut zip)?;
    }
    zip.finish()?;
    Ok(())
}
