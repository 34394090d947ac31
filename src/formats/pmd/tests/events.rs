//! Events and instruments, against a reading of the original drivers' traces that shares nothing with the driver.

use std::collections::{BTreeMap, BTreeSet};

use super::corpus::{reference_trace, songs};
use super::*;
use crate::playback::{ChannelEvent, InstrumentData};
use crate::sound::fm::FmPatch;

/// A chip as a trace leaves it, and the channels that the latest tick started.
struct Traced {
    is_ibm: bool,
    registers: [u8; 0x200],
    keys: [u8; 6],
    ppz_pitches: [u32; 8],
    started: BTreeSet<u8>,
}

impl Traced {
    fn read_line(&mut self, line: &str) {
        let words: Vec<&str> = line.split(' ').collect();
        let number = |text: &str| u32::from_str_radix(text, 16).unwrap();
        match words[..] {
            ["#", _, "ppz8", channel, "pitch", pitch] => self.ppz_pitches[number(channel) as usize] = number(pitch),
            ["#", _, "ppz8", channel, "play", ..] => self.started.extend([17 + number(channel) as u8]),
            ["#", ..] => {}
            _ => {
                for (register, value) in words.iter().filter_map(|word| word.split_once('=')) {
                    self.write(number(register) as usize, number(value) as u8);
                }
            }
        }
    }

    fn write(&mut self, register: usize, value: u8) {
        let old = std::mem::replace(&mut self.registers[register], value);
        match (self.is_ibm, register) {
            (true, 0xb0..=0xb8) if value & !old & 0x20 != 0 => self.started.extend([register as u8 - 0xb0]),
            (false, 0x28) => {
                let channel = (value & 3) + 3 * (value >> 2 & 1);
                if std::mem::replace(&mut self.keys[usize::from(channel)], value >> 4) == 0 && value >> 4 != 0 {
                    self.started.insert(channel);
                }
            }
            (false, 0x10) if value < 0x80 => {
                self.started.extend((0..6).filter(|bit| value >> bit & 1 != 0).map(|bit| 10 + bit))
            }
            (false, 0x101) if value >= 0x40 => self.started.extend([16]),
            _ => {}
        }
    }

    fn key(&self, channel: u8) -> Option<f64> {
        let word = |low: usize, high: usize| u32::from(u16::from_le_bytes([self.registers[low], self.registers[high]]));
        let key_of = |hz: f64| 69.0 + 12.0 * (hz / 440.0).log2();
        let at = usize::from(channel);
        Some(match (self.is_ibm, channel) {
            (true, 0..=8) => {
                let pitch = word(0xa0 + at, 0xb0 + at);
                key_of(f64::from((pitch & 0x3ff) << (pitch >> 10 & 7)) * 49_715.9 / 1_048_576.0)
            }
            (false, 0..=5) => {
                let low = 0xa0 + at % 3 + at / 3 * 0x100;
                let pitch = word(low, low + 4);
                key_of(f64::from((pitch & 0x7ff) << (pitch >> 11)) * 55_466.67 / 2_097_152.0)
            }
            (false, 6..=7) => key_of(124_800.0 / f64::from(word(2 * (at - 6), 2 * (at - 6) + 1).max(1))),
            (false, 16) => 67.0 + 12.0 * (f64::from(word(0x109, 0x10a)) / 65_536.0 * 55_466.67 / 16_000.0).log2(),
            (false, 17..=24) => 60.0 + 12.0 * (f64::from(self.ppz_pitches[at - 17]) / 32_768.0).log2(),
            _ => return None,
        })
    }

    /// Levels and feedback are left out, since songs change them.
    fn assert_holds(&self, channel: usize, patch: &FmPatch, what: &str) {
        let base = channel % 3 + channel / 3 * 0x100;
        assert_eq!(self.registers[base + 0xb0] & 7, patch.algorithm, "{what}");
        for (operator, offset) in patch.operators.iter().zip([0, 8, 4, 12]) {
            let register = |group: usize, mask: u8| self.registers[base + group + offset] & mask;
            assert_eq!(register(0x30, 0x7f), operator.detune << 4 | operator.multiple, "{what}");
            assert_eq!(register(0x50, 0xdf), operator.key_scale << 6 | operator.attack_rate, "{what}");
            assert_eq!(register(0x60, 0x9f), u8::from(operator.tremolo) << 7 | operator.decay_rate, "{what}");
            assert_eq!(register(0x70, 0x1f), operator.sustain_rate, "{what}");
            assert_eq!(register(0x80, 0xff), operator.sustain_level << 4 | operator.release_rate, "{what}");
        }
    }
}

/// Compares the first pass, or 3,000 ticks of it. FM3 is left out once its operators go separate ways.
fn assert_events_follow_trace(path: &Path, song: &Song, is_ibm: bool) {
    let mut traced =
        Traced { is_ibm, registers: [0; 0x200], keys: [0; 6], ppz_pitches: [0; 8], started: BTreeSet::new() };
    let text = reference_trace(path);
    let tick_of = |line: &str| line.trim_start_matches("# ").split(' ').next().unwrap().parse::<i64>().unwrap();
    let mut lines = text.lines().peekable();
    let (mut held, mut checked_voices, mut fm3_is_split) = (BTreeMap::new(), BTreeSet::new(), false);
    let checks_voices = path.components().any(|folder| folder.as_os_str() == "homebrew");
    for (events, tick) in events(song, song.timelines()[0].ticks.min(3000)).zip(0..) {
        traced.started.clear();
        std::iter::from_fn(|| lines.next_if(|line| tick_of(line) <= tick)).for_each(|line| traced.read_line(line));
        fm3_is_split |= !is_ibm && traced.registers[0x27] & 0x40 != 0;
        let is_compared = |channel: &u8| !(fm3_is_split && (*channel == 2 || *channel >= 25));
        let what = format!("{}, tick {tick}", path.display());
        let mut started = BTreeSet::new();
        for event in events {
            match event {
                Event::Channel(channel, ChannelEvent::NoteOn { pitch, instrument, .. }) => {
                    started.insert(channel);
                    held.insert(channel, pitch);
                    if checks_voices
                        && is_compared(&channel)
                        && checked_voices.insert(instrument)
                        && let InstrumentData::Fm(patch) = song.instrument_data(instrument)
                    {
                        traced.assert_holds(channel.into(), &patch, &what);
                    }
                }
                Event::Channel(channel, ChannelEvent::Pitch(pitch)) => held.extend([(channel, pitch)]),
                Event::Channel(channel, ChannelEvent::NoteOff) => held.retain(|&other, _| other != channel),
                _ => {}
            }
        }
        // A trace does not show where SSG notes begin, and IBM drums are tested by themselves.
        let has_keys =
            |channel: &&u8| is_compared(channel) && if is_ibm { **channel < 9 } else { !(6..=9).contains(*channel) };
        assert!(
            started.iter().filter(has_keys).eq(traced.started.iter().filter(has_keys)),
            "{what}: {started:?}, not {:?}",
            traced.started
        );
        for (&channel, &pitch) in held.iter().filter(|note| is_compared(note.0)) {
            let wanted = traced.key(channel).filter(|&key| key > 0.0).unwrap_or(pitch.into());
            assert!((f64::from(pitch) - wanted).abs() < 0.01, "{what}, channel {channel}: key {pitch}, not {wanted}");
        }
    }
}

#[test]
fn notes_start_with_the_traced_keys_and_follow_the_traced_pitch_within_a_cent() {
    songs("pmd").iter().for_each(|(entry, song)| assert_events_follow_trace(&entry.path, song, false));
    songs("pmd-ibm").iter().for_each(|(entry, song)| assert_events_follow_trace(&entry.path, song, true));
}

fn note_starts(song: &Song, ticks: u64, channel: u8) -> Vec<usize> {
    let is_start = |event: &Event| matches!(*event, Event::Channel(on, ChannelEvent::NoteOn { .. }) if on == channel);
    events(song, ticks).enumerate().filter(|(_, events)| events.iter().any(is_start)).map(|(tick, _)| tick).collect()
}

#[test]
fn ties_make_one_note_and_slurs_two() {
    let notes: &[u8] = &[0x30, 4, 0xfb, 0x32, 4, 0x34, 4, 0xc1, 0x34, 4, 0x0f, 4, 0x35, 4];
    let song = song_of(&[('A', notes), ('G', notes)], &[]);
    assert_eq!(note_starts(&song, 30, 0), [0, 8, 12, 20]);
    assert_eq!(note_starts(&song, 30, 6), [0, 8, 12, 20]);
}

#[test]
fn drums_have_their_own_channels_and_general_midi_keys() {
    let keys = |song: &Song| -> Vec<u8> { song.metadata().instruments.iter().filter_map(|it| it.drum_key).collect() };
    let (pc98, ibm) = (open("held.m"), open("held-ibm.m"));
    assert_eq!(note_starts(&pc98, 192, 9), [96, 120, 144]);
    assert_eq!([10, 11, 12].map(|channel| note_starts(&pc98, 192, channel)), [[96], [120], [144]]);
    assert_eq!(keys(&pc98), [36, 38, 49, 36, 38, 51]);
    assert_eq!((note_starts(&ibm, 200, 9), keys(&ibm)), (vec![0, 96, 192], vec![36]));
}

#[test]
fn samples_are_exported_with_their_data_and_loops() {
    let song = open("held-samples.m");
    let sample = |name: &str| {
        let instruments = &song.metadata().instruments;
        let id = instruments.iter().position(|instrument| instrument.name.starts_with(name)).unwrap();
        let InstrumentData::Sample(sample) = song.instrument_data(id as u16) else { panic!("{name}") };
        sample
    };
    let ppz = sample("PPZ8 sample 0");
    assert!(
        ppz.frames.iter().map(|frame| (frame / 256 + 128) as u8).eq(file("sine.pzi").bytes[0x920..].iter().copied())
    );
    assert_eq!((ppz.rate, ppz.root_pitch, ppz.looped), (22_050, 60.0, Some(1024..2048)));

    let adpcm = sample("ADPCM sample 0");
    assert_eq!(
        (adpcm.rate, adpcm.root_pitch, adpcm.looped, adpcm.frames.len()),
        (16_000, 67.0, Some(1024..2048), 2048)
    );
    for frames in [adpcm.frames, sample("PPZ8 sample 128").frames] {
        let sine = |frame: usize| 0.7 * 32_767.0 * (frame as f64 / 32.0 * std::f64::consts::TAU).sin();
        assert!((64..2048).all(|frame| (f64::from(frames[frame]) - sine(frame)).abs() < 1500.0));
    }
}

#[test]
fn a_bar_length_refines_the_beat_or_changes_the_metre() {
    for (bar, note, ticks_per_beat, metre) in
        [(96, 12, 24, (4, 4)), (192, 24, 48, (4, 4)), (144, 18, 36, (4, 4)), (72, 12, 24, (3, 4)), (84, 12, 24, (7, 8))]
    {
        let song = song_of(&[('A', &[0xdf, bar, 0x30, note, 0x30, note, 0x30, note])], &[]);
        let subsong = &song.metadata().subsongs[0];
        assert_eq!((subsong.ticks_per_beat, subsong.metre), (ticks_per_beat, metre), "a bar of {bar}");
    }
}
