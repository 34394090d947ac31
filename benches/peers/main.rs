//! Chipdeck beside other players, in one table from one run: `cargo xtask bench [FILTER...]`.
//!
//! A filter selects the rows whose work contains it, in any letter case. Each group of rows has a file of its own.

mod arranging;
mod chips;
#[path = "../../tests/common/containers.rs"]
mod containers;
#[cfg(feature = "plugin")]
mod editor;
mod folders;
mod libraries;
#[cfg(all(feature = "plugin", feature = "cli"))]
mod plugin;
mod pmd;
mod projects;
mod psm;
mod readiness;
mod seeking;
mod songs;
mod table;
mod timing;
mod trackers;
mod wyz;
mod ymfm;

use table::Table;

/// Each adds its rows, in the order of the table.
const GROUPS: &[fn(&mut Table)] = &[
    psm::rows,
    trackers::rows,
    chips::rows,
    pmd::rows,
    wyz::rows,
    seeking::rows,
    arranging::rows,
    readiness::rows,
    folders::rows,
    projects::rows,
    #[cfg(all(feature = "plugin", feature = "cli"))]
    plugin::rows,
    #[cfg(feature = "plugin")]
    editor::rows,
];

fn main() {
    // Cargo passes `--bench`, and leaves it out when it only wants to see that the target runs.
    let (flags, filters): (Vec<_>, _) = std::env::args().skip(1).partition(|argument| argument.starts_with('-'));
    if flags.iter().any(|flag| flag == "--bench") {
        let mut table = Table::new(filters);
        GROUPS.iter().for_each(|add_rows| add_rows(&mut table));
        print!("{table}");
    }
}
