use super::builder::{BAR, Builder, entry, event, note};
use super::*;
use crate::playback::{Machine, Shape, StemMap, Stems, Transpose};
use crate::sound::general_midi::tests::system_soundfont;
use crate::sound::spectrum::Spectrum;

const SAMPLES_PER_TICK: usize = 150;

/// The left side of each stem for some ticks, which are rendered in pieces of at most `piece` samples.
fn play(song: &Song, machine: &mut dyn Machine, ticks: usize, piece: usize) -> Vec<Vec<f32>> {
    let (mut stems, mut out) = (Stems::new(StemMap::by_channel(song.metadata())), vec![Vec::new(); 16]);
    for _ in 0..ticks {
        machine.tick(&mut |_| {});
        stems.begin(SAMPLES_PER_TICK);
        for start in (0..SAMPLES_PER_TICK).step_by(piece) {
            let frames = piece.min(SAMPLES_PER_TICK - start);
            machine.render(frames, &mut stems);
            stems.step(frames);
        }
        for (stem, out) in out.iter_mut().enumerate() {
            match stems.finish(stem) {
                (Shape::Silent, _) => out.extend([0.0; SAMPLES_PER_TICK]),
                (_, [left, _]) => out.extend_from_slice(left),
            }
        }
    }
    out
}

fn pass(machine: &mut dyn Machine, ticks: usize) {
    for _ in 0..ticks {
        machine.tick(&mut |_| {});
        machine.advance(SAMPLES_PER_TICK);
    }
}

fn is_heard(samples: &[f32]) -> bool {
    samples.iter().any(|&sample| sample != 0.0)
}

/// The song with the built-in voice, and with a SoundFont where there is one.
fn with_each_voice(bytes: &[u8]) -> Vec<Song> {
    [Some(""), system_soundfont()].into_iter().flatten().map(|path| load_with(bytes, &[("soundfont", path)])).collect()
}

#[test]
fn the_sound_does_not_depend_on_how_it_is_cut() {
    for song in with_each_voice(&own_song("tests/songs/held.son")) {
        let [whole, cut] =
            [SAMPLES_PER_TICK, 7].map(|piece| play(&song, &mut *song.format().machine(0, 48_000), 3500, piece));
        assert!(whole == cut);
        assert_eq!(Vec::from_iter((0..16).filter(|&stem| is_heard(&whole[stem]))), [0, 1, 2, 9]);
    }
}

#[test]
fn advancing_and_restoring_equal_playing_through() {
    for path in ["tests/songs/held.son", "demos/night-ferry.son"] {
        let song = load(&own_song(path));
        let [mut played, mut advanced, mut restored] = [(); 3].map(|()| song.format().machine(0, 48_000));
        for ticks in [1, 777, 3100, 5000] {
            play(&song, &mut *played, ticks, SAMPLES_PER_TICK);
            pass(&mut *advanced, ticks);
            restored.restore(&advanced.save());
            let [played, advanced, restored] =
                [&mut played, &mut advanced, &mut restored].map(|machine| play(&song, &mut **machine, 200, 64));
            assert!(played == advanced && played == restored, "{path} after {ticks} more ticks");
        }
    }
}

#[test]
fn held_notes_are_chased_and_follow_a_transposition() {
    for song in with_each_voice(&own_song("tests/songs/tone.son")) {
        let rate = song.format().clocking(48_000).rate.hz();
        let [mut first, mut second] = [(); 2].map(|()| song.format().machine(0, 48_000));
        pass(&mut *first, 1000);
        second.restore(&first.save());
        for (semitones, hz) in [(0, 440.0), (7, 659.26), (-12, 220.0)] {
            second.set_transpose(&Transpose::of_all(semitones));
            let found = Spectrum::new(&play(&song, &mut *second, 200, 64)[0], rate).strongest_hz();
            assert!((found / hz - 1.0).abs() < 0.01, "{found} Hz for {hz}");
        }
    }
}

#[test]
fn nothing_hangs_on_when_a_song_stops_with_the_pedal_down() {
    let records = [&[event(0, 12, 19, 0), event(0, 11, 64, 127)][..], &note(0, 60, 10)].concat();
    for song in
        with_each_voice(&Builder::new().track(1, 1, &[], &records).arrange(&[entry(0, 1), entry(BAR, 0)]).finish())
    {
        let organ = &play(&song, &mut *song.format().machine(0, 48_000), 3000, SAMPLES_PER_TICK)[0];
        assert!(is_heard(&organ[760 * SAMPLES_PER_TICK..768 * SAMPLES_PER_TICK]));
        assert!(!is_heard(&organ[2500 * SAMPLES_PER_TICK..]));
    }
}

#[test]
fn a_missing_or_bad_soundfont_leaves_the_built_in_voice_playing() {
    let bytes = own_song("tests/songs/tone.son");
    let sound = |song: &Song| play(song, &mut *song.format().machine(0, 48_000), 10, 64);
    for path in ["no/such/font.sf2", concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"), env!("CARGO_MANIFEST_DIR")] {
        let song = load_with(&bytes, &[("soundfont", path)]);
        // Windows respells the separators.
        let warnings = warnings(&song).replace('\\', "/");
        assert!(warnings.contains(&path.replace('\\', "/")) && warnings.contains("the built-in voice plays"));
        assert_eq!(sound(&song), sound(&load(&bytes)));
    }
}
