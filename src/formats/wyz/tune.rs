//! A song as it is played: its module, bank and settings, and what they imply.

use super::bank::{Bank, NoteTable};
use super::instruments::{self, Sound, Sounds};
use super::module::{Extent, Module};
use super::options::{Options, StoredClock, USUAL_ROWS_PER_BEAT};
use super::player::{Frame, MAX_COMMANDS_IN_A_ROW, Player};
use super::track::Command;
use crate::input::{Fault, Settings};
use crate::sound::Rate;
use crate::sound::psg::{CHANNELS, Psg};

/// Two hours at a row a frame and 60 frames a second.
const MAX_ROWS: u64 = 2 * 3600 * 60;

/// The level of one channel, in each speaker when it is centred.
pub const GAIN: f32 = 0.28;

#[derive(Clone)]
pub struct Tune {
    pub module: Module,
    pub bank: Bank,
    pub notes: NoteTable,
    pub sounds: Sounds,
    pub options: Options,
    pub extent: Extent,
    /// The rows at which sections begin, in order, each with its index among their names.
    pub sections: Vec<(u64, u16)>,
}

pub fn check_length(rows: u64) -> Result<(), Fault> {
    if rows > MAX_ROWS {
        return Err(Fault::OverLimit(format!("one pass of the song has {rows} rows, and lasts more than 2 hours")));
    }
    Ok(())
}

impl Tune {
    pub fn new(module: Module, bank: Bank, stored_clock: StoredClock, settings: &mut Settings) -> Result<Self, Fault> {
        let extent = module.extent();
        check_length(extent.rows)?;
        let mut run = 0;
        for entry in (0..module.tracks.len()).flat_map(|track| module.entries(track)) {
            run = if entry.rows > 0 || entry.command == Command::End { 0 } else { run + 1 };
            if run > MAX_COMMANDS_IN_A_ROW {
                return Err(Fault::OverLimit(format!(
                    "a track has more than {MAX_COMMANDS_IN_A_ROW} commands on one row"
                )));
            }
        }
        let notes = NoteTable::new(&bank.periods, module.version);
        let options = Options::new(settings, &module, &notes, stored_clock)?;
        Ok(Self { sounds: Sounds::used_by(&module), module, bank, notes, options, extent, sections: Vec::new() })
    }

    /// What the song plays and the bank lacks, as a phrase: "instruments 4, 5 and effect 3".
    pub fn missing_sounds(&self) -> Option<String> {
        let mut kinds = [("instrument", Vec::new()), ("effect", Vec::new())];
        for sound in instruments::played_by(&self.module).into_iter().filter(|sound| !sound.is_in(&self.bank)) {
            match sound {
                Sound::Instrument(number) => kinds[0].1.push(number.to_string()),
                Sound::Effect(number) => kinds[1].1.push(number.to_string()),
                Sound::Envelope(_) => {}
            }
        }
        let list = |(kind, numbers): (&str, Vec<String>)| {
            format!("{kind}{} {}", if numbers.len() > 1 { "s" } else { "" }, numbers.join(", "))
        };
        kinds.into_iter().filter(|kind| !kind.1.is_empty()).map(list).reduce(|first, second| first + " and " + &second)
    }

    pub fn chips(&self) -> usize {
        self.module.tone_tracks().div_ceil(CHANNELS)
    }

    /// The channel of events and stems that follows the tone tracks.
    pub fn drum_channel(&self) -> usize {
        self.module.tone_tracks()
    }

    /// Drums stand where the channel that they take over does.
    pub fn pan(&self, channel: usize) -> f32 {
        let track = if channel == self.drum_channel() { self.options.effect_channel } else { channel };
        self.options.pans[track % CHANNELS]
    }

    /// Several chips share the headroom of one, as unrelated sounds add up.
    pub fn chip_gain(&self) -> f32 {
        GAIN / (self.chips() as f32).sqrt()
    }

    pub fn psg<Owner: Copy + Default + PartialEq>(&self, output_rate: u32) -> Psg<Owner> {
        Psg::new(self.options.model, self.options.tick_rate, Rate::whole(output_rate))
    }

    /// Frames in a beat at the tempo that most rows have.
    pub fn ticks_per_beat(&self) -> u32 {
        let (mut player, mut rows_by_tempo) = (Player::new(self), [0_u32; 256]);
        for _ in 0..self.extent.rows {
            player.row(self, &mut Frame::default());
            rows_by_tempo[usize::from(player.tempo.wrapping_sub(1))] += 1;
        }
        let frames = (1..).zip(rows_by_tempo).max_by_key(|&(_, rows)| rows).map_or(1, |(frames, _)| frames);
        let rows = self.options.rows_per_beat.unwrap_or(USUAL_ROWS_PER_BEAT);
        frames * rows - if self.module.has_hybrid_tempo() && frames > 1 { rows / 2 } else { 0 }
    }
}
