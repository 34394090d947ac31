//! Checks that a Windows program needs no runtime library that a user would have to install.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::Object;

/// What the names of MinGW's and Visual C++'s runtime libraries begin with. Windows' own `msvcrt` is not one of them.
const RUNTIMES: [&str; 4] = ["lib", "vcruntime", "msvcp", "concrt"];

pub fn check(program: &Path) -> Result<()> {
    let libraries = imported(&std::fs::read(program)?).with_context(|| format!("cannot read {}", program.display()))?;
    ensure!(libraries.iter().any(|name| name == "kernel32.dll"), "found no imports in {}", program.display());
    let runtimes = runtimes(&libraries);
    ensure!(runtimes.is_empty(), "{} needs {}, which Windows lacks", program.display(), runtimes.join(" and "));
    Ok(())
}

fn imported(program: &[u8]) -> Result<Vec<String>> {
    let file = object::File::parse(program)?;
    file.imports()?.map(|import| Ok(String::from_utf8_lossy(import?.library()).to_lowercase())).collect()
}

fn runtimes(libraries: &[String]) -> Vec<&str> {
    let is_runtime = |name: &&str| RUNTIMES.iter().any(|start| name.starts_with(start));
    let mut runtimes: Vec<&str> = libraries.iter().map(String::as_str).filter(is_runtime).collect();
    runtimes.dedup();
    runtimes
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_compilers_runtimes_are_told_from_windows_own_libraries() {
        let own = ["kernel32.dll", "msvcrt.dll", "api-ms-win-crt-heap-l1-1-0.dll", "opengl32.dll"];
        let runtimes = ["libgcc_s_seh-1.dll", "libstdc++-6.dll", "libwinpthread-1.dll", "vcruntime140.dll"];
        let all: Vec<String> = own.into_iter().chain(runtimes).map(Into::into).collect();
        assert_eq!(super::runtimes(&all), runtimes);
    }
}
