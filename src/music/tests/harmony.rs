//! Keys and tuning.

use super::*;

#[test]
fn the_demos_are_in_the_keys_of_their_sources_however_transposed_and_tuned() {
    const D: u8 = 2;
    const E: u8 = 4;
    for (title, tonic) in [("Copper Comet", D), ("Midnight Harbour", E), ("Lantern Run", E), ("Night Ferry", D)] {
        let written = Sheet::of(&demo(title));
        for (semitones, cents) in (0..12).flat_map(|semitones| [-30, 0, 30].map(|cents: i8| (semitones, cents))) {
            let mut sheet = written.clone();
            sheet.notes.iter_mut().for_each(|note| note.pitch += f32::from(semitones) + f32::from(cents) / 100.0);
            let (form, what) = (sheet.form(), format!("{title} +{semitones} {cents}"));
            assert_eq!(form.key, Some(Key { tonic: (tonic + semitones) % 12, is_minor: true }), "{what}");
            // All are written at A 440, which their drivers' period tables meet within a few cents.
            assert!(form.tuning_cents.abs_diff(cents) <= 4, "{what}: {}", form.tuning_cents);
        }
    }
}

fn key_of(notes: impl IntoIterator<Item = (f32, u16)>) -> Option<String> {
    let mut sheet = Sheet::blank(24);
    for (pitch, instrument) in notes {
        sheet.play(instrument, 0, 24, pitch);
        sheet.advance(24);
    }
    sheet.form().key.map(|key| key.to_string())
}

/// The chords I, IV, V and I of E flat major.
const CADENCE: [f32; 12] = [63.0, 67.0, 70.0, 68.0, 72.0, 75.0, 70.0, 74.0, 77.0, 63.0, 67.0, 70.0];

#[test]
fn drums_have_no_say() {
    let drums = [(42.0, KICK), (37.0, KICK), (45.0, SNARE)].repeat(20);
    assert_eq!(key_of(CADENCE.map(|pitch| (pitch, TUNE)).into_iter().chain(drums)).as_deref(), Some("Eb major"));
}

#[test]
fn the_natural_minor_is_not_taken_for_a_major_key() {
    // The chords VI, VII, i and i of A minor.
    let chords = [53.0, 57.0, 60.0, 55.0, 59.0, 62.0, 57.0, 60.0, 64.0, 57.0, 60.0, 64.0];
    assert_eq!(
        key_of([57.0].into_iter().chain(chords.repeat(8)).map(|pitch| (pitch, TUNE))).as_deref(),
        Some("A minor")
    );
}

#[test]
fn notes_on_both_sides_of_a_quarter_tone_stay_together() {
    let detuned = CADENCE.into_iter().zip([0.53, 0.4, 0.53, 0.38].into_iter().cycle());
    assert_eq!(key_of(detuned.map(|(pitch, detune)| (pitch + detune, TUNE))).as_deref(), Some("Eb major"));
}

#[test]
fn silence_a_bare_fifth_and_a_chromatic_scale_have_no_key() {
    assert_eq!(key_of([]), None);
    assert_eq!(key_of([(60.0, TUNE), (67.0, TUNE)]), None);
    assert_eq!(key_of((60..72_u8).map(|key| (key.into(), TUNE))), None);
}

#[test]
fn keys_are_read_as_musicians_write_them() {
    let read = |text: &str| text.parse::<Key>().ok().map(|key| key.to_string());
    for (text, key) in
        [("gbm", "F# minor"), (" Bb Major", "Bb major"), ("b", "B major"), ("bm", "B minor"), ("Cb", "B major")]
    {
        assert_eq!(read(text).as_deref(), Some(key));
    }
    assert_eq!(["", "H", "é", "C dorian", "cé"].map(read), [const { None }; 5]);
    assert!(Key::all().all(|key| key.to_string().parse() == Ok(key)));
}
