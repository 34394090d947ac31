//! Prints the sampled voices that sound: `TICK ORDER/ROW TEMPO`, then for each
//! `CHANNEL,SAMPLE,HZ,LEVEL,PAN,START[,CUTOFF,RESONANCE]`. A tick that is left out is like the one before.

use std::io;

use super::super::output::{Output, Tone};
use super::super::score::{Pan, Score};
use super::super::sequencer::{State, Tracker};
use super::TrackerDriver;
use crate::playback::Driver;

pub fn write_trace<T: Tracker>(
    mut driver: TrackerDriver<T>,
    last_tick: u64,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let mut previous = String::new();
    for tick in 0..=last_tick {
        driver.tick(&mut |_| {});
        let State { clock, outputs, .. } = &driver.state.sequencer;
        let mut voices: Vec<&Output> = outputs.iter().filter(|output| output.is_sounding()).collect();
        voices.sort_by_key(|output| output.channel);
        let words: String = voices.into_iter().filter_map(|output| describe(output, &driver.module.score)).collect();
        let line = format!("{}/{} {}{words}", clock.place.order, clock.place.row, clock.tempo);
        if line != previous || tick == last_tick {
            writeln!(out, "{tick} {line}")?;
        }
        previous = line;
    }
    Ok(())
}

fn describe(output: &Output, score: &Score) -> Option<String> {
    let number = output.sample?;
    let sample = Some(score.sample(number)).filter(|sample| sample.fm.is_none())?;
    let pan = match output.pan {
        Pan::At(position) => i32::from(position),
        Pan::Surround => -1,
    };
    let copied_from = sample.looped.as_ref().filter(|_| sample.loop_is_appended).map(|it| it.frames.start as u32);
    let in_file = |frame: u32| copied_from.and_then(|start| frame.checked_sub(start)).unwrap_or(frame).to_string();
    let start = output.started_at.map_or("-".into(), in_file);
    let filter = match output.tone {
        Tone::Resonant { cutoff_hz, resonance } => format!(",{cutoff_hz:.0},{resonance}"),
        Tone::Plain | Tone::Muffled => String::new(),
    };
    let (channel, level) = (output.channel + 1, 1024.0 * output.level);
    Some(format!(" {channel},{},{:.0},{level:.0},{pan},{start}{filter}", number + 1, output.hz))
}
