//! A target together with the tools that build and run its programs on this machine.

mod screen;
mod standard_library;
mod target;
mod tools;
mod wine;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};
use serde_json::json;

pub use target::{LINUX_ARM, System, Target, UNIVERSAL, WINDOWS};
pub use tools::conda_environment;

use self::screen::Screen;
use crate::project::Project;

/// Each needs more tools than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Purpose {
    Check,
    Build,
    Run,
    Test,
}

type Environment = Vec<(String, OsString)>;

pub struct Platform<'a> {
    pub project: &'a Project,
    pub target: Target,
    /// Values for Cargo's `--config`.
    settings: Vec<String>,
    cargo_environment: Environment,
    /// The command that the target's programs are handed to, if this machine cannot run them itself.
    runner: &'static [&'static str],
    runner_environment: Environment,
    screen: Option<Screen>,
}

impl<'a> Platform<'a> {
    /// Installs whatever is missing.
    pub fn prepare(project: &'a Project, target: Target, purpose: Purpose) -> Result<Self> {
        let (settings, cargo_environment, runner, runner_environment, screen) = Default::default();
        let mut this = Self { project, target, settings, cargo_environment, runner, runner_environment, screen };
        if this.target.is_host {
            return Ok(this);
        }
        match (Target::host()?.system, &*this.target.name) {
            (System::Linux, WINDOWS) => this.use_mingw_and_wine(purpose)?,
            (System::Linux, LINUX_ARM) if purpose != Purpose::Check => this.use_gcc_and_qemu()?,
            (System::MacOs | System::Windows, _) if this.target.system == Target::host()?.system => {}
            _ if purpose == Purpose::Check => this.use_no_compiler(),
            (_, name) => bail!("{name} cannot be built on this system, only linted. See docs/platforms.md"),
        }
        for triple in this.target.triples() {
            // Windows is linted where it is also built, so one library serves both.
            let is_linked = purpose != Purpose::Check || triple == WINDOWS;
            if let Some(sysroot) = standard_library::provide(&project.cross_tools()?, triple, is_linked)? {
                let flags = json!(["--sysroot", sysroot]);
                this.settings.extend(["rustflags", "rustdocflags"].map(|key| format!("target.{triple}.{key}={flags}")));
            }
        }
        if !this.runner.is_empty() {
            this.settings.push(format!("target.{}.runner={}", this.target.name, json!(this.runner)));
        }
        Ok(this)
    }

    fn use_mingw_and_wine(&mut self, purpose: Purpose) -> Result<()> {
        tools::require("mingw", &[wine::C_COMPILER, wine::CPP_COMPILER])?;
        if purpose >= Purpose::Run {
            self.runner = &["wine"];
            self.runner_environment = wine::prepare(&self.project.target.join("wine"))?;
        }
        if purpose == Purpose::Test {
            // Wine keeps the display of its first program for as long as any runs.
            wine::wait_until_idle(&self.runner_environment)?;
            let screen = self.screen.insert(Screen::start()?);
            self.runner_environment.push(("DISPLAY".into(), screen.name.clone().into()));
            // Only the tests get these, so that a program which must stand alone fails if it does not.
            self.cargo_environment.push(("WINEPATH".into(), wine::cpp_runtime()?.into()));
        }
        Ok(())
    }

    fn use_gcc_and_qemu(&mut self) -> Result<()> {
        tools::require("arm", &["aarch64-linux-gnu-g++", "qemu-aarch64"])?;
        self.settings.push(format!("target.{LINUX_ARM}.linker='aarch64-linux-gnu-gcc'"));
        self.runner = &["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];
        Ok(())
    }

    /// Build scripts compile C++ even when nothing is linked. `true` takes the place of the tools that we lack.
    fn use_no_compiler(&mut self) {
        let tools = ["TARGET_CC", "TARGET_CXX", "TARGET_AR", "CRATE_CC_NO_DEFAULTS"];
        self.cargo_environment.extend(tools.map(|name| (name.into(), "true".into())));
    }

    /// Where its bundles and other results go.
    pub fn folder(&self) -> PathBuf {
        if self.target.is_host { self.project.target.clone() } else { self.project.target.join(&self.target.name) }
    }

    /// A Cargo command that builds for the target, against our patched crates.
    pub fn cargo(&self, subcommand: &str) -> Result<Command> {
        let mut command = self.project.patched_cargo(subcommand)?;
        if !self.target.is_host {
            command.args(self.target.triples().iter().map(|triple| format!("--target={triple}")));
        }
        command.args(self.settings.iter().map(|setting| format!("--config={setting}")));
        command.envs(self.cargo_environment.iter().chain(&self.runner_environment).cloned());
        Ok(command)
    }

    /// Runs one of the target's programs.
    pub fn command(&self, program: &Path) -> Command {
        let Some((runner, arguments)) = self.runner.split_first() else { return Command::new(program) };
        let mut command = Command::new(runner);
        command.args(arguments).arg(program).envs(self.runner_environment.iter().cloned());
        command
    }

    pub fn is_emulated(&self) -> bool {
        !self.runner.is_empty()
    }
}

impl Drop for Platform<'_> {
    fn drop(&mut self) {
        // Wine's desktop outlasts the last program by a moment, and would complain of losing its screen.
        if self.screen.is_some() {
            let _ = wine::wait_until_idle(&self.runner_environment);
        }
    }
}
