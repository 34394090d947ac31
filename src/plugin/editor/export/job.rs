//! One export, as a worker carries it out.

use std::path::{Path, PathBuf};

use crate::export::names::safe_name;
use crate::export::{
    self, AudioOptions, Destination, ExportError, Exported, MidiOptions, ProjectFormat, ProjectOptions,
};
use crate::plugin::editor::tasks::Reporter;
use crate::song::Song;

pub enum Product {
    Stems(Box<AudioOptions>),
    Project(Box<ProjectOptions>),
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
    let mut progress = reporter.progress(Report::Progress);
    let (name, extension) = name(song, product);
    let path = free_path(folder, &name, extension);
    let destination = Destination::new(&path);
    let exported = match product {
        Product::Stems(options) => export::audio(song, options, &destination, &mut progress),
        Product::Project(options) if options.format == ProjectFormat::Reaper => {
            export::project(song, options, &destination.child(&format!("{name}.rpp")), &mut progress)
        }
        Product::Project(options) => export::project(song, options, &destination, &mut progress),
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
    let (file, of_subsong) = (bare_name(song), |subsong| file_name(song, subsong));
    match *product {
        Product::Stems(ref options) => (format!("{} stems", of_subsong(options.render.controls.subsong)), ""),
        Product::Project(ref options) => {
            // A REAPER project and its audio get a folder, so that they move together.
            let extension = if options.format == ProjectFormat::Reaper { "" } else { ".dawproject" };
            (of_subsong(options.audio.render.controls.subsong), extension)
        }
        Product::Midi(MidiOptions { subsong, tempo_only: false, .. }) => (of_subsong(subsong), ".mid"),
        Product::Midi(MidiOptions { subsong, .. }) => (format!("{} tempo", of_subsong(subsong)), ".mid"),
        Product::Instruments => (format!("{file} instruments"), ""),
    }
}

fn bare_name(song: &Song) -> String {
    safe_name(&Path::new(&song.sources().song.name).file_stem().unwrap_or_default().to_string_lossy())
}

/// That of the song's file without its extension, and with the subsong's number if there are several.
pub fn file_name(song: &Song, subsong: usize) -> String {
    if song.timelines().len() > 1 { format!("{} {}", bare_name(song), subsong + 1) } else { bare_name(song) }
}

/// Nothing is ever replaced: a name that is taken gets a number.
pub fn free_path(folder: &Path, name: &str, extension: &str) -> PathBuf {
    let mut path = folder.join(format!("{name}{extension}"));
    for number in 2.. {
        if path.symlink_metadata().is_err() {
            break;
        }
        path = folder.join(format!("{name} ({number}){extension}"));
    }
    path
}
