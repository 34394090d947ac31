//! What the fuzz targets for containers do with their input.

use std::path::{Component, Path};

use crate::input::container::{Layout, START_BYTES};
use crate::input::{Folder, Folders};

/// More would slow the fuzzer without reaching more code.
const MOST_ENTRIES: usize = 200;
const MOST_READ_BYTES: usize = 256 << 10;

/// Two cylinders of a THD, the one image that cannot be cut just anywhere.
const SEED_BYTES: usize = 256 + 2 * 67_584;

/// Lists a container and reads its members, to any depth. Returns false for one that is another target's.
pub fn container(target: &str, bytes: &[u8]) -> bool {
    let Some(layout) = layout(bytes) else { return true };
    let folders = Folders::default();
    let is_own = target_for(layout) == target;
    if is_own && let Ok(root) = folders.in_memory(bytes, layout) {
        visit(&folders, &root, &mut { MOST_ENTRIES });
    }
    is_own
}

/// The target that this file is a seed for, with the seed. Of a large image, the start is enough.
pub fn seeds(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let Some(whole) = layout(bytes) else { return Vec::new() };
    let cut = bytes[..bytes.len().min(SEED_BYTES)].to_vec();
    let as_thd = [&[2, 0], cut.get(2..).unwrap_or_default()].concat();
    let seed = [cut, as_thd].into_iter().find(|seed| layout(seed) == Some(whole));
    vec![(target_for(whole).into(), seed.unwrap_or_else(|| bytes.to_vec()))]
}

fn layout(bytes: &[u8]) -> Option<Layout> {
    let start = |limit: usize| &bytes[..bytes.len().min(limit)];
    Layout::of(start(START_BYTES), bytes.len() as u64, |limit| Some(start(limit).to_vec()))
}

fn target_for(layout: Layout) -> &'static str {
    match layout {
        Layout::Disk(_) => "disk",
        Layout::Touhou => "touhou",
        Layout::Zip | Layout::Lzh(_) | Layout::SevenZip(_) | Layout::Rar => "archive",
    }
}

fn visit(folders: &Folders, folder: &Folder, entries_left: &mut usize) {
    for entry in folder.entries().expect("a container that opens can be listed") {
        let Some(left) = entries_left.checked_sub(1) else { return };
        *entries_left = left;
        let parts: Vec<Component> = Path::new(entry.name()).components().collect();
        assert!(matches!(parts[..], [Component::Normal(_)]) && !entry.name().contains(['\\', ':', '\x1b']));
        assert_eq!(folder.find(entry.name()).filter(|found| found.name() == entry.name()).count(), 1);
        let inner = folders.plain(&entry).or_else(|| {
            let start = entry.start(MOST_READ_BYTES).ok()?;
            folders.container(&entry, Layout::of(&start, entry.size(), |_| None)?).ok()
        });
        inner.iter().for_each(|inner| visit(folders, inner, entries_left));
    }
}
