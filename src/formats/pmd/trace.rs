//! Writes a sequencer's register writes as text: a line for each tick, after one for the start as tick -1.

use std::fmt::{Arguments, Write};
use std::io;

use super::score::Score;
use super::sequence::{Bus, Sequence};

#[derive(Default)]
struct Recorder {
    writes: String,
    remarks: Vec<String>,
}

impl Bus for Recorder {
    fn write(&mut self, register: u16, value: u8) {
        let _ = write!(self.writes, " {register:02x}={value:02x}");
    }

    fn write_in_vain(&mut self, register: u16, value: u8) {
        self.write(register, value);
    }

    fn remark(&mut self, text: Arguments) {
        self.remarks.push(text.to_string());
    }
}

impl Recorder {
    fn end_line(&mut self, tick: impl std::fmt::Display, out: &mut dyn io::Write) -> io::Result<()> {
        writeln!(out, "{tick}{}", self.writes)?;
        self.writes.clear();
        self.remarks.drain(..).try_for_each(|remark| writeln!(out, "# {tick} {remark}"))
    }
}

/// A tick's line also holds the Timer A events before the next tick.
pub fn write<S: Sequence>(score: &Score, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
    let mut recorder = Recorder::default();
    let mut sequence = S::start(score, &mut recorder);
    recorder.end_line(-1, out)?;
    for tick in 0..=last_tick {
        sequence.tick(score, &mut recorder);
        sequence.wait(score, &mut recorder);
        recorder.end_line(tick, out)?;
    }
    Ok(())
}
