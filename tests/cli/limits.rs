//! Each limit is refused clearly within 1 GB of memory and 10 s of processor time.

use crate::corpus;
use crate::input::gzip;
use crate::psm::Psm;
use crate::sandbox::{Ran, Sandbox, song_bytes, songs};

pub fn capped(sandbox: &Sandbox, line: &str) -> Ran {
    // macOS cannot limit the address space.
    sandbox.run_limited(if cfg!(target_os = "linux") { &["-t 10", "-v 1048576"] } else { &["-t 10"] }, line)
}

fn capped_render(song: &[u8]) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.put("song", song);
    capped(&sandbox, "render song -o out.wav --length 1")
}

/// A PMD song whose first part is `commands`, and whose other parts are empty.
fn pmd(commands: &[u8]) -> Vec<u8> {
    let empty_part = (0x18 + commands.len() as u16).to_le_bytes();
    [&[0, 0x18, 0][..], &empty_part.repeat(11), commands, &[0x80, 0, 0]].concat()
}

#[test]
fn oversized_files_are_refused_unread() {
    let sandbox = Sandbox::with(&["click.psm"]);
    sandbox.put_sparse("big.psm", &Psm::default().bytes(), (64 << 20) + 1);
    sandbox.put_sparse("huge", b"PZI1", 8 << 30);
    sandbox.put_sparse("font", b"RIFF\0\0\0\0sfbk", (2 << 30) + 1);
    capped(&sandbox, "info big.psm").exits(1).says("64 MB");
    capped(&sandbox, "info click.psm --with huge").exits(1).says("huge").says("64 MB");
    capped(&sandbox, "info click.psm --with font").exits(1).says("2 GB");
}

#[test]
fn files_of_the_largest_size_are_judged_in_time() {
    for song in songs("click") {
        let sandbox = Sandbox::new();
        sandbox.put_sparse("padded", &song_bytes(&song), 64 << 20);
        capped(&sandbox, if song.ends_with("psm") { "preset padded -o out" } else { "info padded" }).succeeds();
    }
    for byte in [0, 0xFF, b'<'] {
        capped_render(&vec![byte; 64 << 20]).exits(1);
    }
}

#[test]
fn a_pipe_is_refused_without_waiting_for_it() {
    let sandbox = Sandbox::new();
    assert!(sandbox.command("mkfifo").arg("pipe.psm").status().unwrap().success());
    capped(&sandbox, "info pipe.psm").exits(1).says("not a file");
    capped(&sandbox, "info .").exits(1).says("not a file");
}

#[test]
fn packing_bombs_and_deep_xml_are_refused() {
    let start = b"<?xml version=\"1.0\"?><Song>";
    capped_render(&gzip(&[&start[..], &vec![b' '; 65 << 20]].concat())).exits(1).says("64 MB");
    capped_render(&[&start[..], &b"<a>".repeat(5_000_000)].concat()).exits(1).says("nested");
}

#[test]
fn a_song_of_days_is_refused() {
    capped_render(&Psm { subsongs: vec![2000], speed: 255, bpm: 32, ..Psm::default() }.bytes())
        .exits(1)
        .says("2 hours");
}

#[test]
fn zero_tempo_and_loops_that_take_no_time_end() {
    let stopped = [Psm { speed: 0, ..Psm::default() }, Psm { bpm: 0, ..Psm::default() }];
    let only_a_jump = Psm { subsongs: vec![0], ..Psm::default() };
    let endless_empty_loop = [0xF9, 0x1C, 0, 0xF8, 0, 0, 0x19, 0];
    for song in [stopped[0].bytes(), stopped[1].bytes(), only_a_jump.bytes(), pmd(&[0xF6]), pmd(&endless_empty_loop)] {
        let ran = capped_render(&song);
        assert!(ran.code == Some(0) || (ran.code == Some(1) && ran.err.contains("song: ")), "{ran:?}");
    }
}

#[test]
fn a_wav_past_4_gb_is_refused_beforehand() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm::default().bytes());
    capped(&sandbox, "render song -o out --length 11185").exits(1).says("4 GB").says("FLAC");
    assert!(!sandbox.path("out").exists());
}

/// The two files hold 154 MB.
#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_length() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm::default().bytes());
    sandbox.run_limited(&["-d 32768"], "render song -o out --stems --length 200").succeeds();
}

/// Loaded again for each of its 250 subsongs, each copy takes 8 s.
#[test]
fn a_song_in_a_folder_is_loaded_once_for_all_its_subsongs() {
    let Some(folder) = corpus::folder("faults/extreme") else { return };
    let (sandbox, song) = (Sandbox::new(), corpus::read(&folder.join("sub250.psm")));
    (0..8).for_each(|copy| sandbox.put(format!("in/{copy}.psm"), &song));
    assert_eq!(capped(&sandbox, "midi in --subsong all -o out").succeeds().out.lines().count(), 8 * 250);
}
