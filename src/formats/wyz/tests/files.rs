//! The forms in which songs and tables come, and the files that are neither.

use std::io::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn refusal(song: &[u8], table: &str) -> String {
    load(&mut input(song, &[("song.mus.asm", table.as_bytes())], &[])).err().expect("an error").to_string()
}

/// The same text as editors and transfers leave it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        [text.trim_end().as_bytes(), b"\x1a\x1a\0\xff\xfe junk"].concat(),
        [text.trim_end().as_bytes(), &[0xe5; 99]].concat(),
        marked.into(),
    ]
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = table::read(TABLE.as_bytes()).unwrap().unwrap().bank;
    assert_eq!((clean.instruments[&1].start, &*clean.instruments[&0].name), (8 + 13, "Canción"));
    for saved in savings(TABLE) {
        assert_eq!(table::read(&saved).unwrap().unwrap().bank, clean);
    }
    assert_eq!(table::read(TABLE.to_lowercase().as_bytes()).unwrap().unwrap().bank.image, clean.image);
}

#[test]
fn a_project_plays_the_same_however_it_was_saved() {
    let expected = trace(loaded(HELD, "", &[]).as_ref(), 500);
    for saved in savings(&str::from_utf8(HELD).unwrap().replace("Held", "Año &amp; d&#237;a")) {
        for bytes in [[gzip(&saved), vec![0x1a; 50]].concat(), saved] {
            let format = loaded(&bytes, "", &[]);
            assert!(trace(format.as_ref(), 500) == expected && format.metadata().title == "Año & día");
        }
    }
}

#[test]
fn every_dialect_and_number_form_gives_the_same_data() {
    let dialects = [
        "TABLA_PAUTAS: DW 0,PAUTA_1\nPAUTA_1: DB 44,-3,171,0,129\nDATOS_NOTAS: DW 0,0\nDW 1711",
        "#asm\n.TABLA_PAUTAS\n defw 0,PAUTA_1\n.PAUTA_1\n defb $20+12, -$03\n defb #AB,0,128 + 1 // x\n\
         .DATOS_NOTAS\n defw 0,0,$06AF\n#endasm",
        "_WYZ_instruments:: .DW 0,lead\nlead: .DB 0x2C,0xFD,0abh,0,&H81\n_WYZ_notes:: .DW 0,0,0x06AF",
        "Tabla_Pautas dw 0,Pauta_1\nPauta_1 db 2Ch,1-4,&AB,+0,%10000001,\nDatos_Notas dw 0,0,6AFh",
        "const unsigned int TABLA_PAUTAS[]={0,(unsigned int) PAUTA_1};\n/* DB 1,\n2 */\n\
         const signed char PAUTA_1[5] =\n{44,-3,\n0xab,0,129};\nconst uint16_t DATOS_NOTAS[]={0,0,\n1711};",
    ];
    for dialect in dialects {
        let bank = table::read(dialect.as_bytes()).unwrap().unwrap().bank;
        let starts: Vec<_> = bank.instruments.iter().map(|(&number, program)| (number, program.start)).collect();
        assert_eq!((starts, &bank.image[4..9]), (vec![(1, 4)], &[44, 253, 171, 0, 129][..]), "{dialect}");
        assert_eq!(bank.periods, [0, 0, 1711], "{dialect}");
    }
}

#[test]
fn a_table_that_cannot_be_read_names_its_line() {
    for (sound, broken) in [("27,3,", "27,3x,"), ("27,3,", "27,,"), ("27,3,", "27 3,"), ("DB\t27", "BD\t27")] {
        let message = refusal(MODULE, &TABLE.replace(sound, broken).replace('\n', "\r\n"));
        assert!(message.contains("song.mus.asm, line 8"), "{message}");
    }
    loaded(MODULE, &format!("{TABLE}greeting: DB \"hello\"\n ld a,(hl)"), &[]);
}

#[test]
fn tables_are_chosen_in_order() {
    let names = ["picked.txt", "SONG.MUS.ASM", "Instrumentos2.asm", "other.inc"];
    let tables = names.map(|name| File::new(name, format!(";Instrumento '{name}'\nPAUTA_0: DB 9,0,129").as_bytes()));
    for first in 0..names.len() {
        let mut input = input(MODULE, &[], &[]);
        let (supplied, beside) = tables[first..].split_at(usize::from(first == 0));
        let strays = [File::new("instrumentos.asm", &b""[..]), File::new("player.asm", &b"ld hl,TABLA_PAUTAS"[..])];
        input.companions = Companions::new(supplied.to_vec(), [beside, &strays].concat(), Vec::new());
        assert_eq!(load(&mut input).unwrap().unwrap().metadata().instruments[0].name, names[first]);
    }
}

#[test]
fn without_a_table_a_default_instrument_plays_and_the_warning_names_the_file() {
    let mut input = input(MODULE, &[], &[]);
    let volumes: Vec<u8> =
        writes(&trace(load(&mut input).unwrap().unwrap().as_ref(), 4)).iter().map(|tick| tick[8].1).collect();
    assert_eq!(volumes, [8, 7, 6, 5, 5]);
    assert_eq!(input.warnings[0].missing_file.as_deref(), Some("song.mus.asm"));
}

#[test]
fn the_early_layout_plays_with_its_first_instruments() {
    const TABLE: &str = "PAUTA_1: DB 5,0,129\nPAUTA_2: DB 6,0,129\nPAUTA_3: DB 7,0,129";
    // Byte 1 suggests v1, v2 and v3 in turn.
    for first in [1, 2, 0x31] {
        let module = [4, first, 2, 1, 0x3f, 0, 0x82, 0xc9, 0xfe, 0xbf, 0x83, 0, 0xce, 0xfe, 0xce, 0, 0x1a, 0, 0];
        let ticks = writes(&trace(loaded(&module, TABLE, &[]).as_ref(), 64));
        let word = |tick: usize, low: usize| u16::from_le_bytes([ticks[tick][low].1, ticks[tick][low + 1].1]);
        assert_eq!([word(0, 0), word(16, 0), word(64, 0), word(64, 11)], [1672, 1116, 0, 1578 >> 3]);
        assert_eq!(ticks[0][8..11], [(8, 5), (9, 7), (10, 6)]);
        assert_eq!((ticks[64][8], ticks[64][13]), ((8, 16), (13, 12)));
    }
    let only_a = [4, 1, 2, 1, 0x3f, 0, 0x82, 0xc9, 0xfe, 0xbf, 0x83, 0, 0, 0, 0];
    assert_eq!(loaded(&only_a, TABLE, &[]).metadata().variant, "WYZ module, early layout");
}

#[test]
fn foreign_files_are_not_claimed() {
    let arkos =
        [&b"AT10\x01\x40\x42\x0f\x02\x06\x1d\x00\x10\x40\x19\x40\x00\x00\x00\x00\x00\x00\x0d\x12\x40"[..], &[0; 40]];
    let other_tracker = gzip(b"<?xml version=\"1.0\"?><Song><InstrumentsList/><PatternsList/></Song>");
    let words: Vec<u8> = (0x304..0x400_u16).chain(0..9).flat_map(u16::to_le_bytes).collect();
    let zeros = (0..40).map(|length| vec![0; length]);
    for bytes in [arkos.concat(), other_tracker, words, TABLE.into(), gzip(&[0; 99_999])].into_iter().chain(zeros) {
        assert!(matches!(load(&mut input(&bytes, &[], &[])), Ok(None)), "{:x?}", &bytes[..bytes.len().min(16)]);
    }
}

#[test]
fn tables_of_small_numbers_are_no_modules() {
    let words = |words: &[u16]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let tables = [
        words(&[6, 12, 6, 12, 6, 12]),
        words(&[4, 0x330, 1, 7, 0]),
        words(&[0x206, 0, 2, 3, 4, 5]),
        b"\x01\0\0\0a lone string\0\0\0\0".to_vec(),
    ];
    for bytes in tables {
        assert!(matches!(load(&mut input(&bytes, &[], &[])), Ok(None)), "{bytes:x?}");
    }
    let bare_duet = [4, 1, 2, 1, 0x5a, 0x5c, 0x5e, 0x5f, 0, 0x4e, 0x50, 0x52, 0x53, 0, 0xc1, 0, 0xc1, 0, 0];
    assert_eq!(loaded(&bare_duet, TABLE, &[]).metadata().variant, "WYZ module, early layout");
}

#[test]
fn damage_and_excess_are_refused_with_the_reason() {
    let days = module_of(9, [&[&[0x3f, 0, 0][..], &[0xe3; 60_000]].concat(), &[], &[], &[]]);
    let busy = module_of(9, [&[[0x3f, 0, 0].repeat(300), vec![0xe3]].concat(), &[], &[], &[]]);
    let bomb = gzip(&[b"<Song>".to_vec(), vec![b' '; 65 << 20]].concat());
    let cases: [(&[u8], &str); 7] = [
        (&MODULE[..30], "cut short"),
        (&HELD[..HELD.len() - 20], "of the project"),
        (&gzip(DEMO)[..2000], "cannot be unpacked"),
        (&days, "2 hours"),
        (&busy, "256 commands"),
        (&bomb, "64 MB"),
        (&[b"<Song>".to_vec(), b"<a>".repeat(99_999)].concat(), "nested"),
    ];
    for (bytes, reason) in cases {
        assert!(refusal(bytes, TABLE).contains(reason), "{reason}: {}", refusal(bytes, TABLE));
    }
}

#[test]
fn packers_copy_and_stop_at_their_limit() {
    // "a", a literal, 3 bytes from 2 back, and the end.
    assert_eq!(unpack::aplib(&[b'a', 0b0110_1100, b'b', 5, 0]).unwrap(), b"ababa");
    // A literal, 2 more of it, and the end.
    assert_eq!(unpack::zx0(&[0b1000_1101, b'a', 0b0101_0101, 0b0101_0110]).unwrap(), b"aaa");
    // A literal, then 65,536 more of it.
    assert_eq!(unpack::zx0(&[0b1000_0000, b'a', 0, 0, 0, 0b0011_0101, 0b0101_0101, 0b0101_1000]), None);
}

/// With some bytes replaced, and now and then cut short.
fn mutated(bytes: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), b'0'..=b'9'];
    (prop::collection::vec((0..bytes.len(), byte), 0..4), 0..4 * bytes.len()).prop_map(|(changes, length)| {
        let mut bytes = bytes.to_vec();
        changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes.truncate(length);
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn random_bytes_are_no_song(bytes in prop::collection::vec(prop_oneof![40 => any::<u8>(), 1 => Just(0)], 0..600)) {
        prop_assert!(matches!(load(&mut input(&bytes, &[], &[])), Ok(None)));
    }

    #[test]
    fn junk_after_a_table_changes_nothing(junk in prop::collection::vec(any::<u8>(), 0..600)) {
        let [clean, padded] = [&[], &junk[..]].map(|junk| table::read(&[TABLE.as_bytes(), junk].concat()));
        prop_assert_eq!(padded.unwrap().unwrap().bank, clean.unwrap().unwrap().bank);
    }

    #[test]
    fn damaged_files_play_or_are_refused(song in prop_oneof![mutated(MODULE), mutated(HELD)], table in mutated(TABLE.as_bytes())) {
        if let Ok(Some(format)) = load(&mut input(&song, &[("song.mus.asm", &table)], &[])) {
            let stems = play(format.as_ref(), format.machine(0, RATE).as_mut(), 110, FRAME_SAMPLES);
            prop_assert!(stems.iter().flatten().all(|sample| sample.abs() < 2.0));
        }
    }
}
