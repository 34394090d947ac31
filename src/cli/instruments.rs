//! `chipdeck instruments`

use std::path::PathBuf;

use super::load::LoadArguments;
use super::plan::Product;
use super::process::Interruption;
use super::{Outcome, batch};
use crate::export::{self, Destination};

#[derive(clap::Args)]
pub struct Arguments {
    /// The song
    file: PathBuf,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    load: LoadArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, output, force, load } = arguments;
    Product::Folder.check(output)?;
    let song = load.open_one(file)?;
    let interruption = Interruption::watch();
    let folder = Destination::new(output).overwrite(*force);
    let exported = export::instruments(&song, &folder, &mut |_| !interruption.has_happened());
    interruption.finish();
    batch::report(file, exported)
}
