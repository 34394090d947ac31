//! Collects rows and prints them as a Markdown table.

use std::fmt;
use std::time::Duration;

use crate::songs::RATE;
use crate::timing::{REPEATS, medians};

const HEADINGS: [&str; 7] = ["Work", "Beside", "Ours", "Peer", "Ratio", "Target", "Met"];

pub struct Table {
    filters: Vec<String>,
    rows: Vec<[String; HEADINGS.len()]>,
}

/// What a row measures, and what against.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub work: &'a str,
    pub beside: &'a str,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// The peer takes at least this many times as long.
    TimesFaster(f64),
    /// We take less than this share of the other time, which is a deadline.
    ShareUnder(f64),
}

impl Table {
    pub fn new(filters: Vec<String>) -> Self {
        Self { filters: filters.iter().map(|filter| filter.to_lowercase()).collect(), rows: Vec::new() }
    }

    /// Whether the filters select this row. Ask before any costly preparation.
    pub fn wants(&self, row: Row) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| row.work.to_lowercase().contains(filter))
    }

    /// Adds up the medians of all cases. `measure` runs our side and then the peer's once, and returns both times.
    pub fn compare<C>(&mut self, row: Row, cases: &[C], mut measure: impl FnMut(&C) -> [Duration; 2]) {
        if self.wants(row) {
            let times: Vec<_> = cases.iter().map(|case| medians(|| measure(case))).collect();
            self.add(row, [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum()));
        }
    }

    /// Adds a row that was measured in some other way, such as a worst case.
    pub fn add(&mut self, row: Row, [ours, peer]: [Duration; 2]) {
        if ours.is_zero() {
            return self.skip(row, "nothing to measure");
        }
        self.judge(row, ours.div_duration_f64(peer), [ours, peer].map(|time| format!("{time:.1?}")));
    }

    /// Adds a row that counts bytes, not time.
    pub fn add_bytes(&mut self, row: Row, sizes: [u64; 2]) {
        let megabytes = sizes.map(|bytes| bytes as f64 / f64::from(1 << 20));
        self.judge(row, megabytes[0] / megabytes[1], megabytes.map(|size| format!("{size:.1} MB")));
    }

    fn judge(&mut self, row: Row, share: f64, [ours, peer]: [String; 2]) {
        let (ratio, is_met) = match row.target {
            Target::TimesFaster(times) => (format!("{:.1}x", share.recip()), share.recip() >= times),
            Target::ShareUnder(limit) => (format!("{:.1}%", share * 100.0), share < limit),
        };
        self.push(row, [ours, peer, ratio], if is_met { "yes" } else { "NO" });
    }

    /// Adds a row that could not be measured, and says why.
    pub fn skip(&mut self, row: Row, reason: &str) {
        self.push(row, ["-", "-", "-"].map(String::from), reason);
    }

    fn push(&mut self, row: Row, [ours, peer, ratio]: [String; 3], verdict: &str) {
        let target = match row.target {
            Target::TimesFaster(times) => format!("{times}x"),
            Target::ShareUnder(limit) => format!("under {:.0}%", limit * 100.0),
        };
        if self.wants(row) {
            eprintln!("{}: {ratio}", row.work);
            self.rows.push([row.work.into(), row.beside.into(), ours, peer, ratio, target, verdict.into()]);
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let headings = HEADINGS.map(String::from);
        let width = |column: usize| self.rows.iter().chain([&headings]).map(|row| row[column].chars().count()).max();
        let widths: [usize; HEADINGS.len()] = std::array::from_fn(|column| width(column).unwrap_or(0));
        let rule = widths.map(|width| "-".repeat(width));
        for row in [&headings, &rule].into_iter().chain(&self.rows) {
            row.iter().zip(widths).try_for_each(|(cell, width)| write!(out, "| {cell:width$} "))?;
            writeln!(out, "|")?;
        }
        let vectors = chipdeck::internals::simd_level();
        writeln!(out, "\nThread CPU time at {RATE} Hz, in memory; medians of {REPEATS} turns; vectors: {vectors:?}.")
    }
}
