//! Names the files that Chipdeck does not play, so that they are not mistaken for damaged songs.

use std::io::Read;
use std::path::Path;

use super::packed::explain_packed;
use crate::input::fields::has;
use crate::input::{Entry, Fault, File};

/// How much of a file's start is enough to tell its kind.
pub const TELLING_BYTES: usize = 2048;

const MDRV2: &str = "an MDRV2 song (as in Touhou 1)";

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

const SONG_EXTENSIONS: &[&str] = &[
    "psm", "m", "m2", "m26", "m86", "mz", "mmm", "mp", "ms", "mus", "wyz", "son", "mod", "s3m", "xm", "it", "mtm",
    "umx",
];

/// Damage this early is in a header.
const HEADER_BYTES: usize = 32;

/// What the user can do with a kind of file.
#[derive(Clone, Copy)]
enum Family {
    Module,
    OtherMusic,
    Midi,
    Archive,
    Container,
    Companion,
    Preset,
    NotASong,
}

use Family::{Archive, Companion, Container, Midi, Module, NotASong, OtherMusic, Preset};

/// An offset, the bytes found there, and what they mark.
const SIGNATURES: &[(usize, &[u8], &str, Family)] = &[
    (0, b"MUSE\xde\xad", "a Jazz Jackrabbit 2 J2B module", Module),
    (20, b"!Scream!", "a Scream Tracker STM module", Module),
    (0, b"MMD", "an OctaMED module", Module),
    (0, b"OKTASONG", "an Oktalyzer module", Module),
    (0, b"MThd", "a standard MIDI file", Midi),
    (8, b"RMID", "a standard MIDI file", Midi),
    (0, b"Vgm ", "a VGM register log", OtherMusic),
    (0, b"S98", "an S98 register log", OtherMusic),
    (0, b"PSG\x1a", "a PSG register log", OtherMusic),
    (8, b"psm1", "a ZX Spectrum Pro Sound Maker song (not Epic's PSM)", OtherMusic),
    (0, b"ProTracker 3.", "a ZX Spectrum Pro Tracker 3 song", OtherMusic),
    (0, b"Vortex Tracker", "a ZX Spectrum Vortex Tracker song", OtherMusic),
    (0, b"ZXAYEMUL", "a ZX Spectrum AY file", OtherMusic),
    (0, b"AT10", "an Arkos Tracker song", OtherMusic),
    (0, b"AT20", "an Arkos Tracker song", OtherMusic),
    (0, b"SK10", "a STarKos song", OtherMusic),
    (0, b"MUS\x1a", "a Doom MUS song", OtherMusic),
    (0, b"PSID", "a Commodore 64 SID tune", OtherMusic),
    (0, b"RSID", "a Commodore 64 SID tune", OtherMusic),
    (0, b"NESM\x1a", "an NES NSF file", OtherMusic),
    (0, b"SNES-SPC700", "a Super NES SPC file", OtherMusic),
    (0, b"PK\x03\x04", "a ZIP archive", Container),
    (0, b"PK\x05\x06", "a ZIP archive", Container),
    (2, b"-lh", "an LZH archive", Container),
    (2, b"-lz", "an LZH archive", Container),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", Container),
    (0, b"Rar!\x1a\x07", "a RAR archive", Archive),
    (0, b"\xfd7zXZ\0", "an XZ archive", Archive),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", Archive),
    (0, b"BZh", "a bzip2 archive", Archive),
    (257, b"ustar", "a tar archive", Archive),
    (0, b"ADPCM DATA for  PMD", "a PMD sample bank (PPC)", Companion),
    (0, b"PCM86 DATA", "a PMD sample bank (P86)", Companion),
    (0, b"PZI0", "a PMD sample bank (PZI)", Companion),
    (0, b"PZI1", "a PMD sample bank (PZI)", Companion),
    (0, b"PVI2", "a PMD sample bank (PVI)", Companion),
    (8, b"sfbk", "a SoundFont", Companion),
    (0, b"\xfePMOD16\xfe", "a sound driver of an Epic game", NotASong),
    (0, b"\xfeREAL16\xfe", "a sound driver of an Epic game", NotASong),
    (0, b"\xc1\x83\x2a\x9e", "an Unreal package with no MOD, S3M, XM or IT in it", NotASong),
    (0, b"VST3", "a VST3 preset", Preset),
    (8, b"WAVE", "a WAV audio file", NotASong),
    (8, b"AIFF", "an AIFF audio file", NotASong),
    (0, b"fLaC", "a FLAC audio file", NotASong),
    (0, b"OggS", "an Ogg audio file", NotASong),
    (0, b"ID3", "an MP3 audio file", NotASong),
    (4, b"ftyp", "an MP4 media file", NotASong),
    (0, b"\x89PNG", "a PNG picture", NotASong),
    (0, b"GIF8", "a GIF picture", NotASong),
    (0, b"%PDF", "a PDF document", NotASong),
    (0, b"\x7fELF", "a program", NotASong),
];

/// Whether the name is one that songs usually have. Only a hint: content decides what a file is.
pub fn has_song_extension(path: &Path) -> bool {
    SONG_EXTENSIONS.contains(&extension(path).as_str())
}

pub fn is_soundfont(start: &[u8]) -> bool {
    start.starts_with(b"RIFF") && has(start, 8, b"sfbk")
}

/// Why no loader knew this file.
pub fn explain_unclaimed(file: &File) -> Fault {
    let bytes = &file.bytes[..];
    let as_packed = || explain_packed(bytes).filter(|_| !is_text(bytes));
    by_signature(bytes).or_else(|| by_hints(file)).or_else(as_packed).unwrap_or_else(|| {
        let start: Vec<String> = bytes.iter().take(8).map(|byte| format!("{byte:02X}")).collect();
        Fault::Unrecognised(match bytes.len() {
            0 => "the file is empty".into(),
            _ if is_text(bytes) => "it is a text file".into(),
            length => format!("its {length} bytes begin with {}", start.join(" ")),
        })
    })
}

/// Formats without a magic number can take a foreign file for a damaged one of their own.
pub fn explain_refused(file: &File, fault: Fault) -> Fault {
    match fault {
        // A packer may leave a header as it is, having nothing earlier to refer to.
        Fault::Damaged { offset: ..HEADER_BYTES, .. } => {
            by_signature(&file.bytes).or_else(|| explain_packed(&file.bytes)).unwrap_or(fault)
        }
        Fault::Damaged { .. } | Fault::Unplayable { .. } => by_signature(&file.bytes).unwrap_or(fault),
        _ => fault,
    }
}

/// A recording or an archive is better told by its kind than by its size.
pub fn explain_unread(entry: &Entry, fault: Fault) -> Fault {
    entry.start(TELLING_BYTES).ok().and_then(|start| by_signature(&start)).unwrap_or(fault)
}

/// Why a file in a folder is passed over, if the user may have hoped for music from it.
pub fn explain_skipped(name: &str, start: &[u8]) -> Option<Fault> {
    match known_signature(start) {
        Some((kind, family @ (Module | OtherMusic | Archive))) => Some(foreign(kind, family)),
        Some(_) => None,
        None if has_song_extension(Path::new(name)) || extension(Path::new(name)) == "mdt" => {
            Some(explain_unclaimed(&File::new(name, start)))
        }
        None => None,
    }
}

fn by_signature(bytes: &[u8]) -> Option<Fault> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return signature(bytes);
    }
    let mut start = Vec::new();
    flate2::read::GzDecoder::new(bytes).take(TELLING_BYTES as u64).read_to_end(&mut start).ok()?;
    // Packed XML may be a tracker's project, which its loader knows more about.
    let is_xml = start.iter().take(16).any(|&byte| byte == b'<');
    signature(&start).or_else(|| (!is_xml && !start.is_empty()).then(|| foreign("a gzip archive", Archive)))
}

fn signature(bytes: &[u8]) -> Option<Fault> {
    known_signature(bytes).map(|(kind, family)| foreign(kind, family))
}

fn known_signature(bytes: &[u8]) -> Option<(&'static str, Family)> {
    let known = SIGNATURES.iter().find(|(offset, magic, ..)| has(bytes, *offset, magic));
    (known.map(|&(.., kind, family)| (kind, family))).or_else(|| is_mdrv2(bytes).then_some((MDRV2, OtherMusic)))
}

/// A short signature, then the number of channels and one of three chips, each a u16.
fn is_mdrv2(bytes: &[u8]) -> bool {
    matches!(bytes, [2, 3, 1..=32, 0, 0..=2, 0, ..])
}

/// Kinds with a short signature or none, which are only believed when no loader wants the file.
fn by_hints(file: &File) -> Option<Fault> {
    let bytes = &file.bytes[..];
    let is_text = is_text(bytes);
    let mentions = |word: &[u8]| bytes.windows(word.len()).take(1 << 16).any(|text| text.eq_ignore_ascii_case(word));
    Some(match extension(Path::new(&file.name)).as_str() {
        _ if bytes.is_empty() => return None,
        _ if is_text && (mentions(b"TABLA_PAUTAS") || mentions(b"TABLA_SONIDOS")) => {
            foreign("a table of WYZ instruments", Companion)
        }
        _ if !is_text && bytes.starts_with(b"AT") => foreign("an Arkos Tracker song", OtherMusic),
        _ if !is_text && bytes.starts_with(b"MZ") => foreign("a program", NotASong),
        "mml" if is_text => Fault::Foreign("is MML source text; compile it with PMD's MC and open the result".into()),
        "mdt" if !is_text => foreign(MDRV2, OtherMusic),
        "pps" => foreign("a PMD drum bank (PPS)", Companion),
        "ff" | "ffl" => foreign("a PMD voice bank (FF)", Companion),
        "psm" if is_pro_sound_maker(bytes) => {
            foreign("a ZX Spectrum Pro Sound Maker song (not Epic's PSM)", OtherMusic)
        }
        _ => return None,
    })
}

/// The header is the offsets of four tables: positions, samples, ornaments and patterns, in that order.
fn is_pro_sound_maker(bytes: &[u8]) -> bool {
    let Some(header) = bytes.get(..8) else { return false };
    let offsets: Vec<usize> = header.chunks(2).map(|word| u16::from_le_bytes([word[0], word[1]]).into()).collect();
    offsets[0] >= header.len() && offsets.is_sorted() && offsets[3] < bytes.len()
}

fn foreign(kind: &str, family: Family) -> Fault {
    let advice = match family {
        Module => "which Chipdeck does not play; OpenMPT does",
        OtherMusic => "which Chipdeck does not play; it plays MOD, S3M, XM, IT, Epic PSM, PMD, WYZ and Notator songs",
        Midi => "which Chipdeck does not play; a DAW imports it as it is",
        Archive => "which Chipdeck does not open; unpack it and open the songs inside",
        Container => "not a song; open it as a file, and Chipdeck finds the songs inside",
        Companion => "not a song; open the song that uses it, with this file beside it or named as its companion",
        Preset => "not a song; load it from the preset menu of a DAW",
        NotASong => "not a song; Chipdeck plays MOD, S3M, XM, IT, Epic PSM, PMD, WYZ and Notator songs",
    };
    Fault::Foreign(format!("is {kind}, {advice}"))
}

/// In any 8-bit encoding. DOS editors end text with 0x1A.
fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().take(TELLING_BYTES).all(|byte| *byte >= b' ' || b"\t\n\r\x0c\x1a\x1b".contains(byte))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
