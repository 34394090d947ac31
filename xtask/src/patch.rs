//! Applies each `patches/NAME-VERSION.patch` to a copy of that crate, and checks before every build that the copy is
//! still the original plus the patch.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use diffy::patch_set::{FileOperation, ParseOptions, PatchSet};

use crate::files;
use crate::packages::{Packages, folder_of};

/// The file in a copy that holds the patch it was made with.
const APPLIED: &str = "applied.patch";

/// A crate's files by their paths.
type Tree = BTreeMap<PathBuf, Vec<u8>>;

/// Returns the folders of the patched crates.
pub fn apply_all(packages: &Packages, patches: &Path, copies: &Path) -> Result<Vec<PathBuf>> {
    let is_patch = |path: &&PathBuf| path.extension().is_some_and(|extension| extension == "patch");
    let apply_one = |patch: &PathBuf| {
        let name = patch.file_stem().unwrap_or_default().to_string_lossy();
        let copy = copies.join(&*name);
        let applied = apply(&folder_of(packages.find(&name)?), &fs::read_to_string(patch)?, &copy);
        applied.with_context(|| format!("cannot apply {}", patch.display()))?;
        Ok(copy)
    };
    files::list(patches)?.iter().filter(is_patch).map(apply_one).collect()
}

fn apply(original: &Path, diff: &str, copy: &Path) -> Result<()> {
    let original = read(original)?;
    let wanted = patched(&original, diff)?;
    let applied = fs::read_to_string(copy.join(APPLIED)).ok();
    // A copy that is right is left untouched, so that Cargo does not build it again.
    if let Some(applied) = applied {
        let found = read(copy)?;
        if found == wanted {
            return if applied == diff { Ok(()) } else { files::write(&copy.join(APPLIED), diff) };
        }
        // An edit may be work in progress, so it is refused and not overwritten.
        if let Some(file) = first_difference(&found, &patched(&original, &applied)?) {
            let (file, copy) = (copy.join(file), copy.display());
            bail!("{} has an edit that the patch lacks. Add it to the patch, or delete {copy}", file.display());
        }
    }
    files::remove(copy)?;
    wanted.iter().try_for_each(|(file, bytes)| files::write(&copy.join(file), bytes))?;
    files::write(&copy.join(APPLIED), diff)
}

fn read(folder: &Path) -> Result<Tree> {
    let sources = files::list_deep(folder)?.into_iter().filter(|file| file != Path::new(APPLIED));
    sources.map(|file| Ok((file.clone(), fs::read(folder.join(file))?))).collect()
}

fn patched(original: &Tree, diff: &str) -> Result<Tree> {
    let mut tree = original.clone();
    for file in PatchSet::parse(diff, ParseOptions::unidiff()) {
        let file = file?;
        let (FileOperation::Modify { modified: name, .. } | FileOperation::Create(name), Some(hunks)) =
            (file.operation().strip_prefix(1), file.patch().as_text())
        else {
            bail!("a patch may only change and add text files");
        };
        let bytes = tree.entry(PathBuf::from(&*name)).or_default();
        *bytes = diffy::apply(str::from_utf8(bytes)?, hunks).with_context(|| format!("in {name}"))?.into();
    }
    Ok(tree)
}

fn first_difference(one: &Tree, other: &Tree) -> Option<PathBuf> {
    one.keys().chain(other.keys()).find(|file| one.get(*file) != other.get(*file)).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A crate of two files, and its copy in which `one` has become `two`.
    struct Crate {
        original: PathBuf,
        copy: PathBuf,
        _folder: tempfile::TempDir,
    }

    impl Crate {
        fn patched() -> Self {
            let folder = tempfile::tempdir().unwrap();
            let [original, copy] = ["original", "copy"].map(|name| folder.path().join(name));
            files::write(&original.join("src/lib.rs"), "one\n").unwrap();
            files::write(&original.join("src/other.rs"), "other\n").unwrap();
            let this = Self { original, copy, _folder: folder };
            this.patch_to("two").unwrap();
            this
        }

        fn patch_to(&self, line: &str) -> Result<()> {
            let diff = format!("Why.\n\n--- a/src/lib.rs\n+++ b/src/lib.rs\n@@ -1 +1 @@\n-one\n+{line}\n");
            apply(&self.original, &diff, &self.copy)
        }

        fn text(&self, file: &str) -> Option<String> {
            fs::read_to_string(self.copy.join(file)).ok()
        }
    }

    #[test]
    fn the_copy_follows_the_patch() {
        let it = Crate::patched();
        assert_eq!([it.text("src/lib.rs").unwrap(), it.text("src/other.rs").unwrap()], ["two\n", "other\n"]);
        it.patch_to("three").unwrap();
        assert_eq!(it.text("src/lib.rs").unwrap(), "three\n");
        apply(&it.original, "--- /dev/null\n+++ b/src/new.rs\n@@ -0,0 +1 @@\n+new\n", &it.copy).unwrap();
        assert_eq!([it.text("src/lib.rs").unwrap(), it.text("src/new.rs").unwrap()], ["one\n", "new\n"]);
    }

    #[test]
    fn a_stray_edit_is_refused_by_name_and_kept() {
        let edits = [("lib.rs", Some("x")), ("other.rs", Some("x")), ("new.rs", Some("x")), ("other.rs", None)];
        for (name, text) in edits {
            let (it, file) = (Crate::patched(), format!("src/{name}"));
            let path = it.copy.join(&file);
            text.map_or_else(|| files::remove(&path), |text| files::write(&path, text)).unwrap();
            for line in ["two", "three"] {
                let error = it.patch_to(line).unwrap_err().to_string();
                assert!(error.contains(&format!("{name} has an edit")), "{error}");
            }
            assert_eq!(it.text(&file).as_deref(), text);
        }
    }

    #[test]
    fn an_edit_is_accepted_untouched_once_the_patch_has_it() {
        let it = Crate::patched();
        let file = it.copy.join("src/lib.rs");
        fs::write(&file, "three\n").unwrap();
        fs::File::options().write(true).open(&file).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        it.patch_to("three").unwrap();
        assert_eq!(file.metadata().unwrap().modified().unwrap(), std::time::UNIX_EPOCH);
        it.patch_to("four").unwrap();
        assert_eq!(it.text("src/lib.rs").unwrap(), "four\n");
    }
}
