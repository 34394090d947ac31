//! `preset`, read back as a host would.

use base64::Engine;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, song_bytes, songs};
use crate::wav::word;

/// The component's state, found through the list of chunks.
fn component(preset: &[u8]) -> Value {
    // "ChipdeckPlayer01" in hexadecimal.
    assert_eq!(&preset[..40], b"VST3\x01\x00\x00\x00436869706465636B506C617965723031");
    let list = &preset[word(preset, 40)..];
    assert_eq!((&list[..12], list.len()), (&b"List\x01\0\0\0Comp"[..], 28));
    serde_json::from_slice(&preset[word(list, 12)..][..word(list, 20)]).unwrap()
}

#[test]
fn a_preset_holds_the_song_and_the_chosen_parameters() {
    for song in songs("click") {
        let sandbox = Sandbox::with(&[&song]);
        let options = "--sync original --routing both --set gain=-6 --set stem-mute-2=on --set ticks-per-beat=12";
        sandbox.run(&format!("preset {song} -o out {options}")).succeeds();
        let state = component(&sandbox.read("out/click.vstpreset"));
        let expected = json!({
            "sync": {"string": "original"}, "routing": {"string": "both"}, "stems_by": {"string": "channel"},
            "subsong": {"i32": 1}, "gain": {"f32": -6.0}, "stem_mute_2": {"bool": true}, "ticks_per_beat": {"i32": 12},
        });
        assert_eq!(state["params"], expected);
        let saved: Value = serde_json::from_str(state["fields"]["song"].as_str().unwrap()).unwrap();
        assert_eq!(saved["song"]["base64"], base64::engine::general_purpose::STANDARD.encode(song_bytes(&song)));
    }
}
