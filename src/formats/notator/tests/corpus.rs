use super::*;
use crate::corpus;

#[test]
fn notes_tempo_and_length_equal_the_reference() {
    for entry in corpus::manifest("son") {
        let (song, name) = (load(&corpus::read(&entry.path)), entry.path.display());
        let reference = String::from_utf8(corpus::read(&entry.path.with_extension("notes.tsv"))).unwrap();
        let (traced, expected) = (trace(&song), rows(&reference));
        for (ours, theirs) in rows(&traced).iter().zip(&expected) {
            assert_eq!(ours, theirs, "{name}");
        }
        assert_eq!(rows(&traced).len(), expected.len(), "{name}");
        let note = |row: &&str| {
            let fields: Vec<u64> = row.split('\t').map(|field| field.parse().unwrap()).collect();
            [0, 3, 4, 5, 6].map(|column| fields[column])
        };
        assert!(keys(&song) == keys_of(expected[1..].iter().map(note)), "{name}");

        let timeline = &song.timelines()[0];
        let (numerator, denominator) = timeline.metres[0].1;
        let found = [
            ("ppq", timeline.ticks_per_beat.to_string()),
            ("tempo", format!("{:.0}", timeline.bpm(timeline.ticks_per_beat))),
            ("timesig", format!("{numerator}/{denominator}")),
            ("length_ticks", timeline.ticks.to_string()),
            ("length_s", format!("{:.2}", timeline.seconds())),
        ];
        found.iter().for_each(|(key, value)| assert_eq!(value, &entry.expected[*key], "{name}: {key}"));
        assert_eq!(warnings(&song), if expected.len() == 1 { "the song holds no notes\n" } else { "" }, "{name}");
    }
}

#[test]
fn sounds_are_guessed_where_the_song_has_no_program_change() {
    let Some(folder) = corpus::folder("son") else { return };
    let song = load(&corpus::read(&folder.join("DEADNITE.SON")));
    let guesses = ["program-1", "program-2", "program-6", "drums-1", "drums-9"].map(|key| setting(&song, key));
    assert_eq!(guesses, ["34", "62", "17", "off", "on"], "bass, brass, organ, and drums on channel 9");
    let song = load(&corpus::read(&folder.join("ALEXA'S.SON")));
    assert_eq!(["program-2", "drums-10"].map(|key| setting(&song, key)), ["song", "on"]);
    assert_eq!(song.metadata().channels[2].name, "Ch3 PICKGUIT");
    assert!(song.metadata().memo[0].starts_with("Alexa's Song"));
}
