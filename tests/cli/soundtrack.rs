//! What a whole soundtrack needs: tags, names, a playlist, loudness, groups, mono and dither.

use crate::corpus;
use crate::psm::Psm;
use crate::sandbox::{Sandbox, song_bytes};
use crate::wav::{Wav, tag};

/// A folder of three songs, the second of them 12 dB quieter than the others.
fn game() -> Sandbox {
    let sandbox = Sandbox::new();
    let quiet = Psm::default().sample.iter().map(|sample| sample / 4).collect();
    sandbox.put("Game/a.psm", Psm { title: b"Stage 1: Caves", ..Psm::default() }.bytes());
    sandbox.put("Game/b.psm", Psm { title: b"", sample: quiet, subsongs: vec![3], ..Psm::default() }.bytes());
    sandbox.put("Game/extra/#c.psm", Psm { title: b"Ending", subsongs: vec![2], ..Psm::default() }.bytes());
    sandbox
}

/// The K-weighted mean square of ITU-R BS.1770 at 48 kHz. A steady sound needs no gate.
fn weighted_power(wav: &Wav) -> f64 {
    let shelf = [1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585];
    let high_pass = [1.0, -2.0, 1.0, -1.99004745483398, 0.99007225036621];
    let filter = |samples: Vec<f64>, [b0, b1, b2, a1, a2]: [f64; 5]| -> Vec<f64> {
        let step = |[first, second]: &mut [f64; 2], x: f64| {
            let y = b0 * x + *first;
            (*first, *second) = (b1 * x - a1 * y + *second, b2 * x - a2 * y);
            Some(y)
        };
        samples.into_iter().scan([0.0; 2], step).collect()
    };
    let channels = usize::from(wav.spec.channels);
    let side = |side: usize| wav.samples[side..].iter().step_by(channels).map(|&x| f64::from(x)).collect();
    let weighted = (0..channels).flat_map(|channel| [shelf, high_pass].into_iter().fold(side(channel), filter));
    weighted.map(|y| y * y).sum::<f64>() / wav.frames() as f64
}

fn lufs(wav: &Wav) -> f64 {
    -0.691 + 10.0 * weighted_power(wav).log10()
}

#[test]
fn several_songs_are_tagged_as_an_album() {
    let sandbox = game();
    let tags = |file: &str| [b"IPRD", b"ITRK"].map(|id| tag(&sandbox.read(file), id).unwrap_or_default());
    sandbox.run("render Game -o wav").succeeds();
    assert_eq!(
        ["a", "b", "extra/#c"].map(|name| tags(&format!("wav/{name}.wav"))),
        ["1", "2", "3"].map(|n| ["Game", n])
    );
    sandbox.run("render Game/b.psm Game/a.psm -o named --stems").succeeds();
    assert_eq!(tags("named/a/mix.wav"), ["Game", "2"]);
    sandbox.run("render Game/a.psm -o alone.wav").succeeds();
    sandbox.run("render Game -o none --album=").succeeds();
    assert_eq!([tags("alone.wav"), tags("none/a.wav")], [["", ""]; 2]);

    sandbox.run("render Game -o flac --format flac --album 東方").succeeds();
    let flac = claxon::FlacReader::open(sandbox.path("flac/b.flac")).unwrap();
    let tags = ["ALBUM", "TRACKNUMBER", "TRACKTOTAL"].map(|key| flac.get_tag(key).next().unwrap());
    assert_eq!(tags, ["東方", "2", "3"]);
}

#[test]
fn a_playlist_lists_what_was_written_under_names_from_titles() {
    let sandbox = game();
    sandbox.run("render Game -o out --names titles --playlist").succeeds();
    assert_eq!(sandbox.files("out"), ["01 Stage 1_ Caves.wav", "02 b.wav", "Game.m3u8", "extra/03 Ending.wav"]);
    let lines = "#EXTM3U\n#EXTINF:1,Stage 1: Caves\n01 Stage 1_ Caves.wav\n#EXTINF:3,b\n02 b.wav\n";
    assert_eq!(sandbox.read("out/Game.m3u8"), format!("{lines}#EXTINF:2,Ending\nextra/03 Ending.wav\n").as_bytes());
    sandbox.run("render Game -o out --playlist").exits(1).says("Game.m3u8 already exists");
    assert_eq!(sandbox.files("out").len(), 4);

    sandbox.put("stems/a/mix.wav", "in the way");
    sandbox.run("render Game/a.psm Game/extra/#c.psm -o stems --stems --playlist").exits(1);
    assert_eq!(sandbox.read("stems/Game.m3u8"), b"#EXTM3U\n#EXTINF:2,Ending\n./#c/mix.wav\n");
}

#[test]
fn loudness_is_one_gain_for_a_songs_stems_or_for_the_album() {
    let sandbox = game();
    for options in ["", "--mono", "--format s24"] {
        let loudness = lufs(&sandbox.render(&format!("Game/b.psm --loudness -23 {options}")));
        assert!((loudness + 23.0).abs() < 0.15, "{options}: {loudness}");
    }

    sandbox.put("song.psm", song_bytes("held.psm"));
    let written = sandbox.run("render song.psm -o out --stems --length 2 --loudness -14").succeeds().out;
    let mut files = written.lines().map(|path| sandbox.wav(path));
    assert!(written.lines().count() > 2 && files.next().unwrap().residue(files) < 1e-6);

    // One gate for the album: the quiet song is within 10 LU of the whole, so it counts.
    let songs = "Game/a.psm Game/b.psm --length 3";
    sandbox.run(&format!("render {songs} -o plain")).succeeds();
    sandbox.run(&format!("render {songs} -o album --loudness -20 --album-gain")).succeeds();
    let [plain, album] =
        ["plain", "album"].map(|folder| ["a", "b"].map(|name| sandbox.wav(&format!("{folder}/{name}.wav"))));
    assert!((album[0].peak() / album[1].peak() - plain[0].peak() / plain[1].peak()).abs() < 1e-4);
    let together = -0.691 + 10.0 * (album.iter().map(weighted_power).sum::<f64>() / 2.0).log10();
    assert!((together + 20.0).abs() < 0.15, "{together}");
}

#[test]
fn loudness_gives_way_to_the_peak_of_an_integer_file() {
    let sandbox = Sandbox::new();
    let spike = (0..96).map(|frame| if frame == 40 { 120 } else { 0 }).collect();
    sandbox.put("song", Psm { sample: spike, ..Psm::default() }.bytes());
    assert!(sandbox.render("song --loudness -5").peak() > 1.0);
    sandbox.run("render song -o out.wav --loudness -5 --format s16").succeeds().says("LUFS, not -5");
    let decibels = 20.0 * sandbox.wav("out.wav").peak().log10();
    assert!((-1.3..=-0.999).contains(&decibels), "{decibels}");
    sandbox.run("render song -o short.wav --loudness -5 --length 0.2").succeeds().says("level is unchanged");
}

#[test]
fn groups_are_sums_of_their_stems() {
    let sandbox = Sandbox::with(&["held.psm"]);
    let settings = "--set stem-group-1=7 --set stem-group-2=7 --set group-name-7=Pads/Keys --length 2";
    sandbox.run(&format!("render held.psm -o stems --stems {settings}")).succeeds();
    let written = sandbox.run(&format!("render held.psm -o groups --groups {settings}")).succeeds().out;
    let mut files = written.lines().map(|path| sandbox.wav(path));
    assert!(files.next().unwrap().residue(files) < 1e-6);
    let first_two = sandbox.files("stems").into_iter().take(2).map(|name| sandbox.wav(&format!("stems/{name}")));
    assert!(sandbox.wav("groups/held/07 Pads_Keys.wav").residue(first_two) < 1e-6);
}

#[test]
fn a_stem_that_would_cancel_is_named_and_survives_in_mono() {
    let Some(folder) = corpus::folder("psm") else { return };
    let sandbox = Sandbox::new();
    sandbox.put("song", std::fs::read(folder.join("jazz_bloxonius.psm")).unwrap());
    let stems = |options: &str| sandbox.run(&format!("render song -o out -f --stems --length 8 {options}")).succeeds();
    let ran = stems("").says("would cancel in mono").says("surround=centre");
    let cancels = |path: &&str| sandbox.wav(path).samples.chunks(2).all(|frame| frame[0] == -frame[1]);
    let path = ran.out.lines().find(cancels).unwrap();
    let stereo = sandbox.wav(path);
    let number: usize = sandbox.path(path).file_name().unwrap().to_str().unwrap()[..2].parse().unwrap();
    assert!(ran.err.contains(&format!("stem {number} (")), "{}", ran.err);

    assert_eq!(stems("--set surround=centre").err, "");
    assert_eq!(stems("--mono").err, "");
    assert!(stereo.peak() > 0.01 && (sandbox.wav(path).peak() / stereo.peak() - 1.0).abs() < 1e-3);
}

#[test]
fn mono_stems_have_one_channel_and_add_up() {
    let sandbox = Sandbox::with(&["held.m"]);
    let written = sandbox.run("render held.m -o out --stems --mono --length 2 --set stem-pan-1=1").succeeds().out;
    let mut files = written.lines().map(|path| sandbox.wav(path));
    let (mix, centred) = (files.next().unwrap(), sandbox.render("held.m --length 2 --set width=0"));
    assert!(mix.spec.channels == 1 && mix.peak() > 0.01 && mix.samples.iter().eq(centred.samples.iter().step_by(2)));
    assert!(mix.residue(files) < 1e-6);
    sandbox.run("render held.m -o out.flac --mono --length 2").succeeds();
    let mut flac = claxon::FlacReader::open(sandbox.path("out.flac")).unwrap();
    assert_eq!((flac.streaminfo().channels, flac.samples().flatten().count()), (1, 96_000));
}

#[test]
fn dither_keeps_what_rounding_loses_and_leaves_silence_alone() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm::default().bytes());
    let faint = "song --loops 1 --length 2 --set gain=-59 --set stem-gain-3=-30";
    let (exact, rounded) = (sandbox.render(faint), sandbox.render(&format!("{faint} --format s16")));
    let dithered = sandbox.render(&format!("{faint} --format s16 --dither"));
    let (sounding, silent) = dithered.samples.split_at(2 * 46_080);
    assert!(rounded.peak() == 0.0 && silent[2000..].iter().all(|&sample| sample == 0.0));

    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        let steps = sounding.iter().zip(&exact.samples).map(|(&a, &b)| [a, b].map(|x| f64::from(x) * 32768.0));
        steps.map(|[dithered, exact]| term(dithered, exact)).sum::<f64>() / sounding.len() as f64
    };
    let kept = mean(&|dithered, exact| dithered * exact) / mean(&|_, exact| exact * exact);
    // Triangular dither makes the error's power a quarter of a step squared, whatever the signal.
    let noise = mean(&|dithered, exact| (dithered - exact).powi(2));
    assert!((kept - 1.0).abs() < 0.1 && (noise - 0.25).abs() < 0.01, "{kept} {noise}");
}

#[test]
fn the_instruments_of_several_songs_get_a_folder_each() {
    let sandbox = game();
    sandbox.run("instruments Game -o out").succeeds();
    let expected = ["a", "b", "extra/#c"].map(|song| ["sfz", "wav"].map(|kind| format!("{song}/01 Saw.{kind}")));
    assert_eq!(sandbox.files("out"), expected.concat());
}
