//! `chipdeck midi`

use super::batch::BatchArguments;
use super::plan::Product;
use super::{Outcome, player, values};
use crate::export::{self, MidiOptions};

#[derive(clap::Args)]
pub struct Arguments {
    /// How many times a looping song plays its loop
    #[arg(long, value_name = "N", default_value = "1", value_parser = values::within(1..=999u32))]
    loops: u32,
    /// Write tempo, metre and markers alone, for a DAW's grid to follow
    #[arg(long)]
    tempo_only: bool,
    /// Give a Notator song its guessed programs and move its drums to channel 10; setting either implies this
    #[arg(long, conflicts_with = "tempo_only")]
    general_midi: bool,
    /// Write plain notes, to edit: no detune or vibrato, arpeggios as notes, each drum hit once
    #[arg(long, conflicts_with = "tempo_only")]
    notes: bool,
    /// A track for each stem, each instrument, or each of a Notator song's own tracks
    #[arg(long, value_name = "KIND", default_value = "stems", value_parser = ["stems", "instruments", "original"], conflicts_with = "tempo_only")]
    tracks: String,
    #[command(flatten)]
    batch: BatchArguments,
}

pub fn run(mut arguments: Arguments) -> Outcome {
    let ticks_per_beat = arguments.batch.load.take_player_settings(player::FOR_TEMPO)?.controls.ticks_per_beat;
    let Arguments { loops, tempo_only, general_midi, notes, tracks, batch } = arguments;
    let (original_tracks, instrument_tracks) = (tracks == "original", tracks == "instruments");
    batch.run(Product::File("mid"), |job| {
        let general_midi = general_midi || job.song.metadata().has_chosen_sounds;
        let options = MidiOptions {
            subsong: job.subsong,
            loops,
            ticks_per_beat,
            tempo_only,
            general_midi,
            original_tracks,
            instrument_tracks,
            notes,
        };
        export::midi(job.song, &options, job.destination)
    })
}
