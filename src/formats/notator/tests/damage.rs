use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::builder::{BAR, Builder, entry, event, note};
use super::*;
use crate::input::Fault;
use crate::playback::{StemMap, Stems};

fn refusal(bytes: &[u8]) -> Fault {
    Song::from_bytes("TEST.SON", bytes, &LoadOptions::default()).err().unwrap().fault
}

fn two_tracks() -> Vec<u8> {
    let song = Builder::new().arrange(&[entry(0, 1)]).track(1, 1, &[], &note(0, 60, 10));
    song.track(1, 4, &[], &note(0, 70, 10)).finish()
}

#[test]
fn padding_changes_nothing() {
    let bytes = own_song("demos/night-ferry.son");
    for padding in [vec![0; 700], vec![0x1A; 99], two_tracks()] {
        let padded = load(&[&bytes[..], &padding].concat());
        assert_eq!((events(&padded), warnings(&padded)), (events(&load(&bytes)), String::new()));
    }
}

#[test]
fn a_file_cut_short_plays_its_intact_tracks_and_names_the_rest() {
    let bytes = two_tracks();
    let cut = &bytes[..bytes.len() - 58];
    for (bytes, cause) in [(cut.to_vec(), "cut short"), ([cut, &[0; 512]].concat(), "damaged")] {
        let song = load(&bytes);
        assert_eq!(keys(&song), keys_of([[0, 1, 60, 100, 10]]));
        assert!(warnings(&song).contains(cause) && warnings(&song).ends_with("lost: pattern 1 track 4\n"));
    }
    for length in [100, bytes.len() - 120] {
        assert!(matches!(refusal(&bytes[..length]), Fault::Damaged { .. }));
    }
}

#[test]
fn floods_of_events_are_refused() {
    let crowd = Builder::new().track(1, 1, &[], &note(0, 60, 1).repeat(5000)).arrange(&[entry(0, 1)]);
    let pile = Builder::new().track(1, 1, &[], &Vec::from_iter((0..5000).flat_map(|tick| note(tick, 60, 9000))));
    let endless = Builder::new().track(1, 1, &[(19, 1)], &[event(0, 7, 3, 2); 2000]);
    for song in [crowd, pile, endless.arrange(&[entry(0, 1), entry(1000 * BAR, 0)])] {
        assert!(matches!(refusal(&song.finish()), Fault::OverLimit(_)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_song_is_refused_or_plays(
        changes in prop::collection::vec((0..3, any::<Index>(), any::<u8>()), 1..60),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let mut bytes = own_song("tests/songs/held.son");
        // The header's fields, the pointers in use, and everything after the settings.
        let regions = [6..0x70, 0x400..0x490, bytes.len() - 900..bytes.len()];
        for (region, place, value) in changes {
            let region = &regions[region as usize];
            bytes[region.start + place.index(region.len())] = value;
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        match Song::from_bytes("TEST.SON", &bytes, &LoadOptions::default()) {
            Err(error) => prop_assert!(!matches!(error.fault, Fault::Internal(_)), "{error}"),
            Ok(song) => {
                let (mut machine, mut stems) = (song.format().machine(0, 48_000), Stems::new(StemMap::by_channel(song.metadata())));
                for _ in 0..3000 {
                    machine.tick(&mut |_| {});
                    stems.begin(20);
                    machine.render(20, &mut stems);
                    prop_assert!((0..16).all(|stem| stems.finish(stem).1[0].iter().all(|sample| sample.is_finite())));
                }
                machine.chase(&mut |_| {});
            }
        }
    }
}
