//! `chipdeck info`

mod json;
mod text;

use std::path::{Path, PathBuf};

use super::load::{LoadArguments, check_subsong};
use super::{Failure, Outcome, console, inputs, values};
use crate::input::Warning;
use crate::playback::Metadata;
use crate::song::{Song, SubsongInfo};

#[derive(clap::Args)]
pub struct Arguments {
    /// Songs, and folders to search for songs
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Print an array with an object for each song
    #[arg(long)]
    json: bool,
    /// The tune whose tempo and length come first
    #[arg(long, value_name = "N", default_value = "1", value_parser = values::subsong_index)]
    subsong: usize,
    #[command(flatten)]
    load: LoadArguments,
}

/// What is shown of a song. It holds none of the song's data, so a large folder fits in memory.
struct Description {
    path: PathBuf,
    metadata: Metadata,
    subsongs: Vec<SubsongInfo>,
    chosen: usize,
    stems: Vec<String>,
    companions: Vec<String>,
    warnings: Vec<Warning>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let survey = inputs::survey(&arguments.inputs, &arguments.load, |path, song| describe(path, &song, arguments))?;
    let songs: Vec<Description> = survey.songs.into_iter().map(|(_, description)| description).collect();
    console::print(|out| if arguments.json { json::write(&songs, out) } else { text::write(&songs, out) })?;
    songs.iter().for_each(|song| console::warn(&song.path, &song.warnings));
    if survey.failures == 0 { Ok(()) } else { Err(Failure::Reported) }
}

fn describe(path: &Path, song: &Song, arguments: &Arguments) -> Result<Description, Failure> {
    check_subsong(path, song, arguments.subsong)?;
    let sources = song.sources();
    let own_stems = song.metadata().channels.iter().zip(0..).filter(|(channel, index)| channel.stem == *index);
    Ok(Description {
        path: path.to_owned(),
        metadata: song.metadata().clone(),
        subsongs: song.subsongs(),
        chosen: arguments.subsong,
        stems: own_stems.map(|(channel, _)| channel.name.clone()).collect(),
        companions: sources.supplied.iter().chain(&sources.found).map(|file| file.name.clone()).collect(),
        warnings: song.warnings().to_vec(),
    })
}
