//! Prints what the sequencer tells the mixer, as hexadecimal `register=value` pairs after each tick's number.

use std::fmt::Write as _;
use std::io;

use super::super::score::Score;
use super::{Output, Sequencer};

const TEMPO_REGISTER: usize = 0x200;
const CHANNEL_REGISTERS: usize = 0x10;
const SAMPLE: usize = 0;
const OFFSET: usize = 1;
const HZ: usize = 2;
const VOLUME: usize = 3;

pub fn write_trace(score: &Score, subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
    let mut sequencer = Sequencer::new(score, subsong);
    let mut line = Line { text: String::new(), written: vec![None; TEMPO_REGISTER + 1] };
    for tick in 0..=last_tick {
        sequencer.tick(score);
        line.text.clear();
        line.write_change(TEMPO_REGISTER, sequencer.tempo().into());
        for (channel, output) in sequencer.outputs().enumerate() {
            line.write_channel(channel * CHANNEL_REGISTERS, output);
        }
        if !line.text.is_empty() || tick == last_tick {
            writeln!(out, "{tick}{}", line.text)?;
        }
    }
    Ok(())
}

struct Line {
    text: String,
    /// The last value of each register.
    written: Vec<Option<u32>>,
}

impl Line {
    fn write_channel(&mut self, base: usize, output: &Output) {
        if let Some((sample, offset)) = output.sample.zip(output.started_at) {
            self.write(base + SAMPLE, sample.into());
            self.write(base + OFFSET, offset);
        }
        if self.written[base + SAMPLE].is_some() {
            self.write_change(base + HZ, output.hz);
            self.write_change(base + VOLUME, output.sample.map_or(0, |_| output.volume.into()));
        }
    }

    fn write_change(&mut self, register: usize, value: u32) {
        if self.written[register] != Some(value) {
            self.write(register, value);
        }
    }

    fn write(&mut self, register: usize, value: u32) {
        self.written[register] = Some(value);
        // Writing to a string cannot fail.
        let _ = write!(self.text, " {register:x}={value:x}");
    }
}
