//! `info` and `trace`.

use std::process::Stdio;

use serde_json::json;

use crate::psm::Psm;
use crate::sandbox::{EXECUTABLE, Sandbox, songs};

#[test]
fn json_gives_the_figures_that_the_song_was_built_with() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm { subsongs: vec![2, 5], ..Psm::default() }.bytes());
    let info = sandbox.info("song");
    let expected = json!({
        "format": "psm", "title": "Title", "bpm": 125.0, "ticks_per_beat": 24, "ticks": 96, "seconds": 1.92,
        "loop_ticks": 96, "subsongs": 2, "warnings": [],
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&info[key], value, "{key}"));
    assert_eq!(info["stems"].as_array().unwrap().len(), 4);
    assert_eq!(sandbox.info("song --subsong 2")["ticks"], 240);
    assert_eq!(sandbox.info("song --set ticks-per-beat=12")["bpm"], 250.0);
    sandbox.run("info song --subsong 3").exits(1).says("has 2 subsongs");

    let text = sandbox.run("info song").succeeds().out;
    for fact in ["Title", "125 BPM", "0:01.92", "0:04.80", "Saw", "interpolation=sinc"] {
        assert!(text.contains(fact), "{fact} is not in\n{text}");
    }
}

#[test]
fn json_has_an_object_per_song_in_order_whatever_else_fails() {
    let songs = songs("click");
    let sandbox = Sandbox::with(&songs);
    let listed = sandbox.run(&format!("info --json missing {}", songs.join(" "))).exits(1).says("missing").json();
    let formats: Vec<_> = listed.as_array().unwrap().iter().map(|song| song["format"].as_str().unwrap()).collect();
    assert_eq!(formats, ["psm", "pmd", "wyz", "notator", "mod", "s3m", "xm", "it"]);
    assert_eq!(sandbox.run("info --json missing").exits(1).json(), json!([]));
}

#[test]
fn a_trace_ends_with_the_last_tick() {
    for song in songs("click") {
        let sandbox = Sandbox::with(&[&song]);
        let last_tick = |options: &str| {
            let trace = sandbox.run(&format!("trace {song} {options}")).succeeds().out;
            trace.lines().last().unwrap().split_whitespace().find_map(|word| word.parse::<u64>().ok()).unwrap()
        };
        assert_eq!((last_tick("--ticks 0"), last_tick("--ticks 7")), (0, 7), "{song}");
        assert_eq!(sandbox.info(&song)["ticks"], last_tick(""), "{song}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::with(&["click.psm"]);
    let mut command = sandbox.command(EXECUTABLE);
    command.args(["trace", "click.psm", "--ticks", "4000000000"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
