//! `render`: lengths, loops, encodings, stems and the player's settings.

use crate::psm::Psm;
use crate::sandbox::{Sandbox, songs};

/// The length of a pattern of a built song, at 48 kHz.
const PATTERN: usize = 46_080;

fn with_song(song: &Psm) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("song", song.bytes());
    sandbox
}

#[test]
fn the_default_is_one_pass_of_floats_at_48_khz_with_its_loop() {
    for song in songs("click") {
        let sandbox = Sandbox::with(&[&song]);
        let (info, wav) = (sandbox.info(&song), sandbox.render(&song));
        assert_eq!((wav.spec.channels, wav.spec.sample_rate, wav.spec.bits_per_sample), (2, 48_000, 32));
        assert!(wav.peak() > 0.01, "{song}");
        if info["loop_ticks"] != 0 {
            assert!((wav.frames() as f64 - info["seconds"].as_f64().unwrap() * 48_000.0).abs() <= 0.5, "{song}");
            assert_eq!((&info["loop_ticks"], wav.looped.clone()), (&info["ticks"], Some(0..wav.frames())), "{song}");
        } else {
            assert_eq!(wav.looped, None, "{song}");
        }
    }
}

#[test]
fn options_set_the_length() {
    let sandbox = with_song(&Psm::default());
    for (options, frames, looped) in [
        ("--loops 3", 3 * PATTERN, Some(2 * PATTERN..3 * PATTERN)),
        ("--bpm 250", PATTERN / 2, Some(0..PATTERN / 2)),
        ("--bpm 250 --set ticks-per-beat=12", PATTERN, Some(0..PATTERN)),
        ("--rate 8000", PATTERN / 6, Some(0..PATTERN / 6)),
        ("--fade 0.5", PATTERN + 24_000, Some(0..PATTERN)),
        ("--length 2", 96_000, Some(PATTERN..2 * PATTERN)),
        ("--start 0.5", PATTERN - 24_000, None),
    ] {
        let wav = sandbox.render(&format!("song {options}"));
        assert_eq!((wav.frames(), wav.looped), (frames, looped), "{options}");
    }
    sandbox.run("render song -o late.wav --start 5").exits(1).says("over before");

    let ending = with_song(&Psm { loops: false, ..Psm::default() });
    let [cut, long] = ["0", "1.5"].map(|tail| ending.render(&format!("song --tail {tail}")));
    assert_eq!((cut.frames(), cut.looped, long.frames()), (PATTERN, None, PATTERN + 72_000));
}

#[test]
fn an_excerpt_is_a_slice_of_the_whole() {
    for song in songs("held") {
        let sandbox = Sandbox::with(&[&song]);
        let [whole, part] =
            ["--length 2", "--start 1.5 --length 0.5"].map(|span| sandbox.render(&format!("{song} {span}")));
        assert!(part.peak() > 0.001 && whole.samples[2 * 72_000..] == part.samples, "{song}");
    }
}

#[test]
fn integer_files_hold_the_rounded_floats() {
    let sandbox = with_song(&Psm::default());
    for (format, bits, rate) in [("s16", 16, 44_100), ("s24", 24, 48_000), ("s24", 24, 192_000)] {
        let floats = sandbox.render(&format!("song --rate {rate}"));
        let full_scale = 2f64.powi(bits - 1);
        let expected: Vec<i32> = floats.samples.iter().map(|&x| (f64::from(x) * full_scale).round() as i32).collect();

        let wav = sandbox.render(&format!("song --rate {rate} --format {format}"));
        let stored = wav.samples.iter().map(|&x| (f64::from(x) * full_scale) as i32);
        assert!(stored.eq(expected.iter().copied()) && wav.looped == floats.looped, "{format} WAV");

        sandbox.run(&format!("render song -o out.flac -f --rate {rate} --format {format}")).succeeds();
        let mut flac = claxon::FlacReader::open(sandbox.path("out.flac")).unwrap();
        let frames = floats.frames() as u64;
        assert_eq!((flac.streaminfo().sample_rate, flac.streaminfo().samples), (rate, Some(frames)));
        assert_eq!(flac.get_tag("LOOPLENGTH").next(), Some(frames.to_string().as_str()));
        assert!(flac.samples().map(Result::unwrap).eq(expected), "{format} FLAC");
    }
}

#[test]
fn stems_add_up_to_the_mix_by_channel_and_by_instrument() {
    for song in [songs("click"), songs("held")].concat() {
        let sandbox = Sandbox::with(&[&song]);
        let (plain, info) = (sandbox.render(&format!("{song} --length 2")), sandbox.info(&song));
        for (by, names) in [("channel", "stems"), ("instrument", "instrument_stems")] {
            let written = sandbox.run(&format!("render {song} --length 2 --stems {by} -o {by}")).succeeds().out;
            let mut files = written.lines().map(|path| (path, sandbox.wav(path)));
            let (_, mut rest) = files.next().unwrap();
            assert!(by == "instrument" || rest == plain, "{song}");
            for (path, stem) in files {
                let name = sandbox.path(path).file_stem().unwrap().to_str().unwrap().to_owned();
                assert_eq!(info[names][name[..2].parse::<usize>().unwrap() - 1], name[3..]);
                assert!(stem.peak() > 0.0 && stem.frames() == rest.frames(), "{path}");
                rest.samples.iter_mut().zip(stem.samples).for_each(|(rest, sample)| *rest -= sample);
            }
            assert!(rest.peak() < 1e-6, "{song} by {by} leaves {}", rest.peak());
        }
    }
}

#[test]
fn a_stem_keeps_its_number_and_its_rests() {
    let song = Psm { sample_loop: 0..0, subsongs: vec![3], ..Psm::default() };
    let sandbox = with_song(&song);
    for (format, extension) in [("f32", "wav"), ("flac", "flac")] {
        sandbox.run(&format!("render song --stems -o {format} --format {format} --start 0.1")).succeeds();
        let files = sandbox.files(format);
        assert!(
            matches!(&files[..], [stem, mix] if stem.starts_with("song/03 ") && *mix == format!("song/mix.{extension}"))
        );
        let [stem, mix] = [0, 1].map(|index| sandbox.read(&format!("{format}/{}", files[index])));
        assert!(stem == mix, "the only stem differs from the mix in {format}");
    }
}

#[test]
fn the_players_settings_are_heard() {
    let sandbox = with_song(&Psm::default());
    let plain = sandbox.render("song");
    assert!((sandbox.render("song --set gain=-20").peak() / plain.peak() - 0.1).abs() < 1e-5);
    assert!((sandbox.render("song --set transpose=12").strongest_hz() / plain.strongest_hz() - 2.0).abs() < 0.02);
    assert!(sandbox.render("song --set transpose=12 --set stem-transpose-3=off") == plain);
    assert!(sandbox.render("song --set width=0").samples.chunks(2).all(|frame| frame[0] == frame[1]));
    assert!(sandbox.render("song --set stem-pan-3=1").samples.chunks(2).all(|frame| frame[0] == 0.0));
    for silencer in ["stem-mute-3=on", "stem-solo-1=on", "stem-gain-3=-60"] {
        sandbox.run(&format!("render song -o silent.wav -f --set {silencer}")).succeeds().says("is silent");
    }
    let loud = "render song -o loud.wav -f --set gain=12 --set stem-gain-3=12";
    sandbox.run(&format!("{loud} --format s16")).succeeds().says("clips by");
    assert_eq!(sandbox.run(loud).succeeds().err, "");
}
