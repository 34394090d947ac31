//! `chipdeck info`

mod json;
mod text;

use std::path::{Path, PathBuf};

use super::load::{LoadArguments, check_subsong};
use super::{Failure, Outcome, console, inputs, player, values};
use crate::input::Warning;
use crate::music::{Analysis, Bars, Sections};
use crate::playback::Metadata;
use crate::song::{Song, StemsBy, SubsongInfo};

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
    /// Of the chosen subsong.
    bars: Bars,
    sections: Sections,
    analysis: Analysis,
    instrument_labels: Vec<String>,
    stems: Vec<String>,
    instrument_stems: Vec<String>,
    companions: Vec<String>,
    warnings: Vec<Warning>,
}

pub fn run(mut arguments: Arguments) -> Outcome {
    let ticks_per_beat = arguments.load.take_player_settings(player::FOR_TEMPO)?.controls.ticks_per_beat;
    let describe = |path: &Path, song: Song| describe(path, &song, arguments.subsong, ticks_per_beat);
    let survey = inputs::survey(&arguments.inputs, &arguments.load, describe)?;
    let songs: Vec<Description> = survey.songs.into_iter().map(|(_, description)| description).collect();
    console::print(|out| if arguments.json { json::write(&songs, out) } else { text::write(&songs, out) })?;
    songs.iter().for_each(|song| console::warn(&song.path, &song.warnings));
    if survey.failures == 0 { Ok(()) } else { Err(Failure::Reported) }
}

fn describe(path: &Path, song: &Song, chosen: usize, ticks_per_beat: Option<u32>) -> Result<Description, Failure> {
    check_subsong(path, song, chosen)?;
    let (sources, timeline) = (song.sources(), &song.timelines()[chosen]);
    Ok(Description {
        path: path.to_owned(),
        metadata: song.metadata().clone(),
        subsongs: (0..song.timelines().len()).map(|subsong| song.subsong_counted_in(subsong, ticks_per_beat)).collect(),
        chosen,
        bars: timeline.bars(ticks_per_beat.unwrap_or(timeline.ticks_per_beat)),
        sections: timeline.sections.clone(),
        analysis: song.analysis().clone(),
        instrument_labels: song.instrument_labels().to_vec(),
        stems: song.stem_names(StemsBy::Channel).to_vec(),
        instrument_stems: song.stem_names(StemsBy::Instrument).to_vec(),
        companions: sources.supplied.iter().chain(&sources.found).map(|file| file.name.clone()).collect(),
        warnings: song.warnings().to_vec(),
    })
}
