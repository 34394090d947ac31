//! The bare FM chips beside ymfm. Each side mixes the channels down at the chip's own rate.

use std::convert::Infallible;
use std::hint::black_box;
use std::time::Duration;

use chipdeck::internals::{Kit, MAX_FRAMES, Memory, Opl2, Opm, Script, Scripted, Timing, Ym2608};
use flate2::read::GzDecoder;

use crate::songs;
use crate::table::{Row, Table, Target};
use crate::timing::cpu_time;
use crate::ymfm::{self, ChipType};

const fn row(work: &'static str, beside: &'static str, times: f64) -> Row<'static> {
    Row { work, beside, target: Target::TimesFaster(times) }
}

type Peer = (ChipType, &'static str);

/// ymfm cannot leave out the SSG, which our side does not run. Its YM3438 is the same FM engine without one.
const YM2608: Peer = (ChipType::Ym2608, "ymfm's YM2608, SSG included");
const YM3438: Peer = (ChipType::Ym3438, "ymfm's YM3438, FM alone");

/// The work, its script and block size, the peer and the target.
const YM2608_ROWS: [(&str, &str, usize, Peer, f64); 4] = [
    ("YM2608 FM core", "bench.txt.gz", MAX_FRAMES, YM2608, 8.0),
    ("YM2608 FM core, LFO", "bench_lfo.txt.gz", MAX_FRAMES, YM2608, 8.0),
    ("YM2608 FM core, LFO", "bench_lfo.txt.gz", MAX_FRAMES, YM3438, 4.0),
    ("YM2608 FM core, LFO, 64-frame blocks", "bench_lfo.txt.gz", 64, YM2608, 4.0),
];
const YM2151_ROW: Row = row("YM2151 FM core, LFO", "ymfm's YM2151", 4.0);
const YM3812_ROW: Row = row("YM3812 FM core, LFO, drums", "ymfm's YM3812", 4.0);

pub fn rows(table: &mut Table) {
    let kit = Kit::synthesised();
    for (work, name, block, (peer, beside), times) in YM2608_ROWS {
        let chip = || (Ym2608::new(Timing::HARDWARE), Memory { kit: &kit, adpcm: &[] });
        table.compare(row(work, beside, times), &[corpus_script(name).unwrap_or_else(ym2608_music)], |script| {
            [time_script(script, chip(), block), ymfm::time_script(peer, script)]
        });
    }
    table.compare(YM2151_ROW, &[ym2151_music()], |script| {
        [time_script(script, Opm::new(Timing::HARDWARE), MAX_FRAMES), ymfm::time_script(ChipType::Ym2151, script)]
    });
    table.compare(YM3812_ROW, &[ym3812_music()], |script| {
        [time_script(script, Opl2::new(Timing::HARDWARE), MAX_FRAMES), ymfm::time_script(ChipType::Ym3812, script)]
    });
}

fn time_script(script: &Script, mut chip: impl Scripted, block: usize) -> Duration {
    cpu_time(|| {
        script.play::<Infallible>(&mut chip, block, |mix| {
            black_box(mix);
            Ok(())
        })
    })
}

fn corpus_script(name: &str) -> Option<Script> {
    let file = std::fs::File::open(songs::corpus("opna")?.join(name)).unwrap();
    Some(Script::parse(&std::io::read_to_string(GzDecoder::new(file)).unwrap()).unwrap())
}

/// Half a minute in which every channel sounds and bends on every tick. `play` takes the channel, a number that
/// stands for the pitch, and whether the key is down.
fn music(
    setup: impl Iterator<Item = (u16, u8)>,
    channels: u16,
    play: impl Fn(u16, u8, bool) -> [(u16, u8); 3],
) -> Script {
    const TICKS: u16 = 3000;
    const TICK_SAMPLES: usize = 554;
    let mut script = Script::default();
    setup.for_each(|(register, value)| script.write(register, value));
    for tick in 0..TICKS {
        for channel in 0..channels {
            let note_ticks = 12 + 3 * channel;
            let pitch = tick / note_ticks * (17 + channel) + tick % 4;
            for (register, value) in play(channel, pitch as u8, tick % note_ticks < note_ticks - 2) {
                script.write(register, value);
            }
        }
        script.run_until(script.samples() + TICK_SAMPLES);
    }
    script
}

/// Gives each of `count` operators in rows of `row_size` registers its own variant of a sound. `fields` holds each
/// row's value and the bits of it that vary.
fn operators(first: u16, row_size: u16, count: u16, fields: &[(u8, u8)]) -> impl Iterator<Item = (u16, u8)> {
    (0..).zip(fields).flat_map(move |(row, &(value, varied))| {
        (0..count).map(move |operator| (first + row * row_size + operator, value | (operator * 5 / 3) as u8 & varied))
    })
}

const FOUR_OPERATOR_SOUND: [(u8, u8); 6] =
    [(0x01, 0x32), (0x10, 0x0f), (0x58, 0x07), (0x88, 0x07), (0x02, 0x05), (0x26, 0x11)];

/// Stands in for the corpus's scripts.
fn ym2608_music() -> Script {
    let base = |channel: u16| channel / 3 * 0x100 + channel % 3;
    let sounds = [0x30, 0x130].into_iter().flat_map(|first| operators(first, 0x10, 16, &FOUR_OPERATOR_SOUND));
    let wiring =
        (0..6).flat_map(|channel| [(0xb0 + base(channel), 0x30 + channel as u8), (0xb4 + base(channel), 0xd3)]);
    music([(0x29, 0x80), (0x22, 0x09)].into_iter().chain(sounds).chain(wiring), 6, |channel, pitch, is_down| {
        let keys = if is_down { 0xf0 } else { 0 } | (channel + channel / 3) as u8;
        [(0xa4 + base(channel), 0x23), (0xa0 + base(channel), pitch), (0x28, keys)]
    })
}

fn ym2151_music() -> Script {
    let lfo = [(0x18, 0xc8), (0x19, 0x20), (0x19, 0xa0), (0x1b, 2)];
    let wiring = (0..8).flat_map(|channel| [(0x20 + channel, 0xf0 + channel as u8), (0x38 + channel, 0x41)]);
    music(operators(0x40, 0x20, 32, &FOUR_OPERATOR_SOUND).chain(lfo).chain(wiring), 8, |channel, pitch, is_down| {
        [
            (0x28 + channel, 0x30 + pitch / 8),
            (0x30 + channel, pitch << 5),
            (0x08, if is_down { 0x78 } else { 0 } | channel as u8),
        ]
    })
}

fn ym3812_music() -> Script {
    let sounds = operators(0x20, 0x20, 0x16, &[(0xe1, 0x02), (0x08, 0x0f), (0xc2, 0x31), (0x25, 0x13)]);
    let wiring = (0..9).map(|channel| (0xc0 + channel, 0x0c + channel as u8 % 2));
    music(sounds.chain(wiring), 9, |channel, pitch, is_down| {
        let key = if is_down && channel < 6 { 0x20 } else { 0 };
        let drums = if channel == 8 { (0xbd, if is_down { 0xff } else { 0xe0 }) } else { (0x01, 0x20) };
        [(0xa0 + channel, pitch), (0xb0 + channel, 0x11 | key), drums]
    })
}
