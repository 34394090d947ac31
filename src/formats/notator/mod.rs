//! Songs of C-Lab's and Emagic's Creator and Notator SL for the Atari ST. They hold MIDI events and no sounds.

mod arrange;
mod band;
mod chase;
mod driver;
mod file;
mod guess;
mod machine;
mod performance;
mod ports;
mod probe;
mod score;
#[cfg(test)]
mod tests;
mod text;
mod track;
mod voice;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use probe::probe;

use band::Band;
use driver::Sequencer;
use file::SongFile;
use machine::Studio;
use performance::{Note, Performance};
use score::Score;
use voice::LiveVoice;

use crate::input::{Fault, Input, Warning, plain_text};
use crate::playback::timbre::Timbre;
use crate::playback::{BeatSource, Clocking, Driver, Format, InstrumentId, Machine, Metadata, PanLaw, Subsong, Voice};
use crate::sound::general_midi::{FmGenerator, Font, FontGenerator, Sound, VOICES};
use crate::sound::{Rate, dc_blocker};

const FORMAT: &str = "Notator";

#[derive(Clone)]
struct NotatorSong {
    metadata: Metadata,
    notes: Arc<[Note]>,
    score: Arc<Score>,
    /// One for each instrument.
    sounds: Arc<[Sound]>,
    /// Without one, the built-in patches play.
    font: Option<Font>,
}

pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    if !file::is_song(&input.song.bytes) {
        return Ok(None);
    }
    let song = SongFile::read(&input.song.bytes, &mut input.warnings)?;
    let mut performance = Performance::new(&song, &mut input.warnings)?;
    let font = open_font(input);
    let midi_channels = ports::assign_channels(&mut performance, input)?;
    let mut band = Band::new(&song, &performance, &midi_channels, &mut input.settings)?;
    let score = Arc::new(Score::new(&song, &performance, &mut band)?);
    let subsong = Subsong {
        name: String::new(),
        ticks_per_beat: song.ticks_per_quarter,
        beat_source: BeatSource::Stated,
        metre: song.metre,
        stated_bpm: Some(song.bpm),
    };
    let metadata = Metadata {
        format: "notator",
        variant: "Creator / Notator SL song".into(),
        chip: if font.is_some() { "General MIDI (SoundFont)" } else { "General MIDI (built-in FM)" }.into(),
        tracks: performance.tracks().into_iter().map(|track| track_name(&song, track)).collect(),
        midi_channels,
        pan_law: PanLaw::ConstantPower,
        has_chosen_sounds: band.has_chosen_sounds(),
        memo: song.notepad,
        subsongs: vec![subsong],
        instruments: band.instruments(),
        channels: band.channels,
        sections: performance.sections,
        has_named_sections: true,
        settings: input.settings.declared(),
        ..Metadata::default()
    };
    Ok(Some(Box::new(NotatorSong {
        metadata,
        notes: performance.notes.into(),
        score,
        sounds: band.sounds.into(),
        font,
    })))
}

/// "Bass (Verse, track 3)"
fn track_name(song: &SongFile, (pattern_number, number): (u8, u8)) -> String {
    let pattern = &song.patterns[usize::from(pattern_number)];
    let name = pattern.tracks[usize::from(number)].as_ref().map_or("", |track| &track.name);
    let pattern = pattern.given_name().map_or_else(|| format!("pattern {pattern_number}"), String::from);
    plain_text(&format!("{} ({pattern}, track {})", if name.is_empty() { "Untitled" } else { name }, number + 1))
}

fn open_font(input: &mut Input) -> Option<Font> {
    let path =
        input.settings.path(["soundfont", "SoundFont", "An SF2 file to play instead of the built-in FM voice"])?;
    let refuse = |reason| {
        let message = format!("the SoundFont {path} cannot be used ({reason}), so the built-in voice plays");
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        input.warnings.push(Warning::missing(name, message));
    };
    Font::open(Path::new(&path)).map_err(refuse).ok()
}

impl Format for NotatorSong {
    fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    fn driver(&self, _subsong: usize) -> Box<dyn Driver> {
        Box::new(Sequencer::new(self.score.clone()))
    }

    fn clocking(&self, output_rate: u32) -> Clocking {
        let rate = if self.font.is_some() { Rate::whole(FontGenerator::rate(output_rate)) } else { FmGenerator::RATE };
        // The built-in patches hold no DC, but some fonts' samples do. With up to 64 voices to render at a locate, the
        // window has to be short.
        Clocking { rate, latency: 0, warm_up: 0, dc_window: self.font.as_ref().map(|_| dc_blocker::SHORT_WINDOW) }
    }

    fn machine(&self, _subsong: usize, output_rate: u32) -> Box<dyn Machine> {
        let (sequencer, sounds) = (Sequencer::new(self.score.clone()), self.sounds.clone());
        match &self.font {
            Some(font) => Box::new(Studio::new(sequencer, sounds, FontGenerator::new(font, output_rate, VOICES))),
            None => Box::new(Studio::new(sequencer, sounds, FmGenerator::new())),
        }
    }

    fn voice(&self, output_rate: u32) -> Box<dyn Voice> {
        match &self.font {
            Some(font) => Box::new(LiveVoice::new(self.sounds.clone(), FontGenerator::new(font, output_rate, 1))),
            None => Box::new(LiveVoice::new(self.sounds.clone(), FmGenerator::new())),
        }
    }

    fn timbre(&self, instrument: InstrumentId) -> Timbre {
        Timbre::GeneralMidi(self.sounds[usize::from(instrument)])
    }

    fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Box<dyn Format> {
        let mut song = self.clone();
        if let Timbre::GeneralMidi(sound) = timbre {
            Arc::make_mut(&mut song.sounds)[usize::from(instrument)] = *sound;
        }
        Box::new(song)
    }

    /// A sequencer of MIDI has no registers, so its trace is the notes that start, a line each.
    fn trace(&self, _subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
        writeln!(out, "tick\tpattern\ttrack\tchannel\tnote\tvelocity\tlength")?;
        for note in self.notes.iter().take_while(|note| note.tick <= last_tick) {
            let Note { tick, pattern, track, channel, key, velocity, length, .. } = note;
            let (_, channel) = self.metadata.midi_channels[usize::from(*channel)];
            writeln!(out, "{tick}\t{pattern}\t{}\t{}\t{key}\t{velocity}\t{length}", track + 1, channel + 1)?;
        }
        writeln!(out, "# last tick {last_tick}")
    }
}
