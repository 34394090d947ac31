//! Applies each `patches/NAME-VERSION.patch` to a copy of that crate in `target/patched`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use diffy::patch_set::{FileOperation, ParseOptions, PatchSet};

use crate::files;
use crate::project::{Project, folder_of};

/// Returns the folders of the patched crates.
pub fn apply_all(project: &Project) -> Result<Vec<PathBuf>> {
    let patches = files::list(&project.root.join("patches"))?;
    let patches = patches.iter().filter(|path| path.extension().is_some_and(|extension| extension == "patch"));
    patches.map(|patch| apply(project, patch).with_context(|| format!("cannot apply {}", patch.display()))).collect()
}

fn apply(project: &Project, patch: &Path) -> Result<PathBuf> {
    let original = folder_of(project.package(&patch.file_stem().unwrap_or_default().to_string_lossy())?);
    let patched = project.target.join("patched");
    let copy = patched.join(original.file_name().unwrap_or_default());
    let diff = fs::read_to_string(patch)?;

    // A copy that is up to date is left untouched, so that Cargo does not build it again.
    let applied = copy.join("applied.patch");
    if fs::read_to_string(&applied).is_ok_and(|applied| applied == diff) {
        return Ok(copy);
    }
    files::copy_into(&original, &patched)?;
    for file in PatchSet::parse(&diff, ParseOptions::unidiff()) {
        let file = file?;
        let (FileOperation::Modify { modified, .. }, Some(hunks)) =
            (file.operation().strip_prefix(1), file.patch().as_text())
        else {
            bail!("a patch may only change text files");
        };
        let path = copy.join(&*modified);
        let changed = diffy::apply(&fs::read_to_string(&path)?, hunks).with_context(|| format!("in {modified}"))?;
        fs::write(path, changed)?;
    }
    fs::write(applied, diff)?;
    Ok(copy)
}
