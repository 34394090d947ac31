//! A song's instruments: the sounds that it uses, named and made ready to play.

use super::envelope::Shape;
use super::recordings::{Decoder, Recording};
use super::score::Score;
use super::sequence::key_of;
use super::sound::{Mixer, Sample, Sound};
use super::survey::Usage;
use crate::input::Rules;
use crate::playback::{Instrument, InstrumentId};
use crate::sound::fm::{FmPatch, two_operator_pitch_offset};
use crate::sound::rhythm::Kit;

/// A sample that is played this often, never looped and always at one pitch, is taken for a drum.
const MIN_DRUM_NOTES: u64 = 16;

#[derive(Clone)]
pub struct Entry {
    pub sound: Sound,
    pub usage: Usage,
    pub recording: Option<Recording>,
    /// It has no recording because too much had been decoded already.
    pub is_over_limit: bool,
}

impl Entry {
    /// A four-operator voice, with the SSG-EG modes that most of its notes have.
    pub fn patch(&self, score: &Score) -> Option<FmPatch> {
        let Sound::Fm(number) = self.sound else { return None };
        let mut patch = score.voices.patch(number)?;
        patch.operators.iter_mut().zip(self.usage.ssg_envelopes()).for_each(|(it, mode)| it.ssg_envelope = mode);
        Some(patch)
    }

    /// An FM voice is a drum if it is both built and played like one.
    fn fm_drum_key(&self, score: &Score) -> Option<u8> {
        const FEWEST_HITS: u64 = 8;
        const MOST_KEYS: u32 = 2;
        let is_struck = self.usage.notes >= FEWEST_HITS && self.usage.keys.count_ones() <= MOST_KEYS;
        self.patch(score).filter(|_| is_struck)?.drum_key(key_of(self.usage.hz))
    }

    fn pitch_offset(&self, score: &Score) -> f32 {
        if let Sound::IbmFm(number) = self.sound {
            let [modulator, carrier, modulator_level, carrier_level, .., connection] =
                score.voices.two_operator(number);
            return two_operator_pitch_offset([[modulator, modulator_level], [carrier, carrier_level]], connection);
        }
        self.patch(score).map_or(0.0, |patch| patch.pitch_offset(self.usage.operators()))
    }
}

/// Sorted by sound.
#[derive(Clone)]
pub struct Instruments(Vec<Entry>);

impl Instruments {
    pub fn new(sounds: impl IntoIterator<Item = (Sound, Usage)>, score: &Score, kit: &Kit) -> Self {
        let mut decoder = Decoder::new(score, kit);
        let entry = |(sound, usage)| {
            let recording = decoder.record(sound);
            Entry { sound, usage, is_over_limit: recording.is_err(), recording: recording.ok().flatten() }
        };
        Self(sounds.into_iter().map(entry).collect())
    }

    pub fn id(&self, sound: Sound) -> Option<InstrumentId> {
        self.0.binary_search_by_key(&sound, |entry| entry.sound).ok().map(|index| index as InstrumentId)
    }

    pub fn get(&self, id: InstrumentId) -> Option<&Entry> {
        self.0.get(usize::from(id))
    }

    pub fn entry_mut(&mut self, id: InstrumentId) -> &mut Entry {
        &mut self.0[usize::from(id)]
    }

    pub fn recording(&self, id: InstrumentId) -> Option<&Recording> {
        self.get(id)?.recording.as_ref()
    }

    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub fn describe(&self, score: &Score, rules: Rules) -> Vec<Instrument> {
        let describe = |entry @ Entry { sound, usage, .. }: &Entry| {
            let fm_drum = entry.fm_drum_key(score).filter(|_| rules > Rules::V1);
            let is_drum = match *sound {
                Sound::Fm(_) => fm_drum.is_some(),
                Sound::IbmFm(_) | Sound::Unplayed => false,
                Sound::Ssg(ssg) => !ssg.tone,
                Sound::Effect(_) | Sound::Rhythm(_) | Sound::IbmDrum(_) => true,
                Sound::Sample(Sample { mixer, looped, .. }) => {
                    mixer == Mixer::Pps || (looped.is_none() && usage.has_one_pitch && usage.notes >= MIN_DRUM_NOTES)
                }
            };
            /// General MIDI's square lead.
            const SQUARE: u8 = 80;
            let program = matches!(sound, Sound::Ssg(ssg) if ssg.tone).then_some(SQUARE);
            Instrument {
                name: name(*sound, score),
                tag: tag(*sound, score),
                pitch_offset: entry.pitch_offset(score),
                is_drum,
                drum_key: sound.known_drum().map(|drum| drum.1).or(fm_drum),
                chosen_drum: None,
                program,
            }
        };
        self.0.iter().map(describe).collect()
    }
}

fn name(sound: Sound, score: &Score) -> String {
    let drum = sound.known_drum().map(|drum| drum.0);
    match (sound, drum) {
        (Sound::Fm(number) | Sound::IbmFm(number), _) => {
            format!("FM voice {number} {}", score.voices.name(number)).trim_end().to_owned()
        }
        (Sound::Ssg(ssg), _) => {
            let source = match ssg.noise {
                Some(period) if ssg.tone => format!("tone and noise {period}"),
                Some(period) => format!("noise {period}"),
                None => "tone".to_owned(),
            };
            format!("SSG {source}{}{}", envelope_as_mml(ssg.envelope), if ssg.on_timer_a { " EX1" } else { "" })
        }
        (Sound::Effect(_), Some(drum)) => format!("SSG {drum}"),
        (Sound::Effect(number), None) => format!("SSG effect {number}"),
        (Sound::Sample(_), Some(drum)) => format!("PPS {drum}"),
        (Sound::Sample(Sample { mixer, number, looped }), None) => {
            let mixer = ["PPS", "ADPCM", "86-PCM", "PPZ8", "ADPCM"][mixer as usize];
            let looped = looped.map(|(start, end)| format!(" loop {start}-{end}")).unwrap_or_default();
            format!("{mixer} sample {number}{looped}")
        }
        _ => drum.unwrap_or("PCM").to_owned(),
    }
}

fn tag(sound: Sound, score: &Score) -> Option<String> {
    match sound {
        Sound::Fm(number) | Sound::IbmFm(number) if score.voices.name(number).is_empty() => {
            Some(format!("FM {number}"))
        }
        Sound::Ssg(_) => Some(name(sound, score)),
        Sound::Sample(_) if sound.known_drum().is_none() => Some(name(sound, score).replace(" sample", "")),
        _ => None,
    }
}

fn envelope_as_mml(envelope: Shape) -> String {
    match envelope {
        Shape::FLAT => String::new(),
        Shape::Simple { attack, drop, sustain, release } => format!(" E{attack},{drop},{sustain},{release}"),
        Shape::Extended { rates: [attack, decay, sustain, release], sustain_level, start_level } => {
            format!(" E{attack},{decay},{sustain},{release},{},{start_level}", 15 - sustain_level)
        }
    }
}
