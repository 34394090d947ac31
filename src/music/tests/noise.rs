//! Damaged files play any notes at all.

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::playback::BeatSource;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(15), cases: 400, failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_song_gets_an_analysis_that_can_be_saved_and_aligned(
        (ticks, beat, tick_seconds) in (1..3000u32, prop_oneof![1..5u32, 1..400u32], prop_oneof![0.0002..0.03, 0.03..9.0]),
        notes in vec((0..3000u32, 0..500u32, -50.0..200.0f32, 0..5u16), 0..150),
        (patterns, loop_start) in (btree_set(0..3000u32, 0..30), proptest::option::of(0..3000u32)),
        stated_bars in vec(0..500u32, 0..4),
        beat_source in prop_oneof![Just(BeatSource::Custom), Just(BeatSource::Notation), Just(BeatSource::Stated)],
    ) {
        let mut sheet = Sheet::blank(beat);
        notes.into_iter().for_each(|(start, length, pitch, instrument)| sheet.play(instrument, start % ticks, length, pitch));
        sheet.metadata.subsongs[0].beat_source = beat_source;
        sheet.landmarks = Landmarks {
            ticks,
            tick_seconds,
            loop_start: loop_start.map(|tick| tick % ticks),
            patterns: patterns.into_iter().filter(|&tick| tick < ticks).collect(),
            stated_bars: (0..ticks).step_by(701).zip(stated_bars).collect(),
            ..sheet.landmarks
        };
        let analysis = sheet.analysis();
        prop_assert!(analysis.fits(&sheet.metadata, ticks.into()));
        prop_assert_eq!(&serde_json::from_str::<Analysis>(&serde_json::to_string(&analysis).unwrap()).unwrap(), &analysis);

        let loop_ticks = sheet.landmarks.loop_start.map_or(0, |start| ticks - start);
        let alignment = Alignment::new(Align::All, &analysis.subsongs[0].bars, ticks.into(), loop_ticks.into());
        let mut run = alignment.run_of_tick(0.0);
        for _ in 0..50 {
            let Some(next) = run.end.map(|end| alignment.run_of_tick(end as f64)) else { break };
            prop_assert!(run.end == Some(next.first) && next.first > run.first && next.delay > run.delay, "{run:?}, {next:?}");
            run = next;
        }
    }
}
