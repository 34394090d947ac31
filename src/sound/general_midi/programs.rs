//! The 128 built-in programs. [`patch`](super::patch) explains the notation.
//!
//! Modulators at ratio 1 give every harmonic (strings, brass), at ratio 2 the odd ones (clarinet, square), and at
//! high or fractional ratios the clang of bars and bells. A second pair at 1.002 or so beats against the first.
//!
//! Nothing filters DC from this voice. A sideband at 0 Hz is silent while its operators stay in phase, so a modulator
//! may drift against its carrier only where no sideband falls near 0 Hz, as with ratios 2 and 3.

use super::envelopes::*;
use super::patch::{NOISE, Patch, chain, fan, fork, pairs, sines};

pub fn patch(program: u8) -> &'static Patch {
    &PROGRAMS[usize::from(program) % PROGRAMS.len()]
}

#[rustfmt::skip]
static PROGRAMS: [Patch; 128] = [
    // 1-8: Pianos
    pairs("Acoustic Grand Piano", [(1.0, 1.25, MELLOW), (1.0, 1.0, PIANO), (3.004, 1.9, MELLOW), (1.001, 0.5, PIANO)]),
    pairs("Bright Acoustic Piano", [(1.0, 1.4, MELLOW), (1.0, 1.0, PIANO), (4.005, 2.4, MELLOW), (1.001, 0.65, PIANO)]),
    fork("Electric Grand Piano", [(5.0, 0.9, DULL), (1.0, 1.1, MELLOW), (3.003, 0.6, DULL), (1.0, 1.0, PIANO)]),
    pairs("Honky-tonk Piano", [(1.0, 1.2, MELLOW), (1.0, 1.0, PIANO), (3.021, 2.0, MELLOW), (1.007, 0.5, PIANO)]),
    pairs("Electric Piano 1", [(1.0, 1.1, DULL), (1.0, 1.0, TINES), (7.0, 0.9, SNAP), (1.001, 0.3, TINES)]),
    pairs("Electric Piano 2", [(1.0, 1.2, MELLOW), (1.0, 1.0, TINES), (14.0, 1.1, PING), (1.002, 0.5, TINES)]),
    fork("Harpsichord", [(5.0, 1.6, MELLOW), (1.0, 1.3, STEADY), (6.0, 1.0, MELLOW), (1.0, 1.0, PLUCK)]),
    chain("Clavinet", [(7.0, 1.0, DULL), (1.0, 1.6, MELLOW), (1.0, 1.4, MELLOW), (1.0, 1.0, BASS)]),

    // 9-16: Chromatic percussion
    pairs("Celesta", [(4.0, 0.3, SNAP), (1.0, 1.0, HARP), (9.0, 0.7, CLICK), (4.0, 0.2, PING)]),
    sines("Glockenspiel", [(1.0, 1.0, BELL), (2.76, 0.5, PING), (5.4, 0.45, PING), (8.93, 0.3, SNAP)]),
    pairs("Music Box", [(5.0, 0.5, PING), (1.0, 1.0, HARP), (6.27, 1.0, CLICK), (6.27, 0.25, PING)]),
    sines("Vibraphone", [(1.0, 1.0, BAR), (4.0, 0.35, PING), (10.0, 0.15, CLICK), (1.001, 0.2, BAR)]).tremolo(3.0),
    sines("Marimba", [(1.0, 1.0, hit(1.1)), (4.0, 0.45, hit(0.3)), (9.9, 0.2, hit(0.08)), (2.3, 0.1, hit(0.04))]),
    sines("Xylophone", [(1.0, 1.0, hit(0.7)), (3.0, 0.6, hit(0.35)), (6.2, 0.35, hit(0.12)), (9.7, 0.25, hit(0.05))]),
    pairs("Tubular Bells", [(3.5, 1.3, MELLOW), (1.0, 1.0, BELL), (3.507, 1.6, DULL), (2.002, 0.45, BELL)]),
    pairs("Dulcimer", [(3.0, 1.4, DULL), (1.0, 1.0, HARP), (5.015, 1.5, DULL), (1.003, 0.5, HARP)]),

    // 17-24: Organs
    sines("Drawbar Organ", [(1.0, 1.0, ORGAN), (2.0, 0.8, ORGAN), (3.0, 0.7, ORGAN), (4.003, 0.4, ORGAN)]).vibrato(5.0),
    sines("Percussive Organ", [(1.0, 1.0, ORGAN), (2.0, 0.6, ORGAN), (3.0, 0.9, hit(0.9)), (4.004, 0.25, ORGAN)])
        .vibrato(5.0),
    fan("Rock Organ", [(1.0, 0.7, STEADY), (1.0, 1.0, ORGAN), (3.003, 0.7, ORGAN), (6.01, 0.35, ORGAN)]).vibrato(8.0),
    pairs("Church Organ", [(2.0, 0.9, STEADY), (1.0, 1.0, PIPE), (4.004, 1.5, STEADY), (2.002, 0.8, PIPE)]),
    pairs("Reed Organ", [(1.0, 1.1, STEADY), (1.0, 1.0, WIND), (2.003, 2.0, STEADY), (1.0015, 0.45, WIND)]),
    pairs("Accordion", [(2.0, 1.9, STEADY), (1.0, 1.0, WIND), (1.005, 2.8, STEADY), (3.015, 0.6, WIND)]),
    fork("Harmonica", [(2.0, 1.0, STEADY), (1.0, 1.3, BLOWN), (4.0, 0.7, BLOWN), (1.0, 1.0, WIND)]).vibrato(6.0),
    pairs("Tango Accordion", [(3.0, 1.6, STEADY), (1.0, 1.0, WIND), (1.002, 2.4, STEADY), (2.004, 0.7, WIND)]),

    // 25-32: Guitars
    fork("Acoustic Guitar (nylon)", [(3.0, 1.0, SNAP), (1.0, 1.1, DULL), (5.0, 0.4, SNAP), (1.0, 1.0, PLUCK)]),
    fork("Acoustic Guitar (steel)", [(7.0, 1.0, DULL), (1.0, 1.2, MELLOW), (3.0, 0.9, DULL), (1.0, 1.0, PLUCK)]),
    fork("Electric Guitar (jazz)", [(2.0, 0.6, DULL), (1.0, 1.0, DULL), (4.0, 0.4, SNAP), (1.0, 1.0, TINES)]),
    fork("Electric Guitar (clean)", [(5.0, 1.1, DULL), (3.0, 1.1, MELLOW), (1.0, 0.9, MELLOW), (1.0, 1.0, PLUCK)]),
    fork("Electric Guitar (muted)", [(3.0, 1.4, CLICK), (1.0, 1.5, SNAP), (2.0, 0.7, SNAP), (1.0, 1.0, DAMPED)]),
    chain("Overdriven Guitar", [(3.0, 0.9, MELLOW), (1.0, 1.3, STEADY), (2.0, 1.9, STEADY), (1.0, 1.0, DRIVEN)]),
    chain("Distortion Guitar", [(5.0, 1.2, STEADY), (1.0, 2.0, STEADY), (2.0, 2.3, STEADY), (1.0, 1.0, DRIVEN)]),
    pairs("Guitar Harmonics", [(2.0, 0.4, DULL), (1.0, 1.0, BAR), (3.0, 1.0, SNAP), (3.0, 0.4, PLUCK)]),

    // 33-40: Basses
    fork("Acoustic Bass", [(2.0, 0.9, SNAP), (1.0, 1.0, DULL), (3.0, 0.6, CLICK), (1.0, 1.0, PLUCK)]),
    chain("Electric Bass (finger)", [(3.0, 0.7, SNAP), (1.0, 0.9, DULL), (1.0, 1.1, MELLOW), (1.0, 1.0, BASS)]),
    fork("Electric Bass (pick)", [(4.0, 1.2, SNAP), (1.0, 1.1, MELLOW), (7.0, 0.9, CLICK), (1.0, 1.0, BASS)]),
    chain("Fretless Bass", [(1.0, 0.6, BLOWN), (1.0, 0.9, BLOWN), (1.0, 1.1, MELLOW), (1.0, 1.0, DRIVEN)]).vibrato(4.0),
    fork("Slap Bass 1", [(7.0, 2.2, SNAP), (1.0, 1.2, DULL), (10.0, 1.3, CLICK), (1.0, 1.0, BASS)]),
    fork("Slap Bass 2", [(9.0, 2.0, DULL), (1.0, 1.2, DULL), (3.0, 1.8, SNAP), (1.0, 1.0, BASS)]),
    chain("Synth Bass 1", [(1.0, 1.6, SNAP), (1.0, 1.7, DULL), (1.0, 1.2, MELLOW), (1.0, 1.0, SYNTH)]),
    chain("Synth Bass 2", [(2.0, 1.2, SNAP), (2.0, 1.4, DULL), (2.0, 1.6, BITE), (1.0, 1.0, SYNTH)]),

    // 41-48: Strings
    fork("Violin", [(3.0, 1.0, STEADY), (1.0, 1.3, STEADY), (7.0, 0.25, BLOWN), (1.0, 1.0, BOW)]).vibrato(8.0),
    fork("Viola", [(2.0, 1.1, STEADY), (1.0, 1.25, STEADY), (5.0, 0.3, BLOWN), (1.0, 1.0, BOW)]).vibrato(8.0),
    fork("Cello", [(3.0, 1.1, STEADY), (1.0, 1.2, STEADY), (6.0, 0.35, BLOWN), (1.0, 1.0, BOW)]).vibrato(8.0),
    fork("Contrabass", [(2.0, 1.0, STEADY), (1.0, 1.1, STEADY), (5.0, 0.4, BLOWN), (1.0, 1.0, BOW)]).vibrato(5.0),
    pairs("Tremolo Strings", [(1.0, 1.3, STEADY), (1.0, 1.0, BOW), (2.008, 4.6, STEADY), (3.012, 0.5, BOW)])
        .tremolo(7.0),
    pairs("Pizzicato Strings", [(1.0, 1.4, SNAP), (1.0, 1.0, hit(0.8)), (2.008, 1.5, SNAP), (1.004, 0.4, hit(0.5))]),
    fork("Orchestral Harp", [(2.0, 0.8, SNAP), (1.0, 0.8, DULL), (3.0, 0.5, SNAP), (1.0, 1.0, HARP)]),
    pairs("Timpani", [(0.63, 1.0, CLICK), (1.0, 1.0, hit(2.2)), (0.48, 1.6, SNAP), (1.5, 0.55, hit(1.2))]),

    // 49-56: Ensembles
    pairs("String Ensemble 1", [(1.0, 1.3, STEADY), (1.0, 1.0, BOW), (2.008, 4.8, STEADY), (3.012, 0.45, SWELL)])
        .vibrato(7.0),
    pairs("String Ensemble 2", [(1.0, 1.2, STEADY), (1.0, 1.0, PAD), (1.992, 3.8, STEADY), (2.988, 0.45, PAD)])
        .vibrato(7.0),
    pairs("Synth Strings 1", [(1.0, 1.3, STEADY), (1.0, 1.0, SWELL), (2.01, 5.6, STEADY), (5.025, 0.45, SWELL)]),
    pairs("Synth Strings 2", [(1.0, 1.1, STEADY), (1.0, 1.0, PAD), (0.995, 2.6, OPEN), (2.985, 0.55, SWELL)]),
    pairs("Choir Aahs", [(1.0, 0.9, STEADY), (1.0, 1.0, SWELL), (1.003, 0.9, STEADY), (3.009, 0.6, SWELL)])
        .vibrato(8.0),
    pairs("Voice Oohs", [(1.0, 0.5, BLOWN), (1.0, 1.0, BOW), (1.003, 0.4, STEADY), (2.006, 0.3, BOW)]).vibrato(8.0),
    fan("Synth Voice", [(1.0, 0.6, STEADY), (1.0, 1.0, SWELL), (3.008, 0.35, SWELL), (9.02, 0.08, SWELL)]).vibrato(6.0),
    pairs("Orchestra Hit",
        [(1.0, 1.3, STEADY), (1.0, 1.0, shake(0.008, 1.2)), (3.01, 3.5, MELLOW), (1.505, 0.7, shake(0.008, 1.0))]),

    // 57-64: Brass
    chain("Trumpet", [(1.0, 1.0, BLOWN), (1.0, 1.6, BLOWN), (1.0, 2.0, BLOWN), (1.0, 1.0, HORN)]).vibrato(4.0),
    chain("Trombone", [(1.0, 0.8, BLOWN), (1.0, 1.3, BLOWN), (1.0, 1.8, BLOWN), (1.0, 1.0, HORN)]),
    chain("Tuba", [(1.0, 0.5, BLOWN), (1.0, 0.9, BLOWN), (1.0, 1.4, BLOWN), (1.0, 1.0, HORN)]),
    pairs("Muted Trumpet", [(1.0, 1.0, BLOWN), (1.0, 0.5, HORN), (1.0, 3.0, BLOWN), (6.0, 1.0, HORN)]),
    chain("French Horn", [(1.0, 0.3, BLOWN), (1.0, 0.6, BLOWN), (1.0, 1.2, BLOWN), (1.0, 1.0, BOW)]),
    pairs("Brass Section", [(1.0, 1.7, BLOWN), (1.0, 1.0, HORN), (2.006, 5.5, BLOWN), (3.009, 0.7, HORN)]),
    pairs("Synth Brass 1", [(1.0, 1.7, BLOWN), (1.0, 1.0, SYNTH), (2.01, 7.0, BITE), (3.015, 0.6, SYNTH)]),
    pairs("Synth Brass 2", [(1.0, 1.5, BLOWN), (1.0, 1.0, HORN), (0.996, 3.8, BLOWN), (0.996, 0.55, HORN)]),

    // 65-72: Reeds
    fork("Soprano Sax", [(2.0, 0.7, STEADY), (1.0, 1.5, BLOWN), (3.0, 0.5, BLOWN), (1.0, 1.0, WIND)]).vibrato(7.0),
    fork("Alto Sax", [(3.0, 1.0, STEADY), (1.0, 1.6, BLOWN), (4.0, 0.7, BLOWN), (1.0, 1.0, WIND)]).vibrato(7.0),
    fork("Tenor Sax", [(4.0, 1.2, STEADY), (1.0, 1.6, BLOWN), (3.0, 0.9, BLOWN), (1.0, 1.0, WIND)]).vibrato(7.0),
    fork("Baritone Sax", [(5.0, 1.5, STEADY), (1.0, 1.6, BLOWN), (2.0, 1.3, BLOWN), (1.0, 1.0, WIND)]).vibrato(4.0),
    pairs("Oboe", [(1.0, 0.9, STEADY), (1.0, 0.6, WIND), (1.0, 1.3, STEADY), (4.0, 1.0, WIND)]).vibrato(5.0),
    pairs("English Horn", [(1.0, 0.8, STEADY), (1.0, 0.7, WIND), (1.0, 1.1, STEADY), (3.0, 1.0, WIND)]).vibrato(5.0),
    pairs("Bassoon", [(1.0, 0.8, STEADY), (1.0, 0.6, WIND), (1.0, 1.9, BLOWN), (4.0, 1.0, WIND)]),
    fork("Clarinet", [(2.0, 0.5, STEADY), (2.0, 1.5, BLOWN), (4.0, 0.3, BLOWN), (1.0, 1.0, WIND)]),

    // 73-80: Pipes
    fork("Piccolo", [(2.31, NOISE, STEADY), (3.7, 0.12, CHIFF), (1.0, 0.3, STEADY), (1.0, 1.0, WIND)]).vibrato(6.0),
    fork("Flute", [(2.31, NOISE, STEADY), (3.7, 0.15, CHIFF), (1.0, 0.7, STEADY), (1.0, 1.0, WIND)]).vibrato(7.0),
    fork("Recorder", [(2.31, NOISE, STEADY), (3.7, 0.12, CHIFF), (2.0, 0.3, STEADY), (1.0, 1.0, WIND)]),
    fork("Pan Flute", [(1.37, NOISE, STEADY), (4.3, 0.7, CHIFF), (2.0, 0.45, BITE), (1.0, 1.0, WIND)]).vibrato(6.0),
    chain("Blown Bottle", [(0.73, NOISE, STEADY), (1.17, 4.0, STEADY), (2.3, 0.6, CHIFF), (1.0, 1.0, BOW)]),
    fork("Shakuhachi", [(1.37, NOISE, STEADY), (3.1, 0.8, CHIFF), (1.0, 0.8, BLOWN), (1.0, 1.0, BOW)])
        .slide(-0.7, 0.12).vibrato(8.0),
    fork("Whistle", [(1.0, 0.0, STEADY), (1.0, 0.04, STEADY), (2.0, 0.02, STEADY), (1.0, 1.0, WIND)])
        .slide(-0.8, 0.06).vibrato(8.0),
    fork("Ocarina", [(1.0, 0.0, STEADY), (1.0, 0.08, STEADY), (2.0, 0.1, STEADY), (1.0, 1.0, WIND)]),

    // 81-88: Synth leads
    chain("Lead 1 (square)", [(2.0, 0.7, STEADY), (2.0, 0.8, STEADY), (2.0, 1.0, STEADY), (1.0, 1.0, SYNTH)]),
    chain("Lead 2 (sawtooth)", [(1.0, 1.2, STEADY), (1.0, 1.25, STEADY), (1.0, 1.25, STEADY), (1.0, 1.0, SYNTH)]),
    fork("Lead 3 (calliope)", [(1.37, NOISE, STEADY), (4.3, 0.35, CHIFF), (2.0, 0.7, STEADY), (1.0, 1.0, WIND)])
        .vibrato(6.0),
    fork("Lead 4 (chiff)", [(1.37, NOISE, STEADY), (5.3, 1.3, CLICK), (1.0, 1.2, STEADY), (1.0, 1.0, SYNTH)]),
    chain("Lead 5 (charang)", [(3.0, 1.3, BITE), (2.0, 1.5, STEADY), (1.0, 1.4, STEADY), (1.0, 1.0, SYNTH)]),
    pairs("Lead 6 (voice)", [(1.0, 0.8, STEADY), (1.0, 1.0, WIND), (1.002, 1.0, BLOWN), (4.008, 0.45, WIND)])
        .vibrato(8.0),
    pairs("Lead 7 (fifths)", [(1.0, 1.3, STEADY), (1.0, 1.0, SYNTH), (1.4983, 2.6, STEADY), (1.4983, 0.6, SYNTH)]),
    pairs("Lead 8 (bass + lead)", [(1.0, 1.2, BITE), (1.0, 1.0, SYNTH), (2.004, 3.0, BITE), (2.004, 0.7, SYNTH)]),

    // 89-96: Synth pads
    pairs("Pad 1 (new age)", [(1.0, 0.7, STEADY), (1.0, 1.0, PAD), (7.0, 1.2, PING), (2.003, 0.6, BELL)]),
    pairs("Pad 2 (warm)", [(1.0, 0.8, STEADY), (1.0, 1.0, PAD), (1.004, 1.3, OPEN), (1.004, 0.45, PAD)]),
    pairs("Pad 3 (polysynth)", [(1.0, 1.6, BITE), (1.0, 1.0, SYNTH), (2.01, 5.0, BITE), (3.015, 0.5, SWELL)]),
    fan("Pad 4 (choir)", [(1.0, 0.7, STEADY), (1.0, 1.0, PAD), (2.0, 0.4, PAD), (3.99, 0.3, PAD)]).vibrato(7.0),
    pairs("Pad 5 (bowed)", [(3.0, 0.6, OPEN), (1.0, 1.0, PAD), (5.01, 0.8, STEADY), (2.004, 0.35, PAD)]),
    pairs("Pad 6 (metallic)", [(1.0, 1.0, STEADY), (1.0, 1.0, PAD), (3.51, 2.2, OPEN), (2.004, 0.5, PAD)]),
    pairs("Pad 7 (halo)", [(2.0, 0.7, STEADY), (1.0, 1.0, PAD), (1.003, 1.6, OPEN), (6.018, 0.3, PAD)]).vibrato(6.0),
    chain("Pad 8 (sweep)", [(1.0, 1.7, OPEN), (1.0, 2.0, OPEN), (1.0, 1.2, STEADY), (1.0, 1.0, PAD)]),

    // 97-104: Synth effects
    pairs("FX 1 (rain)", [(2.0, 0.7, SNAP), (1.0, 1.0, BELL), (9.02, 1.6, DULL), (5.01, 0.45, BELL)]).tremolo(6.0),
    pairs("FX 2 (soundtrack)", [(1.0, 1.4, OPEN), (1.0, 1.0, PAD), (1.4983, 2.2, OPEN), (1.4983, 0.5, PAD)]),
    pairs("FX 3 (crystal)", [(7.0, 0.8, PING), (1.0, 1.0, BELL), (11.3, 1.2, PING), (4.005, 0.55, BELL)]),
    pairs("FX 4 (atmosphere)", [(3.0, 1.4, DULL), (1.0, 1.0, HARP), (1.003, 1.1, STEADY), (2.006, 0.4, PAD)]),
    pairs("FX 5 (brightness)", [(5.0, 1.4, MELLOW), (1.0, 1.0, BELL), (2.006, 2.8, STEADY), (4.012, 0.5, SWELL)]),
    pairs("FX 6 (goblins)", [(2.02, 1.0, OPEN), (1.0, 1.0, PAD), (0.51, 3.0, OPEN), (2.99, 0.45, WAVE)]).tremolo(3.0),
    pairs("FX 7 (echoes)", [(1.0, 1.1, STEADY), (1.0, 1.0, BELL), (2.006, 1.5, BITE), (1.003, 0.4, PAD)]).tremolo(9.0),
    pairs("FX 8 (sci-fi)", [(2.0, 1.4, BITE), (1.0, 1.0, SWELL), (2.014, 3.0, OPEN), (7.05, 0.45, SWELL)]).vibrato(8.0),

    // 105-112: World
    fork("Sitar", [(9.0, 1.8, OPEN), (1.0, 1.2, STEADY), (7.0, 1.1, MELLOW), (1.0, 1.0, HARP)]),
    fork("Banjo", [(5.0, 1.6, SNAP), (3.0, 1.5, DULL), (1.0, 1.1, MELLOW), (1.0, 1.0, DAMPED)]),
    fork("Shamisen", [(7.0, 1.8, SNAP), (2.0, 1.8, DULL), (1.0, 0.8, DULL), (1.0, 1.0, DAMPED)]).slide(0.4, 0.05),
    fork("Koto", [(4.0, 1.2, SNAP), (3.0, 1.2, DULL), (2.0, 0.6, DULL), (1.0, 1.0, HARP)]),
    sines("Kalimba", [(1.0, 1.0, hit(1.4)), (5.9, 0.3, hit(0.18)), (2.0, 0.08, hit(0.6)), (13.1, 0.12, hit(0.05))]),
    pairs("Bagpipe", [(2.0, 1.7, STEADY), (1.0, 0.8, WIND), (1.0, 3.4, STEADY), (5.0, 1.0, WIND)]),
    fork("Fiddle", [(4.0, 1.1, STEADY), (1.0, 1.35, STEADY), (6.0, 0.45, BITE), (1.0, 1.0, WIND)]).vibrato(6.0),
    pairs("Shanai", [(1.0, 1.2, STEADY), (1.0, 0.6, WIND), (1.0, 2.9, BLOWN), (5.0, 1.0, WIND)])
        .slide(-0.6, 0.08).vibrato(8.0),

    // 113-120: Percussive
    pairs("Tinkle Bell", [(4.73, 0.8, PING), (1.0, 1.0, HARP), (2.9, 1.3, PING), (7.1, 0.5, PING)]),
    pairs("Agogo", [(2.63, 1.1, SNAP), (1.0, 1.0, hit(0.7)), (1.7, 1.2, CLICK), (3.9, 0.4, hit(0.3))]),
    pairs("Steel Drums",
        [(1.0, 1.3, CHIFF), (1.0, 1.0, shake(0.004, 1.6)), (1.004, 1.2, BLOWN), (3.01, 0.55, shake(0.02, 1.0))]),
    sines("Woodblock", [(1.0, 1.0, hit(0.5)), (2.57, 0.3, hit(0.12)), (4.2, 0.2, hit(0.05)), (1.6, 0.12, hit(0.06))]),
    fork("Taiko Drum", [(0.77, NOISE, STEADY), (1.9, 1.0, CLICK), (0.6, 0.9, SNAP), (1.0, 1.0, hit(1.0))])
        .slide(3.0, 0.05),
    fork("Melodic Tom", [(1.77, NOISE, STEADY), (3.9, 0.8, CLICK), (1.5, 0.6, SNAP), (1.0, 1.0, hit(0.8))])
        .slide(4.0, 0.05),
    fork("Synth Drum", [(3.1, NOISE, STEADY), (7.3, 0.5, CLICK), (2.0, 0.3, SNAP), (1.0, 1.0, hit(0.9))])
        .slide(12.0, 0.07),
    chain("Reverse Cymbal", [(7.31, NOISE, STEADY), (11.7, NOISE, STEADY), (3.3, 2.1, STEADY), (1.0, 1.0, RISE)]),

    // 121-128: Sound effects. Even the noises keep a trace of the key's pitch.
    chain("Guitar Fret Noise",
        [(0.13, NOISE, STEADY), (1.7, 2.0, STEADY), (5.3, 1.7, STEADY), (1.0, 1.0, shake(0.02, 0.5))]),
    chain("Breath Noise",
        [(0.73, NOISE, STEADY), (1.17, 5.0, STEADY), (2.3, 1.9, STEADY), (1.0, 1.0, shake(0.05, 1.0))]),
    chain("Seashore", [(0.137, NOISE, STEADY), (0.31, 7.0, STEADY), (0.73, 2.15, STEADY), (1.0, 1.0, WAVE)]),
    pairs("Bird Tweet",
        [(1.0, 0.1, STEADY), (1.0, 1.0, shake(0.01, 1.2)), (0.04, 9.0, STEADY), (6.0, 0.7, shake(0.01, 0.8))])
        .tremolo(14.0),
    pairs("Telephone Ring", [(3.0, 0.9, STEADY), (1.0, 1.0, ORGAN), (0.06, 2.4, STEADY), (5.04, 0.8, ORGAN)]),
    chain("Helicopter", [(0.071, NOISE, STEADY), (0.173, 6.0, STEADY), (0.39, 2.1, STEADY), (1.0, 1.0, PAD)])
        .tremolo(18.0),
    chain("Applause", [(0.73, NOISE, STEADY), (1.17, 9.0, STEADY), (2.3, 2.15, STEADY), (1.0, 1.0, PAD)]),
    chain("Gunshot", [(1.31, NOISE, PING), (1.7, NOISE, PING), (0.63, 1.9, STEADY), (1.0, 1.0, hit(0.9))]),
];
