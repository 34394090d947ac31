//! A project beside its stems alone, both written to a temporary folder.

use std::time::Duration;

use chipdeck::export::{self, Destination, ExportError, Exported, ProjectFormat, ProjectOptions};
use chipdeck::{LoadOptions, Song};

use crate::songs::{FORMATS, paths};
use crate::table::{Row, Table, Target};
use crate::timing::cpu_time;

pub fn rows(table: &mut Table) {
    for (kind, format) in [("DAWproject", ProjectFormat::DawProject), ("REAPER", ProjectFormat::Reaper)] {
        let mut options = ProjectOptions::default();
        (options.format, options.audio.stems) = (format, true);
        for (family, folder, names, demo) in FORMATS {
            let work = format!("Project export, {kind}: {family}");
            let row = Row { work: &work, beside: "its stems alone", target: Target::ShareUnder(1.2) };
            table.compare(row, &paths(folder, &names[..2], demo), |path| {
                let song = Song::open(path, &LoadOptions::default()).unwrap();
                [
                    time(|to| export::project(&song, &options, to, &mut |_| true)),
                    time(|to| export::audio(&song, &options.audio, to, &mut |_| true)),
                ]
            });
        }
    }
}

fn time(export: impl FnOnce(&Destination) -> Result<Exported, ExportError>) -> Duration {
    let folder = tempfile::tempdir().unwrap();
    cpu_time(|| export(&Destination::new(folder.path().join("song"))).unwrap())
}
