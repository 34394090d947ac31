//! What a module does not store, and the user may choose.

use super::bank::NoteTable;
use super::module::Module;
use super::track::LOWEST_NOTE;
use crate::input::{Fault, Rules, Settings};
use crate::sound::Rate;
use crate::sound::psg::{CHANNELS, Model};

const SPECTRUM: Rate = Rate::whole(1_773_400);
const MSX: Rate = Rate::new(3_579_545, 2);
const CPC: Rate = Rate::whole(1_000_000);

/// The period of C2 is about 960 in tables made for the CPC, and about 1700 in all others.
const LONGEST_CPC_PERIOD: u16 = 1299;

/// Cycles of the chip's clock in one of its ticks.
const CLOCKS_PER_TICK: u32 = 8;

/// How far from the centre the outer channels stand. Hard left and right would tire on headphones.
const SIDE: f32 = 0.7;

pub const USUAL_ROWS_PER_BEAT: u32 = 4;

pub const CLOCK: &str = "clock";

/// Clocks closer than this, about 2 cents, are the same machine's. The tracker rounds the Spectrum's up.
const SAME_CLOCK: f64 = 0.001;

/// The clock that a project stores, in Hz.
#[derive(Clone, Copy)]
pub enum StoredClock {
    None,
    Own(u32),
    /// That of a module's project.
    Borrowed(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub has_project_clock: bool,
    pub tick_rate: Rate,
    pub frame_rate: u32,
    pub effect_channel: usize,
    pub model: Model,
    pub pans: [f32; CHANNELS],
    /// `None` leaves the beat to the musical analysis.
    pub rows_per_beat: Option<u32>,
}

impl Options {
    pub fn new(
        settings: &mut Settings,
        module: &Module,
        notes: &NoteTable,
        stored_clock: StoredClock,
    ) -> Result<Self, Fault> {
        let guess = if notes.period(LOWEST_NOTE) <= LONGEST_CPC_PERIOD { CPC } else { SPECTRUM };
        let (clock, has_project_clock) = clock(settings, stored_clock, guess)?;
        Ok(Self {
            has_project_clock,
            tick_rate: Rate::new(clock.clock, clock.divider * CLOCKS_PER_TICK),
            frame_rate: settings.choice(
                ["frame-rate", "Frame rate", "How often the player runs. It sets the tempo, not the pitch."],
                &[("50", "50 Hz", 50), ("60", "60 Hz", 60)],
                50,
            )?,
            effect_channel: module.effect_channel().map_or_else(|| effect_channel(settings), Ok)?,
            model: settings.choice(
                ["psg", "Sound chip", "The two differ in their volume curves, and the YM has a smoother envelope."],
                &[("ay", "AY-3-8910", Model::Ay38910), ("ym", "YM2149", Model::Ym2149)],
                Model::Ay38910,
            )?,
            pans: settings.choice(
                ["panning", "Panning", "The order of the channels from left to right."],
                &[("mono", "Mono", [0.0; _]), ("abc", "ABC", [-SIDE, 0.0, SIDE]), ("acb", "ACB", [-SIDE, SIDE, 0.0])],
                [0.0; _],
            )?,
            rows_per_beat: rows_per_beat(settings)?,
        })
    }
}

/// The clock, and whether it is the project's.
fn clock(settings: &mut Settings, stored: StoredClock, guess: Rate) -> Result<(Rate, bool), Fault> {
    let (stored, default) = match stored {
        StoredClock::None => (None, Some(guess)),
        StoredClock::Borrowed(hz) if (f64::from(hz) / guess.hz() - 1.0).abs() < SAME_CLOCK => (Some(hz), Some(guess)),
        StoredClock::Own(hz) | StoredClock::Borrowed(hz) => (Some(hz), None),
    };
    let label = format!("As in the project ({} Hz)", stored.unwrap_or(0));
    let mut choices: Vec<_> = stored.iter().map(|_| ("project", label.as_str(), None)).collect();
    choices.extend([
        ("spectrum", "ZX Spectrum 128", Some(SPECTRUM)),
        ("msx", "MSX", Some(MSX)),
        ("cpc", "Amstrad CPC", Some(CPC)),
    ]);
    let help = "The machine whose clock drives the chip. The CPC plays the same notes about 10 semitones lower.";
    let chosen = settings.choice([CLOCK, "Machine", help], &choices, default)?;
    Ok((chosen.or(stored.map(Rate::whole)).unwrap_or(guess), chosen.is_none()))
}

fn effect_channel(settings: &mut Settings) -> Result<usize, Fault> {
    let help = "The channel that drums take over. Each game fixed it in its own copy of the player.";
    settings.choice(["effect-channel", "Effect channel", help], &[("a", "A", 0), ("b", "B", 1), ("c", "C", 2)], 1)
}

fn rows_per_beat(settings: &mut Settings) -> Result<Option<u32>, Fault> {
    let values = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32].map(|rows: u32| (rows.to_string(), rows));
    let mut choices = vec![("auto", "From the notes", None)];
    choices.extend(values.iter().map(|(text, rows)| (text.as_str(), text.as_str(), Some(*rows))));
    settings.choice(
        ["rows-per-beat", "Rows per beat", "The files hold no metre; this sets the grid and the BPM."],
        &choices,
        (settings.guesses.rules == Rules::V1).then_some(USUAL_ROWS_PER_BEAT),
    )
}
