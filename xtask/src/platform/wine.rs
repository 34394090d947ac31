//! A Wine prefix of our own, in which Rust programs and the tests can run.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::{Environment, tools};
use crate::files;
use crate::process::Run;

pub const C_COMPILER: &str = "x86_64-w64-mingw32-gcc";
pub const CPP_COMPILER: &str = "x86_64-w64-mingw32-g++";

/// No offer to download Mono or Gecko, and no entries in the user's menus. Python's own C runtime goes before Wine's,
/// which lacks functions that numpy calls.
const OVERRIDES: &str = "mscoree,mshtml,winemenubuilder.exe=;ucrtbase=n,b";

/// Makes the prefix if need be, and returns the variables that select it.
pub fn prepare(prefix: &Path) -> Result<Environment> {
    tools::require("wine", &["wine"])?;
    let debug = std::env::var_os("WINEDEBUG").unwrap_or("-all".into());
    let environment: Environment = vec![
        ("WINEPREFIX".into(), prefix.into()),
        ("WINEDEBUG".into(), debug),
        ("WINEDLLOVERRIDES".into(), OVERRIDES.into()),
        // Wine decodes file names by the locale.
        ("LC_ALL".into(), "C.UTF-8".into()),
    ];
    let ready = prefix.join("ready");
    if !ready.exists() {
        eprintln!("Setting up Wine in {}", prefix.display());
        files::empty_folder(prefix.into())?;
        let wine = |arguments: &[&str]| {
            Command::new("wine").args(arguments).envs(environment.iter().cloned()).env_remove("DISPLAY").read()
        };
        wine(&["wineboot", "--init"])?;
        wine(&["winecfg", "-v", "win10"])?;
        // The paths that Cargo compiles into the tests have no drive, so they hold only while a test stays on Z:.
        let temporary = format!("Z:{}", std::env::temp_dir().display()).replace('/', "\\");
        wine(&["reg", "add", r"HKCU\Environment", "/f", "/v", "TMP", "/d", &temporary])?;
        let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let source = "xtask/src/platform/process_prng.c";
            Command::new(C_COMPILER).args(["-shared", source, "-lbcrypt", "-o"]).arg(library).run()?;
        }
        files::write(&ready, "")?;
    }
    Ok(environment)
}

pub fn wait_until_idle(environment: &Environment) -> Result<()> {
    Command::new("wineserver").arg("--wait").envs(environment.iter().cloned()).run()
}

/// The folders of MinGW's libraries, which the tests' reference emulator imports, as a list for `WINEPATH`.
pub fn cpp_runtime() -> Result<String> {
    let folder_of = |library: &str| -> Result<String> {
        let path = Command::new(CPP_COMPILER).arg(format!("-print-file-name={library}")).read_text()?;
        Ok(path.trim_end_matches(library).into())
    };
    Ok([folder_of("libstdc++-6.dll")?, folder_of("libwinpthread-1.dll")?].join(";"))
}
