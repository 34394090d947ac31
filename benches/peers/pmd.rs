//! Whole PMD songs beside ymfm's bare YM2608 on the same writes.

use chipdeck::internals::{Script, trace};
use chipdeck::{LoadOptions, Song};

use crate::songs::{self, Outputs, time_pass};
use crate::table::{Row, Table, Target};
use crate::ymfm::{ChipType, time_script};

/// From three FM channels with SSG to all six with drums.
const SONGS: [&str; 5] = ["kaja/SAM3.M", "kaja/UKE11.M2", "homebrew/LOFI.M2", "touhou/TH3_OP.M", "touhou/TH5_ST00.M2"];

const PEER: &str = "ymfm's bare YM2608";
const STEREO: Row = Row { work: "PMD stereo, resampled", beside: PEER, target: Target::TimesFaster(5.0) };
const STEMS: Row = Row { work: "PMD, all stems", beside: PEER, target: Target::TimesFaster(3.0) };

const TIMER_B: u16 = 0x26;

pub fn rows(table: &mut Table) {
    if !table.wants(STEREO) && !table.wants(STEMS) {
        return;
    }
    let paths = songs::paths("pmd", &SONGS, "midnight-harbour.m");
    let songs = paths.iter().map(|path| Song::open(path, &LoadOptions::default()).unwrap());
    let cases: Vec<_> = songs.map(|song| (script(&song), song)).collect();
    for (row, outputs) in [(STEREO, Outputs::Stereo), (STEMS, Outputs::AllStems)] {
        table.compare(row, &cases, |(script, song)| [time_pass(song, outputs), time_script(ChipType::Ym2608, script)]);
    }
}

/// The writes of one pass, each at the start of its tick.
fn script(song: &Song) -> Script {
    let trace = trace(song, song.subsongs()[0].ticks - 1);
    let (mut script, mut timer_b) = (Script::default(), 256);
    for line in trace.lines().filter(|line| !line.starts_with('#')) {
        let next_tick = script.samples() + 16 * (256 - timer_b);
        for (register, value) in line.split(' ').filter_map(|write| write.split_once('=')) {
            let (register, value) =
                (u16::from_str_radix(register, 16).unwrap(), u8::from_str_radix(value, 16).unwrap());
            script.write(register, value);
            if register == TIMER_B {
                timer_b = value.into();
            }
        }
        script.run_until(next_tick);
    }
    script
}
