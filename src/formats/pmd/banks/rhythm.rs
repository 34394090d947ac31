//! The YM2608's rhythm sounds: the user's own ROM or recordings where there are any, else the built-in ones.

use super::{has_extension, is_bank};
use crate::input::{File, Input, Warning};
use crate::sound::rhythm::{Kit, Recording};

const ROM_NAME: &str = "ym2608_adpcm_rom.bin";
const RECORDING_NAMES: [&[&str]; 6] = [
    &["2608_BD.WAV"],
    &["2608_SD.WAV"],
    &["2608_TOP.WAV"],
    &["2608_HH.WAV"],
    &["2608_TOM.WAV"],
    &["2608_RIM.WAV", "2608_RYM.WAV"],
];

/// A full voice file has the ROM's size too, and neither has a header.
pub fn is_rom(file: &File) -> bool {
    file.bytes.len() == Kit::ROM_BYTES && !has_extension(&file.name, "FF") && !is_bank(file)
}

pub fn load_kit(input: &mut Input) -> Kit {
    let supplied = input.companions.supplied().iter().find(|file| is_rom(file)).cloned();
    if let Some(file) = supplied.or_else(|| input.companions.find(ROM_NAME)) {
        input.companions.keep(&file);
        match file.bytes.first_chunk() {
            Some(rom) => return Kit::from_rom(rom),
            None => refuse(input, &file, &format!("holds {} bytes instead of {}", file.bytes.len(), Kit::ROM_BYTES)),
        }
    }
    let mut kit = Kit::synthesised();
    for (drum, names) in RECORDING_NAMES.iter().enumerate() {
        let Some(file) = names.iter().find_map(|name| input.companions.find(name)) else { continue };
        input.companions.keep(&file);
        match read_wave(&file) {
            Ok(recording) => kit.set_recording(drum, recording),
            Err(error) => refuse(input, &file, &format!("is not a readable PCM WAV file ({error})")),
        }
    }
    kit
}

fn refuse(input: &mut Input, file: &File, problem: &str) {
    input
        .warnings
        .push(Warning::missing(&file.name, format!("{} {problem}, so it is not used for the drums", file.name)));
}

/// Takes the first channel, as far as the file goes.
fn read_wave(file: &File) -> hound::Result<Recording> {
    let reader = hound::WavReader::new(&file.bytes[..])?;
    let spec = reader.spec();
    if spec.sample_format != hound::SampleFormat::Int
        || !(1..=32).contains(&spec.bits_per_sample)
        || spec.sample_rate == 0
    {
        return Err(hound::Error::Unsupported);
    }
    let samples = reader.into_samples::<i32>().map_while(Result::ok).step_by(spec.channels.max(1).into());
    let frames = samples.map(|sample| (sample << (32 - spec.bits_per_sample) >> 16) as i16).collect();
    Ok(Recording { frames, rate: spec.sample_rate })
}
