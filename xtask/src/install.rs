//! Copies the bundles to where hosts look for the user's own plugins.

use anyhow::{Context, Result};
use directories::BaseDirs;

use crate::bundle::Built;
use crate::files;

pub fn install(built: &Built) -> Result<()> {
    let user = BaseDirs::new().context("cannot find your home folder")?;
    for (bundle, kind) in built.bundles().zip(["CLAP", "VST3", "Components"]) {
        let folder = if cfg!(windows) {
            user.data_local_dir().join("Programs").join("Common").join(kind)
        } else if cfg!(target_os = "macos") {
            user.home_dir().join("Library/Audio/Plug-Ins").join(kind)
        } else {
            user.home_dir().join(format!(".{}", kind.to_lowercase()))
        };
        println!("Installed {}", files::copy_into(bundle, &folder)?.display());
    }
    println!("Rescan the plugins in your DAW. `cargo install --path .` installs the command line.");
    Ok(())
}
