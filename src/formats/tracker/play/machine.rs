//! A sequencer with the sampler, and with a YM3812 if the song needs one.

use super::super::Module;
use super::super::output::Output;
use super::super::sequencer::Tracker;
use super::TrackerDriver;
use super::adlib::{self, Adlib};
use super::driver::DriverState;
use super::slot::{Slot, source};
use crate::playback::{Driver, Events, Flow, Machine, Snapshot, Source, Stems, Tick, Transpose};
use crate::sound::fm::Workspace;
use crate::sound::sampler::{SampleNote, Scratch};

/// Advancing has to render every filtered voice. This many frames of them take about 0.7 ms on a Zen 5.
const MOST_FILTERED_FRAMES: usize = 250_000;

pub struct TrackerMachine<T: Tracker> {
    driver: TrackerDriver<T>,
    /// One for each of the sequencer's voices.
    slots: Vec<Slot>,
    fm: Option<(Box<Fm>, Box<Workspace>)>,
    transpose: Transpose,
    rate: u32,
    scratch: Box<Scratch>,
}

#[derive(Clone)]
struct Fm {
    adlib: Adlib,
    /// Where each of the chip's channels is heard.
    routes: [(Source, [f32; 2]); adlib::CHANNELS],
}

struct Saved<T: Tracker> {
    driver: DriverState<T>,
    slots: Vec<Slot>,
    fm: Option<Box<Fm>>,
}

impl<T: Tracker> TrackerMachine<T> {
    pub fn new(driver: TrackerDriver<T>, output_rate: u32) -> Self {
        let Module { voices, mixing, .. } = &*driver.module;
        let fm = || (Box::new(Fm { adlib: Adlib::new(), routes: Default::default() }), Workspace::new());
        Self {
            slots: vec![Slot::default(); *voices],
            fm: mixing.has_fm.then(fm),
            transpose: Transpose::default(),
            rate: mixing.sampler_rate(output_rate),
            scratch: Scratch::new(),
            driver,
        }
    }
}

impl Fm {
    fn follow(&mut self, channel: u8, output: &Output, module: &Module, transpose: &Transpose, has_ended: bool) {
        let Some((sample, registers)) = output.sample.and_then(|n| Some((n, module.score.sample(n).fm.as_ref()?)))
        else {
            return self.adlib.release(channel);
        };
        if has_ended {
            return self.adlib.end(channel, registers);
        }
        let source = source(module, module.lanes[usize::from(output.channel)], sample);
        self.routes[usize::from(channel)] = (source, module.mixing.gains(output.pan).map(|gain| gain * adlib::SCALE));
        self.adlib.set_instrument(channel, registers, output.level);
        self.adlib.set_pitch(channel, f64::from(output.hz) * transpose.ratio(source));
        if output.is_released {
            self.adlib.release(channel);
        } else if output.started_at.is_some() {
            self.adlib.strike(channel);
        }
    }
}

fn sounding(slots: &mut [Slot]) -> impl Iterator<Item = &mut (SampleNote, u8)> {
    slots.iter_mut().flat_map(|slot| &mut slot.notes).filter(|(note, _)| !note.reader.is_over())
}

impl<T: Tracker> Driver for TrackerMachine<T> {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let tick = self.driver.tick(events);
        let (module, has_ended) = (&*self.driver.module, tick.flow == Flow::Ended);
        for (slot, output) in self.slots.iter_mut().zip(&self.driver.state.sequencer.outputs) {
            let fm_channel = module.score.channels.get(usize::from(output.channel)).and_then(|setup| setup.fm_channel);
            match self.fm.as_mut().zip(fm_channel) {
                Some(((fm, _), channel)) => fm.follow(channel, output, module, &self.transpose, has_ended),
                None if has_ended => slot.end_song(module),
                None => slot.follow(output, module, &self.transpose, self.rate, tick.seconds),
            }
        }
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.driver.chase(events);
    }
}

impl<T: Tracker> Machine for TrackerMachine<T> {
    fn render(&mut self, frames: usize, stems: &mut Stems) {
        let module = &*self.driver.module;
        for (note, lane) in sounding(&mut self.slots) {
            note.render(&module.sounds.recordings, module.mixing.interpolation, frames, &mut self.scratch, |piece| {
                stems.add(source(module, *lane, piece.recording), piece.at, piece.samples, piece.gains);
            });
        }
        if let Some((fm, workspace)) = &mut self.fm {
            fm.adlib.chip.render(frames, workspace, |channel, samples| {
                fm.routes.get(channel).into_iter().for_each(|&(source, gains)| stems.add(source, 0, samples, gains));
            });
        }
    }

    fn advance(&mut self, frames: usize) {
        let Module { sounds, mixing, .. } = &*self.driver.module;
        for (note, _) in sounding(&mut self.slots) {
            note.advance(&sounds.recordings, mixing.interpolation, frames, &mut self.scratch);
        }
        self.fm.iter_mut().for_each(|(fm, workspace)| fm.adlib.chip.advance(frames, workspace));
    }

    fn skim(&mut self, frames: usize) {
        sounding(&mut self.slots).for_each(|(note, _)| note.skim(&self.driver.module.sounds.recordings, frames));
        self.fm.iter_mut().for_each(|(fm, _)| fm.adlib.chip.skim(frames));
    }

    fn is_slow_to_advance(&self, frames: usize) -> bool {
        frames.saturating_mul(self.driver.module.mixing.filtered_voices) > MOST_FILTERED_FRAMES
    }

    fn set_transpose(&mut self, transpose: &Transpose) {
        self.transpose = *transpose;
    }

    fn save(&self) -> Snapshot {
        let fm = self.fm.as_ref().map(|(fm, _)| fm.clone());
        let heap_bytes =
            self.driver.state.heap_bytes() + size_of_val(&self.slots[..]) + fm.as_deref().map_or(0, size_of_val);
        Snapshot::new(Saved { driver: self.driver.state.clone(), slots: self.slots.clone(), fm }, heap_bytes)
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        if let Some(saved) = snapshot.downcast_ref::<Saved<T>>() {
            self.driver.state.copy_from(&saved.driver);
            self.slots.clone_from(&saved.slots);
            self.fm.iter_mut().zip(&saved.fm).for_each(|((fm, _), saved)| fm.clone_from(saved));
        }
    }
}
