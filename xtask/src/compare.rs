//! Checks that another system's build gives the same files as this system's, byte for byte.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::bundle::{self, Built};
use crate::platform::{Platform, Purpose, Target};
use crate::process::Run;
use crate::project::Profile;
use crate::{demo, files};

/// Each folder, and the command that writes it.
const EXPORTS: [(&str, &str); 5] = [
    ("stems", "render demos --stems"),
    ("grid", "render demos --length 8 --bpm 133.37 --format s16"),
    ("midi", "midi demos"),
    ("samples", "instruments demos/copper-comet.psm"),
    ("voices", "instruments demos/midnight-harbour.m"),
];

pub fn with_host(other: &Platform, built: &Built, profile: Profile) -> Result<()> {
    let host = Platform::prepare(other.project, Target::host()?, Purpose::Run)?;
    let expected = export(&host, &bundle::build(&host, profile)?)?;
    let found = export(other, built)?;
    let count = count_equal(&expected, &found)?;
    println!("All {count} files from {} equal those from {}.", other.target.name, host.target.name);
    [expected, found].iter().try_for_each(|folder| files::remove(folder))
}

fn export(platform: &Platform, built: &Built) -> Result<PathBuf> {
    let folder = files::empty_folder(platform.folder().join("compared"))?;
    for (name, line) in EXPORTS {
        platform.command(&built.cli).args(line.split(' ')).arg("-o").arg(folder.join(name)).read()?;
    }
    let bounced = files::empty_folder(folder.join("bounce"))?;
    demo::play(platform, built, None, &bounced)?;
    // It holds the song's path, as each system spells it.
    files::remove(&bounced.join(demo::PRESET))?;
    Ok(folder)
}

fn count_equal(expected: &Path, found: &Path) -> Result<usize> {
    let names = files::list_deep(expected)?;
    ensure!(!names.is_empty(), "{} is empty", expected.display());
    ensure!(names == files::list_deep(found)?, "{} and {} hold different files", expected.display(), found.display());
    for name in &names {
        let [expected, found] = [expected, found].map(|folder| folder.join(name));
        let (ours, theirs) = (fs::read(&expected)?, fs::read(&found)?);
        if ours != theirs {
            let offset = ours.iter().zip(&theirs).take_while(|(ours, theirs)| ours == theirs).count();
            bail!("{} differs from {} at byte {offset}", found.display(), expected.display());
        }
    }
    Ok(names.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_byte_or_one_file_is_a_difference() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, theirs] = ["ours", "theirs"].map(|name| folder.path().join(name));
        let after_writing = |file: &str, text: &str| {
            files::write(&theirs.join(file), text).unwrap();
            count_equal(&ours, &theirs).map_err(|error| error.to_string())
        };
        files::write(&ours.join("song/mix.wav"), "abc").unwrap();
        assert!(after_writing("song/mix.wav", "abd").unwrap_err().ends_with("at byte 2"));
        assert!(after_writing("song/mix.wav", "abcd").unwrap_err().ends_with("at byte 3"));
        assert_eq!(after_writing("song/mix.wav", "abc"), Ok(1));
        assert!(after_writing("song/more.wav", "").unwrap_err().ends_with("hold different files"));
    }
}
