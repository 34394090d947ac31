//! One of the song's sounds on a chip of its own, for live play and export.

use std::sync::Arc;

use super::instruments::Sound;
use super::pitch;
use super::player::chip::ChipPlayer;
use super::track::{Command, HIGHEST_NOTE, LOWEST_NOTE};
use super::tune::{GAIN, Tune};
use crate::playback::{InstrumentId, Voice};
use crate::sound::psg::{self, Psg};

const RELEASE_SECONDS: f32 = 0.02;

/// The note on which a sound is tried out, in the middle of the table.
const TRIAL_NOTE: u8 = 26;

/// Frames of an instrument that decide in which octave it is heard.
const TRIAL_FRAMES: usize = 24;

/// Octaves by which an instrument may stand above or below its notes.
const MAX_OCTAVES: usize = 3;

const FULL_VOLUME: u8 = 15;

pub struct WyzVoice {
    tune: Arc<Tune>,
    output_rate: u32,
    reset_psg: Psg<()>,
    note: Option<LiveNote>,
}

struct LiveNote {
    player: ChipPlayer,
    psg: Psg<()>,
    /// The key that it sounds untuned; none for a drum, which keeps its own pitch.
    key: Option<f32>,
    gain: f32,
    is_bare: bool,
    /// That of its note in the table.
    period: u16,
    /// Falls from 1 to 0 after the release.
    fade: Option<f32>,
    frames_played: u64,
    samples_played: u64,
    /// The sample after which nothing sounds, once that is known.
    end: Option<u64>,
}

impl WyzVoice {
    pub fn new(tune: Arc<Tune>, output_rate: u32) -> Self {
        Self { reset_psg: tune.psg(output_rate), tune, output_rate, note: None }
    }
}

/// A player whose first channel is about to play the sound.
fn strike(tune: &Tune, sound: Sound, note: u8) -> ChipPlayer {
    let mut player = ChipPlayer::new();
    player.apply(tune, 0, sound.command());
    if !matches!(sound, Sound::Effect(_)) {
        player.apply(tune, 0, Command::Note(note));
    }
    player
}

/// The key at which a note is heard: the middle of its vibrato, in the octave where the instrument is loudest.
fn heard_key(tune: &Tune, sound: Sound, note: u8) -> Option<f32> {
    let mut player = strike(tune, sound, note);
    let written = pitch::key(tune, 2 * u32::from(tune.notes.period(note)))?;
    // For each octave, the sum of the levels and that of the levels times the keys.
    let mut octaves = [[0.0; 2]; 2 * MAX_OCTAVES + 1];
    for _ in 0..TRIAL_FRAMES {
        player.finish_frame(tune, 0);
        let channel = player.channels[0];
        let Some(key) = pitch::key(tune, pitch::cycle(&player, channel.period, channel.volume)) else { continue };
        if channel.is_in_envelope_mode() {
            return Some(key);
        }
        let octave = ((key - written) / 12.0).round();
        // The upper notes of an arpeggio, and the far end of a slide, do not count.
        let is_root = (key - written - 12.0 * octave).abs() < 0.5;
        if let Some([levels, keys]) = octaves.get_mut((octave + MAX_OCTAVES as f32) as usize).filter(|_| is_root) {
            *levels += pitch::level(tune, channel.volume);
            *keys += pitch::level(tune, channel.volume) * key;
        }
    }
    let loudest = octaves.into_iter().filter(|&[levels, _]| levels > 0.0).max_by(|a, b| a[0].total_cmp(&b[0]));
    Some(loudest.map_or(written, |[levels, keys]| keys / levels))
}

/// The highest level that the driver would report for it.
fn loudest(tune: &Tune, mut player: ChipPlayer) -> f32 {
    let level = |_| {
        player.finish_frame(tune, 0);
        pitch::level(tune, player.registers.volumes[0])
    };
    (0..TRIAL_FRAMES).map(level).fold(0.0, f32::max)
}

impl LiveNote {
    fn play_frame(&mut self, tune: &Tune) {
        self.player.finish_frame(tune, 0);
        let mut registers = self.player.registers;
        if self.is_bare && registers.volumes[0] & psg::FOLLOW_ENVELOPE == 0 {
            registers.volumes[0] = FULL_VOLUME;
        }
        let is_steady = self.is_bare && self.key.is_some();
        if is_steady {
            registers.periods[0] = self.period;
        }
        registers.writes().for_each(|(register, value)| self.psg.write(register, value));
        self.player.begin_frame();
        self.frames_played += 1;
        if self.end.is_none()
            && !is_steady
            && self.player.drum.is_none()
            && self.player.channels[0].is_spent(&tune.bank)
        {
            self.end = Some(self.samples_played + psg::WARM_UP as u64);
        }
    }
}

impl Voice for WyzVoice {
    fn start(&mut self, instrument: InstrumentId, pitch: f32, level: f32) {
        let tune = &*self.tune;
        self.note = tune.sounds.get(instrument).map(|sound| {
            // The nearest note keeps slides, which count in periods, as wide as they are in the song.
            let above_trial = heard_key(tune, sound, TRIAL_NOTE).map_or(0.0, |key| (pitch - key).round());
            let note = ((f32::from(TRIAL_NOTE) + above_trial) as u8).clamp(LOWEST_NOTE, HIGHEST_NOTE);
            LiveNote {
                player: strike(tune, sound, note),
                psg: self.reset_psg.clone(),
                key: heard_key(tune, sound, note).filter(|_| !matches!(sound, Sound::Effect(_))),
                gain: GAIN * level,
                is_bare: false,
                period: tune.notes.period(note),
                fade: None,
                frames_played: 0,
                samples_played: 0,
                end: None,
            }
        });
        self.set_pitch(pitch);
    }

    fn start_in_part(&mut self, instrument: InstrumentId, pitch: f32, level: f32, is_bare: bool) {
        self.start(instrument, pitch, level);
        let (tune, Some(note)) = (&*self.tune, &mut self.note) else { return };
        // The chip's envelope is the waveform itself.
        note.is_bare = is_bare && !note.player.channels[0].is_in_envelope_mode();
        let own = if note.is_bare { 1.0 } else { loudest(tune, note.player) };
        note.gain *= tune.chip_gain() / GAIN / if own > 0.0 { own } else { 1.0 };
        if note.is_bare && note.key.is_some() {
            note.key = pitch::key(tune, 2 * u32::from(note.period));
            self.set_pitch(pitch);
        }
    }

    fn set_pitch(&mut self, pitch: f32) {
        if let Some(LiveNote { psg, key: Some(key), .. }) = &mut self.note {
            let ratio = (f64::from(pitch - *key) / 12.0).exp2();
            psg.tune_tone(0, ratio);
            psg.tune_envelope(ratio);
        }
    }

    fn release(&mut self) {
        if let Some(note) = &mut self.note {
            note.fade.get_or_insert(1.0);
        }
    }

    fn render(&mut self, out: &mut [f32]) -> bool {
        out.fill(0.0);
        let Some(note) = &mut self.note else { return false };
        let mut rest = &mut *out;
        while !rest.is_empty() {
            let next_frame = note.frames_played * u64::from(self.output_rate) / u64::from(self.tune.options.frame_rate);
            if next_frame <= note.samples_played {
                note.play_frame(&self.tune);
                continue;
            }
            let piece;
            (piece, rest) = rest.split_at_mut(rest.len().min((next_frame - note.samples_played) as usize));
            note.psg.render(piece.len(), |(), samples| piece.copy_from_slice(samples));
            note.samples_played += piece.len() as u64;
        }
        let fade_step = (RELEASE_SECONDS * self.output_rate as f32).recip();
        for sample in out {
            note.fade = note.fade.map(|fade| (fade - fade_step).max(0.0));
            *sample *= note.gain * note.fade.unwrap_or(1.0);
        }
        self.note.take_if(|note| note.fade == Some(0.0) || note.end.is_some_and(|end| note.samples_played >= end));
        self.note.is_some()
    }
}
