//! Missing, wrong, padded and damaged files.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::playback::Transpose;

const BANKS: [&str; 5] = ["sine.pzi", "sine.pvi", "sine.ppc", "sine.pps", "sine.p86"];

#[test]
fn banks_are_found_whatever_the_case_or_extension_and_travel_with_the_song() {
    let song = open("held-samples.m");
    assert_eq!(warnings(&song), "");
    let reopened = Song::load(song.sources().clone(), Vec::new()).unwrap();
    assert!(Recorder::new(&song).record(100, MAX_FRAMES) == Recorder::new(&reopened).record(100, MAX_FRAMES));
}

#[test]
fn supplied_banks_are_known_by_content() {
    let renamed = |name: &str| File::new(&name.replace(['.', 'i'], "-"), file(name).bytes);
    let song = load(&file("held-samples.m").bytes, &BANKS.map(renamed)[..4], &[]).unwrap();
    assert_eq!((warnings(&song), trace(&song, 200)), (String::new(), trace(&open("held-samples.m"), 200)));
}

#[test]
fn a_missing_or_wrong_bank_is_named_and_the_rest_plays() {
    let song = load(&file("held-samples.m").bytes, &[File::new("sine.ppc", [7; 2000])], &[]).unwrap();
    for text in ["SINE.PZI was not found", "SINE.PVI was not found", "SINE.PPS was not found", "sine.ppc is damaged"] {
        assert!(warnings(&song).contains(text), "{}", warnings(&song));
    }
    assert_eq!(sounding_stems(&Recorder::new(&song).record(150, MAX_FRAMES)), [0, 9, 10, 11, 12]);

    let plays_sample_9 = module(0, &[('J', &[0xff, 9, 0x40, 9])]);
    assert!(warnings(&load(&plays_sample_9, &[], &[]).unwrap()).contains("names no bank"));
    assert!(warnings(&load(&plays_sample_9, &[file("sine.ppc")], &[]).unwrap()).contains("wrong one: 9"));
}

#[test]
fn a_song_without_voices_asks_for_a_voice_file() {
    for (target, name) in [(0, "song.FF "), (2, "song.FFL ")] {
        assert!(warnings(&load(&module(target, &[('A', &[0xff, 0, 0x40, 9])]), &[], &[]).unwrap()).contains(name));
    }
    assert_eq!(song_of(&[('A', &[0xff, 0, 0x40, 9])], &[]).metadata().instruments[0].name, "FM voice 0 sine");
}

#[test]
fn an_x68000_song_is_called_approximate_and_its_pcm_notes_silent() {
    let with = |notes: &[u8]| warnings(&load(&module(1, &[('J', notes)]), &[], &[]).unwrap());
    assert!(with(&[0x0f, 9]).contains("approximate") && !with(&[0x0f, 9]).contains("silent"));
    assert!(with(&[0x40, 9]).contains("PCM part (J) are silent"));
}

#[test]
fn a_loop_without_notes_ends_its_part_only() {
    let endless_bracket: &[u8] = &[0xf9, 0x1c, 0, 0xf8, 0, 0, 0x19, 0];
    for (target, part) in
        [(0, ('A', &[0xf6][..])), (0, ('K', &[0xf6])), (2, ('A', &[0xf6, 0xf4])), (0, ('A', endless_bracket))]
    {
        let song = load(&module(target, &[part, ('B', &[0xf6, 0x0f, 48])]), &[], &[]).unwrap();
        assert!(warnings(&song).contains("loops without playing"));
        assert_eq!((song.timelines()[0].ticks, song.timelines()[0].loop_ticks), (48, 48));
    }
}

#[test]
fn a_repeat_point_inside_a_loop_finds_the_counter_as_it_was_left() {
    // `[ L c%1 ]2`: the second pass counts on from 2, and wraps at 256.
    let song = load(&module(0, &[('A', &[0xf9, 0x1f, 0, 0xf6, 0x0f, 1, 0xf8, 2, 0, 0x19, 0])]), &[], &[]).unwrap();
    assert_eq!((song.timelines()[0].ticks, song.timelines()[0].loop_ticks), (2, 256));
}

#[test]
fn a_pointer_outside_the_file_is_reported() {
    let mut bytes = file("held.m").bytes.to_vec();
    let error = |bytes: &[u8]| load(bytes, &[], &[]).err().unwrap().to_string();
    assert!(error(&bytes[..40]).contains("damaged PMD file: part B"));
    bytes[6] = 0x7f;
    assert!(error(&bytes).contains("damaged PMD file: part C"));
}

#[test]
fn padding_changes_nothing() {
    for (name, filler) in [("held.m", 0), ("held-ibm.m", 0x1a), ("held-x68.m", 0xe5)] {
        let (clean, padded) =
            (open(name), load(&[&file(name).bytes[..], &[filler; 70_000]].concat(), &[], &[]).unwrap());
        assert_eq!((trace(&padded, 800), &padded.metadata().memo), (trace(&clean, 800), &clean.metadata().memo));
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_songs_and_banks_never_panic(
        name in prop::sample::select(&["held.m", "held-samples.m", "pcm86.m", "held-ibm.m", "held-x68.m"][..]),
        damage in prop::collection::vec((0..260_usize, any::<u8>()), 1..24),
        kept in 0..6000_usize,
    ) {
        let damaged = |name: &str, first: usize| {
            let mut bytes = file(name).bytes.to_vec();
            let length = bytes.len();
            damage.iter().for_each(|&(at, value)| bytes[(first + at) % length] = value);
            File::new(name, &bytes[..kept.min(length)])
        };
        if let Ok(song) = load(&damaged(name, 24).bytes, &BANKS.map(|bank| damaged(bank, 16)), &[]) {
            let mut recorder = Recorder::new(&song);
            recorder.machine.set_transpose(&Transpose::of_all(kept as i8 % 25));
            for tick in 0..400 {
                recorder.machine.tick(&mut |_| {});
                if tick % 8 == 0 { recorder.render(100, &mut []) } else { recorder.machine.skim(TICK) }
            }
            let mut voice = song.format().voice(48_000);
            for instrument in 0..song.metadata().instruments.len() as u16 {
                song.instrument_data(instrument);
                voice.start(instrument, (kept % 128) as f32, 1.0);
                voice.render(&mut [0.0; 64]);
            }
        }
    }
}
