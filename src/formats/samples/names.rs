//! What a sample's name says about it. Many are DOS file names of eight letters, so fragments have to do.

pub const KICK: u8 = 36;
pub const SNARE: u8 = 38;
pub const CLOSED_HAT: u8 = 42;
pub const OPEN_HAT: u8 = 46;
pub const CRASH: u8 = 49;

/// Fragments, and the General MIDI percussion key. The first match counts: "bassdrum" holds "sd".
const DRUMS: &[(&[&str], u8)] = &[
    (&["kick", "bassd", "bass dr", "bd"], KICK),
    (&["rim"], 37),
    (&["clap"], 39),
    (&["sna", "snr", "sd", "sn."], SNARE),
    (&["openh", "open h", "ophat", "ophh", "opcchh", "ohh", "hatop"], OPEN_HAT),
    (&["hat", "hh"], CLOSED_HAT),
    (&["ride"], 51),
    (&["crash", "cym"], CRASH),
    (&["tom"], 45),
    (&["tamb"], 54),
    (&["cowb"], 56),
    (&["bongo"], 60),
    (&["conga"], 63),
    (&["shaker", "marac"], 70),
    (&["clave"], 75),
    (&["block"], 76),
];

/// Fragments, and the General MIDI program counted from 0.
const PROGRAMS: &[(&[&str], u8)] = &[
    (&["bas"], 38),
    (&["pian"], 0),
    (&["vibra"], 11),
    (&["marim"], 12),
    (&["bell"], 14),
    (&["org"], 16),
    (&["guit", "git"], 27),
    (&["orch", "hit"], 55),
    (&["string", "str."], 48),
    (&["choir"], 52),
    (&["trump"], 56),
    (&["horn", "brass"], 61),
    (&["sax"], 65),
    (&["flute"], 73),
    (&["lead", "square", "pulse"], 80),
    (&["saw"], 81),
    (&["pad", "chord", "maj", "minor"], 89),
];

pub fn drum_key(name: &str) -> Option<u8> {
    look_up(DRUMS, name)
}

pub fn program(name: &str) -> Option<u8> {
    look_up(PROGRAMS, name)
}

/// Whether it names a sound or a file, as against a line of a message. Fragments of two or three letters turn up in any
/// text, so they count only at the start of a word.
pub fn is_telling(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut fragments = DRUMS.iter().chain(PROGRAMS).flat_map(|row| row.0);
    let begins_word = |fragment: &str| name.split(|c: char| !c.is_alphabetic()).any(|word| word.starts_with(fragment));
    let is_file_name = name.split_whitespace().filter_map(|word| word.split_once('.')).any(|(stem, extension)| {
        stem.len() > 1 && (2..=3).contains(&extension.len()) && extension.bytes().all(|c| c.is_ascii_alphanumeric())
    });
    // The first trackers named a sample after its disk, as in "st-01:strings".
    is_file_name
        || name.starts_with("st-")
        || fragments.any(|fragment| if fragment.len() > 3 { name.contains(fragment) } else { begins_word(fragment) })
}

/// Trackers had no field for comments, so authors wrote theirs over the sample names.
pub fn are_a_message<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    const FEWEST_LINES: usize = 4;
    let telling: Vec<bool> = names.filter(|name| !name.is_empty()).map(is_telling).collect();
    telling.len() >= FEWEST_LINES && 3 * telling.iter().filter(|&&is_telling| is_telling).count() < telling.len()
}

fn look_up(table: &[(&[&str], u8)], name: &str) -> Option<u8> {
    let name = name.to_lowercase().replace(['-', '_'], " ");
    table.iter().find(|(fragments, _)| fragments.iter().any(|fragment| name.contains(fragment))).map(|row| row.1)
}
