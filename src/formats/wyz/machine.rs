//! The player with its sound chips.

use std::f32::consts::{FRAC_PI_4, SQRT_2};
use std::sync::Arc;

use super::driver::{State, WyzDriver};
use super::tune::Tune;
use crate::playback::{Driver, Events, Machine, Snapshot, Source, Stems, Tick, Transpose};
use crate::sound::psg::{CHANNELS, Psg};

pub struct WyzMachine {
    driver: WyzDriver,
    psgs: Vec<Psg<Source>>,
    /// Left and right, for each channel.
    gains: Vec<[f32; 2]>,
    transpose: Transpose,
}

struct Saved {
    driver: State,
    psgs: Vec<Psg<Source>>,
}

impl WyzMachine {
    pub fn new(tune: Arc<Tune>, output_rate: u32) -> Self {
        let gain = tune.chip_gain();
        let gains =
            |channel| [-1.0, 1.0].map(|side| gain * SQRT_2 * (FRAC_PI_4 * (1.0 + side * tune.pan(channel))).sin());
        Self {
            psgs: vec![tune.psg(output_rate); tune.chips()],
            gains: (0..=tune.drum_channel()).map(gains).collect(),
            transpose: Transpose::default(),
            driver: WyzDriver::new(tune),
        }
    }

    fn write_chips(&mut self) {
        let tune = &self.driver.tune;
        for (index, (psg, chip)) in self.psgs.iter_mut().zip(&self.driver.state.player.chips).enumerate() {
            chip.registers.writes().for_each(|(register, value)| psg.write(register, value));
            let mut envelope_ratio = None;
            for (channel, track) in (0..CHANNELS).zip(index * CHANNELS..tune.module.tone_tracks()) {
                let tone = Source { channel: track as u8, instrument: chip.channels[channel].sound };
                let drum = chip.drum.filter(|_| track == tune.options.effect_channel);
                let source =
                    drum.map_or(tone, |drum| Source { channel: tune.drum_channel() as u8, instrument: drum.sound });
                let ratio = self.transpose.ratio(source);
                psg.set_owner(channel, source);
                psg.tune_tone(channel, ratio);
                // The envelope is shared. It follows a drum that has set it, or else the first note that plays it.
                match drum {
                    Some(drum) if drum.has_envelope => envelope_ratio = Some(ratio),
                    None if chip.channels[channel].is_in_envelope_mode() => {
                        envelope_ratio = envelope_ratio.or(Some(ratio))
                    }
                    _ => {}
                }
            }
            if let Some(ratio) = envelope_ratio {
                psg.tune_envelope(ratio);
            }
        }
    }
}

impl Driver for WyzMachine {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let tick = self.driver.tick(events);
        self.write_chips();
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.driver.chase(events);
    }
}

impl Machine for WyzMachine {
    fn render(&mut self, frames: usize, stems: &mut Stems) {
        for psg in &mut self.psgs {
            psg.render(frames, |source, samples| {
                stems.add(source, 0, samples, self.gains[usize::from(source.channel)])
            });
        }
    }

    fn advance(&mut self, frames: usize) {
        self.psgs.iter_mut().for_each(|psg| psg.advance(frames));
    }

    fn set_transpose(&mut self, transpose: &Transpose) {
        self.transpose = *transpose;
    }

    fn save(&self) -> Snapshot {
        Snapshot::new(Saved { driver: self.driver.state.clone(), psgs: self.psgs.clone() }, size_of_val(&self.psgs[..]))
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        if let Some(saved) = snapshot.downcast_ref::<Saved>() {
            self.driver.state.clone_from(&saved.driver);
            self.psgs.iter_mut().zip(&saved.psgs).for_each(|(psg, saved)| psg.clone_from(saved));
        }
    }
}
