//! Whole PSM songs beside libopenmpt and libxmp.

use chipdeck::{LoadOptions, Song, StemsBy};

use crate::libraries::{OpenMpt, Xmp};
use crate::songs::{self, Outputs, one_pass, time_pass};
use crate::table::{Row, Table, Target};

/// From all three games, with four channels and with eight.
const SONGS: [&str; 6] = [
    "jazz_menusng.psm",
    "jazz_industrius.psm",
    "jazz_technoir.psm",
    "omf_menu.psm",
    "omf_end.psm",
    "pinball_song1.psm",
];

const SINC: Row = Row { work: "PSM stereo, sinc", beside: "libopenmpt, 8-tap sinc", target: Target::TimesFaster(3.0) };
const CUBIC: Row = Row { work: "PSM stereo, cubic", beside: "libxmp, cubic", target: Target::TimesFaster(2.0) };
const STEMS: Row =
    Row { work: "PSM, all stems", beside: "libopenmpt, a pass per channel", target: Target::TimesFaster(3.0) };

struct Case {
    bytes: Vec<u8>,
    sinc: Song,
    cubic: Song,
}

pub fn rows(table: &mut Table) {
    let cases = cases();
    let openmpt = OpenMpt::load();
    match &openmpt {
        Some(peer) => table
            .compare(SINC, &cases, |case| [time_pass(&case.sinc, Outputs::Stereo), peer.time_pass(&case.bytes, None)]),
        None => table.skip(SINC, "libopenmpt is not installed"),
    }
    match Xmp::load() {
        Some(peer) => table.compare(CUBIC, &cases, |case| {
            [time_pass(&case.cubic, Outputs::Stereo), peer.time_frames(&case.bytes, one_pass(&case.cubic).frames())]
        }),
        None => table.skip(CUBIC, "libxmp is not installed"),
    }
    match &openmpt {
        Some(peer) => table.compare(STEMS, &cases, |case| {
            let channels = 0..case.sinc.stem_names(StemsBy::Channel).len();
            let passes = channels.map(|channel| peer.time_pass(&case.bytes, Some(channel)));
            [time_pass(&case.sinc, Outputs::AllStems), passes.sum()]
        }),
        None => table.skip(STEMS, "libopenmpt is not installed"),
    }
}

fn cases() -> Vec<Case> {
    let case = |path| {
        let load = |interpolation| Song::open(path, &LoadOptions::default().set("interpolation", interpolation));
        Case { sinc: load("sinc").unwrap(), cubic: load("cubic").unwrap(), bytes: std::fs::read(path).unwrap() }
    };
    songs::paths("psm", &SONGS, "copper-comet.psm").iter().map(case).collect()
}
