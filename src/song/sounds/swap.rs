//! Fits another instrument's sound, or a file's, to the instrument whose notes it is to play.

use super::settings::{Asked, is_number, swap_key};
use crate::input::sound_file::{Patch, SoundFile, Voice, Wave};
use crate::input::{Fault, Warning, number_within};
use crate::playback::timbre::{Sampled, Timbre};
use crate::playback::{InstrumentId, SampleData};
use crate::song::Loaded;
use crate::sound::fm::FmPatch;

/// The root of a WAV that gives none.
const MIDDLE_C: f32 = 60.0;

/// A WAV holds its root to the cent.
const SAME_ROOT: f32 = 0.0051;

pub struct Swapped {
    pub timbre: Timbre,
    /// See [`Change::bank`](super::Change::bank).
    pub bank: Option<(Vec<(u8, String)>, u8)>,
    pub warnings: Vec<Warning>,
}

struct Fitting<'a> {
    song: &'a Loaded,
    instrument: InstrumentId,
    own: &'a Timbre,
    bank: Option<(Vec<(u8, String)>, u8)>,
    /// What of the new sound is not played.
    losses: Vec<&'static str>,
}

pub fn make(song: &Loaded, instrument: InstrumentId, own: &Timbre, asked: &Asked) -> Result<Swapped, Fault> {
    let mut fitting = Fitting { song, instrument, own, bank: None, losses: Vec::new() };
    let called =
        |id: InstrumentId| format!("instrument {} ({})", id + 1, song.metadata.instruments[usize::from(id)].name);
    let (source, timbre) = match (&asked.swap, &asked.file) {
        (None, _) => (String::new(), Ok(own.clone())),
        (Some(value), Some((file, voice))) => (value.clone(), fitting.file(&file.bytes, *voice)),
        (Some(value), None) if is_number(value) => {
            let numbers = 1..=song.metadata.instruments.len() as InstrumentId;
            let wrong = |wanted| Fault::bad_setting(&swap_key(instrument), &format!("a file or {wanted}"), value);
            let other = number_within(&numbers, value).map_err(wrong)? - 1;
            (called(other), fitting.other(other))
        }
        (Some(value), None) => (value.clone(), Err("the project does not hold that file".into())),
    };
    let target = called(instrument);
    let timbre = timbre.map_err(|reason| Fault::BadSwap(format!("{source} cannot play {target}: {reason}")))?;
    let warn = |loss| Warning::new(format!("{source} plays {target} without {loss}"));
    Ok(Swapped { timbre, bank: fitting.bank, warnings: fitting.losses.into_iter().map(warn).collect() })
}

impl Fitting<'_> {
    fn other(&mut self, other: InstrumentId) -> Result<Timbre, String> {
        match (self.song.own_timbre(other), self.own) {
            _ if other == self.instrument => Ok(self.own.clone()),
            (new, own) if new.kind() != own.kind() => Err(self.mismatch(new.kind())),
            (Timbre::Sample(new), _) if new.frames.is_empty() => Err("it has no sound".into()),
            (Timbre::Sample(mut new), Timbre::Sample(own)) => {
                // A drum has no pitch to keep, so the two are matched at the speeds that the song usually plays them.
                if self.is_drum(other) || self.is_drum(self.instrument) {
                    new.root += self.usual_pitch(self.instrument, own) - self.usual_pitch(other, &new);
                }
                Ok(self.sample(new, own))
            }
            (Timbre::FourOperator { patch, .. }, _) => self.four_operator(patch, true),
            (Timbre::Choices { fields, .. }, _) if fields.is_empty() => {
                Err("each of these has circuits of its own on the chip".into())
            }
            (new, _) => Ok(new),
        }
    }

    fn file(&mut self, bytes: &[u8], voice: Option<u8>) -> Result<Timbre, String> {
        match (SoundFile::read(bytes)?, self.own) {
            (SoundFile::Wave(_), _) if voice.is_some() => Err("a WAV has no voices to choose from".into()),
            (SoundFile::Wave(wave), Timbre::Sample(own)) => Ok(self.sample(self.wave(wave, own), own)),
            (SoundFile::Wave(_), _) => Err(self.mismatch(Sampled::KIND)),
            (SoundFile::Voices(voices), _) => self.voice(&voices, voice),
        }
    }

    fn mismatch(&self, kind: &str) -> String {
        let (own, chip) = (self.own.kind(), &self.song.metadata.chip);
        format!("it is {kind}, and the channels that play those notes ({chip}) can only play {own}")
    }

    /// What a WAV cannot say, or an editor has dropped, is taken from the instrument if the file evidently came from it.
    fn wave(&self, Wave { frames, right, rate, root, looped }: Wave, own: &Sampled) -> Sampled {
        let is_as_long = (rate, frames.len()) == (own.rate, own.frames.len());
        let mut new = if is_as_long && right.is_empty() && frames == own.mono() {
            own.clone()
        } else {
            let data = SampleData { frames, rate, root_pitch: own.root, looped: None, ping_pong: false };
            Sampled { right: right.into(), ..data.into() }
        };
        if is_as_long {
            (new.looped, new.sustain) = (own.looped.clone(), own.sustain.clone());
        }
        if root.is_some() {
            new.set_held_loop(looped);
        }
        new.root = match root {
            Some(root) if (root - own.root.clamp(0.0, 127.0)).abs() > SAME_ROOT => root,
            Some(_) => own.root,
            None if rate == own.rate && !own.frames.is_empty() => own.root,
            None if self.is_drum(self.instrument) => self.usual_pitch(self.instrument, own),
            None => MIDDLE_C,
        };
        new
    }

    fn sample(&mut self, mut new: Sampled, own: &Sampled) -> Timbre {
        new.can_loop = own.can_loop;
        if !new.can_loop && new.held_loop().is_some() {
            new.set_held_loop(None);
            self.losses.push("its loop, since nothing would end it");
        }
        Timbre::Sample(new)
    }

    /// Unless one is asked for, a bank gives the voice with the instrument's own number, or else its first.
    fn voice(&mut self, voices: &[Voice], asked: Option<u8>) -> Result<Timbre, String> {
        let numbered = |number: u8| voices.iter().find(|voice| voice.number == number);
        let voice = match (asked, self.own) {
            (Some(number), _) => numbered(number).ok_or(format!("it has no voice {number}"))?,
            (None, Timbre::FourOperator { patch, .. }) => {
                // VOPM fills its banks up with voices of this name.
                numbered(patch.number).filter(|voice| voice.name != "no Name").unwrap_or(&voices[0])
            }
            (None, _) => &voices[0],
        };
        self.bank = Some((voices.iter().map(|voice| (voice.number, voice.name.clone())).collect(), voice.number));
        match (voice.patch, self.own) {
            (Patch::Tfi(mut new), Timbre::FourOperator { patch: own, .. }) if new.is_built_like(own) => {
                for (new, own) in new.operators.iter_mut().zip(&own.operators) {
                    (new.tremolo, new.coarse_detune) = (own.tremolo, own.coarse_detune);
                }
                self.four_operator(new, true)
            }
            (Patch::Tfi(new), _) => self.four_operator(new, true),
            (Patch::Text(new), _) => self.four_operator(new, false),
            (Patch::TwoOperator(mut patch), &Timbre::TwoOperator { patch: own, has_waveforms }) => {
                if patch.is_built_like(&own) {
                    patch.take_waveforms(&own);
                }
                Ok(Timbre::TwoOperator { patch, has_waveforms })
            }
            (Patch::TwoOperator(patch), _) => {
                Err(self.mismatch(Timbre::TwoOperator { patch, has_waveforms: false }.kind()))
            }
        }
    }

    /// SSG-EG is no part of a PMD voice. It stays as the song's own commands set it.
    fn four_operator(&mut self, mut patch: FmPatch, states_ssg_envelopes: bool) -> Result<Timbre, String> {
        let &Timbre::FourOperator { patch: own, has_coarse_detune } = self.own else {
            return Err(self.mismatch(Timbre::FourOperator { patch, has_coarse_detune: false }.kind()));
        };
        if !has_coarse_detune && patch.operators.iter().any(|operator| operator.coarse_detune != 0) {
            let chip = &self.song.metadata.chip;
            return Err(format!("it uses DT2, which the YM2151 has and the {chip} lacks; set its DT2 to 0"));
        }
        let [modes, own_modes] = [patch, own].map(|patch| patch.operators.map(|operator| operator.ssg_envelope));
        if states_ssg_envelopes && modes != own_modes {
            self.losses.push("a change of SSG-EG, which the song sets apart from its voices");
        }
        patch.operators.iter_mut().zip(own_modes).for_each(|(operator, mode)| operator.ssg_envelope = mode);
        Ok(Timbre::FourOperator { patch: FmPatch { number: own.number, ..patch }, has_coarse_detune })
    }

    fn is_drum(&self, instrument: InstrumentId) -> bool {
        self.song.metadata.instruments[usize::from(instrument)].is_drum
    }

    /// The median of an instrument's notes; the root of one that has none.
    fn usual_pitch(&self, instrument: InstrumentId, sampled: &Sampled) -> f32 {
        let notes = self.song.timelines.iter().flat_map(|timeline| &timeline.notes);
        let mut pitches = Vec::from_iter(notes.filter(|note| note.instrument == instrument).map(|note| note.pitch));
        pitches.sort_by(f32::total_cmp);
        pitches.get(pitches.len() / 2).copied().unwrap_or(sampled.root)
    }
}
