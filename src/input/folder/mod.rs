//! One notion of a folder, for those on disk and those in containers.
//!
//! A path goes through a container as through any folder: `GAME.ZIP/DISK.HDI/OP.M`.

mod cache;
mod entry;
mod listing;
mod tree;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use cache::Folders;
pub use entry::Entry;

use self::listing::{Item, Listing};
use self::tree::Tree;
use super::Fault;

/// Clones share the listing, which is made once, when it is first needed.
#[derive(Clone)]
pub struct Folder {
    /// In Unicode, whatever the names are on disk. Opening it gives this folder again.
    path: PathBuf,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Disk(Arc<(PathBuf, OnceLock<Result<Listing, Fault>>)>),
    /// This listing of the tree.
    Inside(Arc<Tree>, usize),
}

impl Folder {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// In the order of their names.
    pub fn entries(&self) -> Result<impl Iterator<Item = Entry> + use<>, Fault> {
        let (folder, count) = (self.clone(), self.listing()?.items().len());
        Ok((0..count).filter_map(move |index| Some(folder.entry(&folder.listing().ok()?.items()[index]))))
    }

    /// `extension` is in lower case. A folder that cannot be listed has no names.
    pub fn names_with_extension(&self, extension: &str) -> impl Iterator<Item = &str> {
        self.listing().into_iter().flat_map(move |listing| listing.with_extension(extension)).map(|item| &*item.name)
    }

    /// The entries of this name, in any letter case and composition.
    pub fn find(&self, name: &str) -> impl Iterator<Item = Entry> {
        self.listing().into_iter().flat_map(move |listing| listing.find(name)).map(|item| self.entry(item))
    }

    /// What the user should know of a container that this folder is the root of.
    pub fn remarks(&self) -> &[Fault] {
        match &self.place {
            Place::Inside(tree, Tree::ROOT) => tree.container.remarks(),
            _ => &[],
        }
    }

    fn entry(&self, item: &Item) -> Entry {
        Entry::new(self.path.join(&item.name), item.name.clone(), self.clone(), item.target.clone())
    }

    fn listing(&self) -> Result<&Listing, Fault> {
        match &self.place {
            Place::Disk(disk) => disk.1.get_or_init(|| Listing::on_disk(&disk.0)).as_ref().map_err(Fault::clone),
            Place::Inside(tree, index) => Ok(&tree.listings[*index]),
        }
    }
}
