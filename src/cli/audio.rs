//! The options that `render` and `project` share.

use std::ffi::OsString;
use std::path::Path;

use clap::ValueEnum;

use super::arrange::ArrangeArgument;
use super::batch::{Batch, BatchArguments};
use super::plan::{Product, file_extension};
use super::player::{self, PlayerSettings};
use super::runner::Job;
use super::values::within;
use super::{Failure, console};
use crate::engine::{Controls, RenderOptions, TEMPOS};
use crate::export::{AudioOptions, Encoding, Loudness};
use crate::song::StemsBy;

const DAY: f64 = 24.0 * 3600.0;

#[derive(clap::Args)]
pub struct AudioArguments {
    /// Give each song a folder with its mix and a file per channel or per instrument
    #[arg(long, value_name = "BY", num_args = 0..=1, default_missing_value = "channel")]
    stems: Option<Stems>,
    /// A file for each group of stems (drums, bass, lead and so on); implies --stems
    #[arg(long)]
    groups: bool,
    /// Frames a second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = within(8_000..=384_000u32))]
    rate: u32,
    /// The kind of file [default: f32, or flac if OUT ends in .flac]
    #[arg(long)]
    format: Option<Format>,
    /// Write one channel, with every sound moved to the centre so that none cancels
    #[arg(long)]
    mono: bool,
    /// Dither, with --format s16
    #[arg(long)]
    dither: bool,
    /// Put the song on the grid of this tempo [default: the song's own timing]
    #[arg(long, value_parser = within(TEMPOS))]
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
    /// Bring each song's mix to this loudness (EBU R 128), with one gain for all its files
    #[arg(long, value_name = "LUFS", value_parser = within(-50.0..=-5.0))]
    loudness: Option<f64>,
    /// Reach that loudness with one gain for all songs, which keeps their balance
    #[arg(long, requires = "loudness")]
    album_gain: bool,
    /// The album's title in the tags; "" for none [default: for several songs, their folder's name]
    #[arg(long, value_name = "TITLE")]
    album: Option<String>,
    #[command(flatten)]
    arrange: ArrangeArgument,
    #[command(flatten)]
    pub batch: BatchArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stems {
    Channel,
    Instrument,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    F32,
    S24,
    S16,
    Flac,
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

/// What is asked of every song of a batch.
pub struct AudioSettings {
    pub options: AudioOptions,
    player: PlayerSettings,
}

impl AudioSettings {
    pub fn for_job(&self, job: &Job) -> AudioOptions {
        let mut options = self.options;
        options.render.controls.subsong = job.subsong;
        options.render.controls.tune = self.player.controls_for(job.song, job.subsong).tune;
        options
    }
}

impl AudioArguments {
    /// Takes the player's settings out of `--set`.
    pub fn take_settings(&mut self) -> Result<AudioSettings, Failure> {
        let player = self.batch.load.take_player_settings(player::FOR_AUDIO)?;
        let Self { rate, bpm, loops, fade, tail, start, length, groups, mono, dither, loudness, .. } = *self;
        if dither && self.format != Some(Format::S16) {
            return Err(Failure::Usage("--dither is for 16 bits; add --format s16".into()));
        }
        let stems_by = if self.stems == Some(Stems::Instrument) { StemsBy::Instrument } else { StemsBy::Channel };
        let controls = Controls { loops, fade_seconds: fade, stems_by, ..player.controls };
        self.batch.load.arrangement = self.arrange.under(&controls);
        let render = RenderOptions { rate, bpm, controls, tail, start, length };
        let stems = groups || self.stems.is_some();
        let options =
            AudioOptions { render, encoding: self.encoding()?, stems, groups, mono, dither, loudness, titled: false };
        Ok(AudioSettings { options, player })
    }

    pub fn survey(&self, product: Product) -> Result<Batch<'_>, Failure> {
        self.batch.survey(product, self.album.as_deref())
    }

    /// With `--album-gain`, measures every song, and puts the one gain in the place of the loudness.
    pub fn apply_album_gain(&self, batch: &Batch, settings: &mut AudioSettings) -> Result<(), Failure> {
        let Some(target) = settings.options.loudness.take_if(|_| self.album_gain) else { return Ok(()) };
        let mixes = batch.measure(|job| Loudness::measure(job.song, &settings.for_job(&job), job.progress));
        let (gain, shortfall) = Loudness::gain(&mixes, target)?;
        shortfall.into_iter().for_each(console::warning);
        settings.options.render.controls.gain *= gain;
        Ok(())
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
