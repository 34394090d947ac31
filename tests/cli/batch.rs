//! Many songs at once: folders, output names and failures.

use crate::psm::Psm;
use crate::sandbox::{Sandbox, song_bytes, songs};

#[test]
fn a_folder_is_mirrored_and_what_is_no_song_is_skipped() {
    let sandbox = Sandbox::new();
    for name in ["game/title.psm", "game/disk 2/boss", "game/disk 2/title.PSM"] {
        sandbox.put(name, Psm::default().bytes());
    }
    sandbox.put("game/title.txt", "Notes\n");
    sandbox.put("game/._title.psm", [0, 5, 22, 7]);
    sandbox.put("game/drums.ppc", "ADPCM DATA for  PMD ver.4.4-  ");
    sandbox.put_sparse("game/disk.iso", b"", 700 << 20);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", sandbox.path("game/disk 2/up")).unwrap();
    let ran = sandbox.run("render game -o out").succeeds().says("skipped 3 files");
    assert_eq!(sandbox.files("out"), ["disk 2/boss.wav", "disk 2/title.wav", "title.wav"]);
    assert_eq!(ran.out.lines().count(), 3);
    sandbox.run("render out -o again").exits(1).says("no songs in out");
    sandbox.run("render game/title.txt -o again").exits(1).says("title.txt");
}

#[test]
fn a_batch_carries_on_past_damaged_songs() {
    let sandbox = Sandbox::with(&["click.psm"]);
    sandbox.put("cut.psm", &song_bytes("click.psm")[..30]);
    sandbox.put("empty.m", "");
    sandbox.run("render . -o out --length 0.1").exits(1).says("cut.psm: damaged").says("skipped 1 file").says("1 of 2");
    assert_eq!(sandbox.files("out"), ["click.wav"]);
}

#[test]
fn two_songs_never_share_a_name() {
    let sandbox = Sandbox::new();
    let names = ["a/song.psm", "b/SONG.psm", "a/tune.psm", "a/tune.old", "a/medley.psm", "a/medley-02.psm"];
    let subsongs = [vec![1], vec![2], vec![3], vec![4], vec![5, 6], vec![7]];
    for (name, subsongs) in names.into_iter().zip(subsongs) {
        sandbox.put(name, Psm { subsongs, ..Psm::default() }.bytes());
    }
    sandbox.run(&format!("render {} -o out --subsong all --rate 8000", names.join(" "))).succeeds();
    let outputs = ["song", "SONG (2)", "tune.psm", "tune.old", "medley-01", "medley-02", "medley-02 (2)"];
    for (name, patterns) in outputs.into_iter().zip(1..) {
        assert_eq!(sandbox.wav(&format!("out/{name}.wav")).frames(), patterns * 7680, "{name}");
    }
}

#[test]
fn the_number_of_jobs_changes_no_byte() {
    let sandbox = Sandbox::new();
    songs("held").iter().for_each(|song| sandbox.put(format!("songs/{song}"), song_bytes(song)));
    let [serial, parallel] = [1, 4].map(|jobs| {
        sandbox.run(&format!("render songs -o {jobs} --jobs {jobs} --length 1")).succeeds();
        sandbox.files(&jobs.to_string()).iter().map(|file| sandbox.read(&format!("{jobs}/{file}"))).collect::<Vec<_>>()
    });
    assert!(serial.len() == 8 && serial == parallel);
}

#[test]
fn nothing_is_overwritten_without_force() {
    let sandbox = Sandbox::new();
    sandbox.put("song.psm", Psm::default().bytes());
    for (command, in_the_way) in [
        ("render", "song.wav"),
        ("render --stems channel", "song/mix.wav"),
        ("project", "song.dawproject"),
        ("project --reaper", "song.rpp"),
        ("project --reaper --notes", "song audio/03 Ch3.wav"),
        ("midi", "song.mid"),
        ("preset", "song.vstpreset"),
        ("instruments", "01 Saw.sfz"),
    ] {
        let folder = command.replace([' ', '-'], "");
        let path = format!("{folder}/{in_the_way}");
        sandbox.put(&path, "precious");
        sandbox.run(&format!("{command} song.psm -o {folder}")).exits(1).says("--force");
        assert_eq!((sandbox.files(&folder), sandbox.read(&path)), (vec![in_the_way.into()], b"precious".into()));
        sandbox.run(&format!("{command} song.psm -o {folder} --force")).succeeds();
        assert_ne!(sandbox.read(&path), b"precious");
    }
    sandbox.run("render song.psm -o renderstemschannel --stems instrument --force").succeeds().says("older stems: 03");
    sandbox.put("misnamed.wav", Psm::default().bytes());
    sandbox.run("render misnamed.wav -o misnamed.wav --force").exits(1).says("the song itself");
}
