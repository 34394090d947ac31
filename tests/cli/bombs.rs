//! Containers that are made to exhaust a reader are refused clearly, within 1 GB of memory and 10 s.

use crate::builders::{Fat16, Files, hdi, lzh, put, zip, zip_record};
use crate::limits::capped;
use crate::psm::Psm;
use crate::sandbox::{Ran, Sandbox};

/// Describes a container that holds `files` and after them one sound song, which must come through.
fn beside_a_song(files: &[(&str, &[u8])], damage: impl FnOnce(&mut Vec<u8>)) -> Ran {
    let (sandbox, song) = (Sandbox::new(), Psm::default().bytes());
    let mut archive = zip(&[files, &[("z.psm", &song[..])]].concat());
    damage(&mut archive);
    sandbox.put("bomb", archive);
    let ran = capped(&sandbox, "info bomb");
    assert!(ran.out.contains("z.psm"), "{ran:?}");
    ran
}

fn copies(content: &[u8], count: usize, pack: fn(Files) -> Vec<u8>) -> Vec<u8> {
    let names: Vec<String> = (0..count).map(|number| format!("{number:x}")).collect();
    pack(&names.iter().map(|name| (&name[..], content)).collect::<Vec<_>>())
}

#[test]
fn six_containers_deep_is_the_limit() {
    let nested = |depth| (0..depth).fold(Psm::default().bytes(), |inner, _| zip(&[("in", &inner)]));
    assert!(beside_a_song(&[("in", &nested(5))], |_| ()).succeeds().out.contains("bomb/in/in/in/in/in/in"));
    beside_a_song(&[("in", &nested(6))], |_| ()).exits(1).says("more than 6 deep");
}

#[test]
fn copies_of_copies_are_refused_once() {
    let large = zip(&[("disk", &hdi(&Fat16::new(4, 30_000).bytes))]);
    for innermost in [large, zip(&[("zeros", &[0; 200_000])]), zip(&[("empty", b"")])] {
        let bomb = (0..3).fold(innermost, |inner, _| copies(&inner, 60, zip));
        let ran = beside_a_song(&[("bomb", &bomb)], |_| ()).exits(1).says("packing bomb");
        assert!(ran.err.lines().count() < 5, "{ran:?}");
    }
}

#[test]
fn a_claim_of_gigabytes_is_refused_unread() {
    let disk = hdi(&Fat16::with(&[]).bytes);
    for (name, size, limit) in
        [("big.psm", 1 << 30, "64 MB"), ("big.hdi", 3 << 30, "2 GB"), ("big.hdi", 1 << 30, "bomb")]
    {
        let content = if name == "big.psm" { &[0; 200_000][..] } else { &disk };
        let claim = |archive: &mut Vec<u8>| {
            let record = zip_record(archive, name);
            put(archive, record + 24, &u32::to_le_bytes(size));
        };
        beside_a_song(&[(name, content)], claim).exits(1).says(name).says(limit);
    }
}

#[test]
fn members_that_share_their_bytes_are_refused() {
    let mut bomb = copies(&[0; 1000], 100, zip);
    for record in memchr::memmem::find_iter(&bomb.clone(), b"PK\x01\x02") {
        put(&mut bomb, record + 42, &[0; 4]);
    }
    beside_a_song(&[("bomb", &bomb)], |_| ()).exits(1).says("overlap");

    let mut volume = Fat16::new(4, 8000);
    volume.add(Fat16::ROOT, b"DISK", 0, &Fat16::new(1, 30_000).bytes);
    let entry = volume.bytes[Fat16::ROOT..][..32].to_vec();
    put(&mut volume.bytes, Fat16::ROOT, &entry.repeat(4000));
    beside_a_song(&[("disk", &volume.bytes)], |_| ()).exits(1).says("packing bomb");
}

#[test]
fn more_than_100_000_members_are_refused() {
    beside_a_song(&[("many", &copies(b"", 100_001, lzh))], |_| ()).exits(1).says("100,000");
}

#[test]
fn a_container_may_be_larger_than_a_song_but_not_than_2_gb() {
    let sandbox = Sandbox::new();
    let disk = hdi(&Fat16::with(&[("SONG.PSM", &Psm::default().bytes())]).bytes);
    sandbox.put_sparse("large.hdi", &disk, 2 << 30);
    sandbox.put_sparse("larger.hdi", &disk, (2 << 30) + 1);
    capped(&sandbox, "info large.hdi").succeeds();
    capped(&sandbox, "info larger.hdi").exits(1).says("2 GB");
}
