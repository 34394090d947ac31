//! However the host runs it, the plugin gives the library's samples, on every bus.

use scripted_host::Transport;

use crate::support::*;

const FRAMES: usize = 3 * SECOND / 2;

fn rich_songs() -> Vec<&'static Fixture> {
    [songs("held"), songs("demo")].concat()
}

#[test]
fn in_odd_and_changing_blocks_in_every_mode() {
    let mut random = Random(1);
    for fixture in rich_songs() {
        for mode in &MODES {
            let recording = Session::new(fixture).in_mode(mode).drive(0..FRAMES, |frame| {
                (random.pick(&[1, 1, 2, 7, 63, 64, 255, 257, 1021, 8192]), Some(Transport::steady(BPM, RATE, frame)))
            });
            recording
                .assert_equals(&fixture.expected(mode, FRAMES), &format!("{} {:?}", fixture.name, mode.parameters));
        }
    }
}

#[test]
fn at_each_rate_after_reactivation() {
    for fixture in songs("held") {
        let mut session = Session::new(fixture);
        for rate in [44_100, 44_100, 88_200, 96_000, 192_000, 48_000] {
            session = session.reactivate(rate);
            let expected = fixture.render(SECOND / 2, |options| options.rate = rate);
            session.play(0..SECOND / 2).assert_equals(&expected, &format!("{} at {rate} Hz", fixture.name));
        }
    }
}

#[test]
fn offline_after_playing_in_real_time() {
    for fixture in rich_songs() {
        let mut session = Session::new(fixture);
        session.play(SECOND..FRAMES);
        session.plugin.render_offline().unwrap();
        session.processor.reset();
        session.play(0..SECOND).assert_equals(&fixture.expected(&Mode::DEFAULT, SECOND), &fixture.name);
    }
}

#[test]
fn under_position_jitter() {
    let mut random = Random(2);
    for fixture in songs("held") {
        let recording = Session::new(fixture).drive(0..FRAMES, |frame| {
            let exact = Transport::steady(BPM, RATE, frame);
            let jitter = if frame == 0 { 0.0 } else { random.within(-0.0005..0.0005) };
            (256, Some(Transport { beat: exact.beat.map(|beat| beat + jitter), ..exact }))
        });
        recording.assert_equals(&fixture.expected(&Mode::DEFAULT, FRAMES), &fixture.name);
    }
}

#[test]
fn after_a_pre_roll() {
    const PRE_ROLL: usize = 10_007;
    for fixture in songs("held") {
        let mut session = Session::new(fixture);
        let transport = |frame| (500, Some(Transport::steady(BPM, RATE, frame - PRE_ROLL as i64)));
        let recording = session.drive(0..PRE_ROLL + SECOND, transport);
        assert!(recording.is_silent(0..BUSES, 0..PRE_ROLL), "{}", fixture.name);
        let expected = fixture.expected(&Mode::DEFAULT, SECOND);
        assert_eq!(expected.difference(0..BUSES, 0..SECOND, &recording, PRE_ROLL), None, "{}", fixture.name);
    }
}

#[test]
fn when_the_host_leaves_out_its_tempo_or_position() {
    type Omission = fn(Transport) -> Transport;
    let cases: [(Omission, _); 4] = [
        (|transport| Transport { seconds: None, ..transport }, Some(BPM)),
        (|transport| Transport { beat: None, ..transport }, Some(BPM)),
        (|transport| Transport { beat: None, seconds: None, ..transport }, Some(BPM)),
        (|_| Transport { playing: true, ..Transport::default() }, None),
    ];
    for fixture in songs("held") {
        for (case, (reduce, bpm)) in cases.into_iter().enumerate() {
            let transport = |frame| (512, Some(reduce(Transport::steady(BPM, RATE, frame))));
            let expected = fixture.render(SECOND, |options| options.bpm = bpm);
            Session::new(fixture)
                .drive(0..SECOND, transport)
                .assert_equals(&expected, &format!("{} {case}", fixture.name));
        }
    }
}

#[test]
fn beside_other_instances() {
    let fixtures = [songs("held"), songs("held")].concat();
    let mut sessions: Vec<Session> = fixtures.iter().map(|fixture| Session::new(fixture)).collect();
    for frame in (0..SECOND).step_by(400) {
        sessions.iter_mut().for_each(|session| session.block(400, Some(Transport::steady(BPM, RATE, frame as i64))));
    }
    for (session, fixture) in sessions.iter_mut().zip(fixtures) {
        session.take().assert_equals(&fixture.expected(&Mode::DEFAULT, SECOND), &fixture.name);
    }
}

#[test]
fn through_the_last_loop_and_its_fade() {
    const FAST: f64 = 900.0;
    for fixture in songs("held") {
        let subsong = &fixture.song.subsongs()[0];
        let beats = (subsong.ticks + subsong.loop_ticks) as f64 / f64::from(subsong.ticks_per_beat);
        let end = ((beats * 60.0 / FAST + 0.3) * f64::from(RATE)).ceil() as usize;
        let mut session = Session::new(fixture);
        session.set("Loops", "2");
        session.set("Fade", "0.3");
        let recording = session.play_at(FAST, 0..end + SECOND / 10);
        let expected = fixture.render(recording.frames, |options| {
            (options.bpm, options.controls.loops, options.controls.fade_seconds) = (Some(FAST), Some(2), 0.3);
        });
        recording.assert_equals(&expected, &fixture.name);
        assert!(
            subsong.loop_ticks == 0 || recording.is_silent(0..BUSES, end + DECLICK..recording.frames),
            "{}",
            fixture.name
        );
    }
}
