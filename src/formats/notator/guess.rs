//! Guesses a channel's sound from the names that the author gave it and its tracks, in English or German.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guess {
    Drums,
    /// A General MIDI program, from 0.
    Program(u8),
}

impl Guess {
    /// Reads what [`Display`](fmt::Display) writes.
    pub fn parse(text: &str) -> Option<Self> {
        let program = text.parse().ok().filter(|number| (1..=128).contains(number));
        program.map(|number: u8| Self::Program(number - 1)).or((text == "drums").then_some(Self::Drums))
    }
}

/// As a project saves it. Programs count from 1, as in the settings.
impl fmt::Display for Guess {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Drums => formatter.write_str("drums"),
            Self::Program(program) => write!(formatter, "{}", program + 1),
        }
    }
}

/// Parts of names, in lower case without spaces. A leading `=` asks for a whole word.
const DRUM_WORDS: &str = "drum kick snare hihat hi-hat crash cymb perc tamb conga bongo timbal shaker cowbell clap \
    schlag becken cabasa maraca clave click =hat =hats =hh =bd =sd =sn =tom =toms =ride =rim =kit =dr =drm =drms";

/// Programs, counted from 1 as in manuals. The first match wins, so particular names come before general ones.
const PROGRAM_WORDS: &[(u8, &str)] = &[
    (48, "timp pauke"),
    (71, "bassoon fagott"),
    (44, "contrab kontrab"),
    (33, "stringb upright acbass ac.bass"),
    (36, "fretl"),
    (37, "slap"),
    (39, "synbass synthbas synbs moog"),
    (34, "bass baß =bs =bas"),
    (5, "rhodes wurl epian e-pian e.pian elpian elecpian =ep"),
    (7, "harpsi cembalo"),
    (1, "pian klavier grand flügel =pno =pf"),
    (72, "clarin klarin"),
    (8, "clav"),
    (9, "celest"),
    (10, "glock"),
    (12, "vibe vibra"),
    (13, "marimb"),
    (14, "xylo"),
    (15, "bell chime"),
    (20, "church kirche"),
    (17, "organ orgel hammond =org"),
    (22, "accordi akkordeo"),
    (23, "harmonic mundharm"),
    (31, "distor overdr"),
    (25, "nylon"),
    (28, "guit gitar =git =gtr"),
    (46, "pizz"),
    (47, "harp harfe"),
    (41, "violin geige fiddle"),
    (42, "viola bratsche"),
    (43, "cell"),
    (49, "string streich =str =strg =strgs"),
    (53, "choir =chor voice vocal =vox =voc gesang"),
    (56, "=hit orchhit"),
    (57, "trump tromp"),
    (58, "tromb posaune"),
    (59, "tuba"),
    (62, "brass horns bläser"),
    (61, "horn"),
    (66, "sax"),
    (69, "oboe"),
    (76, "panfl"),
    (74, "flut flöte floete picco"),
    (105, "sitar"),
    (106, "banjo"),
    (90, "pad fläche flaeche"),
    (82, "lead"),
    (91, "synth =syn"),
];

/// The guess with the most weight behind it, from pairs of a name and a weight.
pub fn most_likely<'a>(names: impl IntoIterator<Item = (&'a str, usize)>) -> Option<Guess> {
    let mut votes = BTreeMap::<Guess, usize>::new();
    for (name, weight) in names {
        if let Some(guess) = from_name(name).filter(|_| weight > 0) {
            *votes.entry(guess).or_default() += weight;
        }
    }
    votes.into_iter().max_by_key(|&(_, weight)| weight).map(|(guess, _)| guess)
}

pub fn from_name(name: &str) -> Option<Guess> {
    let name = name.to_lowercase();
    let joined = name.replace(' ', "");
    let matches = |words: &str| {
        words.split_whitespace().any(|word| match word.strip_prefix('=') {
            Some(whole) => name.split(|letter: char| !letter.is_alphabetic()).any(|word| word == whole),
            None => joined.contains(word),
        })
    };
    if matches(DRUM_WORDS) {
        return Some(Guess::Drums);
    }
    PROGRAM_WORDS.iter().find(|(_, words)| matches(words)).map(|(program, _)| Guess::Program(program - 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sound::general_midi::Sound;

    #[test]
    fn names_suggest_the_instruments_that_they_mean() {
        let cases = [
            ("BASS", "Electric Bass (finger)"),
            ("Bassoon", "Bassoon"),
            ("stringbs", "Acoustic Bass"),
            ("E Piano", "Electric Piano 1"),
            ("Flöte 2", "Flute"),
            ("organ 2", "Drawbar Organ"),
        ];
        for (name, meant) in cases {
            let Some(Guess::Program(program)) = from_name(name) else { panic!("{name}") };
            assert_eq!(Sound::Program(program).name(), meant);
        }
        for name in ["Bassdrum", "24hh", "Hi Hat", "tom 1"] {
            assert_eq!(from_name(name), Some(Guess::Drums), "{name}");
        }
        for name in ["bottom", "that", "** OK **", "chords", "chorus", ""] {
            assert_eq!(from_name(name), None, "{name}");
        }
    }

    #[test]
    fn the_name_with_most_notes_wins() {
        assert_eq!(most_likely([("kick", 90), ("bass", 130), ("hat", 80), ("melody", 999)]), Some(Guess::Drums));
    }
}
