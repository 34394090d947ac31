//! Rust's standard library for another target: rustup's where it can be had, or else one built from source.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::target::{WINDOWS, about_rustc};
use super::tools::conda_environment;
use crate::files;
use crate::process::{Run, cargo, is_installed, rustc};

const SOURCE: &str = "lib/rustlib/src/rust/library";
const EMPTY_CRATE: &str = "[package]\nname = 'empty'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n";

/// Returns the sysroot to build against, unless it is the toolchain's own. A library that is not to be linked is only
/// checked, which takes half the time.
pub fn provide(tools: &Path, triple: &str, is_linked: bool) -> Result<Option<PathBuf>> {
    let toolchain = PathBuf::from(rustc().args(["--print", "sysroot"]).read_text()?);
    if libraries(&toolchain, triple).is_dir() {
        return Ok(None);
    }
    let version = about_rustc("release")?;
    let sysroot = tools.join(format!("std-{version}-{triple}{}", if is_linked { "" } else { "-check" }));
    if !sysroot.is_dir() {
        if add_by_rustup(triple) && libraries(&toolchain, triple).is_dir() {
            return Ok(None);
        }
        let source = source(&toolchain, tools, &version);
        let source = source.with_context(|| format!("Rust lacks {triple}, which `rustup target add` would install"))?;
        eprintln!("Building the standard library for {triple} in {}", sysroot.display());
        // Moved into place once whole, so that an interrupted build is not taken for one.
        let work = files::empty_folder(tools.join("building"))?;
        build(&source, triple, is_linked, &work)?;
        fs::rename(work.join("sysroot"), &sysroot)?;
        files::remove(&work)?;
    }
    Ok(Some(sysroot))
}

fn libraries(sysroot: &Path, triple: &str) -> PathBuf {
    sysroot.join("lib/rustlib").join(triple).join("lib")
}

/// `RUSTUP_AUTO_INSTALL=0` is how a user tells rustup to download nothing unasked.
fn add_by_rustup(triple: &str) -> bool {
    let is_allowed = std::env::var_os("RUSTUP_AUTO_INSTALL").is_none_or(|value| value != "0");
    is_allowed && is_installed("rustup") && Command::new("rustup").args(["target", "add", triple]).run().is_ok()
}

fn source(toolchain: &Path, tools: &Path, version: &str) -> Result<PathBuf> {
    if toolchain.join(SOURCE).is_dir() {
        return Ok(toolchain.join(SOURCE));
    }
    let fetched = tools.join(format!("rust-src-{version}"));
    if !fetched.join(SOURCE).is_dir() {
        conda_environment(&fetched, &[&format!("rust-src={version}"), "--no-deps"])?;
    }
    Ok(fetched.join(SOURCE))
}

/// Has Cargo build the library for an empty crate, and gathers it in `work/sysroot`. Only this step uses unstable flags.
fn build(source: &Path, triple: &str, is_linked: bool, work: &Path) -> Result<()> {
    files::write(&work.join("Cargo.toml"), EMPTY_CRATE)?;
    files::write(&work.join("lib.rs"), "")?;
    let (subcommand, kind) = if is_linked { ("build", "rlib") } else { ("check", "rmeta") };
    let mut cargo = cargo();
    cargo.args([subcommand, "--quiet", "--release", "--target", triple, "--target-dir=out", "-Zbuild-std=std,test"]);
    // The variable is Cargo's only way to take the source from outside the toolchain.
    cargo.env("RUSTC_BOOTSTRAP", "1").env("__CARGO_TESTS_ONLY_SRC_ROOT", source).current_dir(work).run()?;

    let libraries = libraries(&work.join("sysroot"), triple);
    for file in files::list(&work.join("out").join(triple).join("release/deps"))? {
        if file.extension().is_some_and(|extension| extension == kind) {
            files::copy_into(&file, &libraries)?;
        }
    }
    if triple == WINDOWS {
        // rustc puts these two objects around everything that it links with MinGW.
        for name in ["rsbegin.rs", "rsend.rs"] {
            let mut compile = rustc();
            compile.args(["-O", "--emit=obj", "--target", triple, "--out-dir"]).arg(&libraries);
            compile.arg(source.join("rtstartup").join(name)).env("RUSTC_BOOTSTRAP", "1").run()?;
        }
    }
    Ok(())
}
