//! One damaged member fails with its reason, and leaves the others readable.

use zip::CompressionMethod::Stored;

use super::{members, open};
use crate::containers::{Fat16, find, lzh, noise, put, seal_lzh_header, solid_7z, touhou, zip, zip_record, zip_with};

fn contents() -> [Vec<u8>; 3] {
    [1, 2, 3].map(|seed| noise(2000, seed))
}

fn files(contents: &[Vec<u8>; 3]) -> [(&str, &[u8]); 3] {
    [("FIRST", &contents[0]), ("MIDDLE", &contents[1]), ("LAST", &contents[2])]
}

#[track_caller]
fn assert_only_the_middle_fails(container: &[u8], reason: &str) {
    let (container, [first, _, last]) = (open(container).unwrap(), contents());
    let members = members(&container);
    assert!(members[0] == ("FIRST", Ok(first)) && members[2] == ("LAST", Ok(last)), "{reason}: the others are lost");
    assert!(members[1].1.as_ref().is_err_and(|error| error.contains(reason)), "{:?}", members[1].1.as_ref().err());
}

#[test]
fn a_flipped_bit_is_caught_by_the_checksum() {
    let contents = contents();
    let files = files(&contents);
    // Noise is stored as it is, even in a solid block.
    for mut archive in [zip_with(Stored, &files), lzh(&files), solid_7z(&files)] {
        let middle = find(&archive, &contents[1][100..120]);
        archive[middle] ^= 1;
        assert_only_the_middle_fails(&archive, "checksum");
    }
}

#[test]
fn a_zip_member_may_not_lie_about_its_sizes() {
    for (field, size, reason) in [(24, 100, "damaged ZIP"), (24, 900_000, "damaged ZIP"), (20, 900_000, "overlaps")] {
        let mut archive = zip(&files(&contents()));
        let record = zip_record(&archive, "MIDDLE");
        put(&mut archive, record + field, &u32::to_le_bytes(size));
        assert_only_the_middle_fails(&archive, reason);
    }
}

#[test]
fn an_lzh_archive_is_picked_up_again_after_a_wrong_size_or_a_broken_header() {
    let sound = lzh(&files(&contents()));
    let header = find(&sound, b"MIDDLE") - 22;
    for size in [100, u32::MAX] {
        let mut archive = sound.clone();
        put(&mut archive, header + 7, [size.to_le_bytes(), 1999_u32.to_le_bytes()].as_flattened());
        seal_lzh_header(&mut archive[header..]);
        assert_only_the_middle_fails(&archive, "damaged LZH");
    }
    let mut archive = sound;
    archive[header + 1] ^= 1;
    let container = open(&archive).unwrap();
    assert_eq!(container.members().iter().map(|member| &*member.path).collect::<Vec<_>>(), ["FIRST", "LAST"]);
    assert!(container.remarks()[0].to_string().contains(&format!("at byte {header}")));
}

#[test]
fn a_chain_of_clusters_may_not_loop_or_fall_short() {
    let (middle, entry) = (6, Fat16::ROOT + 32);
    type Damage<'a> = &'a dyn Fn(&mut Fat16);
    let damages: [(Damage, &str); 4] = [
        (&|volume| volume.link(middle + 1, middle), "loop"),
        (&|volume| volume.link(middle + 1, 0xffff), "end after 1024 of its 2000 bytes"),
        (&|volume| volume.link(middle, 60_000), "end after 512"),
        (&|volume| put(&mut volume.bytes, entry + 28, &[0xff; 4]), "more than the disk holds"),
    ];
    for (damage, reason) in damages {
        let mut volume = Fat16::with(&files(&contents()));
        damage(&mut volume);
        assert_only_the_middle_fails(&volume.bytes, reason);
    }
}

#[test]
fn a_folder_that_holds_itself_is_listed_once() {
    let mut volume = Fat16::with(&[]);
    let cluster = volume.add(Fat16::ROOT, b"GAME", 0x10, &[]);
    let folder = volume.offset(cluster);
    volume.add(folder, b"AGAIN", 0x10, &[]);
    volume.add(folder, b"SONG", 0, b"notes");
    put(&mut volume.bytes, folder + 26, &[cluster as u8]);
    let container = open(&volume.bytes).unwrap();
    assert_eq!(members(&container), [("GAME/SONG", Ok(b"notes".to_vec()))]);
    assert!(container.remarks()[0].to_string().contains("GAME/AGAIN runs in a loop"));
}

#[test]
fn a_touhou_entry_may_not_point_outside_or_lie_about_its_size() {
    let [first, _, last] = contents();
    let sound = touhou(&[("FIRST", &first, None), ("MIDDLE", b"ABC", Some(3)), ("LAST", &last, None)]);
    for (field, reason) in [(0, "no known type"), (0x12, "past the archive's end"), (0x14, "not the"), (0x1a, "past")] {
        let mut archive = sound.clone();
        archive[32 + field] = 0x70;
        assert_only_the_middle_fails(&archive, reason);
    }
}

#[test]
fn an_archive_that_is_cut_short_says_so() {
    let contents = contents();
    for archive in [zip(&files(&contents)), solid_7z(&files(&contents))] {
        let refusal = open(&archive[..3000]).err().unwrap().to_string();
        assert!(refusal.contains("damaged") && refusal.contains("list of members"), "{refusal}");
    }
    let container = open(&lzh(&files(&contents))[..3000]).unwrap();
    assert!(matches!(&members(&container)[..], [(_, Ok(_)), (_, Err(_))]) && container.remarks().len() == 1);
}
