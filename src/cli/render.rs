//! `chipdeck render`

use std::ffi::OsString;
use std::path::Path;

use clap::ValueEnum;

use super::batch::BatchArguments;
use super::plan::{Product, file_extension};
use super::values::within;
use super::{Failure, Outcome, player};
use crate::engine::{Controls, RenderOptions};
use crate::export::{self, AudioOptions, Encoding};
use crate::song::StemsBy;

const DAY: f64 = 24.0 * 3600.0;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = player::help(player::FOR_AUDIO))]
pub struct Arguments {
    /// Give each song a folder with its mix and a file per channel or per instrument
    #[arg(long, value_name = "BY", num_args = 0..=1, default_missing_value = "channel")]
    stems: Option<Stems>,
    /// Frames a second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = within(8_000..=384_000u32))]
    rate: u32,
    /// The kind of file [default: f32, or flac if OUT ends in .flac]
    #[arg(long)]
    format: Option<Format>,
    /// Put the song on the grid of this tempo [default: the song's own timing]
    #[arg(long, value_parser = within(1.0..=9999.0))]
    bpm: Option<f64>,
    /// How often the loop plays [default: 1]
    #[arg(long, value_name = "N", value_parser = within(1..=9999u32))]
    loops: Option<u32>,
    /// Play on for this many seconds after the last loop, fading out
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = within(0.0..=3600.0))]
    fade: f64,
    /// Seconds to keep after the end of a song that does not loop [default: until it has rung out]
    #[arg(long, value_name = "S", value_parser = within(0.0..=3600.0))]
    tail: Option<f64>,
    /// Seconds of output to skip
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = within(0.0..=DAY))]
    start: f64,
    /// Seconds of output to write; a looping song keeps looping
    #[arg(long, value_name = "S", value_parser = within(0.001..=DAY))]
    length: Option<f64>,
    #[command(flatten)]
    batch: BatchArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stems {
    Channel,
    Instrument,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    F32,
    S24,
    S16,
    Flac,
}

pub fn run(mut arguments: Arguments) -> Outcome {
    let settings = arguments.batch.load.take_player_settings(player::FOR_AUDIO)?;
    let options = arguments.options(settings.controls)?;
    let product = if options.stems { Product::Folder } else { Product::File(options.encoding.extension()) };
    arguments.batch.run(product, |job| {
        let mut options = options;
        options.render.controls.subsong = job.subsong;
        options.render.controls.tune = settings.controls_for(job.song, job.subsong).tune;
        export::audio(job.song, &options, job.destination, job.progress)
    })
}

/// Keeps `--stems SONG` from taking the song for the option's value.
pub fn settle_stems_option(words: &mut [OsString]) {
    for index in 1..words.len() {
        let is_kind = Stems::from_str(&words[index].to_string_lossy(), false).is_ok();
        if words[index - 1] == "--stems" && !is_kind && Path::new(&words[index]).exists() {
            words[index - 1] = "--stems=channel".into();
        }
    }
}

impl Arguments {
    fn options(&self, controls: Controls) -> Result<AudioOptions, Failure> {
        let Self { rate, bpm, loops, fade, tail, start, length, .. } = *self;
        let stems_by = if self.stems == Some(Stems::Instrument) { StemsBy::Instrument } else { StemsBy::Channel };
        let controls = Controls { loops, fade_seconds: fade, stems_by, ..controls };
        let render = RenderOptions { rate, bpm, controls, tail, start, length };
        Ok(AudioOptions { render, encoding: self.encoding()?, stems: self.stems.is_some() })
    }

    fn encoding(&self) -> Result<Encoding, Failure> {
        let is_flac_file = file_extension(&self.batch.output) == Some("flac");
        Ok(match (self.format, is_flac_file) {
            (None | Some(Format::F32), false) => Encoding::WavFloat,
            (Some(Format::S24), false) => Encoding::Wav24,
            (Some(Format::S16), false) => Encoding::Wav16,
            (Some(Format::Flac), _) | (None | Some(Format::S24), true) => Encoding::Flac24,
            (Some(Format::S16), true) => Encoding::Flac16,
            (Some(Format::F32), true) => return Err(Failure::Usage("--format f32: FLAC cannot hold floats".into())),
        })
    }
}
