//! Each clip is that stretch of the song as it is played through, and the promises hold for the whole.

use chipdeck::{Controls, LoadOptions, Song, StemsBy, SyncMode};

use crate::heap::measure;
use crate::rig::*;

/// A beat is 12,000 frames.
const BPM: f64 = 240.0;
const BEAT: usize = 12_000;

pub const REMIX: &str = "2, 1.2-1.3 x2 only 1, 2.4 x2 +2, rest 1, 1";
const REMIX_BEATS: usize = 18;

/// With bars of four beats from the first tick.
pub fn in_four(kind: &str) -> Vec<(String, Song)> {
    with_settings(kind, |beat| vec![("bars", format!("0:{}", 4 * beat))])
}

fn with_settings(kind: &str, settings: impl Fn(u32) -> Vec<(&'static str, String)>) -> Vec<(String, Song)> {
    let (folder, songs) = if kind == "demo" { ("demos", demos()) } else { ("tests/songs", test_songs(kind)) };
    let open = |(name, song): (String, Song)| {
        let settings = settings(song.subsongs()[0].ticks_per_beat);
        let options = settings.iter().fold(LoadOptions::default(), |options, (key, value)| options.set(key, value));
        let song = Song::open(format!("{}/{folder}/{name}", env!("CARGO_MANIFEST_DIR")), &options).unwrap();
        (name, song)
    };
    songs.into_iter().map(open).collect()
}

pub fn songs() -> Vec<(String, Song)> {
    [in_four("held"), in_four("demo")].concat()
}

fn arranged(song: &Song, text: &str) -> Song {
    song.arranged(text, &Controls::default()).unwrap()
}

fn whole(song: &Song, bpm: Option<f64>, controls: Controls) -> Take {
    render(song, |options| (options.bpm, options.controls) = (bpm, controls))
}

#[test]
fn each_clip_equals_its_stretch_of_the_song_and_the_stems_null() {
    for (name, song) in songs() {
        let through = |controls| bounce(&song, BPM, controls, 2.0).mix;
        let plain = through(Controls::default());
        let solo = through(controls(|controls| controls.stems[0].solo = true));
        let raised = through(controls(|controls| controls.transpose = 2));
        let silence = vec![[0.0; 2]; 4 * BEAT];
        let clips = [
            (&plain, 4..8),
            (&solo, 1..3),
            (&solo, 1..3),
            (&raised, 7..8),
            (&raised, 7..8),
            (&silence, 0..4),
            (&plain, 0..4),
        ];

        let got = whole(&arranged(&song, REMIX), Some(BPM), Controls::default());
        assert_eq!(got.mix.len(), REMIX_BEATS * BEAT, "{name}");
        let mut start = 0;
        for (source, beats) in clips {
            let wanted = &source[beats.start * BEAT + DECLICK..beats.end * BEAT];
            assert_identical(&got.mix[start + DECLICK..][..wanted.len()], wanted, &format!("{name} from {start}"));
            start += beats.len() * BEAT;
        }
        let rest = |frame: usize| {
            [0, 1].map(|side| got.stems.iter().fold(got.mix[frame][side], |left, stem| left - stem[frame][side]))
        };
        assert!(peak(&Vec::from_iter((0..start).map(rest))) < 1e-6, "{name}");
    }
}

#[test]
fn clips_that_continue_each_other_have_no_seam() {
    for (name, song) in in_four("held") {
        let got = whole(&arranged(&song, "1.1-1.2, 1.3-1.4, 2"), Some(BPM), Controls::default()).mix;
        assert_identical(&got, &bounce(&song, BPM, Controls::default(), 2.0).mix, &name);
    }
}

#[test]
fn only_keeps_its_stems_when_the_song_is_divided_the_other_way() {
    for (name, song) in in_four("demo") {
        let remix = arranged(&song, "2 only 2");
        let by = |by| whole(&remix, Some(BPM), controls(|controls| controls.stems_by = by)).mix;
        let (one, other) = (by(StemsBy::Channel), by(StemsBy::Instrument));
        let difference: Audio = one.iter().zip(&other).map(|(a, b)| [a[0] - b[0], a[1] - b[1]]).collect();
        assert!(peak(&difference) < 1e-5, "{name}: {}", peak(&difference));
    }
}

#[test]
fn at_its_own_tempo_a_clip_keeps_the_tempo_of_its_place() {
    for (name, song) in songs() {
        // The song's own time for a beat is how much shorter an Offset makes it.
        let frames = |beats| plan(&song, |o| (o.controls.offset_beats, o.tail) = (beats, Some(0.0))).frames() as usize;
        let [four, six, eight] = [4.0, 6.0, 8.0].map(|beats| frames(0.0) - frames(beats));
        let through = render(&song, |options| options.length = Some(eight as f64 / 48_000.0 + 0.1)).mix;
        let got = whole(&arranged(&song, "2.3-2.4, 2.1-2.2"), None, Controls::default()).mix;
        assert!(got.len().abs_diff(eight - four) <= 1, "{name}");
        assert_identical(&got[DECLICK..eight - six - 1], &through[six + DECLICK..eight - 1], &name);
        let second = &through[four + DECLICK..six - 2];
        let is_at = |start: usize| got[start + DECLICK..][..second.len()] == *second;
        assert!((eight - six - 1..=eight - six + 1).any(is_at), "{name}");
    }
}

#[test]
fn a_player_equals_the_render_for_any_blocks_with_offset_loops_and_fade() {
    let cases = [(Some(433.3), 0.0, &[1, 64, 4096, 17][..]), (Some(777.7), 2.5, &[100_000]), (None, 9.0, &[512])];
    for (name, song) in in_four("held") {
        let remix = arranged(&song, REMIX);
        for (bpm, offset_beats, sizes) in cases {
            let controls = controls(|controls| {
                controls.sync = if bpm.is_some() { SyncMode::Grid } else { SyncMode::Original };
                (controls.offset_beats, controls.fade_seconds) = (offset_beats, 0.7);
                controls.loops = Some(if bpm.is_some() { 2 } else { 1 });
            });
            let wanted = whole(&remix, bpm, controls).mix;
            let mut host = Host::new(&remix, RATE, bpm.unwrap_or(120.0), controls);
            host.player.set_offline(true);
            let got = host.play_with(wanted.len(), sizes, |_| {}).mix;
            assert_identical(&got[DECLICK..], &wanted[DECLICK..], &format!("{name} at {bpm:?}"));
            assert_eq!(peak(&host.play(BEAT).mix[DECLICK..]), 0.0, "{name} at {bpm:?}");
        }
    }
}

#[test]
fn it_loops_as_a_whole_if_its_song_loops() {
    let mut kinds = [0, 0];
    for (name, song) in songs() {
        let is_looped = song.subsongs()[0].loop_ticks > 0;
        kinds[usize::from(is_looped)] += 1;
        let twice = controls(|controls| controls.loops = Some(2));
        let remix = arranged(&song, "2.2, 1.3");
        let got = whole(&remix, Some(BPM), twice).mix;
        assert_eq!(got.len(), if is_looped { 4 } else { 2 } * BEAT, "{name}");
        assert_identical(&got[got.len() - 2 * BEAT + DECLICK..], &got[DECLICK..2 * BEAT], &name);
        let looped = plan(&remix, |options| (options.bpm, options.controls) = (Some(BPM), twice)).loop_frames();
        assert_eq!(looped, is_looped.then_some(2 * BEAT as u64..4 * BEAT as u64), "{name}");
    }
    assert!(kinds.iter().all(|&count| count > 0));
}

#[test]
fn in_real_time_a_locate_equals_playing_through_and_no_seam_is_late() {
    for (name, song) in in_four("held") {
        let remix = arranged(&song, REMIX);
        let through = whole(&remix, Some(BPM), Controls::default()).mix;
        let mut host = Host::new(&remix, RATE, BPM, Controls::default());
        host.build_checkpoints();
        for target in [8 * BEAT + 77, 13 * BEAT, 4 * BEAT, 3 * BEAT + 5] {
            host.frame = target as i64;
            let (what, wanted) = (format!("{name} from {target}"), &through[target + DECLICK..target + 4 * BEAT]);
            assert_identical(&host.play_with(4 * BEAT, &[64], |_| {}).mix[DECLICK..], wanted, &what);
            let late =
                render(&remix, |o| (o.bpm, o.start, o.length) = (Some(BPM), target as f64 / 48_000.0, Some(1.0)));
            assert_identical(&late.mix[DECLICK..], wanted, &what);
        }
    }
}

#[test]
fn a_host_that_jitters_moves_no_seam() {
    for (name, song) in in_four("held") {
        let remix = arranged(&song, "2.1 x3, 1.3.2 x8, 1.2");
        let wanted = whole(&remix, Some(BPM), Controls::default()).mix;
        let mut host = Host::new(&remix, RATE, BPM, Controls::default());
        host.player.set_offline(true);
        let mut errors = [0.0, 0.0015, -0.0015].into_iter().cycle();
        let got = host.play_with(wanted.len(), &[7], |transport| {
            transport.beat = transport.beat.map(|beat| beat + errors.next().unwrap());
            transport.seconds = None;
        });
        assert_identical(&got.mix[DECLICK..], &wanted[DECLICK..], &name);
    }
}

#[test]
fn a_thousand_seams_stay_on_the_grid() {
    let bpm = 1333.37;
    for (name, song) in in_four("click") {
        let got = whole(&arranged(&song, "1.1 x1000"), Some(bpm), Controls::default()).mix;
        let first = bounce(&song, bpm, Controls::default(), 0.04).mix;
        let last = (999.0 * 60.0 / bpm * 48_000.0).round() as usize;
        assert!(peak(&first[DECLICK..]) > 0.0 || peak(&got[last..][..DECLICK]) > 0.0, "{name}");
        assert_identical(&got[last + DECLICK..][..first.len() - DECLICK], &first[DECLICK..], &name);
    }
}

#[test]
fn aligning_puts_the_arrangements_bars_on_the_grid() {
    let settings = |beat| vec![("bars", format!("{beat}:{}", 4 * beat)), ("align", "all".to_owned())];
    for ((name, aligned), (_, plain)) in with_settings("held", settings).into_iter().zip(test_songs("held")) {
        let through = bounce(&plain, BPM, Controls::default(), 1.5).mix;
        let got = whole(&arranged(&aligned, "0, 1.2-1.3, 1"), Some(BPM), Controls::default()).mix;
        // A rest before the pickup, and another that fills up the bar of two beats.
        assert_eq!(
            (got.len(), peak(&got[..3 * BEAT]), peak(&got[6 * BEAT + DECLICK..8 * BEAT])),
            (12 * BEAT, 0.0, 0.0)
        );
        assert_identical(&got[8 * BEAT + DECLICK..], &through[BEAT + DECLICK..5 * BEAT], &name);
    }
}

#[test]
fn an_edit_while_playing_leaves_no_gap_and_allocates_nothing() {
    for (name, song) in in_four("tone") {
        let through = bounce(&song, BPM, Controls::default(), 1.0).mix;
        let mut host = Host::new(&arranged(&song, "1"), RATE, BPM, Controls::default());
        let edit = |host: &mut Host, text| {
            let mut song = arranged(&song, text);
            assert_eq!(measure(|| assert!(host.player.rearrange(&mut song))).calls, 0);
        };
        let mut got = host.play(BEAT).mix;
        edit(&mut host, "1.1-1.3, 1.1 x5");
        got.extend(host.play(BEAT).mix);
        assert_identical(&got, &through[..2 * BEAT], &format!("{name}: an edit elsewhere"));

        edit(&mut host, "rest @1, 1.2-1.4 +1");
        got.extend(host.play_with(BEAT / 2, &[16], |_| {}).mix);
        let around = &got[2 * BEAT - 480..2 * BEAT + 960];
        let quietest = around.windows(240).map(peak).fold(f32::MAX, f32::min);
        assert!(quietest > 0.3 * peak(&through[2 * BEAT..][..480]), "{name}: a dropout");
        assert!(steepest(around) < 1.5 * steepest(&through[BEAT..]), "{name}: a click");
        assert!(got[2 * BEAT + 960..] != through[2 * BEAT + 960..][..BEAT / 2 - 960], "{name}");
        assert!(!host.player.rearrange(&mut test_song("click.psm")));
    }
}
