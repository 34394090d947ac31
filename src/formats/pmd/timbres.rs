//! A song's sounds as the user sees them, and the song with another sound in one's place.

use std::sync::Arc;

use super::Loaded;
use super::envelope::Shape;
use super::ibm::set_up_voice;
use super::instruments::Entry;
use super::live::own_level;
use super::recordings::{self, sample_data};
use super::score::Board;
use super::sequencer::EFFECT_COUNT;
use super::sound::{Mixer, Sample, Sound, SsgSound};
use crate::playback::timbre::{Field, Sampled, Timbre, TwoOperatorPatch};
use crate::playback::{InstrumentId, SampleData};
use crate::sound::fm::FmPatch;
use crate::sound::rhythm;

/// The rate at which PPZ8 plays a sample whose bank is missing.
const USUAL_RATE: u16 = 16_000;

impl Loaded {
    pub fn timbre(&self, instrument: InstrumentId) -> Timbre {
        let (score, entry) = (&self.score, &self.instruments.entries()[usize::from(instrument)]);
        match entry.sound {
            Sound::Fm(number) => Timbre::FourOperator {
                patch: entry.patch(score).unwrap_or(FmPatch { number, ..FmPatch::default() }),
                has_coarse_detune: score.board == Board::X68000,
            },
            Sound::IbmFm(number) => {
                let [a, b, c, d, e, f, g, h, connection] = score.voices.two_operator(number);
                let patch = TwoOperatorPatch::from_registers([a, b, c, d, e, f, g, h, 0, 0, connection]);
                Timbre::TwoOperator { patch, has_waveforms: false }
            }
            Sound::Ssg(sound) => Timbre::Choices { kind: "an SSG tone or noise", fields: ssg_fields(sound) },
            Sound::Effect(number) => {
                let name =
                    |number| Sound::Effect(number).known_drum().map_or(format!("effect {number}"), |it| it.0.into());
                let options = (0..EFFECT_COUNT).map(|number| (number.into(), name(number)));
                let about = ["effect", "Sound", "One of the driver's built-in drums and effects."];
                Timbre::Choices { kind: "an SSG drum or effect", fields: vec![Field::choice(about, options, number)] }
            }
            Sound::Rhythm(_) | Sound::Sample(_) => Timbre::Sample(self.own_sample(entry)),
            Sound::IbmDrum(_) | Sound::Unplayed => Timbre::Choices { kind: "a built-in drum", fields: Vec::new() },
        }
    }

    pub fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Arc<Self> {
        let mut song = self.clone();
        let entry = song.instruments.entry_mut(instrument);
        match (entry.sound, timbre) {
            (Sound::Fm(number), Timbre::FourOperator { patch, .. }) => song.score.voices.set_patch(number, patch),
            (Sound::IbmFm(number), Timbre::TwoOperator { patch, .. }) => {
                let [a, b, c, d, e, f, g, h, _, _, connection] = patch.registers();
                let voice = [a, b, c, d, e, f, g, h, connection];
                song.score.voices.set(number, &voice);
                entry.usage.setup.iter_mut().for_each(|setup| set_up_voice(setup, entry.usage.channel, voice));
            }
            (Sound::Ssg(written), _) => _ = song.score.ssg_sounds.insert(written, ssg_sound(timbre)),
            (Sound::Effect(written), _) => _ = song.score.effects.insert(written, timbre.choice("effect") as u8),
            (sound, Timbre::Sample(sampled)) => {
                let recording = recordings::stand_in(sound, sampled, &self.own_sample(entry));
                if let Sound::Rhythm(drum) = sound {
                    let (frames, rate) = (sampled.data().frames, recording.rate);
                    song.kit.play_instead(drum.into(), &rhythm::Recording { frames, rate });
                }
                entry.recording = Some(recording);
            }
            _ => {}
        }
        if let Timbre::FourOperator { .. } | Timbre::TwoOperator { .. } = timbre {
            let entry = &song.instruments.entries()[usize::from(instrument)];
            song.voice_levels.insert(entry.sound, [self.written_level(entry), own_level(entry, &song)]);
        }
        Arc::new(song)
    }

    /// The level that the driver's events give a voice by itself.
    pub fn written_level(&self, entry: &Entry) -> f32 {
        self.voice_levels.get(&entry.sound).map_or_else(|| own_level(entry, self), |&[own, _]| own)
    }

    fn own_sample(&self, entry: &Entry) -> Sampled {
        let missing = || {
            let rate = if let Sound::Sample(sample) = entry.sound { self.score.banks.rate(sample) } else { 0 };
            let rate = if rate == 0 { USUAL_RATE } else { rate }.into();
            SampleData { frames: Vec::new(), rate, root_pitch: entry.sound.root_key(), looped: None, ping_pong: false }
        };
        let data = (!entry.is_over_limit).then(|| sample_data(entry.sound, &self.score, &self.kit)).flatten();
        let can_loop = !matches!(entry.sound, Sound::Rhythm(_) | Sound::Sample(Sample { mixer: Mixer::Pps, .. }));
        Sampled { can_loop, ..data.unwrap_or_else(missing).into() }
    }
}

/// Both kinds of envelope have their fields, under the meanings of MML's `E`.
fn ssg_fields(SsgSound { noise, tone, envelope, on_timer_a }: SsgSound) -> Vec<Field> {
    let (hold, drop, fall, fall_after) = match envelope {
        Shape::Simple { attack, drop, sustain, release } => (attack, drop, sustain, release),
        Shape::Extended { .. } => (0, 0, 0, 0),
    };
    let ([attack, decay, fade, release], sustain, start) = match envelope {
        Shape::Extended { rates, sustain_level, start_level } => (rates, 15 - sustain_level, start_level),
        Shape::Simple { .. } => ([31, 0, 0, 15], 0, 0),
    };
    let simple = |about, range, value: i32| Field::whole(about, range, value).needing("envelope", 0);
    let extended = |about, most, value: i32| Field::whole(about, 0..=most, value).needing("envelope", 1);
    vec![
        Field::switch(["tone", "Tone", "The square wave."], tone),
        Field::switch(["noise", "Noise", "The chip has one noise generator for its three channels."], noise.is_some()),
        Field::whole(["noise-period", "Noise period", "A longer one is darker."], 0..=31, noise.unwrap_or(0))
            .needing("noise", 1),
        Field::named(
            ["clock", "Clock", "What steps the envelope: ticks, or a timer at 54 Hz."],
            &["Ticks", "Timer"],
            on_timer_a,
        ),
        Field::named(
            ["envelope", "Envelope", "The driver has two kinds."],
            &["Simple", "Extended"],
            matches!(envelope, Shape::Extended { .. }),
        ),
        simple(["hold", "Hold", "Steps at the note's own volume."], 0..=255, hold.into()),
        simple(["drop", "Drop", "What is then added to the volume."], -15..=15, drop.into()),
        simple(["fall", "Fall", "Steps for each further fall by one; 0 for none."], 0..=255, fall.into()),
        simple(["fall-after", "Fall after", "The same after the note; 0 ends it at once."], 0..=255, fall_after.into()),
        extended(["start", "Start", "The level from which it rises."], 15, start.into()),
        extended(["attack", "Attack", "How fast it rises."], 31, attack.into()),
        extended(["decay", "Decay", "How fast it falls to the sustain level."], 31, decay.into()),
        extended(["sustain", "Sustain", "How far below the peak the decay ends."], 15, sustain.into()),
        extended(["fade", "Fade", "How fast it goes on falling while the note is held."], 31, fade.into()),
        extended(["release", "Release", "How fast it dies away after the note."], 15, release.into()),
    ]
}

fn ssg_sound(timbre: &Timbre) -> SsgSound {
    let (value, is_on) = (|name| timbre.choice(name) as u8, |name| timbre.choice(name) == 1);
    let envelope = if is_on("envelope") {
        Shape::Extended {
            rates: ["attack", "decay", "fade", "release"].map(value),
            sustain_level: 15 - value("sustain") as i8,
            start_level: value("start") as i8,
        }
    } else {
        Shape::Simple {
            attack: value("hold"),
            drop: value("drop") as i8,
            sustain: value("fall"),
            release: value("fall-after"),
        }
    };
    SsgSound {
        noise: is_on("noise").then(|| value("noise-period")),
        tone: is_on("tone"),
        envelope,
        on_timer_a: is_on("clock"),
    }
}
