//! The built-in drum kit.

use std::ops::RangeInclusive;

use super::Sound;
use super::envelopes::{CLICK, Envelope, SNAP, STEADY, hit, shake};
use super::patch::{NOISE, Patch, chain, fork, pairs, sines};

/// The keys that General MIDI names.
pub const KEYS: RangeInclusive<u8> = 35..=81;

pub struct Drum {
    pub patch: Patch,
    pub hz: f32,
    /// Against a melodic note.
    pub level: f32,
    pub pan: f32,
}

/// Any other key gets a soft tick, so that a part written for another drum machine keeps its rhythm.
pub fn drum(key: u8) -> &'static Drum {
    static OTHER: Drum = at(7000.0, 0.3, 0.0, rattle("", hit(0.08)));
    KIT.get(usize::from(key.wrapping_sub(*KEYS.start()))).unwrap_or(&OTHER)
}

/// Whether a stroke cuts off a ringing one, because both are played on the same instrument.
pub fn chokes(struck: Sound, ringing: Sound) -> bool {
    const INSTRUMENTS: [&[u8]; 5] = [&[42, 44, 46], &[71, 72], &[73, 74], &[78, 79], &[80, 81]];
    let (Sound::Drum(struck), Sound::Drum(ringing)) = (struck, ringing) else { return false };
    INSTRUMENTS.iter().any(|keys| keys.contains(&struck) && keys.contains(&ringing))
}

const fn at(hz: f32, level: f32, pan: f32, patch: Patch) -> Drum {
    Drum { patch, hz, level, pan }
}

/// A falling sine, and the click of the beater.
const fn kick(name: &'static str, seconds: f32) -> Patch {
    pairs(name, [(1.0, 0.7, CLICK), (1.0, 1.0, hit(seconds)), (13.3, 5.0, hit(0.05)), (21.0, 0.12, hit(0.03))])
        .slide(20.0, 0.06)
}

/// The head's tone, which the wires soon turn into noise.
const fn snare(name: &'static str, seconds: f32) -> Patch {
    let wires = shake(0.008, 20.0);
    chain(name, [(1.31, NOISE, STEADY), (2.7, 5.0, STEADY), (5.3, 1.7, wires), (1.0, 1.0, hit(seconds))])
        .slide(6.0, 0.03)
}

const fn clap(name: &'static str) -> Patch {
    chain(name, [(0.071, 7.0, STEADY), (0.173, 2.5, STEADY), (0.41, 2.4, STEADY), (1.0, 1.0, shake(0.006, 0.25))])
}

const fn tom(name: &'static str, seconds: f32) -> Patch {
    fork(name, [(2.77, NOISE, STEADY), (6.9, 0.6, CLICK), (1.59, 0.6, SNAP), (1.0, 1.0, hit(seconds))]).slide(5.0, 0.2)
}

/// A head that is played with the hand, or a small one with a stick. `slap` is the depth of its overtones.
const fn skin(name: &'static str, slap: f32, seconds: f32) -> Patch {
    fork(name, [(1.77, NOISE, STEADY), (3.9, slap, hit(0.05)), (1.59, slap, CLICK), (1.0, 1.0, hit(seconds))])
        .slide(2.0, 0.03)
}

/// Hundreds of unrelated partials around a high carrier. `wash` widens and thickens them.
const fn cymbal(name: &'static str, wash: f32, envelope: Envelope) -> Patch {
    chain(
        name,
        [(0.0307, 1.9 * wash, STEADY), (0.0743, 1.7 * wash, STEADY), (0.1291, 2.4, STEADY), (1.0, 1.0, envelope)],
    )
}

/// A band of noise around the carrier.
const fn rattle(name: &'static str, envelope: Envelope) -> Patch {
    chain(name, [(0.0071, 7.0, STEADY), (0.0233, 3.0, STEADY), (0.113, 2.4, STEADY), (1.0, 1.0, envelope)])
}

const fn bell(name: &'static str, seconds: f32) -> Patch {
    pairs(name, [(2.0, 0.8, SNAP), (1.0, 1.0, hit(seconds)), (2.96, 1.1, SNAP), (1.48, 0.8, hit(0.7 * seconds))])
}

const fn wood(name: &'static str, seconds: f32) -> Patch {
    sines(name, [(1.0, 1.0, hit(seconds)), (2.57, 0.35, hit(0.04)), (4.2, 0.2, hit(0.02)), (1.6, 0.2, hit(0.03))])
}

const fn triangle(name: &'static str, seconds: f32) -> Patch {
    let ring = hit(seconds);
    sines(name, [(1.0, 0.7, ring), (1.53, 1.0, ring), (2.11, 0.8, ring), (2.87, 0.6, ring)])
}

/// A sine that is shaken some tens of times a second: a pea whistle, or a stick on ridges.
const fn trill(name: &'static str, depth: f32, envelope: Envelope) -> Patch {
    fork(name, [(0.013, 1.5, STEADY), (0.013, depth, STEADY), (1.0, 0.1, STEADY), (1.0, 1.0, envelope)])
}

const fn cuica(name: &'static str, semitones: f32, seconds: f32) -> Patch {
    fork(name, [(1.0, 0.3, STEADY), (1.0, 0.7, STEADY), (2.0, 0.2, STEADY), (1.0, 1.0, shake(0.015, seconds))])
        .slide(semitones, 0.2)
}

/// Frequency, level, pan and patch for each of [`KEYS`].
static KIT: [Drum; 47] = [
    at(47.0, 2.0, 0.0, kick("Acoustic Bass Drum", 0.5)),
    at(54.0, 2.0, 0.0, kick("Bass Drum 1", 0.4)),
    at(430.0, 1.1, 0.0, skin("Side Stick", 2.2, 0.08)),
    at(185.0, 1.5, 0.0, snare("Acoustic Snare", 0.35)),
    at(1500.0, 1.1, -0.1, clap("Hand Clap")),
    at(215.0, 1.5, 0.0, snare("Electric Snare", 0.3)),
    at(73.0, 1.4, -0.5, tom("Low Floor Tom", 0.9)),
    at(10_300.0, 0.5, 0.3, cymbal("Closed Hi-Hat", 1.0, hit(0.12))),
    at(87.0, 1.4, -0.35, tom("High Floor Tom", 0.8)),
    at(9100.0, 0.4, 0.3, cymbal("Pedal Hi-Hat", 0.9, shake(0.005, 0.12))),
    at(104.0, 1.4, -0.15, tom("Low Tom", 0.7)),
    at(10_300.0, 0.45, 0.3, cymbal("Open Hi-Hat", 1.0, hit(1.0))),
    at(123.0, 1.3, 0.0, tom("Low-Mid Tom", 0.7)),
    at(147.0, 1.3, 0.2, tom("Hi-Mid Tom", 0.6)),
    at(7300.0, 0.6, 0.35, cymbal("Crash Cymbal 1", 1.5, hit(2.8))),
    at(175.0, 1.3, 0.4, tom("High Tom", 0.5)),
    at(8200.0, 0.3, -0.35, cymbal("Ride Cymbal 1", 0.75, hit(2.0))),
    at(4700.0, 0.55, -0.3, cymbal("Chinese Cymbal", 1.7, hit(2.0))),
    at(2350.0, 0.45, -0.35, bell("Ride Bell", 1.6)),
    at(9000.0, 0.45, 0.2, cymbal("Tambourine", 0.55, shake(0.003, 0.35))),
    at(8800.0, 0.5, -0.15, cymbal("Splash Cymbal", 1.3, hit(1.2))),
    at(560.0, 0.9, 0.3, bell("Cowbell", 0.4)),
    at(6400.0, 0.6, -0.35, cymbal("Crash Cymbal 2", 1.6, hit(2.8))),
    at(2300.0, 0.45, -0.5, trill("Vibraslap", 22.0, hit(1.4))),
    at(7400.0, 0.3, -0.3, cymbal("Ride Cymbal 2", 0.8, hit(2.0))),
    at(470.0, 0.9, 0.5, skin("Hi Bongo", 0.7, 0.18)),
    at(340.0, 0.9, 0.5, skin("Low Bongo", 0.7, 0.22)),
    at(330.0, 0.9, -0.35, skin("Mute Hi Conga", 1.2, 0.09)),
    at(310.0, 1.0, -0.35, skin("Open Hi Conga", 0.5, 0.35)),
    at(210.0, 1.0, -0.3, skin("Low Conga", 0.5, 0.4)),
    at(390.0, 0.9, 0.3, skin("High Timbale", 2.0, 0.5)),
    at(270.0, 0.9, 0.3, skin("Low Timbale", 2.0, 0.6)),
    at(930.0, 0.6, -0.5, bell("High Agogo", 0.5)),
    at(690.0, 0.6, -0.5, bell("Low Agogo", 0.5)),
    at(8600.0, 0.35, -0.5, rattle("Cabasa", shake(0.02, 0.16))),
    at(10_500.0, 0.35, -0.55, rattle("Maracas", shake(0.005, 0.09))),
    at(2500.0, 0.35, 0.5, trill("Short Whistle", 2.0, shake(0.01, 0.4))),
    at(2200.0, 0.35, 0.5, trill("Long Whistle", 2.0, shake(0.01, 1.6))),
    at(3100.0, 0.4, 0.45, trill("Short Guiro", 24.0, shake(0.01, 0.2))),
    at(2600.0, 0.4, 0.45, trill("Long Guiro", 24.0, shake(0.08, 0.6))),
    at(2450.0, 0.9, 0.0, wood("Claves", 0.08)),
    at(1150.0, 1.0, 0.5, wood("Hi Wood Block", 0.11)),
    at(830.0, 1.0, 0.5, wood("Low Wood Block", 0.13)),
    at(720.0, 0.5, -0.3, cuica("Mute Cuica", -5.0, 0.3)),
    at(330.0, 0.6, -0.3, cuica("Open Cuica", 7.0, 0.6)),
    at(4300.0, 0.5, -0.55, triangle("Mute Triangle", 0.2)),
    at(4300.0, 0.5, -0.55, triangle("Open Triangle", 2.0)),
];
