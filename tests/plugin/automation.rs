//! A parameter that changes within a block acts on its frame, and the block's transport holds for all of it.

use scripted_host::Transport;

use crate::support::*;

const BLOCK: usize = 4096;
const CHANGES: [(usize, &str, &str); 4] =
    [(301, "Offset", "3"), (1500, "Stem 1 Mute", "On"), (2222, "Stem 1 Mute", "Off"), (3000, "Stem 2 Solo", "On")];

/// In a host that ends a block at each change.
fn in_separate_blocks(fixture: &Fixture) -> Recording {
    let (mut session, mut start) = (Session::bouncing(fixture), 0);
    for (frame, name, text) in CHANGES {
        session.block(frame - start, Some(Transport::steady(BPM, RATE, start as i64)));
        session.set(name, text);
        start = frame;
    }
    session.block(BLOCK - start, Some(Transport::steady(BPM, RATE, start as i64)));
    session.take()
}

#[test]
fn offset_mute_and_solo_act_on_their_frames_in_both_formats() {
    if !is_patched() {
        return;
    }
    for fixture in songs("held") {
        let (mut clap, mut vst3) = (Session::bouncing(fixture), Vst3Session::new(fixture));
        for (frame, name, text) in CHANGES {
            let change = clap.plugin.change(name, text).unwrap();
            clap.processor.send_change_at(frame, change);
            // Both formats know a parameter by one number, and these have a range of 0 to 1 in CLAP too.
            vst3.processor.send_change_at(frame, change.id, change.value);
        }
        clap.block(BLOCK, Some(Transport::steady(BPM, RATE, 0)));
        let got = clap.take();
        got.assert_equals(&in_separate_blocks(fixture), &fixture.name);
        let skipped = fixture.render(1500, |options| options.controls.offset_beats = 3.0);
        assert_eq!(got.difference(0..BUSES, 301 + DECLICK..1500, &skipped, 0), None, "{}", fixture.name);

        // In real time the jump is not exact, but it leaves the song on the same frame.
        vst3.play(0, BLOCK);
        let (plain, main) = (fixture.expected(&Mode::DEFAULT, BLOCK), vst3.recording);
        assert!(main.mono(0..301) == plain.mono(0..301), "{}", fixture.name);
        assert!(main.mono(301..320) != plain.mono(301..320), "{}", fixture.name);
    }
}

/// Cubase lets a block run across its loop's end, and says nothing of the wrap in that block.
#[test]
fn a_change_after_a_wrap_in_the_same_block_does_not_undo_the_wrap() {
    if !is_patched() {
        return;
    }
    let play = |is_automated: bool| {
        let mut session = Session::bouncing(pmd_demo());
        session.processor.loop_beats = Some([16.0, 17.0]);
        if is_automated {
            session.processor.send_change_at(3000, session.plugin.change("Stem 32 Mute", "On").unwrap());
        }
        session.block(BLOCK, Some(Transport::steady(BPM, RATE, (17.0 * 60.0 / BPM * f64::from(RATE)) as i64 - 1000)));
        session.take()
    };
    play(true).assert_equals(&play(false), "after the wrap");
}
