//! `chipdeck instruments`

use super::batch::BatchArguments;
use super::plan::Product;
use super::values::Subsongs;
use super::{Failure, Outcome};
use crate::export;

#[derive(clap::Args)]
#[command(
    mut_arg("subsong", |option| option.hide(true)),
    mut_arg("output", |option| option.value_name("DIR").help("The folder to write into. Of several songs, each gets a folder in it"))
)]
pub struct Arguments {
    #[command(flatten)]
    batch: BatchArguments,
}

pub fn run(Arguments { batch }: &Arguments) -> Outcome {
    if batch.subsong != Subsongs::Index(0) {
        return Err(Failure::Usage("--subsong: the subsongs of a file share its instruments".into()));
    }
    batch.run(Product::Files, |job| export::instruments(job.song, job.destination, job.progress))
}
