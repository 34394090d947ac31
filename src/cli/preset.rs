//! `chipdeck preset`

use super::arrange::ArrangeArgument;
use super::batch::BatchArguments;
use super::plan::Product;
use super::{Outcome, player};
use crate::engine::Controls;
use crate::export::preset::{Parameter, preset};
use crate::song::StemsBy;
use crate::state::{SavedSong, parameter};

#[derive(clap::Args)]
#[command(after_help = player::help(player::FOR_PRESETS))]
pub struct Arguments {
    /// Follow the host's tempo, or keep the song's own
    #[arg(long, value_name = "MODE", default_value = "grid", value_parser = ["grid", "original"])]
    sync: String,
    /// The mix on the main output, each stem on its own output, or both
    #[arg(long, value_name = "MODE", default_value = "stereo", value_parser = ["stereo", "stems", "both"])]
    routing: String,
    /// What gets an output of its own
    #[arg(long, value_name = "KIND", default_value = "channel", value_parser = ["channel", "instrument"])]
    stems_by: String,
    #[command(flatten)]
    arrange: ArrangeArgument,
    #[command(flatten)]
    batch: BatchArguments,
}

pub fn run(mut arguments: Arguments) -> Outcome {
    let settings = arguments.batch.load.take_player_settings(player::FOR_PRESETS)?;
    let stems_by = if arguments.stems_by == "instrument" { StemsBy::Instrument } else { StemsBy::Channel };
    arguments.batch.load.arrangement = arguments.arrange.under(&Controls { stems_by, ..settings.controls });
    arguments.batch.run(Product::File("vstpreset"), |job| {
        let parameters = [
            (parameter::SYNC, Parameter::Choice(arguments.sync.clone())),
            (parameter::ROUTING, Parameter::Choice(arguments.routing.clone())),
            (parameter::STEMS_BY, Parameter::Choice(arguments.stems_by.clone())),
            (parameter::SUBSONG, Parameter::Integer(job.subsong as i32 + 1)),
        ];
        let saved = SavedSong { sources: job.song.sources().clone(), path: std::path::absolute(job.path).ok() };
        let chosen = settings.parameters_for(job.song, job.subsong);
        let parameters = [&parameters.map(|(id, value)| (id.to_owned(), value))[..], &chosen].concat();
        job.destination.write(&preset(&saved, &parameters))
    })
}
