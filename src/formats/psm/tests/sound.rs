//! The machine, the live voice and the events.

use super::files::{Chunked, NOTE, Sample, chunk, rows};
use super::{events, first_seconds, load, render};
use crate::playback::{ChannelEvent, Event, Machine, Shape, StemMap, Stems, Transpose};
use crate::song::{LoadOptions, Song, StemsBy};
use crate::sound::spectrum::Spectrum;
use crate::sound::{MAX_FRAMES, pieces};

const RATE: u32 = 48_000;
const DEMO: &[u8] = include_bytes!("../../../../demos/copper-comet.psm");
const HELD: &[u8] = include_bytes!("../../../../tests/songs/held.psm");
const TONE: &[u8] = include_bytes!("../../../../tests/songs/tone.psm");

/// A machine and the buffer that it renders into.
struct Rig {
    machine: Box<dyn Machine>,
    stems: Stems,
}

impl Rig {
    fn new(song: &Song, map: StemMap) -> Self {
        Self { machine: song.format().machine(0, RATE), stems: Stems::new(map) }
    }

    fn by_channel(song: &Song) -> Self {
        Self::new(song, StemMap::by_channel(song.metadata()))
    }

    fn tick(&mut self) {
        self.machine.tick(&mut |_| {});
    }

    /// The left sides of the first stems, frame by frame.
    fn render(&mut self, pieces: impl IntoIterator<Item = usize>) -> Vec<[f32; 8]> {
        let mut out = Vec::new();
        for frames in pieces {
            self.stems.begin(frames);
            self.machine.render(frames, &mut self.stems);
            let sides: [Vec<f32>; 8] = std::array::from_fn(|stem| match self.stems.finish(stem) {
                (Shape::Silent, _) => vec![0.0; frames],
                (_, [left, _]) => left.to_vec(),
            });
            out.extend((0..frames).map(|frame| sides.each_ref().map(|side| side[frame])));
        }
        out
    }
}

fn assert_pitch(samples: &[f32], hz: f64) {
    let found = Spectrum::new(samples, RATE.into()).strongest_hz();
    assert!((1200.0 * (found / hz).log2()).abs() < 1.0, "{found} Hz, not {hz}");
}

#[test]
fn cutting_skipping_and_restoring_change_no_sample() {
    for song in [DEMO, HELD].map(load) {
        let [mut whole, mut cut, mut skipping, mut restored] = [(); 4].map(|()| Rig::by_channel(&song));
        for tick in 0..900 {
            let frames = [MAX_FRAMES, 0, 40, 331, 7][tick % 5];
            [&mut whole, &mut cut, &mut skipping].into_iter().for_each(Rig::tick);
            restored.machine.restore(&whole.machine.save());
            let expected = whole.render([frames]);
            assert!(cut.render([frames / 3, frames - frames / 3]) == expected, "tick {tick}");
            assert!(restored.render([frames]) == expected, "tick {tick}");
            skipping.machine.advance(frames / 2);
            assert!(skipping.render([frames - frames / 2]) == expected[frames / 2..], "tick {tick}");
        }
    }
}

#[test]
fn transposing_moves_a_held_note() {
    let mut rig = Rig::by_channel(&load(TONE));
    for (semitones, hz) in [(0, 440.0), (12, 880.0), (-5, 329.628)] {
        rig.machine.set_transpose(&Transpose::of_all(semitones));
        rig.tick();
        assert_pitch(&rig.render(pieces(8192)).iter().map(|stems| stems[0]).collect::<Vec<_>>(), hz);
    }
}

#[test]
fn a_replaced_note_fades_out_on_its_own_stem() {
    let mut file = Chunked::of(rows(&[NOTE, &[0xC0, 0, 0x40, 1]]));
    file.samples.push(file.samples[0].clone());
    let song = load(&file.bytes());
    let mut rig = Rig::new(&song, song.stems(StemsBy::Instrument).map.clone());
    for _ in 0..4 {
        rig.tick();
        rig.render([10]);
    }
    rig.tick();
    let out = rig.render([200]);
    assert!(out[0][0].abs() > 0.01 && out[0][1] > 0.05, "both notes sound on the first frame");
    assert!(out[100..].iter().all(|stems| stems[0] == 0.0));
}

#[test]
fn pans_follow_the_original_mixer() {
    let right_over_left = |file: Chunked, surround| {
        let song = Song::from_bytes("pan.psm", &file.bytes(), &LoadOptions::default().set("surround", surround));
        let [left, right] = render(&song.unwrap(), first_seconds(0.01));
        right[0] / left[0]
    };
    let panned =
        |pan: u8, kind: u8| Chunked::of(rows(&[NOTE])).playing(&[&[0x0D, 0, pan, kind], &b"\x01P0  "[..]].concat());
    assert_eq!(right_over_left(panned(0xC1, 0), "stored"), 0.5);
    assert_eq!(right_over_left(panned(65, 0), "stored"), 2.0);
    assert_eq!(right_over_left(panned(65, 4), "stored"), 1.0);
    assert_eq!(right_over_left(panned(0, 2), "stored"), -1.0);
    assert_eq!(right_over_left(panned(0, 2), "centre"), 1.0);
    let sinaria =
        Chunked { song_chunks: chunk(b"PPAN", &[0, 65, 2, 0]), ..Chunked::sinaria(rows(&[&[0xC0, 0, 25, 0]])) };
    assert_eq!(right_over_left(sinaria, "stored"), 2.0);
}

#[test]
fn a_live_voice_plays_the_key_and_ends_on_release() {
    let mut voice = load(TONE).format().voice(RATE);
    voice.start(0, 57.0, 1.0);
    let mut out = vec![0.0; 8192];
    assert!(out.chunks_mut(MAX_FRAMES).all(|block| voice.render(block)));
    assert_pitch(&out, 220.0);
    voice.release();
    assert!(out.chunks_mut(MAX_FRAMES).any(|block| !voice.render(block)));
}

#[test]
fn a_note_ends_when_its_sample_runs_out() {
    // 400 frames at 8448 Hz last between two and three ticks of 20 ms.
    let samples = vec![Sample { name: "", data: vec![9; 400], loops: false }];
    let events = events(&load(&Chunked { samples, ..Chunked::of(rows(&[NOTE])) }.bytes()));
    assert_eq!(events[1..], [vec![], vec![], vec![Event::Channel(0, ChannelEvent::NoteOff)]]);
}

#[test]
fn chasing_gives_the_pans_and_the_held_notes() {
    let mut driver = load(HELD).format().driver(0);
    for _ in 0..30 {
        driver.tick(&mut |_| {});
    }
    let (mut pans, mut levels) = (Vec::new(), Vec::new());
    driver.chase(&mut |event| match event {
        Event::Channel(_, ChannelEvent::Pan(pan)) => pans.push((pan * 127.0).round()),
        Event::Channel(_, ChannelEvent::NoteOn { level, .. }) => levels.push((level * 127.0).round()),
        other => panic!("{other:?}"),
    });
    assert_eq!(pans, [0.0, -80.0, 80.0, 0.0]);
    // The second channel has swelled from 8 by 1 on each of 25 later ticks.
    assert_eq!(levels, [127.0, 33.0, 80.0]);
}

#[test]
fn a_looping_sample_dies_away_when_the_song_ends() {
    let [left, _] = render(&load(&Chunked::of(rows(&[NOTE])).playing(b"\x01P0  ").bytes()), Default::default());
    let seconds = left.len() as f64 / f64::from(RATE);
    assert!((0.13..0.2).contains(&seconds), "six ticks and a short fade, not {seconds} s");
}
