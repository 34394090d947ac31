//! `--arrange`.

use crate::sandbox::Sandbox;

fn with_demos() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("songs/harbour.m", include_bytes!("../../demos/midnight-harbour.m"));
    sandbox.put("songs/comet.psm", include_bytes!("../../demos/copper-comet.psm"));
    sandbox
}

#[test]
fn the_stems_of_an_arrangement_add_up_and_hold_only_what_is_listed() {
    let sandbox = with_demos();
    let text = "13.1 only 3 11, 17.1 x2 only 11, rest 1";
    sandbox
        .run_words(&["render", "songs/harbour.m", "-o", "out", "--stems", "--bpm", "240", "--arrange", text])
        .succeeds();
    assert_eq!(sandbox.files("out/harbour"), ["03 FM3.wav", "11 Bass drum.wav", "mix.wav"]);
    let [bass, drum, mix] =
        ["03 FM3", "11 Bass drum", "mix"].map(|name| sandbox.wav(&format!("out/harbour/{name}.wav")));
    assert_eq!(mix.frames(), 7 * 12_000);
    assert!(mix.residue([bass, drum]) < 1e-6);
}

#[test]
fn a_song_that_lacks_what_a_clip_names_fails_alone_and_says_what_it_has() {
    let sandbox = with_demos();
    for command in ["render", "midi", "preset"] {
        let ran = sandbox.run_words(&[command, "songs", "-o", command, "--arrange", "1.1, 1.2 only 15"]).exits(1);
        ran.says("comet.psm: --arrange: clip 2 (1.2 only 15): there is no stem 15; the song has 1 ");
        assert_eq!(sandbox.files(command).len(), 1);
    }
}
