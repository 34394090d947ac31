//! What VST3 hosts in particular need.

use scripted_host::Transport;

use crate::support::*;

const A_440: i16 = 69;

/// Studio One greys out an instrument's auxiliary outputs.
#[test]
fn every_output_is_a_main_bus() {
    if !is_patched() {
        return;
    }
    let outputs = vst3_plugin("Scripted host").outputs().unwrap();
    assert_eq!(Vec::from_iter(outputs.iter().map(|output| output.is_main)), [true; BUSES]);
}

/// Hosts ask once, before the first block.
#[test]
fn the_tail_is_infinite_from_the_start() {
    if !is_patched() {
        return;
    }
    assert!(vst3_plugin("Scripted host").has_infinite_tail());
    let mut session = Vst3Session::new(songs("tone")[0]);
    assert!(session.plugin.has_infinite_tail());
    session.rest(64);
    assert!(session.plugin.has_infinite_tail());
}

#[test]
fn a_note_off_in_a_block_without_audio_is_not_lost() {
    if !is_patched() {
        return;
    }
    for (frames, has_buses) in [(0, true), (0, false), (512, false)] {
        let mut session = Vst3Session::new(songs("tone.psm")[0]);
        session.processor.send_note(A_440, 0.8);
        assert!(rms(&session.rest(2 * SECOND)[SECOND..]) > 1e-3);

        session.processor.send_note(A_440, 0.0);
        session.processor.has_buses = has_buses;
        session.processor.process(frames, Transport::default()).unwrap();
        session.processor.has_buses = true;
        assert_eq!(rms(&session.rest(2 * SECOND)[SECOND..]), 0.0, "{frames} frames, with buses: {has_buses}");
    }
}

/// A host may send each parameter its default, or the value that it has read.
#[test]
fn controllers_rest_as_general_midi_has_them_at_power_on() {
    if !is_patched() {
        return;
    }
    let mut session = Vst3Session::new(songs("tone.psm")[0]);
    let parameters = session.plugin.parameters().unwrap();
    let hidden = || parameters.iter().filter(|parameter| parameter.name.starts_with("MIDI CC"));
    let bends: Vec<u32> = (0..16).map(|channel| session.plugin.bend_parameter(channel).unwrap()).collect();
    for parameter in hidden() {
        // Each channel's controllers are numbered on from 0, and its bend is number 129.
        let number =
            bends.iter().find_map(|bend| (parameter.id + 129).checked_sub(*bend).filter(|&number| number < 130));
        let rest = match number {
            Some(7) => 100.0 / 127.0,
            Some(10) => 64.0 / 127.0,
            Some(11 | 98..=101) => 1.0,
            Some(129) => 0.5,
            _ => 0.0,
        };
        assert_eq!([parameter.default, parameter.value], [rest; 2], "{}", parameter.name);
        session.processor.send_change(parameter.id, parameter.default);
    }
    assert_eq!(hidden().filter(|parameter| bends.contains(&parameter.id)).count(), 16);
    session.processor.send_note(A_440, 0.8);
    let hz = pitch(&session.rest(SECOND / 4), RATE);
    assert!(cents(hz, 69.0) < 5.0, "{hz} Hz");
}
