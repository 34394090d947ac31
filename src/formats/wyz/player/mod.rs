//! The WYZ player: it reads a row of the tracks every few frames, and sets the chips' registers every frame.

pub mod channel;
pub mod chip;
pub mod effect;

use super::instruments::Sound;
use super::module::MAX_TONE_TRACKS;
use super::track::{Command, Entry};
use super::tune::Tune;
use crate::playback::Flow;
use crate::sound::psg::CHANNELS;
use channel::Channel;
use chip::{ChipPlayer, Drum};

/// Tracks beyond the third play on further chips.
pub const MAX_CHIPS: usize = MAX_TONE_TRACKS.div_ceil(CHANNELS);

/// The most commands without rows that may follow one another. Real tracks have two or three.
pub const MAX_COMMANDS_IN_A_ROW: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    offset: usize,
    rows_left: u8,
}

/// What a frame did, beyond setting registers.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub flow: Flow,
    /// The row that began, counted within the first pass.
    pub row: Option<u64>,
    /// For each tone track, the note or rest that began.
    pub struck: [Option<Command>; MAX_TONE_TRACKS],
}

impl Default for Frame {
    fn default() -> Self {
        Self { flow: Flow::Playing, row: None, struck: [None; _] }
    }
}

#[derive(Clone, Debug)]
pub struct Player {
    pub chips: [ChipPlayer; MAX_CHIPS],
    /// Frames in a row; 0 means 256.
    pub tempo: u8,
    cursors: [Cursor; MAX_TONE_TRACKS + 1],
    frames_left: u8,
    is_even_row: bool,
    next_row: u64,
}

impl Player {
    pub fn new(tune: &Tune) -> Self {
        let mut chips = [ChipPlayer::new(); MAX_CHIPS];
        for (channel, &number) in tune.module.first_instruments().iter().enumerate() {
            chips[0].apply(tune, channel, Sound::Instrument(number).command());
        }
        let tempo = tune.module.tempo();
        Self { chips, tempo, cursors: Default::default(), frames_left: 0, is_even_row: true, next_row: 0 }
    }

    pub fn channel(&self, track: usize) -> &Channel {
        &self.chips[track / CHANNELS].channels[track % CHANNELS]
    }

    pub fn drum(&self, tune: &Tune) -> Option<Drum> {
        self.chips[tune.options.effect_channel / CHANNELS].drum
    }

    pub fn frame(&mut self, tune: &Tune) -> Frame {
        let mut frame = Frame::default();
        self.chips.iter_mut().for_each(ChipPlayer::begin_frame);
        if self.frames_left > 0 {
            self.frames_left -= 1;
        } else {
            self.row(tune, &mut frame);
        }
        for chip in &mut self.chips[..tune.chips()] {
            chip.finish_frame(tune, tune.options.effect_channel % CHANNELS);
        }
        frame
    }

    /// Begins the next row, whether or not the last one has had all its frames.
    pub fn row(&mut self, tune: &Tune, frame: &mut Frame) {
        if self.next_row >= tune.extent.rows {
            if tune.extent.loop_rows == 0 {
                (self.chips, frame.flow) = ([ChipPlayer::new(); MAX_CHIPS], Flow::Ended);
                return;
            }
            self.next_row -= tune.extent.loop_rows;
            frame.flow = Flow::Looped;
        }
        frame.row = Some(self.next_row);
        self.next_row += 1;
        for track in 0..tune.module.tracks.len() {
            self.read_track(tune, track, frame);
        }
        let is_short = tune.module.has_hybrid_tempo() && self.is_even_row && self.tempo != 1;
        self.frames_left = self.tempo.wrapping_sub(1 + u8::from(is_short));
        self.is_even_row = !self.is_even_row;
    }

    fn read_track(&mut self, tune: &Tune, index: usize, frame: &mut Frame) {
        let (module, track) = (&tune.module, &tune.module.tracks[index]);
        let is_tone_track = index < module.tone_tracks();
        // A loop without rows hangs the original; here that track holds its last note.
        let loops = (module.is_looped() || !is_tone_track) && track.loop_rows() > 0;
        while self.cursors[index].rows_left == 0 {
            let cursor = &mut self.cursors[index];
            let entry = Entry::read(&track.bytes[cursor.offset..], module.version);
            match entry.filter(|entry| entry.command != Command::End) {
                Some(Entry { command, rows, size }) => {
                    *cursor = Cursor { offset: cursor.offset + size, rows_left: rows };
                    self.apply(tune, Some(index).filter(|_| is_tone_track), command, frame);
                }
                None if loops => cursor.offset = track.loop_offset,
                None => return,
            }
        }
        self.cursors[index].rows_left -= 1;
    }

    /// On the effect track, everything but an effect only passes time.
    fn apply(&mut self, tune: &Tune, tone_track: Option<usize>, command: Command, frame: &mut Frame) {
        let track = if matches!(command, Command::Effect(_)) { Some(tune.options.effect_channel) } else { tone_track };
        let Some(track) = track else { return };
        self.chips[track / CHANNELS].apply(tune, track % CHANNELS, command);
        match command {
            Command::Instrument { tempo_change, .. } => self.tempo = self.tempo.wrapping_add_signed(tempo_change),
            Command::Note(_) | Command::Rest => frame.struck[track] = Some(command),
            _ => {}
        }
    }
}
