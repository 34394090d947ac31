//! The output buses and their names. Their number and order are permanent: projects store both.

use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PortNames, new_nonzero_u32};

use super::patches::IS_PATCHED;
use crate::playback::MAX_STEMS;

/// Hosts take the first, and VST3 hosts offer no other. Unpatched, nice-plug crashes a host that switches a stem's
/// output off.
pub const LAYOUTS: &[AudioIOLayout] = if IS_PATCHED { &[WITH_STEMS, MAIN_ALONE] } else { &[MAIN_ALONE] };

const WITH_STEMS: AudioIOLayout = layout("Stereo and 32 stems", &[STEREO; MAX_STEMS]);
const MAIN_ALONE: AudioIOLayout = layout("Stereo", &[]);

/// So that a name fits CLAP's 255 bytes and VST3's 127 UTF-16 units whatever its characters.
const LONGEST_NAME: usize = 60;

const STEREO: NonZeroU32 = new_nonzero_u32(2);

/// The names of outputs that have no stem.
#[rustfmt::skip]
const STEM_BUSES: [&str; MAX_STEMS] = [
    "Stem 1", "Stem 2", "Stem 3", "Stem 4", "Stem 5", "Stem 6", "Stem 7", "Stem 8",
    "Stem 9", "Stem 10", "Stem 11", "Stem 12", "Stem 13", "Stem 14", "Stem 15", "Stem 16",
    "Stem 17", "Stem 18", "Stem 19", "Stem 20", "Stem 21", "Stem 22", "Stem 23", "Stem 24",
    "Stem 25", "Stem 26", "Stem 27", "Stem 28", "Stem 29", "Stem 30", "Stem 31", "Stem 32",
];

const fn layout(name: &'static str, stems: &'static [NonZeroU32]) -> AudioIOLayout {
    // nice-plug names the main output after the main input.
    let main = Some("Main");
    AudioIOLayout {
        main_input_channels: None,
        main_output_channels: Some(STEREO),
        aux_input_ports: &[],
        aux_output_ports: stems,
        names: PortNames {
            layout: Some(name),
            main_input: main,
            main_output: main,
            aux_inputs: &[],
            aux_outputs: &STEM_BUSES,
        },
    }
}

/// The name of each output after the main one, such as "1 FM1", given those of the stems that they carry.
pub fn names(stems: &[String]) -> Vec<String> {
    let name = |(index, unused): (usize, &str)| {
        let stem = stems.get(index).map_or("", String::as_str);
        let stem: String = stem.chars().filter(|letter| !letter.is_control()).take(LONGEST_NAME).collect();
        match stem.trim() {
            "" => unused.into(),
            stem => format!("{} {stem}", index + 1),
        }
    };
    STEM_BUSES.into_iter().enumerate().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_a_song_calls_its_stems_the_host_gets_a_whole_name() {
        let names = names(&["FM1", " \n", "a\0b\x1B ", &"𝄞".repeat(200)].map(String::from));
        assert_eq!([&names[..3], &names[31..]].concat(), ["1 FM1", "Stem 2", "3 ab", "Stem 32"]);
        assert!(names[3].starts_with("4 𝄞") && names[3].len() < 256 && names[3].encode_utf16().count() < 128);
    }
}
