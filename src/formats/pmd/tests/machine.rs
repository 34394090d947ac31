//! The sound that machines and live voices make.

use super::corpus::songs;
use super::*;
use crate::playback::Transpose;

const HELD: [&str; 5] = ["held.m", "held-samples.m", "pcm86.m", "held-ibm.m", "held-x68.m"];

#[test]
fn block_sizes_do_not_change_the_samples() {
    for song in HELD.map(open) {
        let whole = Recorder::new(&song).record(130, MAX_FRAMES);
        assert!(!sounding_stems(&whole).is_empty());
        assert!(whole == Recorder::new(&song).record(130, 23), "{}", song.metadata().title);
    }
}

#[test]
fn advancing_and_restoring_equal_rendering() {
    for song in HELD.map(open) {
        let (mut played, mut skipped, mut restored) =
            (Recorder::new(&song), Recorder::new(&song), Recorder::new(&song));
        played.record(124, MAX_FRAMES);
        for _ in 0..124 {
            skipped.machine.tick(&mut |_| {});
            skipped.machine.advance(TICK);
        }
        // Saved while a tick's writes are still held back.
        for recorder in [&mut played, &mut skipped] {
            recorder.machine.tick(&mut |_| {});
            recorder.render(5, &mut []);
        }
        restored.record(3, MAX_FRAMES);
        restored.machine.restore(&skipped.machine.save());
        let [played, skipped, restored] = [played, skipped, restored].map(|mut recorder| {
            recorder.render(song.format().clocking(48_000).warm_up, &mut []);
            recorder.record(30, MAX_FRAMES)
        });
        assert!(played == skipped && played == restored, "{}", song.metadata().title);
    }
}

#[test]
fn every_kind_of_channel_is_in_tune_and_transposes_in_mid_note() {
    let ssg = song_of(&[('G', &[0xfd, 15, 0x39, 200])], &[]);
    let cases = [
        (open("tone.m"), 0, 440.0),
        (open("tone-ibm.m"), 0, 440.0),
        (open("tone-x68.m"), 0, 440.0),
        (ssg, 6, 440.0),
        (open("held-samples.m"), 16, 16_000.0 / 32.0),
        (open("held-samples.m"), 17, 22_050.0 / 32.0),
        (open("pcm86.m"), 16, 16_537.5 / 32.0),
    ];
    for (song, stem, hz) in cases {
        let mut recorder = Recorder::new(&song);
        for semitones in [0, 7, -5, 0] {
            recorder.machine.set_transpose(&Transpose::of_all(semitones));
            let take = recorder.record(17, MAX_FRAMES);
            let what = format!("{}, stem {stem}, {semitones} semitones", song.metadata().chip);
            assert_in_tune(recorder.hz(&take[stem][TICK..]), hz * (f64::from(semitones) / 12.0).exp2(), &what);
        }
    }
}

#[test]
fn each_sound_lands_on_its_stem() {
    let stems = |name: &str| sounding_stems(&Recorder::new(&open(name)).record(150, MAX_FRAMES));
    assert_eq!(stems("held.m"), [0, 1, 3, 4, 6, 8, 9, 10, 11, 12]);
    assert_eq!(stems("held-samples.m"), [0, 9, 16, 17, 18]);
    assert_eq!(stems("held-ibm.m"), [0, 1, 3, 4, 9]);
    assert_eq!(stems("held-x68.m"), [0, 1, 3, 7]);
}

#[test]
fn fm_and_ssg_notes_begin_together_after_the_declared_latency() {
    let song = song_of(&[('A', &[0xff, 0, 0xfd, 127, 0x70, 9]), ('G', &[0xfd, 15, 0xed, 0, 0x30, 9])], &[]);
    let take = Recorder::new(&song).record(1, MAX_FRAMES);
    let latency = song.format().clocking(48_000).latency;
    assert_eq!(take[0].iter().position(|&sample| sample != 0.0), Some(latency));
    let half_way = take[6].iter().position(|&sample| sample > peak(&take[6]) / 2.0).unwrap();
    assert!(half_way.abs_diff(latency) <= 1, "the SSG steps at {half_way}");
}

#[test]
fn a_key_off_and_on_within_one_tick_retriggers() {
    // The carrier is made to die away, so only a new attack can be heard.
    let song = song_of(&[('A', &[0xff, 0, 0xef, 0x6c, 20, 0xef, 0x8c, 0xf1, 0x49, 20, 0x49, 20])], &[]);
    let take = Recorder::new(&song).record(21, MAX_FRAMES);
    let peaks: Vec<f32> = take[0].chunks(TICK).map(peak).collect();
    assert!(peaks[19] < peaks[0] / 100.0 && peaks[20] > peaks[0] * 0.9, "{peaks:?}");
}

#[test]
fn the_ssg_settings_set_its_level_against_fm() {
    let parts: [(char, &[u8]); 2] = [('A', &[0xff, 0, 0xfd, 127, 0x49, 99]), ('G', &[0xfd, 15, 0x39, 99])];
    for (settings, wanted) in [(&[][..], 0.28), (&[("ssg-level", "pc-88")], 0.525), (&[("ssg-trim", "-6.02")], 0.14)] {
        let take = Recorder::new(&song_of(&parts, settings)).record(20, MAX_FRAMES);
        let rms = |stem: usize| take[stem][TICK..].iter().map(|sample| sample * sample).sum::<f32>().sqrt();
        let ratio = rms(6) / (rms(0) * std::f32::consts::SQRT_2);
        assert!((ratio / wanted - 1.0).abs() < 0.02, "{settings:?}: {ratio}");
    }
}

#[test]
fn the_ym2203_gives_part_d_to_channel_3_and_has_no_rhythm() {
    let parts: [(char, &[u8]); 2] = [('A', &[0xeb, 1, 0x0f, 9]), ('D', &[0xcf, 0x80, 0xff, 0, 0x49, 9])];
    let stems = |board| sounding_stems(&Recorder::new(&song_of(&parts, &[("board", board)])).record(5, MAX_FRAMES));
    assert_eq!((stems("ym2608"), stems("ym2203")), (vec![3, 10], vec![2]));
}

#[test]
fn the_users_rhythm_sounds_are_preferred() {
    let bass_drum = |supplied: &[File]| {
        let song = load(&module(0, &[('A', &[0xeb, 1, 0x0f, 9])]), supplied, &[]).unwrap();
        let crate::playback::InstrumentData::Sample(sample) = song.instrument_data(0) else { panic!() };
        (sample.frames, warnings(&song))
    };
    let mut wave = std::io::Cursor::new(Vec::new());
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 44_100,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::new(&mut wave, spec).unwrap();
    [100_i16, -200, 300].into_iter().for_each(|sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    assert_eq!(bass_drum(&[File::new("2608_bd.wav", wave.into_inner())]), (vec![100, -200, 300], String::new()));
    // Nibble 0 adds an eighth of the smallest step, 16, to a 12-bit value.
    assert_eq!(bass_drum(&[File::new("dump.bin", [0; 0x2000])]).0[..3], [2 << 4, 4 << 4, 6 << 4]);
    assert!(bass_drum(&[File::new("2608_BD.WAV", *b"junk")]).1.contains("2608_BD.WAV is not a readable"));
}

#[test]
fn every_instrument_plays_live_and_ends_when_released() {
    for song in HELD.map(open) {
        let (mut voice, rate) = (song.format().voice(48_000), song.format().clocking(48_000).rate.hz() as usize);
        for (instrument, id) in song.metadata().instruments.iter().zip(0..) {
            let mut block = [0.0; MAX_FRAMES];
            voice.start(id, 69.0, 1.0);
            let loudest = pieces(rate / 2).fold(0.0_f32, |loudest, _| {
                voice.render(&mut block);
                loudest.max(peak(&block))
            });
            assert!((0.002..1.0).contains(&loudest), "{}: {loudest}", instrument.name);
            voice.release();
            assert!(pieces(3 * rate).any(|_| !voice.render(&mut block)), "{} goes on", instrument.name);
        }
    }
}

#[test]
fn live_notes_are_in_tune() {
    let ssg = song_of(&[('G', &[0x39, 9])], &[]);
    let cases = [open("tone.m"), open("tone-ibm.m"), open("tone-x68.m"), ssg].map(|song| (song, 60.5, 269.29));
    for (song, key, hz) in cases.into_iter().chain([(open("pcm86.m"), 55.0, 16_537.5 / 64.0)]) {
        let (mut voice, mut samples) = (song.format().voice(48_000), vec![0.0; 64 * MAX_FRAMES]);
        voice.start(0, 69.0, 1.0);
        voice.set_pitch(key);
        samples.chunks_mut(MAX_FRAMES).for_each(|block| assert!(voice.render(block)));
        assert_in_tune(Recorder::new(&song).hz(&samples), hz, &song.metadata().instruments[0].name);
    }
}

#[test]
fn an_x68000_scale_is_in_tune_and_each_part_has_its_own_stem() {
    for (entry, song) in songs("pmd-x68") {
        let mut recorder = Recorder::new(song);
        if entry.path.ends_with("CHANNELS.M") {
            let take = recorder.record(192, MAX_FRAMES);
            let loudest_in =
                |beat: usize| (0..8).max_by_key(|&stem| peak(&take[stem][(24 * beat + 4) * TICK..][..TICK]).to_bits());
            assert!((0..8).all(|beat| loudest_in(beat) == Some(beat)));
        } else if entry.path.ends_with("SCALE.M") {
            for key in [60, 62, 64, 65, 67, 69, 71, 72] {
                let take = recorder.record(24, MAX_FRAMES);
                assert_in_tune(recorder.hz(&take[0][TICK..]), 440.0 * (f64::from(key - 69) / 12.0).exp2(), "the scale");
            }
        }
    }
}
