//! Project tasks, run as `cargo xtask TASK`.

mod bundle;
mod compare;
mod demo;
mod dist;
mod files;
mod imports;
mod install;
mod lint;
mod macos;
mod notices;
mod packages;
mod patch;
mod platform;
mod process;
mod project;
mod python;
mod test;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use platform::{Platform, Purpose, System, Target};
use process::Run;
use project::{Profile, Project};

const USAGE: &str = "\
Usage: cargo xtask TASK

  bundle [--dev]       Build Chipdeck.clap and Chipdeck.vst3 in target/bundled; on a Mac, Chipdeck.component too
  install [--dev]      Build them and copy them to your plugin folders
  demo [--dev] [SONG]  Play a song through Chipdeck.clap; write its mix and stems to target/demo
  standalone [ARGS]    Run Chipdeck in a window of its own, with no DAW
  test                 Run the Rust tests, then the tests in third-party hosts
  test rust [ARGS]     Run only `cargo test ARGS`, with the patched crates
  test hosts [ARGS]    Run only `pytest ARGS`
  lint                 Run clippy on each configuration, with warnings denied
  compare [--dev]      Check that the build for --target renders and bounces the demos as this system's does
  bench [ARGS]         Measure speed beside other players
  dist [--dev]         Make a release archive in target/dist
  python               Set up the Python environment of the tests, and print its interpreter's path
  wine PROGRAM [ARGS]  Run a Windows program under the tests' Wine

--dev takes the tests' build, which is quicker to make and slower to run, and bundles it in target/bundled-dev.

--target TARGET makes bundle, demo, test, lint, compare and dist work for another system, in target/TARGET, and sets
up what that needs. From Debian: x86_64-pc-windows-gnu or aarch64-unknown-linux-gnu. On a Mac: universal-apple-darwin,
which dist takes by itself.";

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
        ["bench", rest @ ..] => {
            let mut bench = Project::open()?.patched_cargo("bench")?;
            bench.args(["--bench", "peers", "--features", "internals", "--"]).args(rest).run()
        }
        ["standalone", rest @ ..] => {
            let mut run = Project::open()?.patched_cargo("run")?;
            run.args(["--release", "--features", "standalone", "--bin", "chipdeck-standalone", "--"]).args(rest).run()
        }
        ["python"] => python::native(&Project::open()?).map(|python| println!("{}", python.display())),
        ["wine", program, rest @ ..] => {
            let here = std::env::current_dir()?;
            let project = Project::open()?;
            let windows = Platform::prepare(&project, Target::parse(platform::WINDOWS)?, Purpose::Run)?;
            windows.command(Path::new(program)).args(rest).current_dir(here).run()
        }
        _ => {
            let (triple, words) = take_target(arguments)?;
            run_for(triple.map(Target::parse).transpose()?, &words)
        }
    }
}

/// The tasks that may have a target.
fn run_for(target: Option<Target>, arguments: &[&str]) -> Result<()> {
    match arguments {
        ["lint"] => lint::run(&Project::open()?, target.map_or_else(Target::host, Ok)?),
        ["test"] | ["test", "rust" | "hosts", ..] => {
            let project = Project::open()?;
            let platform = Platform::prepare(&project, target.map_or_else(Target::host, Ok)?, Purpose::Test)?;
            match arguments {
                [_, "rust", rest @ ..] => test::rust(&platform, rest),
                [_, "hosts", rest @ ..] => test::hosts(&platform, rest),
                _ => test::all(&platform),
            }
        }
        _ => build(target, arguments),
    }
}

/// The tasks that begin by building the bundles.
fn build(target: Option<Target>, arguments: &[&str]) -> Result<()> {
    let profile = if arguments.contains(&"--dev") { Profile::Dev } else { Profile::Release };
    // Habit from other nice-plug projects is `bundle PACKAGE --release`.
    let is_operand = |word: &&str| !["--dev", "--release", "chipdeck"].contains(word);
    let words: Vec<&str> = arguments.iter().copied().filter(is_operand).collect();
    if !matches!(words[..], ["bundle" | "install" | "demo" | "compare" | "dist"] | ["demo", _]) {
        bail!("cannot make sense of `{}`\n\n{USAGE}", arguments.join(" "));
    }
    let song = words.get(1).map(|song| files::existing(Path::new(song))).transpose()?;
    let host = Target::host()?;
    let target = match (words[0], target) {
        ("install", Some(target)) if target.system != host.system => bail!("cannot install for another system"),
        ("compare", target) => target.filter(|target| !target.is_host).context("compare needs another --target")?,
        ("dist", None) if host.system == System::MacOs => Target::parse(platform::UNIVERSAL)?,
        (_, target) => target.unwrap_or(host),
    };
    let project = Project::open()?;
    let platform =
        Platform::prepare(&project, target, if words[0] == "bundle" { Purpose::Build } else { Purpose::Run })?;
    let built = bundle::build(&platform, profile)?;
    match words[0] {
        "install" => install::install(&built),
        "demo" => demo::play(&platform, &built, song, &files::empty_folder(platform.folder().join("demo"))?),
        "compare" => compare::with_host(&platform, &built, profile),
        "dist" => dist::archive(&platform, &built),
        _ => {
            built.bundles().for_each(|bundle| println!("{}", bundle.display()));
            Ok(())
        }
    }
}

/// The value of `--target`, and the other arguments. What follows `--` is another program's.
fn take_target<'a>(arguments: &[&'a str]) -> Result<(Option<&'a str>, Vec<&'a str>)> {
    let (mut target, mut others) = (None, Vec::new());
    let mut words = arguments.iter().copied();
    while let Some(word) = words.next() {
        match (word, word.strip_prefix("--target=")) {
            ("--", _) => others.extend(std::iter::once(word).chain(words.by_ref())),
            ("--target", _) => target = Some(words.next().context("--target needs a value")?),
            (_, None) => others.push(word),
            (_, value) => target = value,
        }
    }
    Ok((target, others))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_target_is_taken_from_anywhere_before_two_dashes() {
        let take = |line: &'static str| take_target(&line.split(' ').collect::<Vec<_>>());
        assert_eq!(take("test --target a rust --lib").unwrap(), (Some("a"), vec!["test", "rust", "--lib"]));
        assert_eq!(take("dist --dev --target=a").unwrap(), (Some("a"), vec!["dist", "--dev"]));
        assert_eq!(take("test rust -- --target").unwrap(), (None, vec!["test", "rust", "--", "--target"]));
        assert!(take("dist --target").is_err());
    }
}
