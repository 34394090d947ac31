//! What only the editor can make the plugin do. All that a host can do is tested on the built binary.

use std::path::PathBuf;

use nice_plug::context::process::SendEventError;
use nice_plug::prelude::*;

use super::audio::Processor;
use super::deck::{Edit, Request};
use super::lifecycle::Chipdeck;
use super::shared::Shared;
use super::worker::guarded;
use crate::state::SONG_FIELD;

const RATE: u32 = 48_000;

/// One beat at the host's 120 BPM.
const BEAT: usize = 24_000;

/// The ticks in a beat of the PSM test songs.
const TICKS_PER_BEAT: f64 = 24.0;

struct Host {
    transport: Transport,
    received: Vec<NoteEvent<()>>,
    has_room: bool,
    /// Makes the next event that the plugin sends panic, in the middle of its block.
    is_faulty: bool,
}

impl ProcessContext<Chipdeck> for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    fn transport(&self) -> &Transport {
        &self.transport
    }

    fn next_event(&mut self) -> Option<NoteEvent<()>> {
        None
    }

    fn try_send_event(&mut self, event: NoteEvent<()>) -> Result<(), (NoteEvent<()>, SendEventError)> {
        assert!(!std::mem::take(&mut self.is_faulty), "a fault on purpose");
        self.has_room.then(|| self.received.push(event)).ok_or((event, SendEventError::HostBufferFull))
    }

    fn execute_background(&self, _: ()) {}
    fn execute_gui(&self, _: ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}

struct Instance {
    shared: Shared,
    processor: Processor,
    host: Host,
}

fn test_song(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/songs", name].iter().collect()
}

impl Instance {
    /// With a steady A 440 loaded, in a stopped host.
    fn new() -> Self {
        let (shared, inbox) = Shared::new();
        shared.deck.set_rate(RATE);
        shared.deck.request(Request::Open(test_song("tone.psm")));
        assert_eq!(shared.deck.settle().error, None);
        let transport = Transport { tempo: Some(120.0), pos_beats: Some(0.0), ..Transport::new(RATE as f32) };
        let host = Host { transport, received: Vec::new(), has_room: true, is_faulty: false };
        Self { processor: Processor::new(&shared, inbox), shared, host }
    }

    /// Runs one block, and says whether its end has sound.
    fn sounds(&mut self, frames: usize) -> bool {
        self.left_side(frames)[frames / 2..].iter().any(|sample| sample.abs() > 1e-3)
    }

    /// Runs one block, and moves a playing transport on.
    fn left_side(&mut self, frames: usize) -> Vec<f32> {
        let (mut left, mut right) = (vec![f32::NAN; frames], vec![f32::NAN; frames]);
        self.processor.process([&mut left, &mut right], &mut [], &mut self.host);
        assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
        let Transport { playing, pos_beats, .. } = &mut self.host.transport;
        pos_beats.iter_mut().filter(|_| *playing).for_each(|beat| *beat += frames as f64 / BEAT as f64);
        left
    }

    fn open(&mut self, path: PathBuf) {
        self.shared.deck.request(Request::Open(path));
        assert_eq!(self.shared.deck.settle().error, None);
    }

    fn song_name(&self) -> Option<String> {
        Some(self.shared.deck.settle().song?.sources().song.name.clone())
    }

    fn assert_playhead_at_beat(&self, beat: f64) {
        let playhead = self.shared.to_audio.playhead();
        assert!((playhead - beat * TICKS_PER_BEAT).abs() < 0.01, "at tick {playhead}, not beat {beat}");
    }
}

#[test]
fn the_preview_plays_from_the_playhead_until_the_host_starts() {
    let mut instance = Instance::new();
    let to_audio = instance.shared.to_audio.clone();
    instance.shared.from_audio.set_watched(true);
    to_audio.seek(2.0 * TICKS_PER_BEAT);
    assert!(!instance.sounds(BEAT));

    to_audio.set_previewing(true);
    assert!(instance.sounds(BEAT) && instance.sounds(BEAT));
    instance.assert_playhead_at_beat(4.0);
    to_audio.set_previewing(false);
    assert!(!instance.sounds(BEAT));
    instance.assert_playhead_at_beat(4.0);

    to_audio.set_previewing(true);
    instance.host.transport.playing = true;
    assert!(instance.sounds(BEAT) && !to_audio.is_previewing());
    instance.assert_playhead_at_beat(1.0);
}

#[test]
fn a_preview_past_the_end_stops_and_rewinds() {
    let mut instance = Instance::new();
    instance.shared.deck.request(Request::Open(test_song("tone.son")));
    instance.shared.deck.settle();
    instance.shared.to_audio.seek(1e6);
    instance.shared.to_audio.set_previewing(true);
    assert!(!instance.sounds(512) && !instance.shared.to_audio.is_previewing());
    instance.assert_playhead_at_beat(0.0);
}

#[test]
fn stems_are_monitored_only_while_the_editor_is_open() {
    for is_watched in [false, true] {
        let mut instance = Instance::new();
        let from_audio = instance.shared.from_audio.clone();
        from_audio.set_watched(is_watched);
        instance.host.transport.playing = true;
        assert!(instance.sounds(BEAT));

        let mut scope = [0.0; 2400];
        from_audio.stem(0).read_scope(&mut scope);
        let cycles = scope.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
        let key = from_audio.stem(0).note().map(|note| note.pitch.round());
        let seen = (cycles, key, from_audio.stem(0).take_peaks()[0] > 0.0, from_audio.host().bpm);
        assert_eq!(seen, if is_watched { (22, Some(69.0), true, Some(120.0)) } else { (0, None, false, None) });
        assert_eq!([0, 1].map(|stem| from_audio.stem(stem).take_peaks()), [[0.0; 2]; 2]);
    }
}

#[test]
fn an_audition_sounds_while_held_and_for_a_block_if_it_was_shorter() {
    let mut instance = Instance::new();
    let to_audio = instance.shared.to_audio.clone();
    to_audio.audition(60, true);
    assert!(instance.sounds(BEAT) && instance.sounds(BEAT));
    to_audio.silence();
    assert!(!instance.sounds(BEAT));

    to_audio.audition(60, true);
    to_audio.audition(60, false);
    assert!(instance.sounds(512) && !instance.sounds(BEAT));
}

#[test]
fn a_note_off_that_the_host_has_no_room_for_is_sent_later() {
    let mut instance = Instance::new();
    instance.host.transport.playing = true;
    instance.sounds(512);
    (instance.host.transport.playing, instance.host.has_room) = (false, false);
    instance.sounds(512);
    instance.host.has_room = true;
    instance.host.received.clear();
    instance.sounds(512);
    instance.sounds(512);
    assert!(matches!(instance.host.received[..], [NoteEvent::NoteOff { key, .. }] if key.number() == Some(69)));
}

#[test]
fn a_failed_request_leaves_the_song_playing_and_says_why() {
    let mut instance = Instance::new();
    let deck = instance.shared.deck.clone();
    instance.host.transport.playing = true;
    deck.take_edit();
    let bad_setting = Request::Set { key: "interpolation".into(), value: Some("psychic".into()) };
    for (request, cause) in [(Request::Open(test_song("absent.psm")), "absent.psm"), (bad_setting, "psychic")] {
        deck.request(request);
        assert!(deck.settle().error.unwrap().contains(cause));
        assert!(instance.sounds(512) && deck.take_edit().is_none());
    }
    deck.request(Request::Open(test_song("tone.m")));
    assert_eq!((deck.settle().error, deck.take_edit()), (None, Some(Edit::OtherSong)));
}

#[test]
fn the_last_value_of_a_setting_is_the_one_saved() {
    let deck = Instance::new().shared.deck;
    deck.take_edit();
    for value in ["none", "linear", "cubic"] {
        deck.request(Request::Set { key: "interpolation".into(), value: Some(value.into()) });
    }
    assert_eq!((deck.settle().path, deck.take_edit()), (Some(test_song("tone.psm")), Some(Edit::SameSong)));
    assert!(deck.save(false)[SONG_FIELD].contains(r#""interpolation":"cubic""#));
}

#[test]
fn a_state_load_wins_over_earlier_requests() {
    let instance = Instance::new();
    let (deck, saved) = (&instance.shared.deck, instance.shared.serialize_fields());
    deck.set_window_size([800, 600]);
    (0..20).for_each(|_| deck.request(Request::Open(test_song("held.psm"))));
    instance.shared.deserialize_fields(&saved);
    assert_eq!(instance.song_name().as_deref(), Some("tone.psm"));
    assert_eq!((deck.window_size(), deck.take_edit()), (Some([800, 600]), None));
}

#[test]
fn a_newer_state_is_reported_until_the_user_loads_a_song() {
    let instance = Instance::new();
    let deck = &instance.shared.deck;
    deck.restore(&[(SONG_FIELD.to_owned(), r#"{"version":9}"#.to_owned())].into());
    assert!(deck.status().notice.unwrap().contains("newer"));
    deck.request(Request::Open(test_song("click.psm")));
    assert_eq!(deck.settle().notice, None);
    assert!(deck.save(false)[SONG_FIELD].contains("click.psm"));
}

#[test]
fn a_panic_in_a_loader_becomes_a_message() {
    let outcome: Result<(), String> = guarded(|| panic!("index {} is out of range", 7));
    assert!(outcome.unwrap_err().contains("index 7 is out of range"));
}

#[test]
fn after_a_panic_in_playing_the_same_state_brings_the_song_back() {
    let mut instance = Instance::new();
    let saved = instance.shared.serialize_fields();
    (instance.host.transport.playing, instance.host.is_faulty) = (true, true);
    assert!(!instance.sounds(512) && !instance.sounds(512));
    instance.shared.deck.settle_checkpoints();
    assert!(instance.shared.deck.status().error.unwrap().contains("has stopped it"));
    instance.shared.deserialize_fields(&saved);
    assert!(instance.sounds(512) && instance.shared.deck.status().error.is_none());
}

#[test]
fn an_undo_leaves_a_song_with_a_warning_playing() {
    let folder = tempfile::tempdir().unwrap();
    let without_banks = folder.path().join("song.m");
    std::fs::copy(test_song("held-samples.m"), &without_banks).unwrap();
    let no_font = Request::Set { key: "soundfont".into(), value: Some("absent.sf2".into()) };
    for (path, request) in [(without_banks, None), (test_song("tone.son"), Some(no_font))] {
        let mut instance = Instance::new();
        instance.open(path);
        request.into_iter().for_each(|request| instance.shared.deck.request(request));
        assert!(!instance.shared.deck.settle().song.unwrap().warnings().is_empty());
        instance.host.transport.playing = true;
        instance.sounds(512);
        assert!(instance.host.received.drain(..).any(|event| matches!(event, NoteEvent::NoteOn { .. })));
        instance.shared.deserialize_fields(&instance.shared.serialize_fields());
        instance.sounds(512);
        assert!(!instance.host.received.iter().any(|event| matches!(event, NoteEvent::NoteOff { .. })));
    }
}

#[test]
fn in_real_time_a_jump_is_exact_once_the_worker_has_had_its_time() {
    for name in ["held.psm", "held.m", "held.wyz", "held.son"] {
        let mut instance = Instance::new();
        instance.open(test_song(name));
        instance.host.transport.playing = true;
        let through = instance.left_side(10 * BEAT);
        instance.shared.deck.settle_checkpoints();
        instance.host.transport.pos_beats = Some(8.5);
        let jumped: Vec<f32> = (0..20).flat_map(|_| instance.left_side(64)).collect();
        assert_eq!(jumped[144..], through[17 * BEAT / 2..][144..1280], "{name}");
    }
}

#[test]
fn an_excerpt_is_previewed_once_or_in_a_loop_whatever_the_arrangement() {
    let mut instance = Instance::new();
    let to_audio = instance.shared.to_audio.clone();
    instance.shared.deck.request(Request::Arrange { subsong: 0, clips: vec![crate::song::Clip::rest(96)] });
    instance.shared.deck.settle();
    to_audio.seek(TICKS_PER_BEAT);
    to_audio.set_previewing(true);
    assert!(!instance.sounds(BEAT) && to_audio.is_previewing());
    for is_looped in [false, true] {
        to_audio.preview_excerpt(24..48, is_looped);
        assert_eq!([(); 3].map(|()| instance.sounds(BEAT * 3 / 4)), [true, is_looped, is_looped]);
        assert_eq!(to_audio.is_previewing(), is_looped);
    }
    instance.assert_playhead_at_beat(2.0);
}

impl Instance {
    fn edit_sound(&self, edits: &str) {
        self.shared.deck.request(Request::Set { key: "instrument-edit-1".into(), value: Some(edits.into()) });
        assert_eq!(self.shared.deck.settle().error, None);
    }

    fn left_side_in_small_blocks(&mut self, frames: usize) -> Vec<f32> {
        (0..frames / 64).flat_map(|_| self.left_side(64)).collect()
    }
}

fn peak_of(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

#[test]
fn an_edited_sound_fades_in_without_a_click_a_gap_or_any_midi() {
    let halved =
        [("tone.psm", "level:-6"), ("tone.it", "level:-6"), ("tone.m", "level-4:8"), ("tone-ibm.m", "level-2:8")];
    for (name, edits) in halved {
        let mut instance = Instance::new();
        instance.open(test_song(name));
        instance.host.transport.playing = true;
        let before = instance.left_side_in_small_blocks(BEAT / 2);
        instance.host.received.clear();
        instance.edit_sound(edits);
        let after = instance.left_side_in_small_blocks(4800);
        assert!(instance.host.received.is_empty(), "{name}: {:?}", instance.host.received);

        // A cycle of the tone takes 109 frames.
        let level = peak_of(&before[before.len() - 220..]);
        let cycles: Vec<f32> = after.chunks_exact(110).map(|cycle| peak_of(cycle) / level).collect();
        assert!(cycles[..5].iter().all(|level| (level - 1.0).abs() < 0.05), "{name}: {cycles:?}");
        assert!(cycles[11..].iter().all(|level| (level - 0.5).abs() < 0.03), "{name}: {cycles:?}");
        assert!(cycles.iter().all(|&level| level > 0.45), "{name}: {cycles:?}");
        let sharpest_bend =
            |samples: &[f32]| peak_of(&Vec::from_iter(samples.windows(3).map(|it| it[0] - 2.0 * it[1] + it[2])));
        let across = [&before[before.len() - 2..], &after].concat();
        assert!(sharpest_bend(&across) < 1.5 * sharpest_bend(&before[BEAT / 4..]), "{name}");
    }
}

#[test]
fn a_held_live_note_outlasts_edits_and_the_next_has_the_new_sound() {
    let mut instance = Instance::new();
    let strike = |instance: &mut Instance| {
        instance.shared.to_audio.audition(69, true);
        peak_of(&instance.left_side_in_small_blocks(1280))
    };
    let own = strike(&mut instance);
    for edits in ["level:-20", "level:-6.0206"] {
        instance.edit_sound(edits);
        assert!(instance.left_side_in_small_blocks(1280).chunks(128).all(|cycle| peak_of(cycle) > 0.99 * own));
    }
    instance.shared.to_audio.audition(69, false);
    instance.left_side_in_small_blocks(4800);
    assert!((strike(&mut instance) / own - 0.5).abs() < 0.01);
}

#[test]
fn playback_that_starts_after_an_edit_holds_none_of_the_old_sound() {
    let [mut edited, mut reopened] = [Instance::new(), Instance::new()];
    edited.left_side(64);
    edited.edit_sound("level:-6");
    reopened.shared.deck.restore(&edited.shared.deck.save(false));
    [&mut edited, &mut reopened].into_iter().for_each(|instance| instance.host.transport.playing = true);
    assert_eq!(edited.left_side_in_small_blocks(2048), reopened.left_side_in_small_blocks(2048));
}
