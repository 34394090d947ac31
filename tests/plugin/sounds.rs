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
