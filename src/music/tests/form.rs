//! Beats, bars and sections.

use super::*;

/// Each bar's root, and its tune as steps above that.
type Phrase = [(f32, [f32; 3]); 4];
const VERSE: Phrase =
    [(45.0, [12., 14., 15.]), (41.0, [19., 16., 14.]), (43.0, [16., 17., 19.]), (40.0, [20., 19., 16.])];
const CHORUS: Phrase =
    [(48.0, [28., 26., 24.]), (43.0, [31., 33., 31.]), (50.0, [27., 26., 24.]), (40.0, [31., 32., 36.])];

/// A band with a bass in half beats, a backbeat, a held chord and a tune. It stops after `beats` of the bar.
fn bar(sheet: &mut Sheet, beat: u32, beats: u32, (root, tune): (f32, [f32; 3])) {
    for count in 0..beats {
        sheet.play(if count == 0 || (count == 2 && beats > 3) { KICK } else { SNARE }, count * beat, 3, 60.0);
        (0..2).for_each(|half| sheet.play(BASS, count * beat + half * beat / 2, beat / 2, root - 12.0));
    }
    [12.0, 19.0].into_iter().for_each(|step| sheet.play(CHORDS, 0, beats * beat, root + step));
    for ((start, length), step) in
        [(0, 3), (3, 1), (4, 4)].into_iter().zip(tune).filter(|((start, _), _)| *start < 2 * beats)
    {
        sheet.play(TUNE, start * beat / 2, length.min(2 * beats - start) * beat / 2, root + 12.0 + step);
    }
    sheet.advance(beats * beat);
}

fn eight_bars(sheet: &mut Sheet, beat: u32, beats: u32, phrase: Phrase) {
    phrase.repeat(2).into_iter().for_each(|each| bar(sheet, beat, beats, each));
}

#[test]
fn the_beat_is_found_whatever_the_format_counts() {
    for (beat, beats, customary) in
        [(24, 4, 24), (24, 4, 6), (20, 4, 24), (32, 4, 16), (24, 4, 8), (16, 4, 24), (24, 3, 24), (20, 3, 10)]
    {
        let mut sheet = Sheet::blank(customary);
        [VERSE, CHORUS, VERSE].into_iter().for_each(|phrase| eight_bars(&mut sheet, beat, beats, phrase));
        let form = sheet.form();
        assert_eq!(
            (form.ticks_per_beat, form.bars.to_string()),
            (beat, format!("0:{}", beats * beat)),
            "not {customary}"
        );
    }
}

#[test]
fn a_pickup_and_an_odd_bar_are_found() {
    for (pickup, odd_beats) in [(0, 2), (24, 2), (36, 3), (48, 5), (72, 2)] {
        let mut sheet = Sheet::blank(24);
        (0..pickup / 12).for_each(|step| sheet.play(TUNE, 12 * step, 12, 64.0 + step as f32));
        sheet.advance(pickup);
        [VERSE, VERSE].into_iter().for_each(|phrase| eight_bars(&mut sheet, 24, 4, phrase));
        bar(&mut sheet, 24, odd_beats, (47.0, [12.0, 13.0, 15.0]));
        [CHORUS, VERSE].into_iter().for_each(|phrase| eight_bars(&mut sheet, 24, 4, phrase));
        let (odd, after) = (pickup + 16 * 96, pickup + 16 * 96 + 24 * odd_beats);
        assert_eq!(sheet.form().bars.to_string(), format!("{pickup}:96,{odd}:{},{after}:96", 24 * odd_beats));
    }
}

#[test]
fn ticks_of_setting_up_come_before_bar_1() {
    let mut sheet = Sheet::blank(24);
    sheet.advance(5);
    [VERSE, CHORUS].into_iter().for_each(|phrase| eight_bars(&mut sheet, 24, 4, phrase));
    assert_eq!(sheet.form().bars.to_string(), "5:96");
}

#[test]
fn patterns_at_another_speed_keep_their_number_of_bars() {
    let mut sheet = Sheet::blank(24);
    for (beat, phrase) in [(24, VERSE), (24, CHORUS), (24, VERSE), (20, CHORUS)] {
        sheet.landmarks.patterns.push(sheet.landmarks.ticks);
        eight_bars(&mut sheet, beat, 4, phrase);
    }
    assert_eq!(sheet.form().bars.to_string(), "0:96,2304:80");
}

#[test]
fn patterns_begin_on_bars_but_for_one_that_is_a_pickup() {
    let mut sheet = Sheet::blank(24);
    (0..73).for_each(|beat| sheet.play(TUNE, 24 * beat, 24, 60.0));
    sheet.advance(73 * 24);
    sheet.landmarks.patterns = vec![0, 24, 408, 744, 1128, 1488, 1512];
    assert_eq!(sheet.bar_lines()[0], 24);
    assert_eq!(
        [408, 744, 1128, 1488, 1512].map(|tick| sheet.bar_lines().contains(&tick)),
        [true, true, true, false, true]
    );
}

#[test]
fn repeats_share_a_name_after_a_thinner_intro() {
    let mut sheet = Sheet::blank(24);
    for root in [38.0, 38.0, 46.0, 47.0] {
        (0..4).for_each(|count| sheet.play(BASS, 24 * count, 20, root));
        sheet.advance(96);
    }
    let chorus_a_tone_up = CHORUS.map(|(root, tune)| (root + 2.0, tune));
    [VERSE, CHORUS, VERSE, chorus_a_tone_up].into_iter().for_each(|phrase| eight_bars(&mut sheet, 24, 4, phrase));
    assert_eq!(sheet.form().sections.to_string(), "0:Intro,384:A,1152:B,1920:A,2688:B");
}

#[test]
fn each_player_of_the_band_has_its_role() {
    let mut sheet = Sheet::blank(24);
    [VERSE, CHORUS].into_iter().for_each(|phrase| eight_bars(&mut sheet, 24, 4, phrase));
    let (analysis, band) =
        (sheet.analysis(), [Role::Bass, Role::Lead, Role::Harmony, Role::Drums, Role::Drums].map(Some));
    assert_eq!(analysis.stem_roles, [&band[..], &[None]].concat());
    assert_eq!(Vec::from_iter(analysis.instruments.iter().map(|voicing| voicing.role)), band);
}

/// The channels are named in the demos' sources.
#[test]
fn the_demos_have_the_roles_that_they_were_written_with() {
    use Role::*;
    let roles = |title: &str| demo(title).stem_roles(crate::StemsBy::Channel);
    assert_eq!(roles("Lantern Run"), [Lead, Harmony, Bass, Drums].map(Some));
    assert_eq!(roles("Copper Comet"), [Drums, Drums, Bass, Lead, Lead, Harmony, Harmony, Harmony].map(Some));
}

#[test]
fn songs_with_next_to_nothing_in_them_have_plain_bars() {
    for (ticks, notes) in [(0, 0), (1, 1), (500, 0), (500, 1), (7, 40)] {
        let mut sheet = Sheet::blank(24);
        (0..notes).for_each(|_| sheet.play(TUNE, 0, 1, 60.0));
        sheet.advance(ticks);
        let form = sheet.form();
        assert_eq!((form.ticks_per_beat, form.bars.to_string(), form.key), (24, "0:96".into(), None), "{ticks} ticks");
    }
}
