//! Every tick falls on the host's grid. The click songs have one short note on each beat.

use scripted_host::Transport;

use crate::support::*;

/// The frame within `reach` of `beat` at which the sound first comes to a quarter of its peak there.
fn onset(recording: &Recording, beat: usize, reach: usize) -> usize {
    let start = beat.saturating_sub(reach);
    let samples = recording.mono(start..(beat + reach).min(recording.frames));
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    assert!(peak > 0.01, "no click near frame {beat}");
    start + samples.iter().position(|sample| sample.abs() >= peak / 4.0).unwrap()
}

/// Asserts a note and a click on each of `beats`, each within its `allowance` of frames.
fn assert_on_beats(recording: &Recording, rate: u32, beats: &[f64], allowance: impl Fn(usize) -> f64, case: &str) {
    // An FM chip's tick falls on one of its own samples, of which the slowest chip has 49,716 a second.
    let is_fm = [".m ", ".son ", "-adlib.s3m "].iter().any(|ending| case.contains(ending));
    let earliest = -1.0 - if is_fm { f64::from(rate) / 49_716.0 } else { 0.0 };
    let notes = recording.note_frames();
    assert_eq!(notes.len(), beats.len(), "{case}");
    // A click takes a moment to rise, which on a tone chip depends on the tone's phase.
    let rise = f64::from(rate) / 1000.0;
    for (n, (&beat, note)) in beats.iter().zip(notes).enumerate() {
        assert!((note as f64 - beat).abs() <= allowance(n), "{case}: note {n} is at {note}, not {beat:.2}");
        let late = onset(recording, note, rate as usize / 50) as f64 - note as f64;
        assert!((earliest..=rise).contains(&late), "{case}: click {n} is {late} frames after its note");
    }
}

#[test]
fn clicks_fall_on_the_beats_at_every_rate() {
    for fixture in songs("click") {
        for (rate, bpm) in [(44_100, BPM), (48_000, 61.3), (96_000, 240.01), (192_000, 171.7)] {
            let beat = 60.0 / bpm * f64::from(rate);
            let recording = Session::open(&fixture.state, rate).play_at(bpm, 0..(beat * 3.5) as usize);
            let beats = [0.0, 1.0, 2.0, 3.0].map(|n| n * beat);
            assert_on_beats(&recording, rate, &beats, |_| 1.0, &format!("{} at {rate} Hz", fixture.name));
        }
    }
}

#[test]
fn an_hour_at_a_fractional_tempo_does_not_drift() {
    // Drift is counted in frames whatever their rate, and a low one keeps the hour cheap.
    const LOW_RATE: u32 = 12_000;
    let beat = 60.0 / BPM * f64::from(LOW_RATE);
    // Notator songs cannot loop, so theirs is written out for the whole hour.
    let looping = songs("click").into_iter().filter(|fixture| !fixture.name.ends_with(".son"));
    for fixture in looping.chain(songs("hour")) {
        let mut plugin = stereo_plugin();
        plugin.load_state(&fixture.state).unwrap();
        let mut session = Session::activate(plugin, LOW_RATE);
        let (mut start, mut next_beat) = (0, 0);
        while start < 3600 * LOW_RATE as usize {
            let end = ((f64::from(next_beat) + 99.5) * beat) as usize;
            let recording = session.drive(start..end, |frame| (4093, Some(Transport::steady(BPM, LOW_RATE, frame))));
            let beats: Vec<f64> = (next_beat..next_beat + 100).map(|n| f64::from(n) * beat - start as f64).collect();
            assert_on_beats(&recording, LOW_RATE, &beats, |_| 1.0, &format!("{} from beat {next_beat}", fixture.name));
            (start, next_beat) = (end, next_beat + 100);
        }
    }
}

/// The transport at every frame of a project whose tempo at a frame is `bpm`.
fn tempo_map(frames: usize, bpm: impl Fn(usize) -> f64) -> Vec<Transport> {
    let mut beat = 0.0;
    let at = |frame: usize| {
        let transport = Transport { beat: Some(beat), ..Transport::steady(bpm(frame), RATE, frame as i64) };
        beat += bpm(frame) / 60.0 / f64::from(RATE);
        transport
    };
    (0..frames).map(at).collect()
}

/// The frame nearest to each beat of a tempo map, which is cut back to half a beat after the last.
fn beats_of(map: &mut Vec<Transport>) -> Vec<f64> {
    let count = (map.last().unwrap().beat.unwrap() + 0.5) as u32;
    let frame_of = |beat: f64| map.partition_point(|transport| transport.beat.unwrap() < beat);
    let beats = (0..count).map(|beat| (frame_of(beat.into()) as f64 - 0.5).max(0.0)).collect();
    map.truncate(frame_of(f64::from(count) - 0.5));
    beats
}

fn stepped_tempo(frame: usize) -> f64 {
    [150.0, 60.0, 187.5, 93.1, 240.0][frame / 50_021 % 5]
}

#[test]
fn tempo_steps_and_ramps_leave_only_what_one_block_hides() {
    const BLOCK: usize = 480;
    let ramp = |frame: usize| 70.0 + 25.0 * frame as f64 / f64::from(RATE);
    for (name, bpm) in [("steps", &stepped_tempo as &dyn Fn(usize) -> f64), ("ramp", &ramp)] {
        let mut map = tempo_map(8 * SECOND, bpm);
        let beats = beats_of(&mut map);
        // The plugin hears of a change at the next block, and looks a little ahead.
        let allowance = |n: usize| {
            let [before, after] = [(beats[n] as usize).saturating_sub(2 * BLOCK), beats[n] as usize].map(bpm);
            1.5 + BLOCK as f64 * (before.max(after) / before.min(after) - 1.0)
        };
        for fixture in songs("click") {
            let recording = Session::new(fixture).drive(0..map.len(), |frame| (BLOCK, Some(map[frame as usize])));
            assert_on_beats(&recording, RATE, &beats, allowance, &format!("{} under {name}", fixture.name));
        }
    }
}

#[test]
fn a_tempo_step_announced_in_mid_block_is_exact() {
    const BLOCK: usize = 8000;
    let mut map = tempo_map(5 * SECOND, stepped_tempo);
    let beats = beats_of(&mut map);
    for fixture in songs("click") {
        let mut session = Session::new(fixture);
        for block in map.chunks(BLOCK) {
            if let Some(step) = block.iter().position(|transport| transport.bpm != block[0].bpm) {
                session.processor.send_transport(step, block[step]);
            }
            session.block(block.len(), Some(block[0]));
        }
        assert_on_beats(&session.take(), RATE, &beats, |_| 1.5, &fixture.name);
    }
}

#[test]
fn start_and_ticks_per_beat_place_the_song() {
    for fixture in songs("click") {
        let mut session = Session::new(fixture);
        session.set("Start", "1.5");
        session.set("Ticks per beat", &(fixture.song.subsongs()[0].ticks_per_beat * 2).to_string());
        let recording = session.play_at(120.0, 0..64_000);
        assert!(recording.is_silent(0..BUSES, 0..36_000), "{}", fixture.name);
        assert_on_beats(&recording, RATE, &[36_000.0, 48_000.0, 60_000.0], |_| 0.0, &fixture.name);
    }
}

#[test]
fn tempo_leaves_pitch_alone() {
    for fixture in songs("tone") {
        for bpm in [40.0, 200.0] {
            let hz = pitch(&Session::new(fixture).play_at(bpm, 0..SECOND / 2).mono(0..SECOND / 2), RATE);
            assert!(cents(hz, 69.0) < 5.0, "{} at {bpm} BPM sounds at {hz} Hz", fixture.name);
        }
    }
}

/// Rounded to 12,000 Hz, the song would run ahead by 24 frames a minute, and be pulled back in steps.
#[test]
fn a_rate_with_a_fraction_keeps_the_grid() {
    const ODD_RATE: f64 = 11_999.6;
    if !is_patched() {
        return;
    }
    let beat = 60.0 / BPM * ODD_RATE;
    let beats: Vec<f64> = (0..60).map(|n| f64::from(n) * beat).collect();
    for fixture in songs("click") {
        let transport = |frame| (4093, Some(Transport::steady(BPM, ODD_RATE, frame)));
        let recording = Session::open(&fixture.state, ODD_RATE).drive(0..(59.5 * beat) as usize, transport);
        assert_on_beats(&recording, 12_000, &beats, |_| 0.51, &format!("{} ", fixture.name));
    }
}
