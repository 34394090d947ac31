//! A song's instruments: the sounds that it uses, named and made ready to play.

use super::envelope::Shape;
use super::score::Score;
use super::sound::{Mixer, Sample, Sound};
use super::survey::Usage;
use crate::playback::{Instrument, InstrumentData, InstrumentId, SampleData};
use crate::sound::rhythm::Kit;
use crate::sound::sampler::{Interpolation, Loop, Waveform};

/// All decoded samples together. A bank's entries may overlap, so its size alone does not bound them.
const MAX_SAMPLE_FRAMES: usize = 32 << 20;
/// A sample that is played this often, never looped and always at one pitch, is taken for a drum.
const MIN_DRUM_NOTES: u64 = 16;

pub struct Entry {
    pub sound: Sound,
    pub usage: Usage,
    pub recording: Option<Recording>,
}

pub struct Recording {
    pub waveform: Waveform,
    /// The same without its loop, for a release point to jump into.
    pub unlooped: Option<Waveform>,
    pub rate: u32,
    pub interpolation: Interpolation,
}

/// Sorted by sound.
pub struct Instruments(Vec<Entry>);

impl Instruments {
    pub fn new(sounds: impl IntoIterator<Item = (Sound, Usage)>, score: &Score, kit: &Kit) -> Self {
        let mut frames_left = MAX_SAMPLE_FRAMES;
        let mut record = |sound| {
            let data = (frames_left > 0).then(|| sample_data(sound, score, kit)).flatten()?;
            frames_left = frames_left.saturating_sub(data.frames.len());
            let looped = data.looped.map(|frames| Loop { frames, ping_pong: false });
            let has_release = looped.is_some() && matches!(sound, Sound::Sample(Sample { mixer: Mixer::Pcm86, .. }));
            let unlooped = has_release.then(|| Waveform::new(&data.frames, None));
            // PPS holds each sample in the SSG's volume register, and the steps give its drums their top octave.
            let is_held = matches!(sound, Sound::Sample(Sample { mixer: Mixer::Pps, .. }));
            let interpolation = if is_held { Interpolation::None } else { Interpolation::Sinc };
            let waveform = Waveform::new(&data.frames, looped.as_ref());
            Some(Recording { waveform, unlooped, rate: data.rate, interpolation })
        };
        Self(sounds.into_iter().map(|(sound, usage)| Entry { sound, usage, recording: record(sound) }).collect())
    }

    pub fn id(&self, sound: Sound) -> Option<InstrumentId> {
        self.0.binary_search_by_key(&sound, |entry| entry.sound).ok().map(|index| index as InstrumentId)
    }

    pub fn get(&self, id: InstrumentId) -> Option<&Entry> {
        self.0.get(usize::from(id))
    }

    pub fn recording(&self, id: InstrumentId) -> Option<&Recording> {
        self.get(id)?.recording.as_ref()
    }

    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub fn describe(&self, score: &Score) -> Vec<Instrument> {
        let describe = |Entry { sound, usage, .. }: &Entry| {
            let is_drum = match *sound {
                Sound::Fm(_) | Sound::IbmFm(_) | Sound::Unplayed => false,
                Sound::Ssg(ssg) => !ssg.tone,
                Sound::Effect(_) | Sound::Rhythm(_) | Sound::IbmDrum(_) => true,
                Sound::Sample(Sample { mixer, looped, .. }) => {
                    mixer == Mixer::Pps || (looped.is_none() && usage.has_one_pitch && usage.notes >= MIN_DRUM_NOTES)
                }
            };
            /// General MIDI's square lead.
            const SQUARE: u8 = 80;
            let program = matches!(sound, Sound::Ssg(ssg) if ssg.tone).then_some(SQUARE);
            Instrument { name: name(*sound, score), is_drum, drum_key: sound.known_drum().map(|drum| drum.1), program }
        };
        self.0.iter().map(describe).collect()
    }

    pub fn data(&self, id: InstrumentId, score: &Score, kit: &Kit) -> InstrumentData {
        let data = self.get(id).and_then(|entry| match entry.sound {
            Sound::Fm(number) => score.voices.patch(number).map(InstrumentData::Fm),
            Sound::Rhythm(_) | Sound::Sample(_) => sample_data(entry.sound, score, kit).map(InstrumentData::Sample),
            _ => Some(InstrumentData::Rendered),
        });
        data.unwrap_or(InstrumentData::Empty)
    }
}

fn sample_data(sound: Sound, score: &Score, kit: &Kit) -> Option<SampleData> {
    let (frames, rate, looped) = match sound {
        Sound::Sample(sample) => {
            score.banks.decode(sample).map(|(frames, rate)| (frames, rate.into(), sample.looped))?
        }
        Sound::Rhythm(drum) => (kit.recording(drum.into()).frames.clone(), kit.recording(drum.into()).rate, None),
        _ => return None,
    };
    let looped =
        looped.map(|(start, end)| start as usize..frames.len().min(end as usize)).filter(|range| !range.is_empty());
    let data = SampleData { frames, rate, root_pitch: sound.root_key(), looped, ping_pong: false };
    (!data.frames.is_empty() && rate != 0).then_some(data)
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
            let mixer = ["PPS", "ADPCM", "86-PCM", "PPZ8"][mixer as usize];
            let looped = looped.map(|(start, end)| format!(" loop {start}-{end}")).unwrap_or_default();
            format!("{mixer} sample {number}{looped}")
        }
        _ => drum.unwrap_or("PCM").to_owned(),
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
