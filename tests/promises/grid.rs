//! On the grid.

use chipdeck::{Controls, Player, Song, SyncMode, Transport};

use crate::rig::*;

/// Finds the attacks in a stream of clicks, to a fraction of a frame.
struct Onsets {
    threshold: f32,
    gap: u64,
    frame: u64,
    last: f32,
    quiet_for: u64,
    found: Vec<f64>,
}

impl Onsets {
    fn new(song: &Song, rate: u32) -> Self {
        let threshold = 0.3 * peak(&bounce(song, 120.0, Controls::default(), 0.4).mix);
        let gap = u64::from(rate) / 20;
        Self { threshold, gap, frame: 0, last: 0.0, quiet_for: gap, found: Vec::new() }
    }

    fn feed(&mut self, [left, right]: [&[f32]; 2]) {
        for level in left.iter().zip(right).map(|(left, right)| left.abs().max(right.abs())) {
            if level > self.threshold && self.quiet_for >= self.gap {
                self.found.push(self.frame as f64 - f64::from((level - self.threshold) / (level - self.last)));
            }
            self.quiet_for = if level > self.threshold { 0 } else { self.quiet_for + 1 };
            (self.frame, self.last) = (self.frame + 1, level);
        }
    }

    /// Each click's distance from its place, less the time that the sound itself takes to rise.
    fn errors(&self, places: &[f64], what: &str) -> Vec<f64> {
        assert_eq!(self.found.len(), places.len(), "{what}: clicks");
        let errors: Vec<f64> = self.found.iter().zip(places).map(|(found, place)| found - place).collect();
        let mut sorted = errors.clone();
        sorted.sort_by(f64::total_cmp);
        let rise = sorted[sorted.len() / 2];
        assert!((-2.0..self.gap as f64 / 200.0).contains(&rise), "{what}: clicks come {rise} frames after the beat");
        errors.iter().map(|error| (error - rise).abs()).collect()
    }
}

/// Plays with the tempo that `bpm_at` gives for each frame, telling the player only at the start of each block.
/// Returns the worst error in frames.
fn worst_error(name: &str, song: &Song, rate: u32, block: usize, seconds: f64, bpm_at: impl Fn(f64) -> f64) -> f64 {
    let (mut player, mut onsets) = (Player::new(song, rate), Onsets::new(song, rate));
    let (mut beat, mut frame, mut places) = (0.0f64, 0, vec![0.0]);
    while (frame as f64) < seconds * f64::from(rate) || !(0.3..0.7).contains(&beat.fract()) {
        let now = frame as f64 / f64::from(rate);
        let transport = Transport { playing: true, bpm: Some(bpm_at(now)), beat: Some(beat), seconds: Some(now) };
        player.play(&transport, &Controls::default(), block, |block| onsets.feed(block.mix()));
        for _ in 0..block / 16 {
            let step = bpm_at(frame as f64 / f64::from(rate)) / 60.0 / f64::from(rate) * 16.0;
            if (beat + step).floor() > beat.floor() {
                places.push(frame as f64 + 16.0 * (1.0 - beat.fract()) / step);
            }
            (beat, frame) = (beat + step, frame + 16);
        }
    }
    onsets.errors(&places, name).into_iter().fold(0.0, f64::max)
}

/// One output sample, and for a chip with a rate of its own one of its samples more.
fn tolerance(name: &str, rate: u32) -> f64 {
    let has_chip = [".m", ".son", "-adlib.s3m"].iter().any(|ending| name.ends_with(ending));
    if has_chip { 1.0 + f64::from(rate) / 49_716.0 } else { 1.0 }
}

#[test]
fn every_beat_of_an_hour_at_a_fractional_tempo_is_within_a_sample() {
    for (name, song) in test_songs("click") {
        // Notator songs cannot loop, so that format has a click song of full length.
        let song = if song.format_name() == "notator" { test_song("hour.son") } else { song };
        let error = worst_error(&name, &song, 44_100, 4096, 3600.0, |_| 133.37);
        assert!(error <= tolerance(&name, 44_100), "{name}: {error} frames");
    }
}

#[test]
fn tempo_steps_and_ramps_err_by_no_more_than_a_block_hides() {
    let steps = |seconds: f64| [150.0, 60.0, 97.3, 180.0][(seconds / 1.37) as usize % 4];
    let ramp = |seconds: f64| 120.0 + 50.0 * (seconds * 0.9).sin();
    for (name, song) in test_songs("click") {
        // A beat that falls just after an unseen drop from 150 to 60 BPM is early by up to 1.5 blocks.
        let error = worst_error(&name, &song, RATE, 256, 60.0, steps);
        assert!(error <= 1.5 * 256.0, "{name}, steps: {error} frames");
        let error = worst_error(&name, &song, RATE, 256, 60.0, ramp);
        assert!(error <= tolerance(&name, RATE) + 0.5, "{name}, ramp: {error} frames");
    }
}

#[test]
fn a_host_whose_position_outruns_its_tempo_is_followed() {
    for (name, song) in test_songs("click") {
        let (mut host, mut onsets) = (Host::new(&song, RATE, 120.01, Controls::default()), Onsets::new(&song, RATE));
        while host.frame < 60 * i64::from(RATE) + 10_000 {
            let rounded = Transport { bpm: Some(120.0), ..host.transport() };
            host.player.play(&rounded, &host.controls, 128, |block| onsets.feed(block.mix()));
            host.frame += 128;
        }
        let places: Vec<f64> = (0..=120).map(|beat| f64::from(beat) * 60.0 / 120.01 * f64::from(RATE)).collect();
        let error = onsets.errors(&places, &name).into_iter().fold(0.0, f64::max);
        assert!(error <= tolerance(&name, RATE) + 1.0, "{name}: {error} frames; not following would give 120");
    }
}

#[test]
fn start_delays_the_song_and_offset_skips_into_it() {
    for (name, song) in test_songs("held") {
        let whole = bounce(&song, 120.0, Controls::default(), 3.0).mix;
        let mut host = Host::new(&song, RATE, 120.0, controls(|controls| controls.start_beat = 1.5));
        host.frame = -1000;
        let late = host.play(1000 + 36_000 + 48_000).mix;
        assert_eq!(peak(&late[..37_000]), 0.0, "{name}");
        assert_identical(&late[37_000..], &whole[..48_000], &name);

        let mut host = Host::new(&song, RATE, 120.0, controls(|c| (c.start_beat, c.offset_beats) = (1.0, 4.0)));
        host.build_checkpoints();
        let skipped = host.play(48_000).mix;
        assert_eq!(peak(&skipped[..24_000]), 0.0, "{name}");
        assert_identical(&skipped[24_000 + DECLICK..], &whole[96_000 + DECLICK..120_000], &name);
    }
}

#[test]
fn original_sync_ignores_the_host_tempo_and_needs_no_transport() {
    for (name, song) in test_songs("held") {
        let own = render(&song, |options| options.length = Some(2.0)).mix;
        let mut host = Host::new(&song, RATE, 77.0, controls(|c| (c.sync, c.start_beat) = (SyncMode::Original, 0.0)));
        let mut bpm = 77.0;
        let wander = |transport: &mut Transport| {
            bpm += 0.25;
            transport.bpm = Some(bpm);
        };
        assert_identical(&host.play_with(96_000, &[256], wander).mix, &own, &name);

        let mut host = Host::new(&song, RATE, 77.0, Controls::default());
        let bare =
            host.play_with(96_000, &[256], |transport| *transport = Transport { playing: true, ..Default::default() });
        assert_identical(&bare.mix, &own, &name);
    }
}
