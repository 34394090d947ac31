//! Faults that real files showed, each on a small song of `tests/faults` or one built here.

use std::collections::BTreeSet;
use std::path::Path;

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};
use serde_json::json;

use crate::corpus;
use crate::sandbox::{Sandbox, song_bytes};

fn case(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults").join(name).read_dir().unwrap().flatten() {
        sandbox.put(file.file_name(), std::fs::read(file.path()).unwrap());
    }
    sandbox
}

fn rename(sandbox: &Sandbox, from: &str, to: &str) {
    std::fs::rename(sandbox.path(from), sandbox.path(to)).unwrap();
}

/// A PMD module of one part, from 0 for A, and one voice.
fn pmd(target: u8, part: usize, commands: &[u8]) -> Vec<u8> {
    let starts = (0..13).map(|index| (0x1a + index + if index > part { commands.len() } else { 0 }) as u16);
    let header = [target].into_iter().chain(starts.flat_map(u16::to_le_bytes)).collect();
    [header, vec![0x80; part], commands.to_vec(), vec![0x80; 12 - part], vec![0], vec![7; 25], vec![0, 0xff]].concat()
}

#[test]
fn pmd_titles_are_read_in_the_pc98s_half_width_row_and_in_utf_8() {
    let sandbox = case("pmd-title-encoding");
    assert_eq!(["NEC.M", "UTF8.M"].map(|song| sandbox.info(song)["title"].take()), ["夜の港 NightBusﾅｶﾞ", "夜の港 Zoë"]);
}

#[test]
fn a_pmd_song_with_an_empty_tag_takes_the_bank_of_its_own_name_only() {
    let sandbox = case("pmd-untagged-pps");
    let info = sandbox.info("LOGO.M");
    assert_eq!((&info["companions"], &info["instruments"][0]["name"]), (&json!(["LOGO.PPS"]), &json!("PPS bass drum")));
    rename(&sandbox, "LOGO.M", "OTHER.M");
    assert_eq!(sandbox.info("OTHER.M")["companions"], json!([]));
}

#[test]
fn info_suggests_the_ym2203_and_the_default_stays() {
    let sandbox = Sandbox::with(&["tone.m", "held.m"]);
    assert!(sandbox.run("info tone.m").succeeds().out.contains("--set board=ym2203"));
    let info = sandbox.info("tone.m");
    assert_eq!(
        json!([info["chip"], info["suggestions"][0]["value"], info["warnings"]]),
        json!(["YM2608", "ym2203", []])
    );
    for settled in ["held.m", "tone.m --set board=ym2203", "tone.m --set board=ym2608"] {
        assert_eq!(sandbox.info(settled)["suggestions"], json!([]), "{settled}");
    }
}

#[test]
fn an_exported_voice_says_whether_it_has_dt2_and_keeps_its_ssg_eg() {
    let sandbox = Sandbox::new();
    // Operators 2 and 4 of channel 2.
    sandbox.put("pc98.m", pmd(0, 1, &[0xff, 0, 0xef, 0x99, 0x0a, 0xef, 0x9d, 0x0e, 0x40, 9]));
    let x68000 = pmd(1, 0, &[0xff, 0, 0x40, 9]);
    let sustain_rate = x68000.len() - 11;
    sandbox.put("plain.m", &x68000);
    sandbox.put("detuned.m", [&x68000[..sustain_rate], &[0x47], &x68000[sustain_rate + 1..]].concat());
    for (song, flag, columns, modes) in
        [("pc98", "off", 10, [0, 0, 10, 14]), ("plain", "off", 10, [0; 4]), ("detuned", "on", 11, [0; 4])]
    {
        sandbox.run(&format!("instruments {song}.m -o {song}")).succeeds();
        let [mml, tfi] = ["mml", "tfi"].map(|extension| sandbox.read(&format!("{song}/01 FM voice 0.{extension}")));
        let mml = String::from_utf8(mml).unwrap();
        assert!(mml.split('@').next().unwrap().contains(&format!("\n#DT2Flag {flag}\r")), "{mml}");
        assert_eq!(mml.lines().last().unwrap().split_whitespace().count(), columns);
        assert_eq!([11, 21, 31, 41].map(|at| tfi[at]), modes, "{song}");
    }
}

#[test]
fn a_large_sample_that_many_slots_share_is_written_once() {
    const FRAMES: u32 = 600_000;
    let sandbox = Sandbox::new();
    let slot = |number: u16| {
        let words = [0, FRAMES, u32::MAX, u32::MAX].map(u32::to_le_bytes);
        [words.as_flattened(), &(if number == 127 { 8000_u16 } else { 16_000 }).to_le_bytes()].concat()
    };
    let table = Vec::from_iter((0..128).flat_map(slot));
    sandbox.put("song.pzi", [&b"PZI1"[..], &[0; 28], &table, &Vec::from_iter((0..FRAMES).map(|n| n as u8))].concat());
    let notes = Vec::from_iter((0..128).flat_map(|number| [0xff, number, 0x40, 1]));
    sandbox.put("song.m", pmd(0, 9, &[&[0xb4, 0x1a + 9 + 18][..], &[0; 15], &[0x80], &notes].concat()));
    sandbox.run("instruments song.m --with song.pzi -o out").succeeds().says("WAV: 127");

    let (wavs, sfzs): (Vec<_>, Vec<_>) = sandbox.files("out").into_iter().partition(|name| name.ends_with(".wav"));
    assert_eq!((wavs.len(), sfzs.len()), (1, 128));
    // The last slot has half the rate, so the shared file is an octave higher than it.
    for (sfz, key) in [(&sfzs[1], 60), (&sfzs[127], 72)] {
        let text = String::from_utf8(sandbox.read(&format!("out/{sfz}"))).unwrap();
        assert!(text.contains(&format!("sample={}\npitch_keycenter={key}\n", wavs[0])), "{text}");
    }
}

#[test]
fn psm_order_marks_end_the_list_or_are_skipped() {
    let sandbox = case("psm-order-marks");
    assert_eq!(["end.psm", "skip.psm"].map(|song| sandbox.info(song)["seconds"].take()), [3.84; 2]);
}

#[test]
fn a_wyz_table_that_lacks_what_the_module_plays_is_doubted() {
    let ran = case("wyz-missing-instruments").run("info level.mus").succeeds();
    ran.says("instrumentos.asm lacks instrument 5 and effect 3").says("may be the wrong one");
}

#[test]
fn a_wyz_module_takes_its_clock_and_a_missing_table_from_its_project() {
    let sandbox = case("wyz-project-beside-module");
    let hz = |line: &str| sandbox.render(&format!("{line} --length 1")).strongest_hz();
    assert!((hz("tune.mus") - 248.0).abs() < 1.0 && (hz("tune.mus --set clock=spectrum") - 439.8).abs() < 1.0);
    sandbox.run("info tune.mus").says("clock of the project tune.wyz");

    rename(&sandbox, "tune.mus.asm", "table.txt");
    rename(&sandbox, "tune.mus", "TUNE.MUS.BIN");
    sandbox.run("info TUNE.MUS.BIN").says("instruments are those of the project tune.wyz");
    assert!(sandbox.render("TUNE.MUS.BIN").samples == sandbox.render("tune.wyz").samples);

    rename(&sandbox, "tune.wyz", "other.wyz");
    rename(&sandbox, "table.txt", "tune.mus.asm");
    assert!((hz("TUNE.MUS.BIN") - 439.8).abs() < 1.0 && (hz("TUNE.MUS.BIN --with other.wyz") - 248.0).abs() < 1.0);
}

#[test]
fn small_tables_are_not_wyz_modules() {
    let sandbox = case("wyz-false-detection");
    for file in ["OFFSETS.DAT", "SETUP.CFG"] {
        sandbox.run(&format!("info {file}")).exits(1).says("not a PSM, PMD, WYZ or Notator song");
    }
}

/// LZSS as many PC-98 games have it: a byte of flags, then for each a literal, or a distance and a length.
fn lzss(whole: &[u8]) -> Vec<u8> {
    let (mut rest, mut packed, mut flags_at, mut items) = (whole, Vec::new(), 0, 0);
    while !rest.is_empty() {
        if items % 8 == 0 {
            flags_at = packed.len();
            packed.push(0);
        }
        let done = whole.len() - rest.len();
        let matched =
            |distance: usize| whole[done - distance..].iter().zip(rest).take(18).take_while(|(a, b)| a == b).count();
        match (1..=done.min(4095)).map(|distance| (matched(distance), distance)).max() {
            Some((length @ 3.., distance)) => {
                packed.extend(((distance << 4 | (length - 3)) as u16).to_le_bytes());
                rest = &rest[length..];
            }
            _ => {
                packed[flags_at] |= 1 << (items % 8);
                packed.extend(rest.split_off_first());
            }
        }
        items += 1;
    }
    packed
}

#[test]
fn a_song_that_its_game_has_packed_is_said_to_be_so() {
    let sandbox = Sandbox::new();
    let song = std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("demos/midnight-harbour.m")).unwrap();
    let packed = lzss(&song);
    let with_size_and_padding = [&(song.len() as u32).to_le_bytes()[..], &packed, &[0; 300]].concat();
    let with_plain_header = [&song[..27], &lzss(&song[27..])].concat();
    for bytes in [packed, with_size_and_padding, with_plain_header] {
        sandbox.put("SONG.M", bytes);
        assert!(!sandbox.run("info SONG.M").exits(1).says("looks packed").err.contains("another copy"));
    }
    sandbox.put("SONG.M", &song[..600]);
    sandbox.run("info SONG.M").exits(1).says("damaged PMD file").says("another copy");
}

/// A track's name and port, its channels, and how many notes, programs and bends it has.
fn midi_tracks(sandbox: &Sandbox, arguments: &[&str]) -> Vec<(String, u8, BTreeSet<u8>, [usize; 3])> {
    sandbox.run_words(&[&["midi", "-fo", "out.mid"], arguments].concat()).succeeds();
    let summary = |track: &Vec<midly::TrackEvent>| {
        let (mut name, mut port, mut channels, mut counts) = (String::new(), 0, BTreeSet::new(), [0; 3]);
        for event in track {
            match event.kind {
                TrackEventKind::Meta(MetaMessage::TrackName(text)) => name = String::from_utf8(text.into()).unwrap(),
                TrackEventKind::Meta(MetaMessage::MidiPort(number)) => port = number.into(),
                TrackEventKind::Midi { channel, message } => {
                    channels.insert(channel.into());
                    counts[0] += usize::from(matches!(message, MidiMessage::NoteOn { .. }));
                    counts[1] += usize::from(matches!(message, MidiMessage::ProgramChange { .. }));
                    counts[2] += usize::from(matches!(message, MidiMessage::PitchBend { .. }));
                }
                _ => {}
            }
        }
        (name, port, channels, counts)
    };
    Smf::parse(&sandbox.read("out.mid")).unwrap().tracks[1..].iter().map(summary).collect()
}

#[test]
fn each_notator_port_keeps_its_stem_track_program_and_bend() {
    let sandbox = case("notator-ports");
    sandbox.run("render PORTS.SON -o out --stems").succeeds();
    assert_eq!(sandbox.files("out/PORTS"), ["01 Ch1 bass.wav", "17 ChB1 flute.wav", "mix.wav"]);
    // Each has a note and a program on its channel 1, and the flute a bend.
    let expected =
        |[bass, flute]: [&str; 2]| [(bass.into(), 0, [0].into(), [1, 1, 0]), (flute.into(), 1, [0].into(), [1, 1, 1])];
    assert_eq!(midi_tracks(&sandbox, &["PORTS.SON"]), expected(["Ch1 bass", "ChB1 flute"]));
    let original = midi_tracks(&sandbox, &["PORTS.SON", "--tracks", "original"]);
    assert_eq!(original, expected(["bass (Verse, track 1)", "flute (Verse, track 2)"]));
    let merged = midi_tracks(&sandbox, &["PORTS.SON", "--set", "ports=merged"]);
    assert_eq!((merged.len(), merged[0].3), (1, [2, 2, 1]));
}

#[test]
fn a_rescued_song_gets_its_127_tracks_back() {
    let Some(folder) = corpus::folder("son") else { return };
    let tracks = midi_tracks(&Sandbox::new(), &[folder.join("DEADNITE.SON").to_str().unwrap(), "--tracks", "original"]);
    assert_eq!(tracks.iter().filter(|track| track.3[0] > 0).count(), 127);
    assert_eq!(BTreeSet::from_iter(tracks.iter().map(|track| &track.0)).len(), tracks.len());
}

#[test]
fn a_song_without_tracks_of_its_own_keeps_one_for_each_stem() {
    let sandbox = Sandbox::new();
    sandbox.put("song", song_bytes("held.m"));
    assert_eq!(midi_tracks(&sandbox, &["song", "--tracks", "original"]), midi_tracks(&sandbox, &["song"]));
}
