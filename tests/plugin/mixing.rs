//! Stems, routing, the mixer's parameters and transposition.

use crate::support::*;

#[test]
fn stems_add_up_to_the_mix_in_every_mode() {
    if !is_patched() {
        return;
    }
    const FRAMES: usize = 3 * SECOND;
    for fixture in songs("demo") {
        for mode in &MODES {
            let recording = Session::new(fixture).in_mode(mode).play(10 * SECOND..10 * SECOND + FRAMES);
            let used: Vec<usize> = (1..BUSES).filter(|&stem| !recording.is_silent(stem..stem + 1, 0..FRAMES)).collect();
            assert!(used.len() > 1, "{} {:?}", fixture.name, mode.parameters);
            for side in 0..2 {
                let mut rest: Vec<f64> = recording.side(0, side, 0..FRAMES).into_iter().map(f64::from).collect();
                let mean = rest.iter().sum::<f64>() / FRAMES as f64;
                assert!(mean.abs() < 0.005, "{} has a DC offset of {mean}", fixture.name);
                for &stem in &used {
                    rest.iter_mut()
                        .zip(recording.side(stem, side, 0..FRAMES))
                        .for_each(|(rest, part)| *rest -= f64::from(part));
                }
                assert!(rest.iter().all(|rest| rest.abs() < 1e-6), "{} {:?}", fixture.name, mode.parameters);
            }
        }
    }
}

#[test]
fn routing_chooses_the_buses() {
    if !is_patched() {
        return;
    }
    let fixture = songs("held")[0];
    let expected = fixture.expected(&Mode::DEFAULT, SECOND);
    for (routing, sounding, silent) in [("stereo", 0..1, 1..BUSES), ("stems", 1..BUSES, 0..1)] {
        let mut session = Session::new(fixture);
        session.set("Routing", routing);
        let recording = session.play(0..SECOND);
        assert_eq!(recording.difference(sounding, 0..SECOND, &expected, 0), None, "{routing}");
        assert!(recording.is_silent(silent, 0..SECOND), "{routing}");
    }
}

#[test]
fn the_stereo_layout_plays_the_mix_whatever_the_routing() {
    let fixture = songs("held")[0];
    let mut plugin = stereo_plugin();
    plugin.load_state(&fixture.state).unwrap();
    let mut session = Session::activate(plugin, RATE);
    session.set("Routing", "stems");
    assert_eq!(session.play(0..SECOND).difference(0..1, 0..SECOND, &fixture.expected(&Mode::DEFAULT, SECOND), 0), None);
}

#[test]
fn mute_and_solo_act_on_the_output_alone() {
    if !is_patched() {
        return;
    }
    const SETTLED: usize = SECOND / 10;
    for fixture in songs("held") {
        let expected = fixture.expected(&Mode::DEFAULT, 3 * SECOND);
        let mut session = Session::new(fixture);
        session.set("Stem 1 Mute", "on");
        let muted = session.play(0..SECOND);
        assert!(muted.is_silent(1..2, 0..SECOND), "{}", fixture.name);
        assert_eq!(muted.difference(2..BUSES, 0..SECOND, &expected, 0), None, "{}", fixture.name);

        session.set("Stem 1 Mute", "off");
        session.set("Stem 1 Solo", "on");
        let soloed = session.play(SECOND..2 * SECOND);
        assert!(soloed.is_silent(2..BUSES, SETTLED..SECOND), "{}", fixture.name);
        assert_eq!(soloed.difference(1..2, SETTLED..SECOND, &expected, SECOND), None, "{}", fixture.name);

        session.set("Stem 1 Solo", "off");
        let restored = session.play(2 * SECOND..3 * SECOND);
        assert_eq!(restored.difference(0..BUSES, SETTLED..SECOND, &expected, 2 * SECOND), None, "{}", fixture.name);
    }
}

#[test]
fn gain_pan_and_width_do_what_they_say() {
    if !is_patched() {
        return;
    }
    let fixture = songs("held.psm")[0];
    let play = |parameters| Session::new(fixture).in_mode(&Mode { parameters, ..Mode::DEFAULT }).play(0..SECOND);
    let level = |recording: &Recording, bus, side| rms(&recording.side(bus, side, 0..SECOND));
    let (plain, quieter) = (play(&[]), play(&[("Gain", "-6 dB"), ("Stem 1 Gain", "-14")]));
    assert!((level(&quieter, 1, 0) / level(&plain, 1, 0) - 0.1).abs() < 1e-4);
    assert!((level(&quieter, 2, 1) / level(&plain, 2, 1) - 0.5012).abs() < 1e-4);
    assert!(play(&[("Gain", "-inf")]).is_silent(0..BUSES, 0..SECOND));

    let panned = play(&[("Stem 1 Pan", "100R")]);
    assert!(level(&panned, 1, 0) == 0.0 && level(&panned, 1, 1) > 0.0);
    let mono = play(&[("Width", "0")]);
    assert!(plain.side(0, 0, 0..SECOND) != plain.side(0, 1, 0..SECOND));
    assert!(mono.side(0, 0, 0..SECOND) == mono.side(0, 1, 0..SECOND));
}

#[test]
fn transpose_moves_a_held_note_unless_its_stem_is_exempt() {
    const STEP: usize = SECOND / 4;
    for (fixture, stems_by) in songs("tone").into_iter().flat_map(|song| [(song, "channel"), (song, "instrument")]) {
        let mut session = Session::new(fixture);
        session.set("Stems by", stems_by);
        let steps = [("Transpose", "0", 69.0), ("Transpose", "7", 76.0), ("Stem 1 Transpose", "off", 69.0)];
        for (n, (name, value, key)) in steps.into_iter().enumerate() {
            session.set(name, value);
            let hz = pitch(&session.play(n * STEP..(n + 1) * STEP).mono(STEP / 4..STEP), RATE);
            assert!(cents(hz, key) < 10.0, "{} by {stems_by}: {hz} Hz after {name} {value}", fixture.name);
        }
    }
}
