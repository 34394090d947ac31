//! The songs that are measured, and our side of a whole-song row.

use std::convert::Infallible;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Duration;

use chipdeck::{Render, RenderOptions, Song};

use crate::table::{Row, Table, Target};
use crate::timing::cpu_time;

pub const RATE: u32 = 48_000;

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder of the reference corpus, if there is one.
pub fn corpus(folder: &str) -> Option<PathBuf> {
    let beside_checkout = || Path::new(CHECKOUT).join("../shared/corpus");
    let root = std::env::var_os("CHIPDECK_CORPUS").map_or_else(beside_checkout, PathBuf::from);
    Some(root.join(folder)).filter(|folder| folder.is_dir())
}

/// These files of a corpus folder or, without the corpus, this file of `demos/`.
pub fn paths(folder: &str, names: &[&str], demo: &str) -> Vec<PathBuf> {
    let Some(folder) = corpus(folder) else {
        eprintln!("no corpus (set CHIPDECK_CORPUS): measuring demos/{demo}");
        return vec![Path::new(CHECKOUT).join("demos").join(demo)];
    };
    names.iter().map(|name| folder.join(name)).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outputs {
    Stereo,
    /// The mix and every stem.
    AllStems,
}

/// One pass at the song's own tempo.
pub fn one_pass(song: &Song) -> Render {
    let mut options = RenderOptions::default();
    (options.rate, options.tail) = (RATE, Some(0.0));
    Render::new(song, &options)
}

/// The time that it takes to render a pass and hand over its blocks.
pub fn time_pass(song: &Song, outputs: Outputs) -> Duration {
    let render = one_pass(song);
    let stems = if outputs == Outputs::AllStems { chipdeck::internals::MAX_STEMS } else { 0 };
    cpu_time(|| {
        render.run::<Infallible>(|block| {
            black_box(block.mix());
            for stem in 0..stems {
                black_box(block.stem(stem));
            }
            Ok(())
        })
    })
}

/// A format's name, its corpus folder, its largest and its busiest songs there, and its demo.
pub const FORMATS: [(&str, &str, &[&str], &str); 5] = [
    ("PSM", "psm", &["jazz_bloxonius.psm", "omf_end.psm"], "copper-comet.psm"),
    (
        "trackers",
        "trackers",
        &["jazz2_jj2boss1.it", "jazz2_castle.it", "pingus_gd-matth.it", "scene_jeff93.it", "scene_popcorn.s3m"],
        "glass-orchard.it",
    ),
    (
        "PMD",
        "pmd",
        &["misc/PAT1_P.M2", "touhou/TH4_ST05B.M86", "touhou/TH5_ST00.M2", "homebrew/FARSIDE.M2"],
        "midnight-harbour.m",
    ),
    (
        "WYZ",
        "wyz",
        &["wyztracker/shampoo.wyz", "wyztracker/external.wyz", "wyztracker/megalovania.wyz"],
        "lantern-run.wyz",
    ),
    ("Notator", "son", &["ALEXA'S.SON", "DEADNITE.SON"], "night-ferry.son"),
];

/// Adds a row for each format: the worst of its demanding songs, as a share of a deadline.
pub fn worst_of_each_format(
    table: &mut Table,
    work: &str,
    (beside, deadline, share): (&str, Duration, f64),
    measure: fn(&Path) -> Duration,
) {
    for (format, folder, names, demo) in FORMATS {
        let row = Row { work: &format!("{work}: {format}"), beside, target: Target::ShareUnder(share) };
        if table.wants(row) {
            table.add(
                row,
                [paths(folder, names, demo).iter().map(|path| measure(path)).max().unwrap_or_default(), deadline],
            );
        }
    }
}
