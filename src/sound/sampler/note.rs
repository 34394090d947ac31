//! One note of a recording, between the speakers.

use super::filter::History;
use super::reader::RAMP_SECONDS;
use super::{Interpolation, LowPass, Recording, SampleReader, Waveform};
use crate::sound::{MAX_FRAMES, pieces};

/// Working space for [`SampleNote::render`].
#[repr(align(64))]
pub struct Scratch([[f32; MAX_FRAMES]; 2]);

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self([[0.0; MAX_FRAMES]; 2]))
    }
}

/// Mono sound that is to be added with a left and a right gain, `at` frames into the call that made it.
pub struct Piece<'a> {
    pub recording: u16,
    pub at: usize,
    pub samples: &'a [f32],
    pub gains: [f32; 2],
}

/// The default is silent. Every method must be given the same `bank`, which must hold each recording that is named.
#[derive(Clone, Copy, Debug, Default)]
pub struct SampleNote {
    pub reader: SampleReader,
    pub filter: Option<LowPass>,
    histories: [History; 2],
    recording: u16,
    successor: Option<u16>,
    is_held: bool,
    /// A change of pan is a crossfade, so that each of its two ends can be placed like any other sound.
    gains: [f32; 2],
    old_gains: [f32; 2],
    fade_frames: u16,
    fade_frames_left: u16,
}

impl SampleNote {
    /// It stands still until its reader is given a rate.
    pub fn start(bank: &[Recording], recording: u16, frame: u32, level: f32, gains: [f32; 2], rate: u32) -> Self {
        let fade_frames = (RAMP_SECONDS * f64::from(rate)) as u16;
        let note = Self { recording, is_held: true, gains, fade_frames, ..Self::default() };
        Self { reader: SampleReader::start(note.waveform(bank), frame, level, rate), ..note }
    }

    pub fn recording(&self) -> u16 {
        self.recording
    }

    pub fn loops(&self, bank: &[Recording]) -> bool {
        self.waveform(bank).loops()
    }

    pub fn set_gains(&mut self, gains: [f32; 2]) {
        if gains != self.gains {
            (self.old_gains, self.gains, self.fade_frames_left) = (self.gains, gains, self.fade_frames);
        }
    }

    /// Goes on from the same frame: in another recording, or with or without the sustain loop.
    pub fn switch(&mut self, bank: &[Recording], recording: u16, is_held: bool) {
        let from = self.waveform(bank);
        (self.recording, self.is_held) = (recording, is_held);
        if !std::ptr::eq(from, self.waveform(bank)) && !self.reader.is_over() {
            self.reader.switch(from, self.waveform(bank));
        }
    }

    /// Has another recording's loop follow at the end of the present pass. If it has none, silence follows.
    pub fn queue(&mut self, successor: Option<u16>) {
        self.successor = successor.filter(|&successor| successor != self.recording);
    }

    /// Gives `sink` the next `frames`, at most [`MAX_FRAMES`].
    pub fn render(
        &mut self,
        bank: &[Recording],
        interpolation: Interpolation,
        frames: usize,
        Scratch([whole, faded]): &mut Scratch,
        mut sink: impl FnMut(Piece),
    ) {
        self.run(bank, frames.min(MAX_FRAMES), |note, at, frames| {
            let (sides, reader) = (bank[usize::from(note.recording)].sides(note.is_held), note.reader);
            for (side, waveform) in sides.iter().enumerate() {
                let history = &mut note.histories[side];
                let filter = note.filter.map(|filter| move |samples: &mut [f32]| filter.process(history, samples));
                note.reader = reader;
                let audible = note.reader.render_through(waveform, interpolation, filter, &mut whole[..frames]);
                let mut emit = |samples: &[f32], mut gains: [f32; 2]| {
                    if sides.len() == 2 {
                        gains[1 - side] = 0.0;
                    }
                    sink(Piece { recording: note.recording, at, samples, gains });
                };
                if note.fade_frames_left > 0 {
                    note.split_for_fade(&mut whole[..audible], faded);
                    emit(&faded[..audible], note.old_gains);
                }
                emit(&whole[..audible], note.gains);
            }
        });
    }

    /// Leaves the state that rendering would. A filter's history can only be had by rendering.
    pub fn advance(&mut self, bank: &[Recording], interpolation: Interpolation, frames: usize, scratch: &mut Scratch) {
        match self.filter {
            Some(_) => pieces(frames).for_each(|frames| self.render(bank, interpolation, frames, scratch, |_| {})),
            None => self.skim(bank, frames),
        }
    }

    /// Like `advance`, but leaves the filter's history as it is.
    pub fn skim(&mut self, bank: &[Recording], frames: usize) {
        self.run(bank, frames, |note, _, frames| note.reader.advance(note.waveform(bank), frames));
    }

    /// Cuts the time at the end of a crossfade and at a swap, and has `pass` move the reader through each stretch.
    fn run(&mut self, bank: &[Recording], frames: usize, mut pass: impl FnMut(&mut Self, usize, usize)) {
        let mut at = 0;
        while at < frames && !self.reader.is_over() {
            let to_swap = self.successor.and_then(|_| self.reader.frames_to_end_of_pass(self.waveform(bank)));
            let to_faded = Some(u64::from(self.fade_frames_left)).filter(|&left| left > 0);
            let stretch = to_swap.into_iter().chain(to_faded).fold((frames - at) as u64, u64::min);
            pass(self, at, stretch as usize);
            self.fade_frames_left = to_faded.map_or(0, |left| (left - stretch) as u16);
            at += stretch as usize;
            if let Some(successor) = self.successor.take_if(|_| to_swap == Some(stretch)) {
                self.recording = successor;
                match bank[usize::from(successor)].loop_start {
                    Some(frame) => self.reader.jump(self.waveform(bank), frame),
                    None => self.reader = SampleReader::default(),
                }
            }
        }
    }

    /// Moves the share that still belongs to the old gains from `samples` to `old`.
    fn split_for_fade(&self, samples: &mut [f32], old: &mut [f32]) {
        let (left, step) = (i32::from(self.fade_frames_left), 1.0 / (f32::from(self.fade_frames) + 1.0));
        for (n, (sample, old)) in samples.iter_mut().zip(old).enumerate() {
            *old = *sample * (left.wrapping_sub(n as i32) as f32 * step);
            *sample -= *old;
        }
    }

    fn waveform<'a>(&self, bank: &'a [Recording]) -> &'a Waveform {
        &bank[usize::from(self.recording)].sides(self.is_held)[0]
    }
}
