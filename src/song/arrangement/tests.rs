use super::*;
use crate::engine::Controls;
use crate::song::{LoadOptions, Slices, StemsBy};
use crate::state::SavedSong;

/// 24 ticks a beat: a pickup of one beat, bars of 96 ticks, and a bar 4 of two beats.
fn song_with(settings: &[(&str, &str)]) -> Song {
    let form = [("bars", "24:96,312:48,360:96"), ("sections", "0:Intro,120:A,216:Big \"hit\",360:A,456:2nd,552:rest")];
    let options = form.iter().chain(settings).fold(LoadOptions::default(), |all, (key, value)| all.set(key, value));
    Song::open(concat!(env!("CARGO_MANIFEST_DIR"), "/demos/midnight-harbour.m"), &options).unwrap()
}

fn arranged(text: &str) -> Song {
    song_with(&[]).arranged(text, &Controls::default()).unwrap()
}

#[test]
fn every_kind_of_clip_is_read_and_written_back() {
    let song = song_with(&[]);
    let terms = Controls::default().terms(&song);
    let cases = [
        ("Intro", "Intro", Some(0), 120),
        ("a#2", "A#2", Some(360), 96),
        ("'Big \"hit\"'", "\"Big \"\"hit\"\"\"", Some(216), 144),
        ("\"2nd\"#1", "\"2nd\"", Some(456), 96),
        ("0", "0", Some(0), 24),
        ("4", "4", Some(312), 48),
        ("1-3", "1-3", Some(24), 288),
        ("1.4-1.4", "1.4", Some(96), 24),
        ("3.3-4", "3.3-4.2", Some(264), 96),
        ("1.1.2-1.1.3", "1.1.2-1.1.3", Some(30), 12),
        ("@25-@40", "@25-@40", Some(25), 16),
        ("REST 2", "rest 2", None, 192),
        ("rest @7", "rest @7", None, 7),
    ];
    for (typed, written, first, ticks) in cases {
        let clips = terms.read(typed).unwrap();
        assert_eq!((clips[0].first, clips[0].ticks, terms.write(&clips).as_str()), (first, ticks, written));
        assert_eq!(terms.read(written).unwrap(), clips);
    }

    let clips = terms.read(" A only 1 11 -2 x3,\n2 +24 only instrument 2 ").unwrap();
    let only = |by, stems| Some(Only { by, stems });
    assert_eq!((clips[0].repeats, clips[0].effect), (3, Effect { transpose: -2, only: only(StemsBy::Channel, 0x401) }));
    assert_eq!(clips[1].effect, Effect { transpose: 24, only: only(StemsBy::Instrument, 2) });
    assert_eq!(terms.write(&clips), "A x3 -2 only 1 11, A +24 only instrument 2");
}

#[test]
fn an_error_points_at_its_clip_and_lists_what_there_is() {
    let song = song_with(&[]);
    let cases = [
        ("A, Q x2", "clip 2 (Q x2): there is no section Q; the song has Intro, A, \"Big \"\"hit\"\"\", A#2, \"2nd\""),
        ("A#3", "clip 1 (A#3): there is no section A#3"),
        ("1, 2, 999", "clip 3 (999): there is no bar 999; the song has bars 0 to "),
        ("4.3", "there is no beat 4.3; bar 4 has beats 1 to 2"),
        ("1.1.5", "no sixteenth 5"),
        ("5-2", "2 comes before 5"),
        ("1 only 40", "there is no stem 40; the song has 1 FM1, 2 FM2, "),
        ("1 only", "only takes the numbers of stems"),
        ("1 x0", "x takes a whole number from 1 to 9999"),
        ("1 +25", "from -24 to 24"),
        ("1 x2 x3", "twice"),
        ("1 - 4", "\"-\" is not xN"),
        ("Intro A", "put a comma between clips"),
        ("1,,2", "clip 2 (): it is empty"),
        ("\"A, 2", "never closed"),
        ("rest 1 +2", "a rest has no"),
        ("rest 0", "a rest takes"),
        ("99999999999999999999", "is no bar"),
        (" ", "has no clips"),
        ("1-8 x9999", "more than 2 hours"),
        ("1.1.1 x9999, 1.1.2 x9999, 1.1.1 x9", "the limit is 20,000"),
        (&["1"; 1001].join(","), "1001 clips, and the limit is 1,000"),
    ];
    for (text, wanted) in cases {
        let error = song.arranged(text, &Controls::default()).err().unwrap().to_string();
        assert!(error.contains(wanted), "{text}: {error}");
    }
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_text_is_refused_or_survives_being_written(
        text in r#"((Intro|A|rest|only|[0-9]{1,2}|@[0-9]{1,3}|["'#.,x+×é-]) ?){0,7}"#
    ) {
        static SONG: std::sync::LazyLock<Song> = std::sync::LazyLock::new(|| song_with(&[]));
        let terms = Controls::default().terms(&SONG);
        if let Ok(clips) = terms.read(&text) {
            assert_eq!(terms.read(&terms.write(&clips)), Ok(clips));
        }
    }
}

#[test]
fn clips_stay_on_their_ticks_when_bars_are_corrected_and_through_a_save() {
    let song = arranged("A x2 +3, 1.4 only 2, rest 1");
    let mut sources = song.sources().clone();
    sources.settings.insert("bars".into(), "6:96".into());
    let corrected = song.reload(sources, Vec::new()).unwrap();
    let saved = SavedSong { sources: corrected.sources().clone(), path: None }.to_json();
    let reopened = Song::load(SavedSong::from_json(&saved).unwrap().sources, Vec::new()).unwrap();
    assert_eq!(reopened.clips(0), song.clips(0));
    assert_eq!(Controls::default().terms(&reopened).write(reopened.clips(0)), "A x2 +3, 1.4.4-2.1.3 only 2, rest 1");

    let damaged = SavedSong::from_json(&saved.replace(r#""repeats":2"#, r#""repeats":4000000000"#)).unwrap();
    assert!(Song::load(damaged.sources, Vec::new()).err().unwrap().to_string().contains("the limit is 20,000"));
}

#[test]
fn whole_bars_stay_bars_and_the_rest_is_counted_in_the_usual_ones() {
    let cases = [
        ("Intro, 2", "24:96"),
        ("2.4-3, 1.4 x4, rest 2, 4, 1", "24:96,408:48,456:96"),
        ("1.1-1.2, 2-3", "0:48,48:96"),
        ("1.1 x8", "0:96"),
    ];
    for (text, bars) in cases {
        assert_eq!(arranged(text).sequence(0).bars(24).to_string(), bars, "{text}");
    }
}

#[test]
fn slices_begin_on_lines_of_the_song_or_of_its_arrangement() {
    let first_five = |song: &Song, slices, from| Vec::from_iter(song.sequence(0).slices(slices, 24, from).take(5));
    let (plain, remix) = (song_with(&[]), arranged("A, 1.4 x4, rest 1, 2-3"));
    assert_eq!(first_five(&plain, Slices::Sections, 121), [216, 360, 456, 552]);
    assert_eq!(first_five(&plain, Slices::Bars, 0), [24, 120, 216, 312, 360]);
    assert_eq!(first_five(&plain, Slices::Beats, 1), [24, 48, 72, 96, 120]);
    assert_eq!(first_five(&remix, Slices::Sections, 0), [0, 96, 288, 384]);
    assert_eq!(first_five(&remix, Slices::Bars, 0), [0, 96, 192, 288, 384]);
}
