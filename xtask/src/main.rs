//! Project tasks, run as `cargo xtask TASK`.

mod bundle;
mod demo;
mod dist;
mod files;
mod install;
mod notices;
mod patch;
mod process;
mod project;
mod test;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};

use process::Run;
use project::{Profile, Project};

const USAGE: &str = "\
Usage: cargo xtask TASK

  bundle [--dev]       Build Chipdeck.clap and Chipdeck.vst3 in target/bundled
  install [--dev]      Build them and copy them to your CLAP and VST3 folders
  demo [--dev] [SONG]  Play a song through Chipdeck.clap; write its mix and stems to target/demo
  standalone [ARGS]    Run Chipdeck in a window of its own, with no DAW
  test                 Run the Rust tests, then the tests in third-party hosts
  test rust [ARGS]     Run only `cargo test ARGS`, with the patched crates
  test hosts [ARGS]    Run only `pytest ARGS`
  bench [ARGS]         Measure speed beside other players
  dist [--dev]         Make a release archive in target/dist
  python               Set up the Python environment of the tests, and print its interpreter's path

--dev takes the tests' build, which is quicker to make and slower to run, and bundles it in target/bundled-dev.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    match arguments {
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        ["test"] => test::all(&Project::open()?),
        ["test", "rust", rest @ ..] => test::rust(&Project::open()?, rest),
        ["test", "hosts", rest @ ..] => test::hosts(&Project::open()?, rest),
        ["bench", rest @ ..] => {
            let mut bench = Project::open()?.patched_cargo("bench")?;
            bench.args(["--bench", "peers", "--features", "internals", "--"]).args(rest).run()
        }
        ["standalone", rest @ ..] => {
            let mut run = Project::open()?.patched_cargo("run")?;
            run.args(["--release", "--features", "standalone", "--bin", "chipdeck-standalone", "--"]).args(rest).run()
        }
        ["python"] => test::python(&Project::open()?).map(|python| println!("{}", python.display())),
        _ => build(arguments),
    }
}

/// The tasks that begin by building the bundles.
fn build(arguments: &[&str]) -> Result<()> {
    let profile = if arguments.contains(&"--dev") { Profile::Dev } else { Profile::Release };
    // Habit from other nice-plug projects is `bundle PACKAGE --release`.
    let is_operand = |word: &&str| !["--dev", "--release", "chipdeck"].contains(word);
    let words: Vec<&str> = arguments.iter().copied().filter(is_operand).collect();
    if !matches!(words[..], ["bundle" | "install" | "demo" | "dist"] | ["demo", _]) {
        bail!("cannot make sense of `{}`\n\n{USAGE}", arguments.join(" "));
    }
    let song = words.get(1).map(|song| files::existing(Path::new(song))).transpose()?;
    let project = Project::open()?;
    let built = bundle::build(&project, profile)?;
    match words[0] {
        "install" => install::install(&built),
        "demo" => demo::play(&project, &built, song),
        "dist" => dist::archive(&project, &built),
        _ => {
            println!("{}\n{}", built.clap.display(), built.vst3.display());
            Ok(())
        }
    }
}
