//! Odd names, padding, hostile text, foreign files and companions.

use std::io::Write;

use crate::corpus;
use crate::psm::Psm;
use crate::sandbox::{EXECUTABLE, Ran, Sandbox, song_bytes, songs};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn names_and_padding_do_not_change_the_sound() {
    for song in songs("held") {
        let sandbox = Sandbox::with(&[&song]);
        let (bytes, clean) = (song_bytes(&song), sandbox.render(&format!("{song} --length 0.5")));
        let junk: Vec<u8> = (0..777u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
        for (name, padding) in [
            ("no extension", &[][..]),
            ("WRONG.MID", &[]),
            ("東方 ﾃｽﾄ/曲 １.Psm", &[]),
            ("zeros", &[0; 1000]),
            ("modem", &[0x1A; 127]),
            ("blank disk", &[0xE5; 512]),
            ("junk", &junk),
        ] {
            sandbox.put(name, [&bytes, padding].concat());
            sandbox.run_words(&["render", name, "--length", "0.5", "-fo", "出力 先/a.WAV"]).succeeds();
            assert!(sandbox.wav("出力 先/a.WAV") == clean, "{song} as {name}");
            let info = sandbox.run_words(&["info", "--json", name]).json();
            assert_eq!(info[0]["ticks"], sandbox.info(&song)["ticks"], "{song} as {name}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_shift_jis_name_in_a_read_only_folder_is_understood() {
    use std::os::unix::{ffi::OsStrExt, fs::PermissionsExt};

    let sandbox = Sandbox::new();
    sandbox.put(std::ffi::OsStr::from_bytes(b"disk/\x8b\xc8.PSM"), Psm::default().bytes());
    let set_mode = |mode| std::fs::set_permissions(sandbox.path("disk"), PermissionsExt::from_mode(mode)).unwrap();
    set_mode(0o555);
    sandbox.run("render disk -o out").succeeds();
    set_mode(0o755);
    assert_eq!(sandbox.files("out"), ["曲.wav"]);
}

#[test]
fn song_text_stays_text() {
    for (text, file) in [(&b"../../up"[..], "01 _.._up.wav"), (b"NUL", "01 _NUL.wav"), (b"\x1b[2J\"a\\\x07", "01 ")] {
        let sandbox = Sandbox::new();
        sandbox.put("song", Psm { title: text, sample_name: text, ..Psm::default() }.bytes());
        for line in ["info song", "render song -o a/b --stems instrument", "instruments song -o a/b/song2"] {
            let ran = sandbox.run(line).succeeds();
            assert!(!(ran.out + &ran.err).contains(['\x1b', '\x07']), "{line}");
        }
        assert!(!sandbox.info("song")["title"].as_str().unwrap().contains(char::is_control));
        let files = sandbox.files("a");
        assert!(files.len() == 4 && files.iter().all(|path| path.split('/').count() == 3), "{files:?}");
        assert!(files[0].starts_with(&format!("b/song/{file}")) && !files[0].contains(['"', '\\']), "{files:?}");
    }
}

#[test]
fn a_foreign_file_is_named_and_not_called_damaged() {
    let at = |offset: usize, magic: &[u8]| [&vec![0; offset], magic, &[1; 600]].concat();
    let sandbox = Sandbox::new();
    for (name, bytes, kind) in [
        ("a.s3m", at(20, b"!Scream!"), "STM"),
        ("a.it", at(0, b"MUSE\xde\xad\xbe\xaf"), "J2B"),
        ("a.umx", at(0, b"\xc1\x83\x2a\x9e"), "Unreal package"),
        ("a.son", at(0, b"MThd\0\0\0\x06"), "MIDI"),
        ("a.wyz", gzip(&at(0, b"Vgm ")), "VGM"),
        ("a.wyz", gzip(&at(257, b"ustar")), "tar archive"),
        ("a.psm", at(0, b"\x20\0\x40\0\x80\0\xC0\0psm1\0"), "ZX Spectrum"),
        ("a.psm", at(0, b"\x08\0\x40\0\x80\0\xC0\0"), "ZX Spectrum"),
        ("a.mus", at(0, b"AT10\x01"), "Arkos"),
        ("a.psm", at(0, b"Rar!\x1a\x07\0"), "unpack"),
        ("a.m", at(0, b"\x02\x03\x06\0\x01\0"), "MDRV2"),
        ("a.m", at(0, b"RIFF\0\0\0\0WAVE"), "WAV"),
        ("a.m", at(0, b"PZI1"), "song that uses it"),
        ("a.asm", b"TABLA_PAUTAS: DW PAUTA_0\n".into(), "song that uses it"),
    ] {
        sandbox.put(name, bytes);
        let ran = sandbox.run(&format!("info {name}")).exits(1).says(name).says(kind);
        assert!(!ran.err.contains("damaged"), "{ran:?}");
    }
    sandbox.put("empty", "");
    sandbox.run("info empty").exits(1).says("is empty");
}

#[test]
fn a_truncated_song_fails_with_a_reason_or_plays_with_a_warning() {
    for song in songs("held") {
        let (sandbox, bytes) = (Sandbox::new(), song_bytes(&song));
        for length in [1, 13, bytes.len() / 8, bytes.len() / 2] {
            sandbox.put(&song, &bytes[..length]);
            let ran = sandbox.run(&format!("info {song}")).says(&song);
            assert!(matches!(ran.code, Some(0 | 1)), "{ran:?}");
        }
    }
}

#[test]
fn what_a_song_has_no_use_for_is_reported() {
    let sandbox = Sandbox::with(&["click.psm", "click.wyz"]);
    sandbox.put("bank", "PZI1");
    sandbox.put_sparse("font", b"RIFF\0\0\0\0sfbk", 100 << 20);
    sandbox.run("info click.psm --with bank --with font").succeeds().says("bank is not used").says("font is not used");
    sandbox.run("info click.psm --with nowhere").exits(1).says("nowhere");
    sandbox.run("info click.psm click.wyz --set interpolation=cubic").succeeds().says("click.wyz: the setting");
}

#[test]
fn a_companion_is_found_beside_the_song_in_the_users_folders_or_by_name() {
    let expected = Sandbox::with(&["module.mus", "module.mus.asm"]).run("trace module.mus").succeeds().out;
    let places = ["songs/MODULE.MUS.ASM", "tables/Module.mus.asm", "picked", ".local/share/chipdeck/module.mus.asm"];
    for place in &places[..if cfg!(target_os = "linux") { 4 } else { 3 }] {
        let sandbox = Sandbox::new();
        sandbox.put("songs/module.mus", song_bytes("module.mus"));
        assert!(sandbox.run("trace songs/module.mus").succeeds().says("module.mus.asm").out != expected);
        sandbox.put(place, song_bytes("module.mus.asm"));
        let mut command = sandbox.command(EXECUTABLE);
        command.env("CHIPDECK_PATH", "tables").args(["trace", "songs/module.mus"]);
        if *place == "picked" {
            command.args(["--with", place]);
        }
        let ran = Ran::of(&mut command).succeeds();
        assert!(ran.err.is_empty() && ran.out == expected, "{place}: {}", ran.err);
    }
}

#[test]
fn every_corpus_file_is_a_song_of_its_own_format_or_is_skipped() {
    for (name, format) in
        [("psm", "psm"), ("pmd", "pmd"), ("pmd-ibm", "pmd"), ("pmd-x68", "pmd"), ("wyz", "wyz"), ("son", "notator")]
    {
        let Some(folder) = corpus::folder(name) else { return };
        let listed = Sandbox::new().run_words(&["info", "--json", folder.to_str().unwrap()]).succeeds().json();
        let found: Vec<_> =
            listed.as_array().unwrap().iter().inspect(|song| assert_eq!(song["format"], format)).collect();
        let is_song = |entry: &&corpus::Entry| {
            ["ticks", "frames", "length_ticks"].iter().any(|key| entry.expected.contains_key(*key))
        };
        for entry in corpus::manifest(name).iter().filter(is_song) {
            assert!(
                found.iter().any(|song| entry.path == std::path::Path::new(song["file"].as_str().unwrap())),
                "{:?}",
                entry.path
            );
        }
    }
    let Some(vectors) = corpus::folder("opna") else { return };
    Sandbox::new().run_words(&["info", vectors.to_str().unwrap()]).exits(1).says("found no songs");
}
