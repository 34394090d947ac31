//! Sixteen instances under random transports, blocks, rates, automation and MIDI, while another thread loads states.
//!
//! `CHIPDECK_SOAK_SECONDS` is the audio to play, over all instances. `CHIPDECK_SOAK_SEED` varies the run.

use std::time::{Duration, Instant};

use scripted_host::Transport;
use scripted_host::clap::{Change, Parameter, Plugin, Processor};

use crate::support::*;

const INSTANCES: usize = 16;
const AUDIO_THREADS: usize = 2;
const MAX_BLOCK: usize = 2048;

/// What each instance plays between two activations.
const ROUND_SECONDS: f64 = 3.0;

/// Tables that are made once.
const HEAP_ALLOWANCE: usize = 512 << 10;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn nothing_allocates_turns_non_finite_or_grows() {
    if !trap::is_alone() {
        return trap::run_alone();
    }
    let mut random = Random(setting("CHIPDECK_SOAK_SEED", 1));
    let mut plugins: Vec<Plugin> = (0..INSTANCES).map(|_| binary().instantiate().unwrap()).collect();
    let nothing = plugins[0].save_state().unwrap();
    let fixtures = [songs(""), songs("demo")].concat();
    let remixes: Vec<Fixture> = songs("demo").iter().map(|demo| demo.arranged(crate::arrangement::REMIX)).collect();
    let mut states: Vec<&[u8]> = fixtures.into_iter().chain(&remixes).map(|fixture| fixture.state.as_slice()).collect();
    states.extend([&nothing[..], br#"{"params":{},"fields":{"song":"damaged"}}"#]);

    unload(&mut plugins, &nothing);
    let heap_before = trap::heap_bytes();
    let rounds = (setting("CHIPDECK_SOAK_SECONDS", 96) as f64 / (ROUND_SECONDS * INSTANCES as f64)).ceil();
    let (loads, audible) = (0..rounds as u32)
        .map(|_| round(&mut plugins, &states, &mut random))
        .fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    assert!(audible > 100 * rounds as usize, "only {audible} blocks had sound");

    // The workers free the last songs in their own time.
    unload(&mut plugins, &nothing);
    let (growth, deadline) =
        (|| trap::heap_bytes().saturating_sub(heap_before), Instant::now() + Duration::from_secs(60));
    while growth() > HEAP_ALLOWANCE {
        assert!(Instant::now() < deadline, "the heap has grown by {} bytes", growth());
        std::thread::sleep(Duration::from_millis(500));
    }
    let seconds = rounds * ROUND_SECONDS * INSTANCES as f64;
    eprintln!("soaked {seconds} s: {audible} blocks with sound, {loads} state loads, {} bytes more heap", growth());
}

/// Brings every instance to the same condition: no song, and the last one gone from its audio thread.
fn unload(plugins: &mut [Plugin], nothing: &[u8]) {
    for plugin in plugins {
        plugin.load_state(nothing).unwrap();
        let mut processor = plugin.activate(RATE, MAX_BLOCK).unwrap();
        (0..2 * SECOND / MAX_BLOCK).for_each(|_| run_block(&mut processor, MAX_BLOCK, None));
        plugin.deactivate(processor);
    }
}

/// Returns the number of state loads, and of blocks with sound.
fn round(plugins: &mut [Plugin], states: &[&[u8]], random: &mut Random) -> (usize, usize) {
    let parameters = plugins[0].parameters().unwrap();
    let activate = |plugin: &mut Plugin| {
        plugin.load_state(random.pick(states)).unwrap();
        let rate = random.pick(&[22_050, 44_100, 44_100, 48_000, 48_000, 88_200, 96_000, 192_000]);
        let random = Random(random.below(1 << 52) as u64);
        Track {
            processor: plugin.activate(rate, MAX_BLOCK).unwrap(),
            rate: rate.into(),
            random,
            playing: true,
            bpm: BPM,
            beat: 0.0,
        }
    };
    let mut tracks: Vec<Track> = plugins.iter_mut().map(activate).collect();
    let counts = std::thread::scope(|scope| {
        let play = |tracks: &mut [Track]| tracks.iter_mut().map(|track| track.play(&parameters)).sum::<usize>();
        let threads: Vec<_> =
            tracks.chunks_mut(INSTANCES / AUDIO_THREADS).map(|tracks| scope.spawn(move || play(tracks))).collect();
        let mut loads = 0;
        while threads.iter().any(|thread| !thread.is_finished()) {
            let plugin = &mut plugins[random.below(INSTANCES)];
            plugin.load_state(random.pick(states)).unwrap();
            plugin.save_state().unwrap();
            plugin.idle();
            loads += 1;
            std::thread::sleep(Duration::from_millis(10));
        }
        (loads, threads.into_iter().map(|thread| thread.join().unwrap()).sum())
    });
    plugins.iter_mut().zip(tracks).for_each(|(plugin, track)| plugin.deactivate(track.processor));
    counts
}

struct Track {
    processor: Processor,
    rate: f64,
    random: Random,
    playing: bool,
    bpm: f64,
    beat: f64,
}

impl Track {
    /// Returns the number of blocks with sound.
    fn play(&mut self, parameters: &[Parameter]) -> usize {
        // Without our patch, nice-plug complains of a block without frames, which allocates.
        let shortest = usize::from(is_plain());
        let (mut seconds, mut audible) = (0.0, 0);
        while seconds < ROUND_SECONDS {
            self.disturb(parameters);
            let any = 1 + self.random.below(MAX_BLOCK);
            let frames = self.random.pick(&[shortest, 1, 64, 512, any]);
            let project_seconds = Some(self.beat * 60.0 / self.bpm);
            let transport = Transport {
                playing: self.playing,
                bpm: Some(self.bpm),
                beat: Some(self.beat),
                seconds: project_seconds,
            };
            run_block(&mut self.processor, frames, (self.random.below(500) > 0).then_some(transport));
            audible += usize::from(self.processor.buses().flatten().flatten().any(|&sample| sample != 0.0));
            seconds += frames as f64 / self.rate;
            if self.playing {
                self.beat += frames as f64 / self.rate * self.bpm / 60.0;
            }
        }
        audible
    }

    fn disturb(&mut self, parameters: &[Parameter]) {
        let random = &mut self.random;
        match random.below(200) {
            0 => self.playing = false,
            1..5 => self.playing = true,
            5 => self.beat = random.within(-4.0..10_000.0),
            6..8 => self.beat = random.within(-4.0..200.0),
            8..10 => self.bpm = random.within(20.0..999.0),
            10..20 => self.bpm = (self.bpm * random.within(0.98..1.02)).clamp(20.0, 999.0),
            20 => self.processor.reset(),
            21..31 => {
                // The first twelve parameters are not the stems', and do the most.
                let among = random.pick(&[12, parameters.len()]);
                let parameter = &parameters[random.below(among)];
                let value = if random.below(2) == 0 { parameter.default } else { random.within(0.0..parameter.max) };
                self.processor.send_change(Change { id: parameter.id, value });
            }
            31..41 => {
                let status = random.pick(&[0x80, 0x90, 0x90, 0xB0, 0xC0, 0xE0]);
                self.processor.send_midi(0, [status, random.below(128) as u8, random.below(128) as u8]);
            }
            41 => {
                self.processor.loop_beats =
                    Some([self.beat - random.within(0.0..2.0), self.beat + random.within(0.0..1.0)])
            }
            42 => self.processor.loop_beats = None,
            _ => {}
        }
    }
}
