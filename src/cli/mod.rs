//! The `chipdeck` command. Not a stable API: it is public only for the executable's sake.

mod arrange;
mod audio;
mod batch;
mod chip;
mod console;
mod info;
mod inputs;
mod instruments;
mod load;
mod midi;
mod plan;
mod player;
mod playlist;
mod preset;
mod process;
mod project;
mod render;
mod runner;
mod trace;
mod values;
#[cfg(windows)]
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Old game and home-computer music (MOD, S3M, XM, IT, PSM, PMD, WYZ, Notator) as audio, stems, MIDI and instruments
#[derive(Parser)]
#[command(name = "chipdeck", version, max_term_width = 120)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Describe songs: tempo, length, stems, instruments and settings
    Info(info::Arguments),
    /// Render songs to audio files or stems
    Render(render::Arguments),
    /// Write songs as projects for Bitwig, Studio One, Cubase or REAPER, with stems and notes on named tracks
    Project(project::Arguments),
    /// Write songs as MIDI files
    Midi(midi::Arguments),
    /// Take out songs' samples and FM voices
    Instruments(instruments::Arguments),
    /// Write VST3 presets with the songs inside
    Preset(preset::Arguments),
    /// Print the driver's state on every tick
    Trace(trace::Arguments),
    /// Play a YM2608 register script to standard output, as 16-bit stereo at the chip's rate
    #[command(hide = true)]
    Chip(chip::Arguments),
    /// Print a shell's completion script
    #[command(hide = true)]
    Completions { shell: clap_complete::Shell },
}

/// Why a command did not succeed.
enum Failure {
    /// The command line asks for something that makes no sense.
    Usage(String),
    Error(String),
    /// Some files failed, and each has had its message.
    Reported,
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Error(error.to_string())
    }
}

type Outcome = Result<(), Failure>;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let words = std::env::args_os();
    #[cfg(windows)]
    let words = words.flat_map(wildcards::expand);
    let mut words: Vec<_> = words.collect();
    audio::settle_stems_option(&mut words);
    let outcome = match Arguments::parse_from(words).command {
        Command::Info(arguments) => info::run(arguments),
        Command::Render(arguments) => render::run(arguments),
        Command::Project(arguments) => project::run(arguments),
        Command::Midi(arguments) => midi::run(arguments),
        Command::Instruments(arguments) => instruments::run(&arguments),
        Command::Preset(arguments) => preset::run(arguments),
        Command::Trace(arguments) => trace::run(&arguments),
        Command::Chip(arguments) => chip::run(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    if let Err(Failure::Usage(message) | Failure::Error(message)) = &outcome {
        console::error(message);
    }
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Usage(_)) => ExitCode::from(2),
        Err(_) => ExitCode::FAILURE,
    }
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "chipdeck", &mut script);
    console::print(|out| out.write_all(&script))
}
