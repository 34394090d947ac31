//! `project`, as the `dawproject` crate reads it. tests/python/test_projects.py has the schema, the beats and REAPER.

use std::io::Read;

use dawproject::DawprojectReader;

use crate::psm::Psm;
use crate::sandbox::{Sandbox, song_bytes, songs};
use crate::wav::Wav;

/// The project's title, and each audio file with its name.
fn open(sandbox: &Sandbox, name: &str) -> (String, Vec<(String, Vec<u8>)>) {
    let mut reader = DawprojectReader::open(sandbox.path(name)).unwrap();
    reader.read_dawproject().unwrap_or_else(|error| panic!("{name}: {error}"));
    let title = reader.build_dawproject().unwrap().metadata().title.clone().unwrap();
    let names: Vec<String> =
        reader.file_names().filter_map(|name| name.strip_prefix("audio/")).map(Into::into).collect();
    let read = |name: String| {
        let mut bytes = Vec::new();
        reader.by_name(&format!("audio/{name}")).unwrap().read_to_end(&mut bytes).unwrap();
        (name, bytes)
    };
    (title, names.into_iter().map(read).collect())
}

#[test]
fn a_second_reader_opens_every_format_and_finds_the_stems_of_render() {
    let sandbox = Sandbox::new();
    let mtm = crate::corpus::folder("trackers").and_then(|folder| {
        let mut files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        files.find(|path| path.extension().is_some_and(|it| it == "mtm"))
    });
    let mut songs: Vec<_> = songs("held").map(|song| (song_bytes(&song), song)).into();
    songs.extend(mtm.map(|path| (std::fs::read(path).unwrap(), "held.mtm".into())));
    songs.iter().for_each(|(bytes, song)| sandbox.put(format!("songs/{song}"), bytes));

    let options = "--length 2 --set gain=-3 --set stem-pan-1=0.5";
    sandbox.run(&format!("project songs -o projects {options}")).succeeds();
    sandbox.run(&format!("render songs -o stems --stems {options}")).succeeds();
    for (_, song) in songs {
        let (_, files) = open(&sandbox, &format!("projects/{song}.dawproject"));
        let mut expected = sandbox.files(&format!("stems/{song}"));
        assert_eq!(expected.pop().unwrap(), "mix.wav");
        let rendered = |name: String| (name.clone(), sandbox.read(&format!("stems/{song}/{name}")));
        assert!(!files.is_empty() && files == Vec::from_iter(expected.into_iter().map(rendered)), "{song}");
        let mix = sandbox.wav(&format!("stems/{song}/mix.wav"));
        assert!(mix.residue(files.iter().map(|(_, bytes)| Wav::parse(bytes))) < 1e-6, "{song}");
    }
}

#[test]
fn both_kinds_hold_the_files_of_render_whatever_the_options() {
    let sandbox = Sandbox::with(&["held.it"]);
    let cases = ["--format flac", "--format s16 --dither --mono", "--groups --loudness -20", "--stems instrument"];
    for (number, options) in cases.into_iter().enumerate() {
        let line = format!("held.it --length 1.5 {options}");
        let stems = if options.contains("--stems") { "" } else { "--stems" };
        sandbox.run(&format!("render {line} -o {number} {stems}")).succeeds();
        sandbox.run(&format!("project {line} -o {number}.dawproject")).succeeds();
        sandbox.run(&format!("project {line} -o {number}.rpp")).succeeds();
        let files = |folder: &str| -> Vec<(String, Vec<u8>)> {
            let names = sandbox.files(folder).into_iter().filter(|name| !name.starts_with("mix"));
            names.map(|name| (name.clone(), sandbox.read(&format!("{folder}/{name}")))).collect()
        };
        let rendered = files(&format!("{number}/held"));
        assert!(!rendered.is_empty() && files(&format!("{number} audio")) == rendered, "{options}");
        assert!(open(&sandbox, &format!("{number}.dawproject")).1 == rendered, "{options}");
    }
}

#[test]
fn a_title_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm { title: b"</Title>&amp; \"a\" 'b'\n]]>", ..Psm::default() }.bytes());
    sandbox.run("project song -o out").succeeds();
    assert_eq!(open(&sandbox, "out/song.dawproject").0, sandbox.info("song")["title"]);
}

#[test]
fn a_tempo_that_daws_cannot_follow_is_a_warning() {
    let sandbox = Sandbox::with(&["click.psm"]);
    sandbox.run("project click.psm -o fast.dawproject --bpm 500 --length 0.1").succeeds().says("reaches 500 BPM");
    assert_eq!(sandbox.run("project click.psm -o fast.rpp --bpm 500 --length 0.1").succeeds().err, "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_projects_audio_is_not_held_in_memory() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm::default().bytes());
    sandbox.run_limited(&["-d 50000"], "project song -o long.dawproject --length 300").succeeds();
    assert!(sandbox.path("long.dawproject").metadata().unwrap().len() > 100 << 20);
}
