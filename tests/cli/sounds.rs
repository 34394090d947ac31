//! `--set instrument-N` and `--set instrument-edit-N`.

use crate::sandbox::Sandbox;

#[test]
fn an_exported_voice_is_edited_as_text_and_loaded_back() {
    let sandbox = Sandbox::with(&["tone.m"]);
    let written = sandbox.run("instruments tone.m -o out").succeeds().out;
    let mml = String::from_utf8(sandbox.read(written.lines().find(|path| path.ends_with(".mml")).unwrap())).unwrap();
    let heading = mml.lines().find(|line| line.starts_with('@')).unwrap();
    sandbox.put("same.mml", &mml);
    sandbox.put("bright.mml", mml.replace(heading, "@0 3 6"));
    let trace = |options: &str| sandbox.run(&format!("trace tone.m --ticks 4 {options}")).succeeds().out;
    assert_eq!(trace("--set instrument-1=same.mml"), trace(""));
    // Register B0 holds the feedback in bits 5 to 3, and the algorithm below.
    assert!(trace("--set instrument-1=bright.mml").contains(" b0=33") && !trace("").contains(" b0=33"));
    assert!(trace("--set instrument-1=bright.mml --set instrument-edit-1=feedback:1").contains(" b0=0b"));
}

#[test]
fn a_bad_swap_or_edit_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::with(&["tone.m", "tone.psm"]);
    sandbox.put("cut.wav", b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0");
    sandbox.put_sparse("huge.wav", b"RIFF", 3 << 30);
    let cases = [
        ("tone.psm --set instrument-1=cut.wav", 1, "cut.wav cannot play instrument 1"),
        ("tone.psm --set instrument-1=huge.wav", 1, "huge.wav: over a limit"),
        ("tone.psm --set instrument-1=none.wav", 1, "none.wav: cannot be read"),
        ("tone.psm --set instrument-1=9", 2, "must be a file or a whole number from 1 to 1"),
        ("tone.psm --set instrument-9=1", 2, "instrument-N, instrument-drum-N, instrument-edit-N"),
        ("tone.psm --set instrument-edit-1=feedback:1", 2, "a sample has no feedback; it has level, root, loop"),
        ("tone.m --set instrument-edit-1=level-4:128", 2, "level-4 must be a whole number from 0 to 127"),
    ];
    for (arguments, code, message) in cases {
        sandbox.run(&format!("render {arguments} -o out/song.wav")).exits(code).says(message);
    }
    assert!(!sandbox.path("out").exists());
}
