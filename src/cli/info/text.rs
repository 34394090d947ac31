//! Songs described for people.

use std::io::{self, Write};

use super::Description;
use crate::input::plain_text;
use crate::music::Role;
use crate::playback::{Setting, SettingKind, Suggestion};
use crate::song::SubsongInfo;

/// Characters to the right of the labels.
const WIDTH: usize = 84;
/// A longer list of choices is shown by its ends.
const MAX_CHOICES: usize = 8;

pub fn write(songs: &[Description], out: &mut dyn Write) -> io::Result<()> {
    for (index, song) in songs.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(out, "{gap}{}", plain_text(&song.path.to_string_lossy()))?;
        for (label, lines) in fields(song) {
            for (number, line) in lines.iter().filter(|line| !line.is_empty()).enumerate() {
                writeln!(out, "  {:<13}{}", if number == 0 { label } else { "" }, plain_text(line))?;
            }
        }
    }
    Ok(())
}

fn fields(song: &Description) -> [(&'static str, Vec<String>); 17] {
    let metadata = &song.metadata;
    let subsong = &song.subsongs[song.chosen];
    let kind = [metadata.variant.as_str(), &metadata.chip].into_iter().filter(|text| !text.is_empty());
    let several = song.subsongs.iter().enumerate().filter(|_| song.subsongs.len() > 1);
    [
        ("Title", vec![metadata.title.clone()]),
        ("Composer", vec![metadata.composer.clone()]),
        ("Arranger", vec![metadata.arranger.clone()]),
        ("Format", vec![kind.collect::<Vec<_>>().join(", ")]),
        ("Tempo", vec![tempo(subsong)]),
        ("Key", vec![key(subsong)]),
        ("Bars", wrapped(&format!("{}, as --set bars={}", subsong.bars.len(), song.bars))),
        ("Sections", wrapped(&sections(song))),
        ("Length", vec![format!("{}, {} ticks", clock(subsong.seconds), subsong.ticks)]),
        ("Loop", vec![looping(subsong)]),
        ("Subsongs", several.map(|(index, subsong)| subsong_line(index, subsong)).collect()),
        ("Stems", columns(song.stems.iter().zip(&song.analysis.stem_roles).map(stem))),
        ("Instruments", columns(song.instrument_labels.iter().cloned())),
        ("Companions", song.companions.clone()),
        ("Settings", settings(&metadata.settings)),
        ("Suggested", metadata.suggestions.iter().flat_map(suggestion).collect()),
        ("Memo", metadata.memo.clone()),
    ]
}

fn tempo(subsong: &SubsongInfo) -> String {
    let (beats, unit) = subsong.metre;
    format!("{} BPM in {beats}/{unit}, {} ticks per beat", bpm(subsong), subsong.ticks_per_beat)
}

fn key(subsong: &SubsongInfo) -> String {
    let key = subsong.key.map_or("none".into(), |key| key.to_string());
    if subsong.tuning_cents == 0 { key } else { format!("{key}, tuned {:+} cents", subsong.tuning_cents) }
}

/// Each with the number of its first bar.
fn sections(song: &Description) -> String {
    let sections = song.sections.iter().map(|(tick, name)| format!("{name} (bar {})", song.bars.at(tick).number));
    sections.collect::<Vec<_>>().join(", ")
}

/// Breaks a long list after its commas.
fn wrapped(list: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in list.split_inclusive(',') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + item.chars().count() <= WIDTH => line.push_str(item),
            _ => lines.push(item.trim_start().to_owned()),
        }
    }
    lines
}

fn stem((name, role): (&String, &Option<Role>)) -> String {
    role.map_or_else(|| name.clone(), |role| format!("{name} ({role})"))
}

fn bpm(subsong: &SubsongInfo) -> f64 {
    (subsong.bpm * 1000.0).round() / 1000.0
}

fn looping(subsong: &SubsongInfo) -> String {
    match subsong.loop_ticks {
        0 => "none".into(),
        ticks if ticks >= subsong.ticks => "the whole song".into(),
        ticks => format!("the last {}, from tick {}", clock(subsong.loop_seconds), subsong.ticks - ticks),
    }
}

fn subsong_line(index: usize, subsong: &SubsongInfo) -> String {
    let ending = if subsong.loop_ticks == 0 { "ends " } else { "loops" };
    let line =
        format!("{:>2}  {}  {ending} {:>7} BPM  {}", index + 1, clock(subsong.seconds), bpm(subsong), subsong.name);
    line.trim_end().to_owned()
}

/// "1:21.70"
fn clock(seconds: f64) -> String {
    let hundredths = (seconds * 100.0).round() as u64;
    format!("{}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60, hundredths % 100)
}

/// Numbered names, in as many columns as fit.
fn columns(names: impl Iterator<Item = String>) -> Vec<String> {
    let cells: Vec<String> = names.zip(1..).map(|(name, number)| format!("{number:>2} {name}")).collect();
    let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 2;
    let row = |cells: &[String]| cells.iter().map(|cell| format!("{cell:<width$}")).collect::<String>();
    cells.chunks((WIDTH / width).max(1)).map(|cells| row(cells).trim_end().to_owned()).collect()
}

fn settings(settings: &[Setting]) -> Vec<String> {
    let assignment = |setting: &Setting| format!("{}={}", setting.key, setting.value);
    let width = settings.iter().map(|setting| assignment(setting).chars().count()).max().unwrap_or(0);
    let line = |setting| format!("{:<width$}  {}: {}", assignment(setting), setting.label, allowed(&setting.kind));
    settings.iter().map(line).collect()
}

fn suggestion(Suggestion { key, value, reason }: &Suggestion) -> Vec<String> {
    let reasons = reason.split_inclusive("; ").map(|line| line.trim_end().to_owned());
    [format!("--set {key}={value}")].into_iter().chain(reasons).collect()
}

fn allowed(kind: &SettingKind) -> String {
    match kind {
        SettingKind::Choice(choices) => {
            let mut values: Vec<&str> = choices.iter().map(|choice| choice.0.as_str()).collect();
            if values.len() > MAX_CHOICES {
                values.splice(3..values.len() - 1, ["..."]);
            }
            values.join(", ")
        }
        SettingKind::Number { min, max, unit } => format!("{min} to {max} {unit}").trim_end().to_owned(),
        SettingKind::Path => "a file".into(),
    }
}
