//! One export, as a worker carries it out.

use std::path::{Path, PathBuf};

use crate::export::names::safe_name;
use crate::export::{self, AudioOptions, Destination, ExportError, Exported, MidiOptions};
use crate::plugin::editor::tasks::Reporter;
use crate::song::Song;

pub enum Product {
    Stems(Box<AudioOptions>),
    Midi(MidiOptions),
    Instruments,
}

pub enum Report {
    /// From 0 to 1.
    Progress(f64),
    /// With the file or folder that was made.
    Finished(Result<(PathBuf, Exported), ExportError>),
}

pub fn run(song: &Song, product: &Product, folder: &Path, reporter: &Reporter<Report>) {
    let mut reported = 0.0;
    let mut progress = |fraction: f64| {
        if fraction - reported >= 0.005 {
            reported = fraction;
            reporter.report(Report::Progress(fraction));
        }
        !reporter.is_cancelled()
    };
    let (name, extension) = name(song, product);
    let path = free_path(folder, &name, extension);
    let destination = Destination::new(&path);
    let exported = match product {
        Product::Stems(options) => export::audio(song, options, &destination, &mut progress),
        Product::Midi(options) => export::midi(song, options, &destination),
        Product::Instruments => export::instruments(song, &destination, &mut progress),
    };
    if exported.is_err() {
        // Only succeeds if the folder is empty.
        let _ = std::fs::remove_dir(&path);
    }
    reporter.report(Report::Finished(exported.map(|exported| (path, exported))));
}

/// The name, after the song's file, and the extension of what is made.
fn name(song: &Song, product: &Product) -> (String, &'static str) {
    let file = Path::new(&song.sources().song.name).file_stem().unwrap_or_default();
    let file = safe_name(&file.to_string_lossy());
    let of_subsong =
        |subsong: usize| if song.timelines().len() > 1 { format!("{file} {}", subsong + 1) } else { file.clone() };
    match *product {
        Product::Stems(ref options) => (format!("{} stems", of_subsong(options.render.controls.subsong)), ""),
        Product::Midi(MidiOptions { subsong, tempo_only: false, .. }) => (of_subsong(subsong), ".mid"),
        Product::Midi(MidiOptions { subsong, .. }) => (format!("{} tempo", of_subsong(subsong)), ".mid"),
        Product::Instruments => (format!("{file} instruments"), ""),
    }
}

/// Nothing is ever replaced: a name that is taken gets a number.
fn free_path(folder: &Path, name: &str, extension: &str) -> PathBuf {
    let mut path = folder.join(format!("{name}{extension}"));
    for number in 2.. {
        if path.symlink_metadata().is_err() {
            break;
        }
        path = folder.join(format!("{name} ({number}){extension}"));
    }
    path
}
