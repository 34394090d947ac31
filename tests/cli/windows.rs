//! What only Windows has: wildcards left to the program, a hidden attribute, a limit on the length of paths.

use crate::sandbox::{Ran, Sandbox, song_bytes};

fn with_songs(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    names.iter().for_each(|name| sandbox.put(name, song_bytes("click.psm")));
    sandbox
}

/// The files that `info` describes when it is given this word.
fn described(sandbox: &Sandbox, word: &str) -> Vec<String> {
    let info = sandbox.run_words(&["info", "--json", word]).succeeds().json();
    info.as_array().unwrap().iter().map(|song| song["file"].as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn wildcards_are_expanded_and_brackets_are_not() {
    let sandbox = with_songs(&["a/one.psm", "a/TWO.PSM", "a/two.old", "a/._one.psm", "b [1]/x.psm", "b 1/y.psm"]);
    assert_eq!(described(&sandbox, "a/*.psm"), ["a/TWO.PSM", "a/one.psm"]);
    assert_eq!(described(&sandbox, r"?\o??.psm"), ["a/one.psm"]);
    assert_eq!(described(&sandbox, r"b [1]\*"), ["b [1]/x.psm"]);
    sandbox.run("render --stems a/o*.psm -o out --length 0.1").succeeds();
    assert!(sandbox.files("out").contains(&"one/mix.wav".into()));
    sandbox.run("info a/*.wyz").exits(1).says("*.wyz").says("no file has or matches this name");
}

#[test]
fn what_is_marked_as_hidden_is_left_out_unless_it_is_named() {
    let sandbox = with_songs(&["a/shown.psm", "a/secret.psm", "a/bin/old.psm"]);
    for path in [r"a\secret.psm", r"a\bin"] {
        Ran::of(sandbox.command("attrib").args(["+h", path, "/d"])).succeeds();
    }
    assert_eq!([described(&sandbox, "a"), described(&sandbox, "a/*")], [["a/shown.psm"]; 2]);
    assert_eq!(described(&sandbox, "a/bin"), ["a/bin/old.psm"]);
}

#[test]
fn a_path_may_be_longer_than_260_characters() {
    let sandbox = with_songs(&["song.psm"]);
    let folder = vec!["x".repeat(99); 3].join("/");
    for force in ["", "--force"] {
        sandbox.run(&format!("render song.psm -o {folder}/song.wav --length 0.1 {force}")).succeeds();
        assert_eq!(sandbox.files(&folder), ["song.wav"]);
    }
}
