//! Sorts a container's members into folders, under names that can lead nowhere else.

use std::collections::HashMap;
use std::path::PathBuf;

use super::listing::{Item, Listing, Target};
use crate::input::container::{self, Container};
use crate::input::{Fault, names, plain_text};

/// What lies deeper goes into the last of these folders.
const MAX_FOLDER_DEPTH: usize = 32;
const MAX_NAME_BYTES: usize = 765;
/// What making a folder counts as, in bytes unpacked.
const WORK_PER_FOLDER: u64 = 4096;

pub struct Tree {
    pub container: Container,
    pub listings: Vec<Listing>,
    /// The file on disk that is the container, or holds it.
    pub outermost: PathBuf,
}

impl Tree {
    pub const ROOT: usize = 0;

    pub fn new(container: Container, outermost: PathBuf) -> Result<Self, Fault> {
        let mut folders: Vec<Vec<Item>> = vec![Vec::new()];
        // DOS tells no letter case apart, so neither did its archivers.
        let mut subfolders = HashMap::<(usize, String), usize>::new();
        for (index, member) in container.members().iter().enumerate() {
            let mut parts: Vec<&str> =
                member.path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
            // macOS adds a file of metadata for each real one, with the same extension.
            if parts.iter().any(|part| *part == "__MACOSX" || part.starts_with("._")) {
                continue;
            }
            let name = harmless(parts.pop().unwrap_or("untitled"));
            let mut folder = Self::ROOT;
            for name in parts.into_iter().take(MAX_FOLDER_DEPTH).map(harmless) {
                let (parent, next) = (folder, folders.len());
                folder = *subfolders.entry((parent, names::comparable(&name))).or_insert(next);
                if folder == next {
                    container::check_count(container.members().len() + next)?;
                    container.allowance().spend(WORK_PER_FOLDER)?;
                    folders[parent].push(Item { name, target: Target::Subfolder(next) });
                    folders.push(Vec::new());
                }
            }
            folders[folder].push(Item { name, target: Target::Member(index) });
        }
        Ok(Self { container, listings: folders.into_iter().map(Listing::new).collect(), outermost })
    }
}

/// One ordinary component of a path on every system: neither `..` nor a drive, and safe to print.
fn harmless(name: &str) -> String {
    let mut name = names::composed(&plain_text(name)).replace(':', "_");
    name.truncate(name.floor_char_boundary(MAX_NAME_BYTES));
    if name.chars().all(|character| character == '.') { "_".repeat(name.len().max(1)) } else { name }
}
