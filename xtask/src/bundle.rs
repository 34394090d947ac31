//! Builds the plugin and the command line, and lays the plugin out as hosts expect it.

use std::path::PathBuf;

use anyhow::Result;

use crate::platform::{Platform, System, Target, UNIVERSAL};
use crate::process::Run;
use crate::project::{PACKAGE, Profile};
use crate::{files, macos};

pub struct Built {
    pub clap: PathBuf,
    pub vst3: PathBuf,
    /// The Audio Unit, on macOS.
    pub component: Option<PathBuf>,
    /// What each bundle holds a copy of.
    pub library: PathBuf,
    pub cli: PathBuf,
}

impl Built {
    pub fn bundles(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.clap, &self.vst3].into_iter().chain(&self.component)
    }
}

pub fn build(platform: &Platform, profile: Profile) -> Result<Built> {
    // Naming a test gives the dependencies the features that `cargo test` does, so that both share one build.
    let (folder, bundles, arguments): (_, _, &[&str]) = match profile {
        Profile::Dev => ("debug", "bundled-dev", &["--test", "plugin"]),
        Profile::Release => ("release", "bundled", &["--release"]),
    };
    // With MSVC both come with a `chipdeck.pdb`, and one call must not be asked for two results of one name.
    for product in ["--lib", "--bin=chipdeck"] {
        platform.cargo("build")?.arg(product).args(arguments).run()?;
    }
    let target = &platform.target;
    let library = output(platform, folder, &target.library_file(PACKAGE))?;
    let cli = output(platform, folder, &target.program_file(PACKAGE))?;

    let bundles = platform.folder().join(bundles);
    let [clap, vst3, component] = ["clap", "vst3", "component"].map(|kind| bundles.join(format!("Chipdeck.{kind}")));
    let component = (target.system == System::MacOs).then_some(component);
    let built = Built { clap, vst3, component, library, cli };
    if target.system == System::MacOs {
        built.bundles().try_for_each(|bundle| macos::bundle(&built.library, bundle, platform.project.version()))?;
    } else {
        files::copy(&built.library, &built.clap)?;
        files::remove(&built.vst3)?;
        files::copy(&built.library, &built.vst3.join(vst3_module(target)))?;
    }
    Ok(built)
}

/// A file that Cargo has built, such as `debug`'s `chipdeck.exe`. A universal one is joined from its halves.
pub fn output(platform: &Platform, folder: &str, name: &str) -> Result<PathBuf> {
    let file = platform.folder().join(folder).join(name);
    if platform.target.name == UNIVERSAL {
        let half = |triple| platform.project.target.join(triple).join(folder).join(name);
        macos::join(&platform.target.triples().into_iter().map(half).collect::<Vec<_>>(), &file)?;
    }
    Ok(file)
}

/// Where a VST3 host on Linux or Windows looks for the library in a bundle.
fn vst3_module(target: &Target) -> String {
    match (target.system, target.processor()) {
        (System::Windows, "aarch64") => "Contents/arm64-win/Chipdeck.vst3".into(),
        (System::Windows, "i686") => "Contents/x86-win/Chipdeck.vst3".into(),
        (System::Windows, processor) => format!("Contents/{processor}-win/Chipdeck.vst3"),
        (_, "i686") => "Contents/i386-linux/Chipdeck.so".into(),
        (_, processor) => format!("Contents/{}-linux/Chipdeck.so", processor.trim_end_matches("gc")),
    }
}
