//! One tick of a melodic part: the steps that FM, SSG and PCM parts share.

use super::part::{Key, Kind};
use super::{Run, adpcm, fm, pcm86, ppz, ssg};
use crate::formats::pmd::arithmetic::Note;
use crate::formats::pmd::command::{self, Command};
use crate::formats::pmd::lfo::Lfo;
use crate::formats::pmd::stream::{Item, MAX_COMMANDS_PER_READ};

/// The semitone number that stands for "the last note again".
const SAME_NOTE: usize = 12;

impl Run<'_> {
    pub(super) fn run_part(&mut self, index: usize) {
        let part = &mut self.parts[index];
        part.length = part.length.wrapping_sub(1);
        if part.is_masked() {
            part.key = Key::Released;
        } else if part.key == Key::Held && part.length <= part.cut {
            part.key = Key::Released;
            self.key_off(index);
        }
        if self.parts[index].length == 0 {
            self.read_to_note(index);
        } else if !self.parts[index].is_masked() {
            self.between_notes(index);
        }
    }

    fn read_to_note(&mut self, index: usize) {
        let module = &self.score.module;
        let mut masked = self.parts[index].is_masked();
        if !masked || self.parts[index].kind == Kind::Ssg {
            self.parts[index].glide.is_on = false;
        }
        for _ in 0..MAX_COMMANDS_PER_READ {
            match self.state.parts[index].stream.next(module, &mut self.state.progress) {
                Item::Note(note) if masked && !self.reclaim_from_drum(index, Note(note)) => {
                    return self.skip_note(index);
                }
                Item::Note(note) => return self.play_note(index, Note(note)),
                Item::Command(command) if command.code == command::PORTAMENTO => {
                    masked = masked && !self.reclaim_from_drum(index, Note(0));
                    if self.play_portamento(index, command) {
                        return;
                    }
                }
                Item::Command(command) => {
                    self.execute(index, command);
                    // A part that masks itself by starting an effect still plays the note that follows.
                    if matches!(command.code, command::CONTROL | command::OPERATORS) {
                        masked = self.parts[index].is_masked();
                    }
                }
                Item::Handled => {}
                Item::Repeated => self.parts[index].has_note = false,
                Item::End => {
                    self.parts[index].has_note = false;
                    if !masked {
                        self.between_notes(index);
                    }
                    return;
                }
            }
        }
        self.state.parts[index].stream.abandon(&mut self.state.progress);
    }

    fn skip_note(&mut self, index: usize) {
        let part = &mut self.state.parts[index];
        (part.base_pitch, part.has_note, part.last_note) = (0, false, Note::REST);
        part.length = part.stream.byte(&self.score.module);
        part.accent = part.accent.filter(|_| self.state.accent_is_fresh);
        self.clear_note_flags();
    }

    fn play_note(&mut self, index: usize, note: Note) {
        let note = self.prepare_modulation(index, note);
        self.set_note(index, note);
        self.read_length(index);
        self.sound_note(index);
    }

    /// False if the part cannot glide. It then reads on, and finds the second note.
    fn play_portamento(&mut self, index: usize, command: Command) -> bool {
        if self.parts[index].is_masked() || self.parts[index].kind == Kind::Pcm86 {
            return false;
        }
        let first = self.prepare_modulation(index, Note(command.byte(0)));
        self.set_note(index, first);
        let (from, has_note) = (self.parts[index].base_pitch, self.parts[index].has_note);
        let second = Note(self.state.parts[index].stream.byte(&self.score.module));
        self.set_note(index, second);
        self.read_length(index);

        let part = &mut self.parts[index];
        let distance = match part.kind {
            Kind::Fm => fm::linear_pitch(part.base_pitch) - fm::linear_pitch(from),
            Kind::Ppz => part.base_pitch.wrapping_sub(from) as i32 >> 4,
            _ => part.base_pitch.wrapping_sub(from) as i32,
        };
        (part.base_pitch, part.has_note) = (from, has_note);
        part.glide.start(distance as i16, part.length);
        self.sound_note(index);
        true
    }

    /// Restarts or steps the envelope and LFOs for a note, and returns the note that it stands for.
    fn prepare_modulation(&mut self, index: usize, note: Note) -> Note {
        let (tie, events) = (self.tie, self.clock.events);
        let part = &mut self.parts[index];
        if note.semitone() != SAME_NOTE {
            part.last_note = note;
        }
        let note = part.last_note;
        if !note.is_rest() {
            part.glide.offset = 0;
        }
        if note.is_rest() || tie {
            part.envelope.step(events);
        } else {
            if part.kind == Kind::Ssg {
                self.choose_ssg_envelope(index);
            }
            let part = &mut self.parts[index];
            part.envelope.restart();
            part.struck = part.kind == Kind::Ssg;
            part.lfos.iter_mut().filter(|lfo| lfo.restarts_with_notes()).for_each(Lfo::reset);
            self.restart_fm_delays(index);
        }
        self.step_lfos(index);
        note
    }

    fn set_note(&mut self, index: usize, note: Note) {
        let folds_high_notes = self.pcm86.imitates_adpcm;
        let part = &mut self.parts[index];
        let note = note.transposed(part.transposes[0].wrapping_add(part.transposes[1]));
        part.has_note = note.semitone() < 12;
        part.base_pitch = match part.kind {
            // A vibrato carries on through the release that a rest leaves to ring.
            _ if !part.has_note && part.lfos.iter().any(Lfo::moves_pitch) => part.base_pitch,
            _ if !part.has_note => 0,
            Kind::Fm => fm::base_pitch(note),
            Kind::Ssg => ssg::base_pitch(note),
            Kind::Ppz => ppz::base_pitch(note),
            Kind::Pcm86 => pcm86::base_pitch(note, folds_high_notes),
            _ => adpcm::base_pitch(note),
        };
    }

    fn read_length(&mut self, index: usize) {
        let (part, module) = (&mut self.state.parts[index], &self.score.module);
        part.length = part.stream.byte(module);
        part.cut = if part.stream.peek(module) == Some(command::SLUR) {
            part.stream.byte(module);
            0
        } else {
            part.gate.cut(part.length, &mut self.state.random)
        };
    }

    fn sound_note(&mut self, index: usize) {
        if self.parts[index].has_note && !self.accent_is_fresh {
            self.parts[index].accent = None;
        }
        self.note_demand_of_note(index);
        self.write_volume(index);
        self.write_pitch(index);
        self.key_on(index);
        self.clear_note_flags();
        let part = &mut self.state.parts[index];
        part.key = if part.stream.peek(&self.score.module) == Some(command::TIE) { Key::Tied } else { Key::Held };
    }

    pub(super) fn clear_note_flags(&mut self) {
        (self.tie, self.accent_is_fresh) = (false, false);
    }

    /// Only what has changed is written, so volume, detune and transpose commands wait for the next note.
    fn between_notes(&mut self, index: usize) {
        self.count_fm_delays(index);
        let (pitch_moved, volume_moved) = self.step_lfos(index);
        let glide = &mut self.parts[index].glide;
        if glide.is_on {
            glide.advance();
        }
        if glide.is_on || pitch_moved {
            self.write_pitch(index);
        }
        let (part, events) = (&mut self.state.parts[index], self.state.clock.events);
        let envelope_moved = part.kind != Kind::Fm && part.envelope.step(events);
        if envelope_moved || volume_moved || self.fade.speed != 0 {
            self.write_volume(index);
        }
    }

    /// Whether that moved the pitch, and whether the volume.
    fn step_lfos(&mut self, index: usize) -> (bool, bool) {
        let (mut pitch_moved, mut volume_moved) = (false, false);
        for lfo in self.state.parts[index].lfos.iter_mut().filter(|lfo| lfo.is_on()) {
            if lfo.step(self.state.clock.events, &mut self.state.random) {
                pitch_moved |= lfo.moves_pitch();
                volume_moved |= lfo.moves_volume();
            }
        }
        (pitch_moved, volume_moved)
    }

    pub(super) fn write_pitch(&mut self, index: usize) {
        match self.parts[index].kind {
            _ if self.parts[index].base_pitch == 0 => {}
            Kind::Fm => self.write_fm_pitch(index),
            Kind::Ssg => self.write_ssg_pitch(index),
            Kind::Adpcm => self.write_adpcm_pitch(),
            Kind::Pcm86 => self.write_pcm86_pitch(),
            Kind::Ppz => self.write_ppz_pitch(index),
            Kind::Drums | Kind::Unplayed => {}
        }
    }

    fn write_volume(&mut self, index: usize) {
        match self.parts[index].kind {
            Kind::Fm => self.write_fm_volume(index),
            Kind::Ssg => self.write_ssg_volume(index),
            Kind::Adpcm => self.write_adpcm_volume(),
            Kind::Pcm86 => self.write_pcm86_volume(),
            Kind::Ppz => self.write_ppz_volume(index),
            Kind::Drums | Kind::Unplayed => {}
        }
    }

    pub(super) fn key_on(&mut self, index: usize) {
        let part = &mut self.parts[index];
        match part.kind {
            _ if !part.has_note => {}
            Kind::Fm => self.key_fm_on(index),
            Kind::Ssg => {
                part.struck |= part.key == Key::Released;
                self.key_ssg_on(index);
            }
            // A sample starts again only after a key-off.
            _ if part.key != Key::Released => {}
            kind => {
                part.struck = true;
                match kind {
                    Kind::Adpcm => self.start_adpcm(),
                    Kind::Pcm86 => self.start_pcm86(),
                    Kind::Ppz => self.start_ppz(index),
                    _ => {}
                }
            }
        }
    }

    fn key_off(&mut self, index: usize) {
        let part = &self.parts[index];
        match part.kind {
            Kind::Fm if part.has_note => self.key_fm_off(index),
            Kind::Adpcm if !part.envelope.is_released() => self.release_adpcm(),
            Kind::Pcm86 => self.release_pcm86(),
            _ => {}
        }
        let part = &mut self.parts[index];
        if part.has_note {
            part.envelope.release();
        }
    }
}
