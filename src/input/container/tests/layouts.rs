//! Sound containers that the tests build: above all, what the corpus has no example of.

use super::{assert_holds, open};
use crate::containers::{Fat16, Files, hdi, lzh, noise, pc98_disk, put, solid_7z, touhou, zip};
use crate::input::container::{Container, Layout, Tally};

const FILES: Files = &[("A.TXT", b"first"), ("B.TXT", &[7; 1500])];

#[test]
fn archives_are_found_alone_and_behind_a_stub() {
    for archive in [zip(FILES), lzh(FILES), solid_7z(FILES)] {
        for stub_bytes in [0, 70_000, 300_000] {
            let stub = [&b"MZ -lh5- PK\x03\x04 7z\xbc\xaf\x27\x1c"[..], &noise(stub_bytes, 1)].concat();
            assert_holds(&[&stub[..stub_bytes], &archive].concat(), FILES);
        }
    }
}

#[test]
fn a_pc98_disk_is_read_with_its_header_or_without() {
    let volume = Fat16::with(FILES).bytes;
    [hdi(&volume), pc98_disk(&volume), volume].iter().for_each(|image| assert_holds(image, FILES));
}

#[test]
fn logical_drives_follow_the_primary_partition() {
    let volumes = [&b"one"[..], b"two", b"three"].map(|text| Fat16::with(&[("A", text)]).bytes);
    let step = 1 + volumes[0].len() as u32 / 512;
    let table = |next: Option<u32>| {
        let mut sector = vec![0; 512];
        put(&mut sector, 0x1be + 4, &[6, 0, 0, 0, 1]);
        if let Some(next) = next {
            put(&mut sector, 0x1ce + 4, [[5, 0, 0, 0], next.to_le_bytes()].as_flattened());
        }
        put(&mut sector, 0x1fe, &[0x55, 0xaa]);
        sector
    };
    let tables = [Some(step), Some(step), None].map(table);
    let disk: Vec<u8> = tables.into_iter().zip(volumes).flat_map(|(table, volume)| [table, volume].concat()).collect();
    assert_holds(&disk, &[("part1/A", b"one"), ("part2/A", b"two"), ("part3/A", b"three")]);
}

#[test]
fn the_same_bytes_are_an_umlaut_on_an_atari_and_a_kanji_on_a_pc98() {
    let mut volume = Fat16::with(&[]);
    volume.add(Fat16::ROOT, b"M\x8eRZ.SON", 0, b"x");
    assert_holds(&volume.bytes, &[("M山Z.SON", b"x")]);
    put(&mut volume.bytes, 0, b"\x60\x38");
    assert_holds(&volume.bytes, &[("MÄRZ.SON", b"x")]);
}

#[test]
fn a_root_full_of_rubbish_has_no_files() {
    for rubbish in [noise(4096, 2), b"INSERT DISK B AND PRESS FIRE TO GO ON ".repeat(100)] {
        let mut volume = Fat16::with(&[]);
        put(&mut volume.bytes, Fat16::ROOT, &rubbish);
        assert_holds(&volume.bytes, &[]);
    }
}

#[test]
fn a_touhou_run_goes_on_with_the_same_byte() {
    assert_holds(
        &touhou(&[("RUN", b"AA\x02A\x01B", Some(7)), ("RAW", b"AA", None)]),
        &[("RUN", b"AAAAAAB"), ("RAW", b"AA")],
    );
}

#[test]
fn a_mac_binary_wrapper_comes_off() {
    let mut wrapped = vec![0; 3 * 128];
    put(&mut wrapped, 1, b"\x01A");
    put(&mut wrapped, 83, &[0, 0, 0, 4, 0, 0, 0, 9]);
    put(&mut wrapped, 128, b"data");
    // Level 1 adds the system's letter and the length of a first extra header.
    let mut archive = lzh(&[("A", &wrapped)]);
    archive.splice(25..25, *b"m\0\0");
    (archive[0], archive[20]) = (archive[0] + 3, 1);
    crate::containers::seal_lzh_header(&mut archive);
    assert_holds(&archive, &[("A", b"data")]);
}

#[test]
fn a_solid_block_is_unpacked_once_in_any_order_of_reading() {
    let (files, tally) = ([("a", &[1; 3000][..]), ("b", &noise(5000, 3)), ("c", b"c")], Tally::default());
    let container = Container::outermost(Layout::SevenZip(0), solid_7z(&files).into(), &tally).unwrap();
    for index in [1, 2, 0, 1] {
        assert_eq!(container.read(index, u64::MAX).unwrap().bytes(0, u64::MAX).unwrap(), files[index].1);
    }
    assert_eq!(tally.unpacked_bytes(), 8001);
    drop(container);
    assert_eq!(tally.held_bytes(), 0);
}

#[test]
fn the_blank_part_of_a_packed_disk_takes_no_memory() {
    let disk = hdi(&Fat16::new(4, 10_000).bytes);
    let outer = open(&zip(&[("DISK.HDI", &disk)])).unwrap();
    let data = outer.read(0, u64::MAX).unwrap();
    assert!(data.bytes(0, u64::MAX).unwrap() == disk);
    assert!(outer.allowance().held_bytes() < disk.len() as u64 / 100);
}
