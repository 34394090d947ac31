//! The envelope generator. Its level is an attenuation of 0.094 dB a step: 0 is loudest.

use std::ops::Range;

use super::block::Clock;

pub const MAX_ATTENUATION: u16 = 1023;
/// From this attenuation on, every sample of a wave is 0.
pub const INAUDIBLE: u16 = 832;
/// Above this level an operator is switched off, even if SSG-EG inverts it.
const CUT_OFF: u16 = 896;
/// The level at which SSG-EG turns around.
const SSG_END: u16 = 512;
/// An attack this fast is over at key-on. If it is set later, the attack stalls.
const INSTANT_ATTACK: u8 = 62;

const SSG_HOLD: u8 = 1;
const SSG_ALTERNATE: u8 = 2;
const SSG_INVERT: u8 = 4;
const SSG_ENABLE: u8 = 8;

/// For each rate, running totals over the eight increments that it cycles through.
const CLIMBS: [[u8; 9]; 64] = {
    const SLOW: [[u8; 8]; 4] =
        [[0, 1, 0, 1, 0, 1, 0, 1], [0, 1, 0, 1, 1, 1, 0, 1], [0, 1, 1, 1, 0, 1, 1, 1], [0, 1, 1, 1, 1, 1, 1, 1]];
    const FAST: [[u8; 8]; 4] =
        [[1, 1, 1, 1, 1, 1, 1, 1], [1, 1, 1, 2, 1, 1, 1, 2], [1, 2, 1, 2, 1, 2, 1, 2], [1, 2, 2, 2, 1, 2, 2, 2]];
    let mut climbs = [[0; 9]; 64];
    let mut entry = 0;
    while entry < 64 * 8 {
        let (rate, step) = (entry / 8, entry % 8);
        let increment = match rate {
            0..2 => 0,
            2..6 => SLOW[0][step],
            6..8 => SLOW[2][step],
            8..48 => SLOW[rate % 4][step],
            48..60 => FAST[rate % 4][step] << (rate / 4 - 12),
            _ => 8,
        };
        climbs[rate][step + 1] = climbs[rate][step] + increment;
        entry += 1;
    }
    climbs
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Attack,
    Decay,
    Sustain,
    Release,
}

/// How a stage moves. It takes a step on every tick whose number is a multiple of `1 << shift`.
#[derive(Clone, Copy)]
struct Pace {
    shift: u8,
    climb: &'static [u8; 9],
}

impl Pace {
    #[inline(always)]
    fn increment(self, step: usize) -> u16 {
        u16::from(self.climb[step % 8 + 1] - self.climb[step % 8])
    }

    /// The sum of the increments of all steps before this one.
    #[inline(always)]
    fn total_before(self, step: usize) -> usize {
        step / 8 * usize::from(self.climb[8]) + usize::from(self.climb[step % 8])
    }
}

/// What SSG-EG asks of the operator for the coming sample.
#[derive(Clone, Copy, Default)]
pub struct Turn {
    pub restarts_phase: bool,
    /// It may act again on the very next sample.
    pub is_restless: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Envelope {
    level: u16,
    stage: Stage,
    inverted: bool,
    /// From 0 to 63, by stage.
    rates: [u8; 4],
    sustain_level: u16,
    /// The YM2608's SSG-EG register.
    pub ssg: u8,
}

impl Default for Envelope {
    fn default() -> Self {
        Self { level: MAX_ATTENUATION, stage: Stage::Release, inverted: false, rates: [0; 4], sustain_level: 0, ssg: 0 }
    }
}

impl Envelope {
    /// Takes the 6-bit rates of attack, decay, sustain and release. Key scaling adds to all that are not 0.
    pub fn set_shape(&mut self, rates: [u8; 4], key_scaling: u8, sustain_level: u8) {
        self.rates = rates.map(|rate| if rate == 0 { 0 } else { (rate + key_scaling).min(63) });
        self.sustain_level = 32 * if sustain_level < 15 { u16::from(sustain_level) } else { 31 };
    }

    pub fn key_on(&mut self) {
        self.inverted = self.has_ssg() && self.ssg & SSG_INVERT != 0;
        self.attack();
    }

    pub fn key_off(&mut self) {
        self.stage = Stage::Release;
        if std::mem::take(&mut self.inverted) {
            self.level = invert(self.level);
        }
    }

    fn attack(&mut self) {
        self.stage = Stage::Attack;
        if self.rates[Stage::Attack as usize] >= INSTANT_ATTACK {
            self.level = 0;
        }
    }

    #[inline(always)]
    fn has_ssg(&self) -> bool {
        self.ssg & SSG_ENABLE != 0
    }

    /// The attenuation that the operator sees.
    #[inline(always)]
    pub fn output(&self) -> u16 {
        match self.inverted {
            false => self.level,
            true if self.level > CUT_OFF => MAX_ATTENUATION,
            true => invert(self.level),
        }
    }

    /// The output cannot fall below this until a key or a register changes.
    #[inline(always)]
    pub fn floor(&self) -> u16 {
        let only_fades = self.stage == Stage::Release || self.stage != Stage::Attack && !self.has_ssg();
        if only_fades { self.level } else { 0 }
    }

    /// Applies SSG-EG at the start of a sample.
    #[inline(always)]
    pub fn turn(&mut self) -> Turn {
        self.inverted &= self.has_ssg();
        if !self.has_ssg() || self.level < SSG_END {
            return Turn::default();
        }
        let alternates = self.ssg & SSG_ALTERNATE != 0;
        if self.stage == Stage::Release {
            self.level = MAX_ATTENUATION;
        } else if self.ssg & SSG_HOLD != 0 {
            self.inverted = (self.ssg & SSG_INVERT != 0) != alternates;
            if self.stage != Stage::Attack {
                self.level = if self.inverted { SSG_END } else { MAX_ATTENUATION };
            }
        } else {
            self.inverted ^= alternates;
            if self.stage != Stage::Attack {
                self.attack();
            }
            return Turn { restarts_phase: !alternates, is_restless: true };
        }
        Turn::default()
    }

    /// Runs through `frames` of a block and tells `hold` each stretch of constant output; without it, fades take no
    /// time to compute. Returns where it stopped, which is early if SSG-EG is due to turn.
    #[inline(always)]
    pub fn run(
        &mut self,
        clock: Clock,
        frames: Range<usize>,
        mut hold: Option<impl FnMut(Range<usize>, u16)>,
    ) -> usize {
        let Range { start: mut held_since, mut end } = frames;
        let (mut tick, last_tick) = (clock.tick_before(held_since), clock.tick_before(end));
        while tick < last_tick
            && let Some(pace) = self.settle()
        {
            let mut steps = (tick >> pace.shift) + 1..(last_tick >> pace.shift) + 1;
            if hold.is_none() && self.leap(pace, &mut steps) {
                break;
            }
            let goal = self.goal();
            tick = loop {
                let Some(step) = steps.next() else { break last_tick };
                if let Some(hold) = &mut hold {
                    let frame = clock.frame_of(step << pace.shift);
                    hold(std::mem::replace(&mut held_since, frame)..frame, self.output());
                }
                if self.step(pace.increment(step), goal) {
                    break step << pace.shift;
                }
            };
            if self.has_ssg() && self.level >= SSG_END && self.stage != Stage::Attack {
                end = clock.frame_of(tick) + 1;
                break;
            }
        }
        if let Some(hold) = &mut hold {
            hold(held_since..end, self.output());
        }
        end
    }

    /// Leaves the stages that are over, as the next tick would. Returns the pace, unless the level stands still.
    #[inline(always)]
    fn settle(&mut self) -> Option<Pace> {
        if self.stage == Stage::Attack && self.level == 0 {
            self.stage = Stage::Decay;
        }
        if self.stage == Stage::Decay && self.level >= self.sustain_level {
            self.stage = Stage::Sustain;
        }
        let rate = self.rates[self.stage as usize] % 64;
        let is_stuck = if self.stage == Stage::Attack { rate >= INSTANT_ATTACK } else { self.level >= self.goal() };
        (rate >= 2 && !is_stuck)
            .then(|| Pace { shift: 11u8.saturating_sub(rate / 4), climb: &CLIMBS[usize::from(rate)] })
    }

    /// The level at which the present fade ends.
    #[inline(always)]
    fn goal(&self) -> u16 {
        let bottom = if self.has_ssg() { SSG_END } else { MAX_ATTENUATION };
        if self.stage == Stage::Decay { bottom.min(self.sustain_level) } else { bottom }
    }

    #[inline(always)]
    fn fade_speed(&self) -> u16 {
        if self.has_ssg() { 4 } else { 1 }
    }

    /// Returns whether the stage has run its course.
    #[inline(always)]
    fn step(&mut self, increment: u16, goal: u16) -> bool {
        if self.stage == Stage::Attack {
            self.level -= ((self.level + 1) * increment).div_ceil(16);
            self.level == 0
        } else {
            self.level = (self.level + self.fade_speed() * increment).min(MAX_ATTENUATION);
            self.level >= goal
        }
    }

    /// Takes all the steps of a fade at once and returns true. If it ends among them, takes only the whole cycles
    /// that stay short of the end.
    #[inline(always)]
    fn leap(&mut self, pace: Pace, steps: &mut Range<usize>) -> bool {
        if self.stage == Stage::Attack {
            return false;
        }
        let (speed, room) = (self.fade_speed(), self.goal() - self.level);
        let climb = usize::from(speed) * (pace.total_before(steps.end) - pace.total_before(steps.start));
        if climb < usize::from(room) {
            self.level += climb as u16;
            return true;
        }
        let climb_per_cycle = speed * u16::from(pace.climb[8]);
        let cycles = (room - 1).checked_div(climb_per_cycle).unwrap_or(0);
        self.level += cycles * climb_per_cycle;
        steps.start += 8 * usize::from(cycles);
        false
    }
}

#[inline(always)]
fn invert(level: u16) -> u16 {
    SSG_END.wrapping_sub(level) & MAX_ATTENUATION
}
