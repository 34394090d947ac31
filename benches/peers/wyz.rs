//! Whole WYZ songs beside ymfm's bare YM2149 on the same register writes.

use std::hint::black_box;
use std::time::Duration;

use chipdeck::{LoadOptions, Song};
use ymfm_sys::ffi::{self, ChipType};

use crate::songs::{self, Outputs, time_pass};
use crate::table::{Row, Table, Target};
use crate::timing::cpu_time;

/// For the Spectrum and the MSX, of every version, with envelope basses and with drums.
const SONGS: [&str; 6] = [
    "genesis/parasol.mus",
    "goku-mal/05_FASE2.mus",
    "maritrini/03-level3.mus",
    "maryjane/maryjane2.mus",
    "nayade/Nayade_song01.mus",
    "wyztracker/megalovania.wyz",
];

const STEMS: Row =
    Row { work: "Whole WYZ song, all stems", beside: "ymfm's bare YM2149", target: Target::TimesFaster(5.0) };

/// ymfm makes a sample of three channels for each tick of the chip, which is an eighth of its clock.
const CLOCK_HZ: u32 = 1_773_400;
const OUTPUTS_PER_FRAME: usize = 3 * (CLOCK_HZ as usize / 8 / 50);

const ADDRESS_PORT: u32 = 0;
const DATA_PORT: u32 = 2;

/// The registers and values of one frame.
type Writes = Vec<[u8; 2]>;

pub fn rows(table: &mut Table) {
    if !table.wants(STEMS) {
        return;
    }
    let case = |path| {
        let song = Song::open(path, &LoadOptions::default().set("clock", "spectrum")).unwrap();
        (frames(&song), song)
    };
    let cases: Vec<_> = songs::paths("wyz", &SONGS, "lantern-run.wyz").iter().map(case).collect();
    table.compare(STEMS, &cases, |(frames, song)| [time_pass(song, Outputs::AllStems), time_ymfm(frames)]);
}

fn frames(song: &Song) -> Vec<Writes> {
    let byte = |hex| u8::from_str_radix(hex, 16).unwrap();
    let trace = chipdeck::internals::trace(song, song.subsongs()[0].ticks - 1);
    let writes = trace.lines().skip(1).map(|line| line.split(' ').filter_map(|word| word.split_once('=')));
    writes.map(|writes| writes.map(|(register, value)| [byte(register), byte(value)]).collect()).collect()
}

fn time_ymfm(frames: &[Writes]) -> Duration {
    let mut chip = ffi::create_chip(ChipType::Ym2149, CLOCK_HZ);
    chip.pin_mut().reset();
    let mut outputs = vec![0; OUTPUTS_PER_FRAME];
    cpu_time(|| {
        for writes in frames {
            for &[register, value] in writes {
                chip.pin_mut().write(ADDRESS_PORT, register);
                chip.pin_mut().write(DATA_PORT, value);
            }
            chip.pin_mut().generate(&mut outputs);
            black_box(&outputs);
        }
    })
}
