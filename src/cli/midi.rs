//! `chipdeck midi`

use super::arrange::ArrangeArgument;
use super::batch::BatchArguments;
use super::plan::Product;
use super::{Outcome, player, values};
use crate::export::{self, MidiOptions};
use crate::song::StemsBy;

#[derive(clap::Args)]
#[command(after_help = player::help(player::FOR_MIDI))]
pub struct Arguments {
    /// How many times a looping song plays its loop
    #[arg(long, value_name = "N", default_value = "1", value_parser = values::within(1..=999u32))]
    loops: u32,
    /// Write this one tempo, at which the notes fit stems of the same --bpm [default: the song's own timing]
    #[arg(long, value_parser = values::within(1.0..=9999.0))]
    bpm: Option<f64>,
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
    arrange: ArrangeArgument,
    #[command(flatten)]
    batch: BatchArguments,
}

pub fn run(mut arguments: Arguments) -> Outcome {
    let mut settings = arguments.batch.load.take_player_settings(player::FOR_MIDI)?;
    let Arguments { loops, bpm, tempo_only, general_midi, notes, tracks, arrange, mut batch } = arguments;
    let (original_tracks, instrument_tracks) = (tracks == "original", tracks == "instruments");
    settings.controls.stems_by = if instrument_tracks { StemsBy::Instrument } else { StemsBy::Channel };
    batch.load.arrangement = arrange.under(&settings.controls);
    batch.run(Product::File("mid"), |job| {
        let general_midi = general_midi || job.song.metadata().has_chosen_sounds;
        let options = MidiOptions {
            subsong: job.subsong,
            loops,
            ticks_per_beat: settings.controls.ticks_per_beat,
            tempo_only,
            general_midi,
            original_tracks,
            instrument_tracks,
            notes,
            stem: settings.midi_out,
            one_channel: true,
            ..MidiOptions::default()
        };
        let options = options.at_bpm(bpm).pitched_like(&settings.controls_for(job.song, job.subsong));
        export::midi(job.song, &options, job.destination)
    })
}
