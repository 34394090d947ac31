//! Finding songs in disk images, archives and large folders.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use chipdeck::{LoadOptions, Soundtrack};

use crate::containers::{self, Fat16, Files};
use crate::table::{Row, Table, Target};
use crate::timing::{cpu_time, medians};

/// Makes the benchmark list this path, print its peak memory in KB, and end.
const LISTING_VARIABLE: &str = "CHIPDECK_BENCH_LIST";

const MEGABYTE: u64 = 1 << 20;

pub fn rows(table: &mut Table) {
    if let Some(path) = std::env::var_os(LISTING_VARIABLE) {
        Soundtrack::find(path);
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        print!("{}", status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).unwrap_or(""));
        std::process::exit(0);
    }
    let folder = tempfile::tempdir().unwrap();
    list_disk(table, "Listing an 80 MB disk image, full", || put(folder.path(), "full.hdi", &hard_disk(1100)));
    let zipped = || put(folder.path(), "disk.zip", &containers::zip(&[("game.hdi", &hard_disk(280))]));
    list_disk(table, "Listing an 80 MB disk image, a quarter full, in a ZIP", zipped);
    solid_archive(table, folder.path());
    growth(table, "Listing and loading 3,000 songs in a folder", |name, files| {
        files.iter().for_each(|(file, bytes)| _ = put(&folder.path().join(name), file, bytes));
        folder.path().join(name)
    });
    growth(table, "Listing and loading 3,000 songs in a ZIP", |name, files| {
        put(folder.path(), &format!("{name}.zip"), &containers::zip(files))
    });
}

fn put(folder: &Path, name: &str, bytes: &[u8]) -> PathBuf {
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

fn own(path: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// Twenty songs among `others` files of noise, of 1 KB to 512 KB and 70 KB on average.
fn hard_disk(others: usize) -> Vec<u8> {
    let (mut volume, song) = (Fat16::new(8, 20_480), own("demos/midnight-harbour.m"));
    (0..20).for_each(|number| _ = volume.add(Fat16::ROOT, format!("{number}.M").as_bytes(), 0, &song));
    for number in 0..others {
        let kilobytes = [1, 2, 4, 8, 8, 16, 32, 32, 64, 512][number % 10];
        volume.add(
            Fat16::ROOT,
            format!("{number}.DAT").as_bytes(),
            0,
            &containers::noise(kilobytes << 10, number as u64),
        );
    }
    containers::hdi(&volume.bytes)
}

fn list_disk(table: &mut Table, work: &str, build: impl Fn() -> PathBuf) {
    let time = Row { work, beside: "200 ms", target: Target::ShareUnder(1.0) };
    let memory = Row { work: &format!("{work}: peak memory"), beside: "50 MB", ..time };
    if !table.wants(time) && !table.wants(memory) {
        return;
    }
    let path = build();
    let [ours] = medians(|| [cpu_time(|| assert_eq!(Soundtrack::find(&path).paths().len(), 20))]);
    table.add(time, [ours, Duration::from_millis(200)]);

    // In a process of its own, whose filter selects no row.
    let mut child = Command::new(std::env::current_exe().unwrap());
    let printed = child.args(["--bench", "no such row"]).env(LISTING_VARIABLE, &path).output().unwrap().stdout;
    match String::from_utf8_lossy(&printed).trim().parse::<u64>() {
        Ok(kilobytes) => table.add_bytes(memory, [kilobytes << 10, 50 * MEGABYTE]),
        Err(_) => table.skip(memory, "needs Linux"),
    }
}

fn load_all(soundtrack: &Soundtrack) {
    soundtrack.paths().iter().for_each(|path| _ = soundtrack.open(path, &LoadOptions::default()).unwrap());
}

/// A batch loads each song to plan its outputs, and again to write them.
fn solid_archive(table: &mut Table, folder: &Path) {
    let work = "Listing a solid 7z of 200 songs and loading each twice: unpacked";
    let row = Row { work, beside: "its contents", target: Target::ShareUnder(1.01) };
    if table.wants(row) {
        let (song, names) = (own("demos/copper-comet.psm"), Vec::from_iter((0..200).map(|number| format!("{number}"))));
        let files: Vec<_> = names.iter().map(|name| (&name[..], &song[..])).collect();
        let soundtrack = Soundtrack::find(put(folder, "solid.7z", &containers::solid_7z(&files)));
        (0..2).for_each(|_| load_all(&soundtrack));
        table.add_bytes(row, [chipdeck::internals::unpacked_bytes(&soundtrack), (files.len() * song.len()) as u64]);
    }
}

/// The songs are tiny, and each looks for a companion, so that any cost of the folder's size shows.
fn growth(table: &mut Table, work: &str, build: impl Fn(&str, Files) -> PathBuf) {
    let row = Row { work, beside: "300 songs, ten times", target: Target::ShareUnder(1.2) };
    if !table.wants(row) {
        return;
    }
    let [pmd, bank, wyz, instruments] =
        ["pcm86.m", "sine.p86", "module.mus", "module.mus.asm"].map(|name| own(&format!("tests/songs/{name}")));
    let [many, few] = [3000, 300].map(|songs| {
        let names = |number| ["m", "mus", "mus.asm"].map(|extension| format!("{number}.{extension}"));
        let names: Vec<String> = (0..songs / 2).flat_map(names).collect();
        let files = names.iter().map(String::as_str).zip([&pmd[..], &wyz, &instruments].into_iter().cycle());
        build(&songs.to_string(), &files.chain([("sine.p86", &bank[..])]).collect::<Vec<_>>())
    });
    let time = |path: &Path| cpu_time(|| load_all(&Soundtrack::find(path)));
    table.compare(row, &[()], |()| [time(&many), (0..10).map(|_| time(&few)).sum()]);
}
