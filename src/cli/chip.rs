//! `chipdeck chip`

use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;

use super::{Failure, Outcome, console};
use crate::input::{File, MAX_FILE_BYTES};
use crate::sound::MAX_FRAMES;
use crate::sound::fm::Timing;
use crate::sound::rhythm::Kit;
use crate::sound::script::Script;
use crate::sound::ym2608::{Memory, Ym2608};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

#[derive(clap::Args)]
pub struct Arguments {
    /// A line `# samples N`, then lines of `SAMPLE REGISTER=VALUE...`; it may be packed with gzip
    script: PathBuf,
    /// The ADPCM-B memory from address 0 [default: zeros]
    #[arg(long, value_name = "FILE")]
    ram: Option<PathBuf>,
    /// The 8,192 bytes of the rhythm ROM [default: the built-in drums]
    #[arg(long, value_name = "FILE")]
    rom: Option<PathBuf>,
}

pub fn run(Arguments { script, ram, rom }: &Arguments) -> Outcome {
    if std::io::stdout().is_terminal() {
        return Err(Failure::Usage("the output is raw audio: send it to a file or a pipe".into()));
    }
    let script = read(script, read_script)?;
    let kit = rom.as_ref().map_or_else(|| Ok(Kit::synthesised()), |rom| read(rom, read_rom))?;
    let ram = ram.as_ref().map(|ram| read(ram, |bytes| Ok(bytes.to_vec()))).transpose()?.unwrap_or_default();

    // A script's writes take no time, so a key that moves back on the same line has not moved.
    let chip = Ym2608::new(Timing { brief_keys: false, ..Timing::HARDWARE });
    console::print(|out| {
        let mut frames = Vec::new();
        script.play(&mut (chip, Memory { kit: &kit, adpcm: &ram }), MAX_FRAMES, |[left, right]| {
            frames.clear();
            frames.extend(
                left.iter().zip(right).map(|(&left, &right)| [left, right].map(|side| (side as i16).to_le_bytes())),
            );
            out.write_all(frames.as_flattened().as_flattened())
        })
    })
}

fn read<T>(path: &Path, decode: impl FnOnce(&[u8]) -> Result<T, String>) -> Result<T, Failure> {
    let content = File::read(path).map_err(|fault| fault.to_string()).and_then(|file| decode(&file.bytes));
    content.map_err(|problem| Failure::Error(format!("{}: {problem}", path.display())))
}

fn read_script(bytes: &[u8]) -> Result<Script, String> {
    let mut unpacked = Vec::new();
    if bytes.starts_with(&GZIP_MAGIC) {
        let mut decoder = GzDecoder::new(bytes).take(MAX_FILE_BYTES as u64 + 1);
        decoder.read_to_end(&mut unpacked).map_err(|error| format!("cannot unpack it: {error}"))?;
        File::check_size(unpacked.len() as u64).map_err(|fault| fault.to_string())?;
    }
    let text = String::from_utf8_lossy(if unpacked.is_empty() { bytes } else { &unpacked });
    Script::parse(&text).map_err(|error| error.to_string())
}

fn read_rom(bytes: &[u8]) -> Result<Kit, String> {
    let wrong_size = |_| format!("it holds {} bytes, but a rhythm ROM has {}", bytes.len(), Kit::ROM_BYTES);
    bytes.try_into().map(Kit::from_rom).map_err(wrong_size)
}
