//! `chipdeck render`

use std::sync::{Mutex, PoisonError};

use super::audio::AudioArguments;
use super::plan::{Product, file_extension};
use super::playlist::Playlist;
use super::{Failure, Outcome, player};
use crate::export::{self, AudioOptions};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = player::help(player::FOR_AUDIO))]
pub struct Arguments {
    /// Also write an M3U playlist of the songs, in their order
    #[arg(long)]
    playlist: bool,
    #[command(flatten)]
    audio: AudioArguments,
}

pub fn run(Arguments { playlist, mut audio }: Arguments) -> Outcome {
    let mut settings = audio.take_settings()?;
    let AudioOptions { stems, encoding, .. } = settings.options;
    if playlist && file_extension(&audio.batch.output).is_some() {
        return Err(Failure::Usage("--playlist lists the songs of a folder; give -o a folder".into()));
    }
    let batch = audio.survey(if stems { Product::Folder } else { Product::File(encoding.extension()) })?;
    let playlist = playlist.then(|| Playlist::new(&audio.batch.destination(), batch.album())).transpose()?;
    audio.apply_album_gain(&batch, &mut settings)?;
    let playlist = Mutex::new(playlist);
    let outcome = batch.export(|job| {
        let exported = export::audio(job.song, &settings.for_job(&job), job.destination, job.progress)?;
        playlist.lock().unwrap_or_else(PoisonError::into_inner).iter_mut().for_each(|list| list.add(&job, &exported));
        Ok(exported)
    });
    playlist.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Playlist::write)?;
    outcome
}
