//! The names in one folder, each different from the others, and an index of them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::input::{Fault, names};

#[derive(Clone)]
pub enum Target {
    Disk(PathBuf),
    /// A member of the folder's container.
    Member(usize),
    /// Another listing of the folder's container.
    Subfolder(usize),
}

pub struct Item {
    pub name: String,
    pub target: Target,
}

pub struct Listing {
    items: Vec<Item>,
    by_comparable_name: HashMap<String, Vec<usize>>,
    by_extension: HashMap<String, Vec<usize>>,
}

impl Listing {
    /// Of items with the same name, all but the first get a number.
    pub fn new(mut items: Vec<Item>) -> Self {
        // For each name, the last number that was tried for it.
        let mut taken: HashMap<String, usize> = items.iter().map(|item| (item.name.clone(), 0)).collect();
        for item in &mut items {
            let mut number = taken[&item.name] + 1;
            while number > 1 && taken.contains_key(&numbered(&item.name, number)) {
                number += 1;
            }
            taken.insert(item.name.clone(), number);
            if number > 1 {
                item.name = numbered(&item.name, number);
                taken.insert(item.name.clone(), 1);
            }
        }
        items.sort_by(|a, b| a.name.cmp(&b.name));
        let [mut by_comparable_name, mut by_extension] = [(); 2].map(|()| HashMap::<_, Vec<_>>::new());
        for (index, item) in items.iter().enumerate() {
            by_comparable_name.entry(names::comparable(&item.name)).or_default().push(index);
            by_extension.entry(names::extension(&item.name)).or_default().push(index);
        }
        Self { items, by_comparable_name, by_extension }
    }

    pub fn on_disk(folder: &Path) -> Result<Self, Fault> {
        let listed = std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
        let listed = listed.and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut listed: Vec<_> = listed.map_err(|error| Fault::Unreadable(error.to_string()))?;
        // A name in Unicode stays as it is, even if another decodes to the same.
        listed.sort_by_cached_key(|name| (name.to_str().is_none(), name.clone()));
        let item = |name: std::ffi::OsString| Item {
            name: names::decode_on_disk(&name).into_owned(),
            target: Target::Disk(folder.join(name)),
        };
        Ok(Self::new(listed.into_iter().map(item).collect()))
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// `extension` is in lower case.
    pub fn with_extension(&self, extension: &str) -> impl Iterator<Item = &Item> + use<'_> {
        self.by_extension.get(extension).into_iter().flatten().map(|&index| &self.items[index])
    }

    pub fn find(&self, name: &str) -> impl Iterator<Item = &Item> + use<'_> {
        self.by_comparable_name.get(&names::comparable(name)).into_iter().flatten().map(|&index| &self.items[index])
    }
}

fn numbered(name: &str, number: usize) -> String {
    match name.rsplit_once('.') {
        Some((stem, extension)) => format!("{stem} ({number}).{extension}"),
        None => format!("{name} ({number})"),
    }
}
