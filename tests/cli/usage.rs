//! Wrong usage exits with 2, says why and writes nothing.

use crate::sandbox::Sandbox;

#[test]
fn wrong_usage_is_refused_before_anything_is_written() {
    let sandbox = Sandbox::with(&["click.psm", "tone.psm"]);
    let render_options = [
        ("--rate 7999", "8000 to 384000"),
        ("--rate 44.1", "whole number"),
        ("--bpm 0", "--bpm"),
        ("--bpm NaN", "--bpm"),
        ("--bpm inf", "--bpm"),
        ("--bpm 4000", "1 to 2000"),
        ("--dither", "s16"),
        ("--loudness 0", "-50 to -5"),
        ("--album-gain", "--loudness"),
        ("--fade -1", "from 0"),
        ("--tail nan", "--tail"),
        ("--start -0.5", "--start"),
        ("--length 0", "--length"),
        ("--length 1e300", "--length"),
        ("--loops 0", "--loops"),
        ("--subsong 0", "all"),
        ("--jobs 0", "--jobs"),
        ("--format mp3", "flac"),
        ("--stems voice", "instrument"),
        ("--set gain", "KEY=VALUE"),
        ("--set gain=NaN", "-60 to 12"),
        ("--set transpose=25", "-24 to 24"),
        ("--set stem-mute-33=on", "stem-mute-N"),
        ("--set interpolatoin=cubic", "interpolation"),
        ("--set interpolation=best", "cubic"),
    ];
    for (options, hint) in render_options {
        sandbox.run(&format!("render click.psm -o out {options}")).exits(2).says(hint);
    }
    for (line, hint) in [
        ("", "Usage"),
        ("play click.psm", "play"),
        ("render click.psm", "--output"),
        ("render click.psm tone.psm -o out.wav", "name a folder"),
        ("render . -o out.wav", "name a folder"),
        ("render click.psm -o out.wav --stems", "folder"),
        ("render click.psm -o out.wav --format flac", ".flac"),
        ("render click.psm -o out.flac --format f32", "float"),
        ("render click.psm -o out.mid", ".wav"),
        ("render click.psm -o out.mp3", "no .mp3, and audio only as .wav or .flac"),
        ("render click.psm -o OUT.OGG --stems", "no .ogg"),
        ("render click.psm -o -", "standard output"),
        ("midi click.psm -o -", "standard output"),
        ("midi click.psm -o out.midi", "name a .mid file"),
        ("render click.psm -o out.wav --playlist", "folder"),
        ("instruments click.psm -o out --subsong all", "share"),
        ("render click.psm -o out.rpp", ".wav"),
        ("project click.psm -o out.wav", ".dawproject or .rpp"),
        ("project click.psm -o out.dawproject --reaper", ".rpp"),
        ("project click.psm tone.psm -o out.rpp", "name a folder"),
        ("preset click.psm -o out.wav", ".vstpreset"),
        ("preset click.psm -o out --sync free", "original"),
        ("instruments click.psm -o out.wav", "folder"),
        ("trace click.psm --set gain=3", "no such setting"),
    ] {
        assert_eq!(sandbox.run(line).exits(2).says(hint).out, "");
    }
    assert_eq!(sandbox.files("."), ["click.psm", "tone.psm"]);
}

#[test]
fn help_version_and_completions_go_to_standard_output() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help").succeeds().out;
    for command in ["info", "render", "project", "midi", "instruments", "preset", "trace"] {
        assert!(help.contains(&format!("  {command} ")), "{help}");
        assert!(sandbox.run(&format!("{command} --help")).succeeds().out.contains("--with"));
    }
    assert!(sandbox.run("--version").succeeds().out.contains(env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(sandbox.run(&format!("completions {shell}")).succeeds().out.contains("subsong"));
    }
}

#[test]
fn stems_may_come_before_the_song() {
    let sandbox = Sandbox::with(&["click.psm"]);
    sandbox.run("render --stems click.psm -o out --length 0.1").succeeds();
    assert!(sandbox.files("out").contains(&"click/mix.wav".into()));
}

#[test]
fn a_folder_may_be_named_like_an_audio_file() {
    let sandbox = Sandbox::with(&["click.psm"]);
    for output in ["rip.mp3/", "rip.mp3"] {
        sandbox.run(&format!("render click.psm -o {output} --length 0.1 --force")).succeeds();
    }
    assert_eq!(sandbox.files("rip.mp3"), ["click.wav"]);
}
