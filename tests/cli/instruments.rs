//! `instruments`, read back by parsers of the tests' own.

use std::collections::BTreeSet;

use crate::corpus;
use crate::psm::{Psm, SAMPLE_RATE};
use crate::sandbox::Sandbox;
use crate::wav::{Wav, word};

/// Trackers fill empty slots with a frame or two, which are only exported if the song plays them.
const PLACEHOLDER_FRAMES: usize = 2;

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

fn exported(sandbox: &Sandbox, song: &str, extension: &str) -> Vec<String> {
    let written = sandbox.run_words(&["instruments", song, "-fo", "out"]).succeeds().out;
    written.lines().filter(|path| path.ends_with(extension)).map(String::from).collect()
}

fn as_8_bit(wav: &Wav) -> Vec<i8> {
    wav.samples.iter().map(|sample| sample * 128.0).inspect(|n| assert_eq!(n.fract(), 0.0)).map(|n| n as i8).collect()
}

#[test]
fn a_sample_comes_with_its_data_loop_and_root_key() {
    let (sandbox, song) = (Sandbox::new(), Psm::default());
    sandbox.put("song", song.bytes());
    sandbox.run("instruments song -o out").succeeds();
    let (wav, sfz) = (sandbox.wav("out/01 Saw.wav"), text(&sandbox, "out/01 Saw.sfz"));
    assert_eq!((as_8_bit(&wav), wav.looped.clone()), (song.sample, Some(32..96)));
    assert_eq!(wav.spec.sample_rate, u32::from(SAMPLE_RATE));

    let opcode = |name: &str| sfz.lines().find_map(|line| line.strip_prefix(&format!("{name}="))).unwrap();
    let looping = ["sample", "loop_mode", "loop_start", "loop_end"].map(opcode);
    assert_eq!(looping, ["01 Saw.wav", "loop_continuous", "32", "95"]);
    let [key, tune] = ["pitch_keycenter", "tune"].map(|name| opcode(name).parse::<f64>().unwrap());
    let pitch_of_saw = 69.0 + 12.0 * (f64::from(SAMPLE_RATE) / 32.0 / 440.0).log2();
    for root in [wav.root_pitch.unwrap(), key - tune / 100.0] {
        assert!((root - pitch_of_saw).abs() < 0.05, "{root} is not {pitch_of_saw}");
    }
}

#[test]
fn every_psm_sample_equals_its_decoded_deltas() {
    let is_plain = |entry: &corpus::Entry| entry.expected.get("variant").is_some_and(|variant| variant == "new");
    for entry in corpus::manifest("psm").into_iter().filter(is_plain) {
        let (sandbox, bytes) = (Sandbox::new(), corpus::read(&entry.path));
        let mut stored = BTreeSet::new();
        let mut chunks = &bytes[12..];
        while let Some(body) = chunks.get(8..).and_then(|rest| rest.get(..word(chunks, 4))) {
            if chunks.starts_with(b"DSMP") && word(body, 54) > PLACEHOLDER_FRAMES {
                let mut level = 0i8;
                let decode = |delta: &u8| *{
                    level = level.wrapping_add(*delta as i8);
                    &level
                };
                let data: Vec<i8> = body[96..].iter().take(word(body, 54)).map(decode).collect();
                let looped = (word(body, 58), word(body, 62).min(data.len()));
                stored.insert((data, Some(looped).filter(|(start, end)| body[0] & 0x80 != 0 && start < end)));
            }
            chunks = &chunks[8 + body.len()..];
        }
        let wavs = exported(&sandbox, entry.path.to_str().unwrap(), ".wav").into_iter().map(|path| sandbox.wav(&path));
        let wavs = wavs.filter(|wav| wav.frames() > PLACEHOLDER_FRAMES);
        let written = wavs.map(|wav| (as_8_bit(&wav), wav.looped.map(|looped| (looped.start, looped.end))));
        assert!(written.collect::<BTreeSet<_>>() == stored, "{:?}", entry.path);
    }
}

#[test]
fn a_psg_instrument_is_recorded_at_its_root_key() {
    let sandbox = Sandbox::with(&["tone.wyz"]);
    let wav = sandbox.wav(&exported(&sandbox, "tone.wyz", ".wav")[0]);
    assert_eq!(wav.root_pitch, Some(60.0));
    assert!((wav.strongest_hz() - 261.63).abs() < 1.0, "{} Hz", wav.strongest_hz());
    assert!(wav.peak() > 0.05 && wav.samples.last().unwrap().abs() < 0.001);
}

/// Register B0, then for operators 1 to 4 the registers 30 to 80. A carrier's level is the part's volume, so it is 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Registers(u8, [[u8; 6]; 4]);

impl Registers {
    fn new(feedback_and_algorithm: u8, mut operators: [[u8; 6]; 4]) -> Self {
        let carriers = [8, 8, 8, 8, 10, 14, 14, 15][usize::from(feedback_and_algorithm & 7)];
        for (index, operator) in operators.iter_mut().enumerate() {
            let used_bits = [0x7F, if carriers >> index & 1 == 1 { 0 } else { 0x7F }, 0xDF, 0x9F, 0x1F, 0xFF];
            operator.iter_mut().zip(used_bits).for_each(|(register, bits)| *register &= bits);
        }
        Self(feedback_and_algorithm & 0x3F, operators)
    }

    /// From rows that begin AR DR SR RR SL TL KS ML DT and end with the tremolo switch.
    fn from_rows(algorithm: u8, feedback: u8, rows: &[Vec<u8>]) -> Self {
        let operator = |row: &Vec<u8>| {
            let tremolo = if row[row.len() - 1] > 0 { 0x80 } else { 0 };
            [row[8] << 4 | row[7], row[5], row[6] << 6 | row[0], tremolo | row[1], row[2], row[4] << 4 | row[3]]
        };
        Self::new(feedback << 3 | algorithm, std::array::from_fn(|index| operator(&rows[index])))
    }

    fn from_opm(text: &str) -> Self {
        let row = |label: &str| numbers(text.lines().find_map(|line| line.strip_prefix(label)).unwrap());
        Self::from_rows(row("CH:")[2], row("CH:")[1], &["M1:", "C1:", "M2:", "C2:"].map(row))
    }

    fn from_mml(text: &str) -> Self {
        let lines = text.lines().filter(|line| !line.starts_with([';', '#']));
        let rows: Vec<_> = lines.map(|line| numbers(line.trim_start_matches('@'))).collect();
        Self::from_rows(rows[0][1], rows[0][2], &rows[1..])
    }

    fn from_tfi(bytes: &[u8]) -> Self {
        assert_eq!(bytes.len(), 42);
        let rows = [2, 22, 12, 32].map(|offset| {
            let [multiple, detune, level, scale, attack, decay, sustain, release, knee] = bytes[offset..][..9] else {
                panic!()
            };
            let detune = if detune < 3 { 7 - detune } else { detune - 3 };
            vec![attack, decay, sustain, release, knee, level, scale, multiple, detune, 0]
        });
        Self::from_rows(bytes[0], bytes[1], &rows)
    }

    /// TFI has no tremolo, and only one way to write no detune.
    fn within_tfi(mut self) -> Self {
        for operator in &mut self.1 {
            operator[3] &= 0x7F;
            operator[0] &= if operator[0] >> 4 == 4 { 0x0F } else { 0x7F };
        }
        self
    }
}

fn numbers(line: &str) -> Vec<u8> {
    line.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

/// The voice in the chip's registers at each key-on of a trace.
fn voices_keyed_on(trace: &str) -> BTreeSet<Registers> {
    let (mut chip, mut voices) = ([0u8; 0x200], BTreeSet::new());
    for (address, value) in trace.split_whitespace().filter_map(|write| write.split_once('=')) {
        let (Ok(address), Ok(value)) = (usize::from_str_radix(address, 16), u8::from_str_radix(value, 16)) else {
            continue;
        };
        chip[address] = value;
        let channel = usize::from(value & 3) + usize::from(value & 4) * 0x40;
        if address == 0x28 && value >> 4 == 15 {
            let operator = |offset: usize| std::array::from_fn(|group| chip[0x30 + 0x10 * group + offset + channel]);
            voices.insert(Registers::new(chip[0xB0 + channel], [0, 8, 4, 12].map(operator)));
        }
    }
    voices
}

fn check_voices(song: &str, trace: &str) {
    let (sandbox, played) = (Sandbox::new(), voices_keyed_on(trace));
    let mut written = BTreeSet::new();
    for path in exported(&sandbox, song, ".opm") {
        let voice = Registers::from_opm(&text(&sandbox, &path));
        assert_eq!(Registers::from_mml(&text(&sandbox, &path.replace(".opm", ".mml"))), voice);
        assert_eq!(Registers::from_tfi(&sandbox.read(&path.replace(".opm", ".tfi"))), voice.clone().within_tfi());
        written.insert(voice);
    }
    assert!(!played.is_empty() && played.is_subset(&written), "{song} lacks {:02X?}", played.difference(&written));
}

#[test]
fn fm_voices_give_the_registers_that_the_driver_writes() {
    let sandbox = Sandbox::with(&["held.m"]);
    check_voices(sandbox.path("held.m").to_str().unwrap(), &sandbox.run("trace held.m").succeeds().out);
}

#[test]
fn fm_voices_give_the_registers_of_the_reference_traces() {
    let Some(folder) = corpus::folder("pmd/homebrew") else { return };
    let is_song = |entry: &corpus::Entry| entry.path.starts_with(&folder) && entry.expected.contains_key("ticks");
    for entry in corpus::manifest("pmd").into_iter().filter(is_song) {
        let song = entry.path.to_str().unwrap();
        check_voices(song, &String::from_utf8(corpus::read(format!("{song}.trace.gz").as_ref())).unwrap());
    }
}
