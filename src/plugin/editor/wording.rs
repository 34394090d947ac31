//! Numbers and names as the editor writes them.

use crate::song::Song;

/// `3:07`, or `1:03:07`.
pub fn duration(seconds: f64) -> String {
    let whole = seconds.max(0.0) as u64;
    match (whole / 3600, whole / 60 % 60, whole % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// At most this many decimals, without trailing zeros.
pub fn decimal(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

/// To the thousandth, which is as fine as DAWs take it.
pub fn bpm(bpm: f64) -> String {
    decimal(bpm, 3)
}

/// The nearest note, where MIDI key 60 is C4.
pub fn note(pitch: f32) -> String {
    const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    let key = pitch.round() as i32;
    format!("{}{}", NAMES[key.rem_euclid(12) as usize], key.div_euclid(12) - 1)
}

/// `1–3, 7, 9–10` from ascending numbers.
pub fn ranges(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|earlier, later| earlier + 1 == *later).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}

/// `1 file`, `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A message with a capital, unless it begins with a file's name.
pub fn sentence(message: &str) -> String {
    match message.split_once(' ') {
        Some((word, _))
            if word.starts_with(char::is_lowercase) && word.bytes().all(|byte| byte.is_ascii_alphabetic()) =>
        {
            message[..1].to_uppercase() + &message[1..]
        }
        _ => message.into(),
    }
}

/// The parts that are not empty, with dots between them.
pub fn dotted(parts: &[&str]) -> String {
    parts.iter().filter(|part| !part.is_empty()).copied().collect::<Vec<_>>().join("  ·  ")
}

/// The song's title, or its file's name where it has none.
pub fn title(song: &Song) -> &str {
    Some(song.metadata().title.trim()).filter(|title| !title.is_empty()).unwrap_or(&song.sources().song.name)
}

/// The format's family, as on a badge.
pub fn format(song: &Song) -> String {
    song.metadata().format.to_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_musicians_write_them() {
        assert_eq!([duration(187.9), duration(3787.0), duration(-1.0)], ["3:07", "1:03:07", "0:00"]);
        assert_eq!([decimal(120.0, 3), decimal(133.3704, 3), decimal(100.0, 0)], ["120", "133.37", "100"]);
        assert_eq!([note(69.2), note(60.6), note(-1.0)], ["A4", "C#4", "B-2"]);
        assert_eq!(ranges(&[1, 2, 3, 7, 9, 10]), "1–3, 7, 9–10");
    }
}
