use std::path::Path;

use sha2::{Digest, Sha256};

use super::*;
use crate::corpus;
use crate::sound::fm::Timing;
use crate::sound::rhythm::Kit;
use crate::sound::ym2608::Part;

fn sha256(samples: impl IntoIterator<Item = i16>) -> String {
    let bytes: Vec<u8> = samples.into_iter().flat_map(i16::to_le_bytes).collect();
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn read_text(path: &Path) -> String {
    String::from_utf8(corpus::read(path)).unwrap()
}

/// A YM2608 of which only one part is heard.
struct Solo<'a>(Ym2608, Memory<'a>, Part);

impl Scripted for Solo<'_> {
    fn write(&mut self, register: u16, value: u8) {
        self.0.write(register, value);
    }

    fn render(&mut self, frames: usize, workspace: &mut Workspace, sink: &mut impl FnMut(&[f32], Sides)) {
        self.0.render(frames, self.1, workspace, |part, samples, sides| {
            sink(samples, sides.map(|on| on && part == self.2))
        });
    }
}

#[test]
fn the_ym2608_reproduces_every_vector() {
    let Some(folder) = corpus::folder("opna") else { return };
    let kit = Kit::from_rom(&corpus::read(&folder.join("adpcm_a_test.bin")).try_into().unwrap());
    let memory = Memory { kit: &kit, adpcm: &corpus::read(&folder.join("adpcm_b_ram.bin")) };
    let mut checked = [0; 2];
    for entry in corpus::manifest("opna").iter().filter(|entry| entry.expected.contains_key("pcm_sha256")) {
        let (script, name) = (Script::parse(&read_text(&entry.path)).unwrap(), entry.path.display());
        for (key, modulation_delays) in [("pcm_sha256", false), ("delayed_sha256", true)] {
            let chip = Ym2608::new(Timing { modulation_delays, ..Timing::IDEAL });
            let frames = record(&script, &mut (chip, memory), MAX_FRAMES, clip);
            assert_eq!(sha256(frames.into_flattened()), entry.expected[key], "{key} of {name}");
        }
        for channel in 0..6 {
            let Some(expected) = entry.expected.get(&format!("fm{}", channel + 1)) else { continue };
            let frames = record(&script, &mut Solo(Ym2608::new(Timing::IDEAL), memory, Part::Fm(channel)), 64, clip);
            assert_eq!(&sha256(frames.into_flattened())[..16], expected, "FM{} of {name}", channel + 1);
            checked[1] += 1;
        }
        checked[0] += 1;
    }
    assert!(checked[0] > 0 && checked[1] > 0);
}

/// A driver's trace, with its writes one sample apart.
fn script_of_trace(trace: &str) -> Script {
    const TIMER_COUNTS_PER_SAMPLE: usize = 24;
    let mut script = Script::default();
    let (mut counts, mut tick_length, mut next_free) = (0, 0, 0);
    for line in trace.lines() {
        if let Some((_, length)) = line.split_once(" pit ") {
            tick_length = length.parse().unwrap();
        } else if !line.starts_with('#') {
            counts += tick_length;
            for (register, value) in line.split(' ').skip(1).map(|word| parse_write(word).unwrap()) {
                script.run_until(next_free.max(counts / TIMER_COUNTS_PER_SAMPLE));
                script.write(register, value);
                next_free = script.samples() + 1;
            }
        }
    }
    script.run_until((counts + tick_length) / TIMER_COUNTS_PER_SAMPLE);
    script
}

#[test]
fn the_ym3812_reproduces_every_song_from_its_trace() {
    let mut checked = 0;
    for entry in corpus::manifest("pmd-ibm").iter().filter(|entry| entry.expected.contains_key("pcm_sha256")) {
        let script = script_of_trace(&read_text(&entry.path.with_added_extension("trace.gz")));
        assert_eq!(script.samples().to_string(), entry.expected["samples"], "{}", entry.path.display());
        let frames = record(&script, &mut Opl2::new(Timing::IDEAL), MAX_FRAMES, round_like_dac);
        assert_eq!(
            sha256(frames.iter().map(|frame| frame[0])),
            entry.expected["pcm_sha256"],
            "{}",
            entry.path.display()
        );
        checked += 1;
    }
    assert!(checked > 0 || corpus::folder("pmd-ibm").is_none());
}
