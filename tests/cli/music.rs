//! The musical analysis in `info`, and its corrections.

use serde_json::json;

use crate::sandbox::Sandbox;

fn with_demo() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("song.m", include_bytes!("../../demos/midnight-harbour.m"));
    sandbox
}

#[test]
fn a_module_with_eight_rows_to_its_beat_reads_as_it_is_counted() {
    let sandbox = Sandbox::new();
    sandbox.put("fast.mus", include_bytes!("../faults/wyz-double-tempo/fast.mus"));
    sandbox.put("fast.mus.asm", include_bytes!("../faults/wyz-double-tempo/fast.mus.asm"));
    assert_eq!(
        ["", " --set rows-per-beat=4"].map(|set| sandbox.info(&format!("fast.mus{set}"))["bpm"].clone()),
        [125.0, 250.0]
    );
}

#[test]
fn json_gives_the_form_that_the_demo_was_written_in() {
    let info = with_demo().info("song.m");
    assert_eq!(info["bars"], json!(Vec::from_iter((0..32).map(|bar| 96 * bar))));
    assert_eq!(
        [&info["sections"][0], &info["sections"][1]],
        [&json!({"name": "Intro", "tick": 0}), &json!({"name": "A", "tick": 384})]
    );
    assert_eq!([&info["key"], &info["stem_roles"][2], &info["stem_roles"][8]], ["E minor", "bass", ""]);
    assert_eq!([&info["instruments"][1]["name"], &info["instruments"][1]["label"]], ["FM voice 1", "Bass (FM 1)"]);
}

#[test]
fn every_guess_can_be_corrected() {
    let corrections = "bars=24:96,120:48,168:96 sections=0:In,168:Rest key=Gb tuning-cents=-12 stem-role-3=lead \
                       instrument-role-2=harmony instrument-octave-2=-2 instrument-drum-1=on instrument-drum-8=off";
    let line: String = corrections.split(' ').map(|each| format!(" --set {each}")).collect();
    let info = with_demo().info(&format!("song.m{line}"));
    assert_eq!(info["bars"].as_array().unwrap()[..4], [24, 120, 168, 264]);
    assert_eq!(info["sections"], json!([{"name": "In", "tick": 0}, {"name": "Rest", "tick": 168}]));
    assert_eq!(
        json!([info["key"], info["tuning_cents"], info["stem_roles"][2], info["warnings"]]),
        json!(["F# major", -12, "lead", []])
    );
    let instruments = &info["instruments"];
    assert_eq!(json!([instruments[1]["label"], instruments[1]["octave"]]), json!(["Harmony (FM 1)", -2]));
    assert_eq!(
        json!([instruments[0]["drum"], instruments[0]["role"], instruments[7]["drum"]]),
        json!([true, "drums", false])
    );
}

#[test]
fn guessed_sections_move_to_corrected_bar_lines() {
    let sections = with_demo().info("song.m --set bars=24:96")["sections"].clone();
    assert_eq!([&sections[0]["tick"], &sections[1]["tick"]], [24, 408]);
}

#[test]
fn a_wrong_correction_says_what_is_wanted() {
    let sandbox = with_demo();
    for (correction, wanted) in [
        ("bars=96", "FIRST_TICK:TICKS_PER_BAR"),
        ("bars=9999:96", "within the song's 3072 ticks"),
        ("sections=96:B,0:A", "in rising order"),
        ("sections=3072:End", "within the song's 3072 ticks"),
        ("key=H", "F# minor"),
        ("stem-role-1=solo", "drums, bass, lead, harmony, other"),
        ("instrument-octave-1=9", "from -4 to 4"),
        ("instrument-drum-1=maybe", "on or off"),
        ("instrument-drum-99=on", "instrument-drum-N"),
        ("align=bars", "off, first, all"),
    ] {
        sandbox.run(&format!("info song.m --set {correction}")).exits(2).says(wanted);
    }
}

#[test]
fn transpose_leaves_an_instrument_that_is_called_a_drum() {
    let sandbox = Sandbox::with(&["tone.m"]);
    let render = |more: &str| {
        sandbox.run(&format!("render tone.m -o out.wav --force --length 0.5 {more}")).succeeds();
        sandbox.read("out.wav")
    };
    assert!(
        render("") == render("--set transpose=5 --set instrument-drum-1=on")
            && render("") != render("--set transpose=5")
    );
}
