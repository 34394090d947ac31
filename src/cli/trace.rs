//! `chipdeck trace`

use std::path::PathBuf;

use super::load::{LoadArguments, check_subsong};
use super::{Outcome, console, values};

#[derive(clap::Args)]
pub struct Arguments {
    /// The song
    file: PathBuf,
    /// The last tick to print, counting from 0 [default: the length of one pass]
    #[arg(long, value_name = "N", value_parser = values::within(0..=u32::MAX))]
    ticks: Option<u32>,
    /// Which of the file's tunes
    #[arg(long, value_name = "N", default_value = "1", value_parser = values::subsong_index)]
    subsong: usize,
    #[command(flatten)]
    load: LoadArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, ticks, subsong, load } = arguments;
    let song = load.open_one(file)?;
    check_subsong(file, &song, *subsong)?;
    let last_tick = ticks.map_or(song.timelines()[*subsong].ticks, u64::from);
    console::print(|out| song.format().trace(*subsong, last_tick, out))
}
