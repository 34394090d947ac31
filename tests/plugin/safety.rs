//! Hosts that do the unusual, and proof that the allocation trap works.

use scripted_host::Transport;
use scripted_host::clap::StemBuses;

use crate::support::*;

const FRAMES: usize = SECOND / 2;

/// More events than the plugin has room for make nice-plug grow its queue, inside the plugin's own binary.
#[test]
fn the_trap_catches_an_allocation_in_the_plugin() {
    if !trap::IS_AVAILABLE {
        return skip("allocations are trapped only with glibc");
    }
    let mut session = Session::new(songs("tone")[0]);
    for (events, must_allocate) in [(4000, false), (5000, true)] {
        (0..events).for_each(|_| session.processor.send_midi(0, [0xB0, 1, 0]));
        session.processor.process(64, None).unwrap();
        assert_eq!(trap::take_caught() > 0, must_allocate, "{events} events");
    }
}

#[test]
fn it_is_silent_without_a_song_or_a_running_transport() {
    let mut empty = Session::empty();
    empty.processor.send_midi(0, [0x90, 60, 100]);
    let mut loaded = Session::new(songs("tone")[0]);
    for recording in [empty.play(0..FRAMES), loaded.rest(FRAMES), loaded.drive(0..FRAMES, |_| (512, None))] {
        assert!(recording.is_silent(0..BUSES, 0..FRAMES) && recording.midi.is_empty());
    }
}

#[test]
fn the_mix_is_right_however_the_stem_buses_are_switched_off() {
    if !is_patched() {
        return;
    }
    let fixture = songs("held")[0];
    let expected = fixture.expected(&Mode::DEFAULT, FRAMES);
    for stem_buses in [StemBuses::NullChannels, StemBuses::NoChannels, StemBuses::Absent] {
        let mut session = Session::new(fixture);
        session.processor.stem_buses = stem_buses;
        assert_eq!(session.play(0..FRAMES).difference(0..1, 0..FRAMES, &expected, 0), None, "{stem_buses:?}");
    }
}

#[test]
fn blocks_without_frames_change_nothing() {
    if !is_patched() {
        return;
    }
    let fixture = songs("held")[0];
    let mut lengths = [0, 300, 0, 0, 1].into_iter().cycle();
    let transport = |frame| (lengths.next().unwrap(), Some(Transport::steady(BPM, RATE, frame)));
    Session::new(fixture).drive(0..FRAMES, transport).assert_equals(&fixture.expected(&Mode::DEFAULT, FRAMES), "");
}

#[test]
fn absurd_transports_do_no_harm() {
    for fixture in songs("held") {
        let mut session = Session::new(fixture);
        for bpm in [0.0, -120.0, 1e-9, 1e6, f64::INFINITY, f64::NAN, BPM] {
            for position in [0.0, -1e9, 1e5, 4e9] {
                session.block(
                    256,
                    Some(Transport { playing: true, bpm: Some(bpm), beat: Some(position), seconds: Some(position) }),
                );
            }
        }
        session.take();
        session.processor.reset();
        session.play(0..FRAMES).assert_equals(&fixture.expected(&Mode::DEFAULT, FRAMES), &fixture.name);
    }
}
