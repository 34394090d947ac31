//! Measurements on the machine's and the voices' output.

use super::*;
use crate::formats::wyz::tune::GAIN;
use crate::playback::Transpose;
use crate::sound::spectrum::Spectrum;

const STEADY: &str = "PAUTA_0: DB 15,0,129\nPAUTA_1: DB $20+15,0,15,0,129\nSONIDO0: DB 100,15,0,100,15,0,255";

/// A module that holds one note on A after the command given.
fn holding(command: &[u8], note: u8, settings: &[(&str, &str)]) -> Box<dyn Format> {
    loaded(&module_of(30, [&[command, &[0xc0 + note]].concat(), &[], &[], &[]]), STEADY, settings)
}

fn spectrum_of_a(format: &dyn Format, semitones: i8) -> Spectrum {
    let mut machine = format.machine(0, RATE);
    machine.set_transpose(&Transpose::of_all(semitones));
    Spectrum::new(&play(format, machine.as_mut(), 70, FRAME_SAMPLES)[0][100..][..1 << 16], RATE.into())
}

fn assert_within_a_cent(found_hz: f64, expected_hz: f64) {
    assert!(1200.0 * (found_hz / expected_hz).log2().abs() < 1.0, "{found_hz} Hz for {expected_hz}");
}

#[test]
fn notes_have_the_pitch_of_each_machine_and_no_aliases() {
    for (machine, clock) in [("spectrum", 1_773_400.0), ("msx", 1_789_772.5), ("cpc", 1e6)] {
        for (note, period) in [(2, 1711.0), (35, 254.0), (61, 57.0)] {
            let spectrum = spectrum_of_a(holding(&[0x3f, 0, 0], note, &[("clock", machine)]).as_ref(), 0);
            let hz = clock / (16.0 * period);
            assert_within_a_cent(spectrum.strongest_hz(), hz);
            assert!(note < 61 || spectrum.strongest_between_harmonics(hz) < spectrum.amplitude(hz) * 1e-5);
        }
    }
}

#[test]
fn envelope_basses_sound_at_their_pitch_and_transpose_exactly() {
    // A3 has the period 508, which a ratio of 16 makes 31. A triangle takes two ramps.
    for (mode, ramps, semitones) in [(0x16, 1.0, 0), (0x1e, 2.0, 0), (0x16, 1.0, 7), (0x1e, 2.0, -5)] {
        let spectrum = spectrum_of_a(holding(&[0xbf, mode], 23, &[]).as_ref(), semitones);
        let hz = 1_773_400.0 / (256.0 * 31.0 * ramps) * (f64::from(semitones) / 12.0).exp2();
        assert_within_a_cent(spectrum.strongest_hz(), hz);
        assert!(spectrum.amplitude(hz) > 0.12 * f64::from(GAIN));
    }
}

#[test]
fn the_highest_note_transposes_exactly() {
    let found = spectrum_of_a(holding(&[0x3f, 0, 0], 61, &[]).as_ref(), 11).strongest_hz();
    assert_within_a_cent(found, 1_773_400.0 / (16.0 * 57.0) * (11.0_f64 / 12.0).exp2());
}

#[test]
fn a_drum_takes_its_frames_from_the_channel_s_stem() {
    let format = loaded(&module_of(4, [&[0x3f, 0, 0, 0xe3], &[], &[], &[0x01, 0x7f, 0xc0]]), STEADY, &[]);
    let stems = play(format.as_ref(), format.machine(0, RATE).as_mut(), 8, FRAME_SAMPLES);
    let sounding = |stem: usize| {
        let frames = stems[stem].chunks(FRAME_SAMPLES).map(|frame| frame[psg::WARM_UP..].iter().any(|&x| x != 0.0));
        frames.map(u8::from).collect::<Vec<_>>()
    };
    assert_eq!([sounding(0), sounding(3)], [[1, 1, 1, 1, 0, 0, 1, 1], [0, 0, 0, 0, 1, 1, 0, 0]]);
}

#[test]
fn blocks_advances_and_snapshots_change_no_sample() {
    for format in [DEMO, HELD].map(|song| loaded(song, "", &[])) {
        let [mut rendered, mut advanced, mut restored] = [0; 3].map(|_| format.machine(0, RATE));
        play(format.as_ref(), rendered.as_mut(), 250, FRAME_SAMPLES);
        for _ in 0..250 {
            advanced.tick(&mut |_| {});
            advanced.advance(FRAME_SAMPLES);
        }
        restored.restore(&advanced.save());
        let expected = play(format.as_ref(), rendered.as_mut(), 100, FRAME_SAMPLES);
        for (mut machine, block) in [(advanced, 7), (restored, 100)] {
            for (found, expected) in play(format.as_ref(), machine.as_mut(), 100, block).iter().zip(&expected) {
                assert!(found[psg::WARM_UP..] == expected[psg::WARM_UP..] && found.iter().any(|&x| x != 0.0));
            }
        }
    }
}

#[test]
fn an_eighth_channel_plays_on_a_third_chip() {
    let cell = "<ChannelNote><Octave>4</Octave><Note>65</Note><Instrument>R</Instrument></ChannelNote>";
    let row = format!("<ChannelLine><Notes>{}{cell}</Notes></ChannelLine>", "<ChannelNote/>".repeat(7));
    let project = format!(
        "<Song><Tempo>99</Tempo><Channels>8</Channels><PlayOrder><int>0</int></PlayOrder>\
         <Patterns><Pattern><Lines>{row}</Lines></Pattern></Patterns></Song>"
    );
    let format = loaded(project.as_bytes(), "", &[]);
    let stems = play(format.as_ref(), format.machine(0, RATE).as_mut(), 40, FRAME_SAMPLES);
    assert_eq!(
        stems.iter().map(|stem| stem.iter().any(|&x| x != 0.0)).collect::<Vec<_>>(),
        (0..9).map(|n| n == 7).collect::<Vec<_>>()
    );
    assert_within_a_cent(Spectrum::new(&stems[7], RATE.into()).strongest_hz(), 1_774_000.0 / (256.0 * 31.0));
}

fn record(voice: &mut dyn Voice, most: usize) -> Vec<f32> {
    let (mut sound, mut block) = (Vec::new(), [0.0; 128]);
    while sound.len() < most && voice.render(&mut block) {
        sound.extend(block);
    }
    sound
}

#[test]
fn a_live_note_has_the_pitch_asked_for_and_ends_on_release() {
    for command in [&[0x3f, 0, 0][..], &[0x3f, 1, 0], &[0xbf, 0x16], &[0xbf, 0x1a]] {
        let mut voice = holding(command, 30, &[]).voice(RATE);
        for (key, bend) in [(33.0, 0.0), (69.0, 0.0), (100.0, 0.0), (57.0, 1.5)] {
            voice.start(0, key, 1.0);
            voice.set_pitch(key + bend);
            let found = Spectrum::new(&record(voice.as_mut(), 1 << 15), RATE.into()).strongest_hz();
            assert_within_a_cent(found, 440.0 * (f64::from(key + bend - 69.0) / 12.0).exp2());
            voice.release();
            assert!(record(voice.as_mut(), 9999).len() < 2000);
        }
    }
}

#[test]
fn a_live_drum_is_the_song_s_drum_and_ends_by_itself() {
    let format = loaded(&module_of(4, [&[], &[], &[], &[0x7f, 0xc0]]), STEADY, &[]);
    let mut voice = format.voice(RATE);
    voice.start(0, 40.0, 1.0);
    let live = record(voice.as_mut(), 9999);
    let stems = play(format.as_ref(), format.machine(0, RATE).as_mut(), 3, FRAME_SAMPLES);
    assert_eq!(live.len(), 2 * FRAME_SAMPLES);
    assert!(live.iter().zip(&stems[3]).all(|(live, played)| (live - played).abs() < 1e-6));
}
