//! `chipdeck project`

use super::audio::AudioArguments;
use super::plan::{Product, file_extension};
use super::{Outcome, player};
use crate::export::{self, ProjectFormat, ProjectOptions};
use crate::music::Align;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = player::help(player::FOR_AUDIO),
    mut_arg("stems", |option| option.help("A track for each channel, or for each instrument [default: channel]")),
    mut_arg("groups", |option| option.help("One audio track for each group of stems (drums, bass, lead and so on)")),
    mut_arg("format", |option| option.help("The kind of audio file [default: f32]"))
)]
pub struct Arguments {
    /// Write REAPER projects into a folder, instead of DAWprojects
    #[arg(long)]
    reaper: bool,
    /// Write plain notes, to edit: no detune or vibrato, arpeggios as notes, each drum hit once
    #[arg(long)]
    notes: bool,
    #[command(flatten)]
    audio: AudioArguments,
}

pub fn run(Arguments { reaper, notes, mut audio }: Arguments) -> Outcome {
    let mut settings = audio.take_settings()?;
    audio.batch.load.guess = Some(Align::IN_THE_EDITOR);
    let is_reaper = reaper || file_extension(&audio.batch.output) == Some(ProjectFormat::Reaper.extension());
    let format = if is_reaper { ProjectFormat::Reaper } else { ProjectFormat::DawProject };
    let batch = audio.survey(Product::File(format.extension()))?;
    audio.apply_album_gain(&batch, &mut settings)?;
    batch.export(|job| {
        let options = ProjectOptions { audio: settings.for_job(&job), format, notes };
        export::project(job.song, &options, job.destination, job.progress)
    })
}
