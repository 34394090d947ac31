//! A preset with swapped and edited sounds, whose files are gone, plays as the library does.

use scripted_host::Transport;

use crate::changed_sounds::changes;
use crate::support::*;

#[test]
fn changed_sounds_are_in_the_state_and_keep_the_promises() {
    let mut random = Random(3);
    for own in songs("held") {
        let folder = tempfile::tempdir().unwrap();
        let changes = changes(&own.path, folder.path());
        let fixture = own.with(&Vec::from_iter(changes.iter().map(|(key, value)| (key.as_str(), value.as_str()))));
        folder.close().unwrap();
        let expected = fixture.expected(&MODES[2], 3 * SECOND);
        assert!(expected.difference_from(0..SECOND, &own.expected(&MODES[2], SECOND), 0).is_some(), "{}", own.name);

        let mut session = Session::new(&fixture).in_mode(&MODES[2]);
        let blocks = |frame| (random.pick(&[1, 7, 64, 257, 8192]), Some(Transport::steady(BPM, RATE, frame)));
        session.drive(0..SECOND, blocks).assert_equals(&expected, &own.name);

        let mut reopened = binary().instantiate().unwrap();
        reopened.load_state(&session.plugin.save_state().unwrap()).unwrap();
        reopened.render_offline().unwrap();
        let bounced = Session::activate(reopened, RATE).play(2 * SECOND + 11..3 * SECOND);
        let compared = DECLICK..bounced.frames;
        assert_eq!(bounced.difference_from(compared, &expected, 2 * SECOND + 11 + DECLICK), None, "{}", own.name);
    }
}

/// A host undoes and redoes an edit by restoring state. Samplers have no phase to lose, so all is exact but the fade.
#[test]
fn an_edit_during_playback_is_crossfaded_on_every_bus() {
    const FADE: std::ops::Range<usize> = 13 * SECOND / 1000..23 * SECOND / 1000 + 2;
    for own in songs("held").into_iter().filter(|own| ["psm", "xm"].contains(&own.song.format_name())) {
        let edited = own.with(&[("instrument-edit-1", "level:-9"), ("instrument-edit-2", "level:-9")]);
        let [before, after] = [own, &edited].map(|fixture| fixture.expected(&Mode::DEFAULT, 2 * SECOND));
        let blocks = |frame| (64, Some(Transport::steady(BPM, RATE, frame)));
        let mut session = Session::new(own);
        session.drive(0..SECOND, blocks);
        session.plugin.load_state(&edited.state).unwrap();
        let heard = session.drive(SECOND..2 * SECOND, blocks);
        assert_eq!(heard.difference_from(0..FADE.start, &before, SECOND), None, "{}", own.name);
        assert_eq!(heard.difference_from(FADE.end..SECOND, &after, SECOND + FADE.end), None, "{}", own.name);
        assert!(heard.difference_from(FADE.end..SECOND, &before, SECOND + FADE.end).is_some(), "{}", own.name);
        for bus in 0..if is_plain() { 1 } else { BUSES } {
            let [old, new] = [&before, &after].map(|it| it.side(bus, 0, SECOND + FADE.start..SECOND + FADE.end));
            for (frame, sample) in heard.side(bus, 0, FADE).into_iter().enumerate() {
                let share = (frame as f32 / (SECOND / 100) as f32).min(1.0);
                let between = old[frame] + share * (new[frame] - old[frame]);
                assert!((sample - between).abs() < 2e-3, "{}, bus {bus}, frame {frame}", own.name);
            }
        }
    }
}
