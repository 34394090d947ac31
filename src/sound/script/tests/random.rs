//! Seeded scripts in which every field of every register takes any value, but leans to those that can be heard.

use super::*;

const SAMPLES: usize = 30_000;

pub struct Composer {
    state: u64,
    script: Script,
}

impl Composer {
    pub fn new(seed: u64) -> Self {
        Self { state: seed, script: Script::default() }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }

    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    fn write(&mut self, register: usize, value: u8) {
        self.script.write(register as u16, value);
    }

    fn write_any(&mut self, register: usize) {
        self.write_mostly(register, 0, 0);
    }

    /// Writes any value, but seven times in eight with some bits set and some cleared.
    fn write_mostly(&mut self, register: usize, set: u8, cleared: u8) {
        let value = if self.below(8) == 0 { self.byte() } else { self.byte() & !cleared | set };
        self.write(register, value);
    }

    /// Begins with a burst of events, which sets the chip up, and goes on at all distances.
    fn compose(mut self, mut event: impl FnMut(&mut Self)) -> Script {
        (0..200).for_each(|_| event(&mut self));
        while self.script.samples() < SAMPLES {
            event(&mut self);
            let longest = [1, 1, 4, 40, 400, 1500][self.below(6)];
            let next = self.script.samples() + self.below(longest);
            self.script.run_until(next);
        }
        self.script
    }

    /// Writes some or all rows of a YM2608 or YM2151 operator.
    fn operator(&mut self, first_row: usize, row_size: usize) {
        const LEANINGS: [(u8, u8); 6] = [(0, 0), (0, 0x60), (0x10, 0), (0, 0), (0, 0x10), (0, 0x80)];
        let rows = self.byte() | self.byte();
        for (row, (set, cleared)) in LEANINGS.into_iter().enumerate().filter(|(row, _)| rows >> row & 1 == 1) {
            self.write_mostly(first_row + row * row_size, set, cleared);
        }
    }

    pub fn ym2608(mut self) -> Script {
        self.write(0x29, 0x80);
        self.compose(|this| {
            let channel = 0x100 * this.below(2) + this.below(3);
            match this.below(20) {
                0..6 => {
                    let operator = channel + 4 * this.below(4);
                    this.operator(0x30 + operator, 0x10);
                    this.write_mostly(0x90 + operator, 0, 8);
                }
                6..10 => this.write_mostly(0x28, 0xf0, 0),
                10..12 => this.write_mostly(0x28, 0, 0xf0),
                12..15 => {
                    let low = if this.below(4) == 0 { 0xa8 + channel % 4 } else { 0xa0 + channel };
                    [low + 4, low].into_iter().for_each(|register| this.write_any(register));
                }
                15 => this.write_any(0xb0 + channel),
                16 => this.write_mostly(0xb4 + channel, 0x80, 0),
                17 if this.below(2) == 0 => this.write_any(0x22),
                17 => {
                    // Not CSM, which needs the timers.
                    let mode = [0, 0x40, 0xc0][this.below(3)];
                    this.write(0x27, mode);
                }
                18 => this.rhythm(),
                _ => this.adpcm(),
            }
        })
    }

    fn rhythm(&mut self) {
        let drum = self.below(6);
        self.write_mostly(0x11, 0x30, 0);
        self.write_mostly(0x18 + drum, 0x10, 0);
        self.write_any(0x10);
    }

    fn adpcm(&mut self) {
        if self.below(2) == 0 {
            let (start, memory_type) = (self.byte() % 32, self.byte() & 0xc2);
            let (last, control) = (start + self.byte() % 16, [0xa0, 0xb0, 0xb0, 0][self.below(4)]);
            let writes = [(0x100, 1), (0x101, memory_type), (0x102, start), (0x104, last), (0x100, control)];
            writes.into_iter().for_each(|(register, value)| self.write(register, value));
        }
        (0x109..=0x10b).for_each(|register| self.write_any(register));
    }

    pub fn ym2151(self) -> Script {
        self.compose(|this| {
            let channel = this.below(8);
            // ymfm cuts off the noise of a channel whose operators have all died away, so one of them stays keyed.
            let keep = if channel == 7 { 0x08 } else { 0 };
            match this.below(20) {
                0..7 => {
                    let operator = channel + 8 * this.below(4);
                    this.operator(0x40 + operator, 0x20);
                }
                7..13 => {
                    let keys = [0x78, 0x78, 0, this.byte() & 0x78][this.below(4)];
                    this.write(0x08, keys | keep | channel as u8);
                }
                13..15 => [0x28, 0x30].into_iter().for_each(|row| this.write_any(row + channel)),
                15 => this.write_mostly(0x20 + channel, 0x40, 0),
                16 => this.write_any(0x38 + channel),
                _ => match this.below(6) {
                    0 => this.write_mostly(0x01, 0, 0xff),
                    1 => this.write_mostly(0x18, 0xc0, 0),
                    2 => this.write_any(0x1b),
                    3 => this.write_any(0x0f),
                    _ => this.write_any(0x19),
                },
            }
        })
    }

    /// Rhythm mode may begin at any time, but never ends: ymfm leaves it with stale feedback.
    pub fn ym3812(mut self) -> Script {
        let drums_from = self.below(2 * SAMPLES).saturating_sub(SAMPLES / 2);
        self.compose(|this| {
            let (channel, operator) = (this.below(10), this.below(0x17));
            match this.below(20) {
                0..7 => {
                    for (row, set, cleared) in
                        [(0x20, 0, 0), (0x40, 0, 0x30), (0x60, 0x80, 0), (0x80, 0, 0x80), (0xe0, 0, 0)]
                    {
                        this.write_mostly(row + operator, set, cleared);
                    }
                }
                7..12 => this.write_any(0xb0 + channel),
                12..14 => this.write_any(0xa0 + channel),
                14..16 => this.write_any(0xc0 + channel),
                16 => [0x01, 0x08].into_iter().for_each(|register| this.write_any(register)),
                _ => {
                    let value = this.byte() & !0x20 | if this.script.samples() >= drums_from { 0x20 } else { 0 };
                    this.write(0xbd, value);
                }
            }
        })
    }
}
