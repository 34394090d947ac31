//! Archives and disk images as folders.

use std::path::Path;

use crate::builders::{Fat16, hdi, lzh, solid_7z, touhou, zip};
use crate::psm::Psm;
use crate::sandbox::{Ran, Sandbox, song_bytes};

fn listed_files(ran: &Ran) -> Vec<String> {
    ran.json().as_array().unwrap().iter().map(|song| song["file"].as_str().unwrap().to_owned()).collect()
}

/// A song and its bank, in a game's archive, in a self-extractor, on a hard disk, in a 7z, in a ZIP.
fn nested_game() -> Vec<u8> {
    let game = touhou(&[("OP.M", &song_bytes("pcm86.m"), None), ("SINE.P86", &song_bytes("sine.p86"), None)]);
    let extractor = [b"MZ a stub".to_vec(), lzh(&[("DATA\\MUSIC.DAT", &game)])].concat();
    let disk = hdi(&Fat16::with(&[("SETUP.EXE", &extractor), ("README.DOC", b"Insert disk B")]).bytes);
    zip(&[("inner.7z", &solid_7z(&[("DISK.HDI", &disk)]))])
}

#[test]
fn a_song_five_containers_down_gets_its_bank_and_sounds_like_the_loose_one() {
    let sandbox = Sandbox::with(&["pcm86.m", "sine.p86"]);
    sandbox.put("games/GAME.ZIP", nested_game());
    let loose = sandbox.render("pcm86.m --length 0.5");
    sandbox.run("render games -o out --length 0.5").succeeds().says("skipped 2 files");
    let inside = "GAME.ZIP/inner.7z/DISK.HDI/SETUP.EXE/DATA/MUSIC.DAT";
    assert_eq!(sandbox.files("out"), [format!("{inside}/OP.wav")]);
    assert!(sandbox.wav(&format!("out/{inside}/OP.wav")) == loose);

    let printed = listed_files(&sandbox.run("info --json games/GAME.ZIP").succeeds());
    assert_eq!(Path::new(&printed[0]), Path::new(&format!("games/{inside}/OP.M")));
    for path in [&printed[0], "games/GAME.ZIP/INNER.7Z/disk.hdi/setup.exe/data", "games/GAME.ZIP"] {
        assert!(sandbox.render(&format!("{path} --length 0.5")) == loose, "{path}");
    }
    assert_eq!(sandbox.files("games"), ["GAME.ZIP"]);
    sandbox.run("trace games/GAME.ZIP").exits(1).says("is a ZIP archive").says(&printed[0]);
    sandbox.run("info games/GAME.ZIP/OP.M").exits(1).says("no such file in");
    sandbox.run("render games -o games --length 0.1").succeeds();
}

#[test]
fn a_preset_holds_the_song_and_its_bank_but_not_the_container() {
    let sandbox = Sandbox::with(&["pcm86.m", "sine.p86"]);
    let (song, bank, filler) = (song_bytes("pcm86.m"), song_bytes("sine.p86"), crate::builders::noise(300_000, 1));
    sandbox.put("a.zip", zip(&[("pcm86.m", &song), ("sine.p86", &bank), ("LEVELS.DAT", &filler)]));
    sandbox.run("preset pcm86.m -o loose.vstpreset").succeeds();
    sandbox.run("preset a.zip -o packed.vstpreset").succeeds();
    assert!(sandbox.read("packed.vstpreset").len().abs_diff(sandbox.read("loose.vstpreset").len()) < 16);
}

#[test]
fn a_companion_may_be_named_inside_a_container_and_a_damaged_one_is_reported() {
    let (sandbox, bank) = (Sandbox::with(&["pcm86.m"]), song_bytes("sine.p86"));
    sandbox.put("banks.lzh", lzh(&[("DRUMS.P86", &bank)]));
    assert_eq!(sandbox.info("pcm86.m --with banks.lzh/drums.p86")["companions"][0], "DRUMS.P86");
    let mut archive = lzh(&[("PCM86.M", &song_bytes("pcm86.m")), ("SINE.P86", &bank)]);
    let in_bank = archive.len() - 9;
    archive[in_bank] ^= 1;
    sandbox.put("game.lzh", archive);
    sandbox.run("info game.lzh/PCM86.M").succeeds().says("SINE.P86: damaged LZH file");
}

#[test]
fn no_member_leads_an_export_out_of_its_folder() {
    let song = Psm::default().bytes();
    let paths =
        ["../x", "..\\..\\y", "C:\\z", "/abs/w", "a/../../../v", "NUL/\x1b[2Ju", "same", "./same", "..", "same/t"];
    let files = paths.map(|path| (path, &song[..]));
    for archive in [zip(&files), lzh(&files), solid_7z(&files)] {
        let sandbox = Sandbox::new();
        sandbox.put("in/game", archive);
        let ran = sandbox.run("render in/game -o a/b/out --length 0.01").succeeds();
        assert!(!ran.out.contains('\x1b') && ran.out.lines().count() == paths.len(), "{ran:?}");
        assert_eq!((sandbox.files("a/b/out").len(), sandbox.files(".").len()), (paths.len(), paths.len() + 1));
        for path in listed_files(&sandbox.run("info --json in/game")) {
            assert_eq!(listed_files(&sandbox.run_words(&["info", "--json", &path]).succeeds()), [path]);
        }
    }
}

#[test]
fn an_output_never_replaces_the_container_that_it_comes_from() {
    let sandbox = Sandbox::new();
    sandbox.put("game.wav", zip(&[("song.psm", &Psm::default().bytes())]));
    sandbox.run("render game.wav -o game.wav --force").exits(1).says("the song itself");
}

#[test]
fn what_a_game_keeps_beside_its_songs_is_no_failure() {
    let sandbox = Sandbox::new();
    sandbox.put("game/SONG0.PSM", Psm::default().bytes());
    sandbox.put("game/MDRV000D.MUS", b"\xfePMOD16\xfe\x90\x90");
    sandbox.put("game/SETUP.MUS", [0x90; 40]);
    sandbox.put("game/PATCH.RAR", b"Rar!\x1a\x07\0");
    sandbox.put("game/CUT.ZIP", &zip(&[("a", b"text")])[..40]);
    let ran = sandbox.run("info game").succeeds().says("skipped 4 files").says("RAR archive").says("CUT.ZIP: damaged");
    assert!(ran.err.contains("SETUP.MUS") && !ran.err.contains("MDRV000D") && !ran.err.contains("error"), "{ran:?}");
    sandbox.run("info game/MDRV000D.MUS").exits(1).says("sound driver");
    sandbox.run("info game/PATCH.RAR").exits(1).says("RAR archive").says("unpack it");
    sandbox.run("info game/CUT.ZIP/a").exits(1).says("CUT.ZIP: damaged ZIP");
}

#[test]
fn a_container_without_songs_says_why() {
    let sandbox = Sandbox::with(&["click.psm"]);
    let mdrv2 = b"\x02\x03\x06\0\x01\0\x24\0\x80\0";
    sandbox.put("th01.img", Fat16::with(&[("ST0.MDT", mdrv2), ("ST1.MDT", mdrv2), ("RENAMED", mdrv2)]).bytes);
    sandbox.run("info th01.img").exits(1).says("MDRV2").says("2 more files").says("found no songs in th01.img");
    sandbox.put("text.zip", zip(&[("a.txt", b"text")]));
    sandbox.run("info text.zip click.psm").succeeds().says("found no songs in text.zip");
    sandbox.run("trace text.zip").exits(1).says("ZIP archive with no song");
    sandbox.put("blank.st", vec![0xe5; 737_280]);
    sandbox.run("info blank.st").exits(1).says("no FAT12 or FAT16");

    let mut locked = zip(&[("song.psm", &Psm::default().bytes())]);
    let flags = crate::builders::zip_record(&locked, "song.psm") + 8;
    locked[flags] |= 1;
    sandbox.put("locked.zip", locked);
    sandbox.run("info locked.zip").exits(1).says("password");
}

#[test]
fn one_damaged_member_fails_and_the_rest_are_written() {
    let (sandbox, song) = (Sandbox::new(), Psm::default().bytes());
    let mut archive = lzh(&[("A.PSM", &song), ("B.PSM", &song), ("C.PSM", &song[..30]), ("D.PSM", &song)]);
    archive[100] ^= 1;
    sandbox.put("game.lzh", archive);
    sandbox.run("midi game.lzh -o out").exits(1).says("A.PSM: damaged LZH").says("C.PSM: damaged PSM").says("2 of 4");
    assert_eq!(sandbox.files("out"), ["B.mid", "D.mid"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_with_shift_jis_bytes_is_printed_so_that_it_opens_again() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let sandbox = Sandbox::new();
    for (path, subsongs) in [(&b"disk/\x95\x5c/\x8b\xc8.PSM"[..], 1), ("disk/表/曲.PSM".as_bytes(), 2)] {
        sandbox.put(OsStr::from_bytes(path), Psm { subsongs: vec![1; subsongs], ..Psm::default() }.bytes());
    }
    let listed = sandbox.run("info --json disk").succeeds().json();
    assert_eq!([&listed[0]["file"], &listed[1]["file"]], ["disk/表/曲.PSM", "disk/表 (2)/曲.PSM"]);
    for song in listed.as_array().unwrap() {
        assert_eq!(sandbox.run_words(&["info", "--json", song["file"].as_str().unwrap()]).json()[0], *song);
    }
    let named = OsStr::from_bytes(b"disk/\x95\x5c/\x8b\xc8.PSM");
    assert_eq!(
        Ran::of(sandbox.command(crate::sandbox::EXECUTABLE).args(["info", "--json"]).arg(named)).json()[0],
        listed[1]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_bank_with_a_japanese_name_is_found_however_that_is_written() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let Some(folder) = crate::corpus::folder("faults/pmd-japanese-bank-name") else { return };
    for name in ["ドラム.PPC".as_bytes(), "ト\u{3099}ラム.ppc".as_bytes(), b"\x83\x68\x83\x89\x83\x80.PPC"] {
        let sandbox = Sandbox::new();
        sandbox.put("SONG.M", crate::corpus::read(&folder.join("SONG.M")));
        sandbox.put(OsStr::from_bytes(name), crate::corpus::read(&folder.join("BANK.PPC")));
        let info = sandbox.info("SONG.M");
        assert_eq!([&info["companions"], &info["warnings"]].map(|list| list.as_array().unwrap().len()), [1, 0]);
    }
}
