//! Places as a musician counts them: "5.3" is the third beat of bar 5, and "5.3+0.5" half a beat later.

use crate::music::{Bar, Bars};
use crate::plugin::editor::wording;

pub struct Counting {
    pub bars: Bars,
    /// The ticks of a quarter note, whatever the metre.
    pub beat: f64,
}

impl Counting {
    pub fn bar_at(&self, tick: f64) -> Bar {
        self.bars.at(tick as u64)
    }

    /// The beat in which a tick falls, without its fraction.
    pub fn beat_text(&self, tick: f64) -> String {
        let bar = self.bar_at(tick);
        text(bar.number as i64, ((tick - bar.start as f64) / self.beat).floor().max(0.0))
    }

    pub fn text(&self, tick: f64) -> String {
        // A parameter's steps put a bar line a hair early.
        let bar = self.bar_at(tick + 0.001 * self.beat);
        text(bar.number as i64, ((tick - bar.start as f64) / self.beat).max(0.0))
    }

    pub fn tick_of(&self, typed: &str) -> Option<f64> {
        let (bar, beats) = parse(typed)?;
        Some(self.bars.numbered(bar.try_into().ok()?).start as f64 + beats * self.beat)
    }

    /// The nearest multiple of `beats` from a bar line, or the next bar line.
    pub fn snapped(&self, tick: f64, beats: f64) -> f64 {
        let (bar, step) = (self.bar_at(tick), beats * self.beat);
        let start = bar.start as f64;
        (start + ((tick - start).max(0.0) / step).round() * step).min(bar.end() as f64)
    }
}

/// A bar's number, and the beats since it began.
pub fn text(bar: i64, beats: f64) -> String {
    let beats = (beats * 1000.0).round() / 1000.0;
    let fraction =
        if beats.fract() == 0.0 { String::new() } else { format!("+{}", wording::decimal(beats.fract(), 3)) };
    format!("{bar}.{}{fraction}", beats as u64 + 1)
}

/// The reverse of [`text`]. A bar alone means its first beat.
pub fn parse(typed: &str) -> Option<(i32, f64)> {
    let (place, fraction) = typed.split_once('+').unwrap_or((typed, "0"));
    let (bar, beat) = place.split_once('.').unwrap_or((place, "1"));
    let beats_before = beat.trim().parse::<u16>().ok()?.checked_sub(1)?;
    Some((bar.trim().parse().ok()?, f64::from(beats_before) + fraction.trim().parse::<f64>().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_written_and_read_across_a_pickup_and_a_break() {
        let counting = Counting { bars: "24:96,120:48,168:96".parse().unwrap(), beat: 24.0 };
        for (tick, text) in [(0.0, "0.1"), (24.0, "1.1"), (108.0, "1.4+0.5"), (144.0, "2.2"), (168.0, "3.1")] {
            assert_eq!((counting.text(tick).as_str(), counting.tick_of(text)), (text, Some(tick)));
        }
        assert_eq!(["4", "4.0", "-1", "four"].map(|text| counting.tick_of(text)), [Some(264.0), None, None, None]);
        assert_eq!([35.0, 37.0, 161.0].map(|tick| counting.snapped(tick, 1.0)), [24.0, 48.0, 168.0]);
    }
}
