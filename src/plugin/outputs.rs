//! The output buses, what each carries, and their names. Their number and order are permanent: projects store both.

use nice_plug::prelude::{AudioIOLayout, Buffer, NonZeroU32, PortNames, new_nonzero_u32};

use super::patches::IS_PATCHED;
use crate::playback::MAX_STEMS;
use crate::song::{LONGEST_NAME, Song, StemsBy};

/// Hosts take the first, and VST3 hosts offer no other. Unpatched, nice-plug crashes a host that switches a stem's
/// output off.
pub const LAYOUTS: &[AudioIOLayout] = if IS_PATCHED { &[WITH_STEMS, MAIN_ALONE] } else { &[MAIN_ALONE] };

const WITH_STEMS: AudioIOLayout = layout("Stereo and 32 stems", &[STEREO; MAX_STEMS]);
const MAIN_ALONE: AudioIOLayout = layout("Stereo", &[]);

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

/// How the stems are shared out among the outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outputs {
    /// Stem N on output N.
    Fixed,
    /// The used stems without gaps. The others follow, since live notes may yet sound on them.
    Packed,
    /// Group N on output N.
    Groups,
}

/// The output of each stem, counted from 0 after the main one. It depends on nothing that mutes, clips or keys change.
#[derive(Clone, Copy)]
pub struct Wiring([u8; MAX_STEMS]);

impl Wiring {
    /// Safe on the audio thread.
    pub fn new(song: &Song, by: StemsBy, outputs: Outputs) -> Self {
        let mut wiring = std::array::from_fn(|stem| stem as u8);
        let members = || song.lineup(by).iter().take(MAX_STEMS).enumerate();
        match outputs {
            Outputs::Fixed => {}
            Outputs::Packed => {
                let used_first = members().filter(|(_, it)| it.is_used).chain(members().filter(|(_, it)| !it.is_used));
                used_first.zip(0..).for_each(|((stem, _), output)| wiring[stem] = output);
            }
            Outputs::Groups => members().for_each(|(stem, member)| wiring[stem] = member.group as u8),
        }
        Self(wiring)
    }

    /// `stem` is below [`MAX_STEMS`].
    pub fn output(&self, stem: usize) -> usize {
        self.0[stem].into()
    }

    /// Adds a stem's sound to its output among `buses`, from frame `offset` on, unless the host lacks that output.
    pub fn add(&self, stem: usize, sides: [&[f32]; 2], offset: usize, buses: &mut [Buffer]) {
        let Some(bus) = buses.get_mut(self.output(stem)) else { return };
        for (out, side) in bus.as_slice().iter_mut().zip(sides) {
            out[offset..].iter_mut().zip(side).for_each(|(out, sample)| *out += sample);
        }
    }
}

/// The name of each output after the main one. A stem's keeps its number wherever it is packed: "11 ADPCM Lead".
pub fn names(song: Option<&Song>, by: StemsBy, outputs: Outputs) -> Vec<String> {
    let mut names = STEM_BUSES.map(String::from).to_vec();
    let Some(song) = song else { return names };
    if outputs == Outputs::Groups {
        song.groups(by).iter().for_each(|group| names[group.index] = numbered(group.index, group.name));
        return names;
    }
    let wiring = Wiring::new(song, by, outputs);
    for (stem, member) in song.lineup(by).iter().enumerate() {
        names[wiring.output(stem)] = numbered(stem, &member.title);
    }
    names
}

fn numbered(index: usize, name: &str) -> String {
    format!("{} {}", index + 1, String::from_iter(name.chars().take(LONGEST_NAME)).trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn however_long_a_song_makes_a_name_the_host_gets_a_whole_one() {
        let name = numbered(31, &"𝄞".repeat(200));
        assert!(name.starts_with("32 𝄞") && name.len() < 256 && name.encode_utf16().count() < 128);
    }
}
