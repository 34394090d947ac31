//! The song file: its header and the addresses of its parts.

use super::command::END;
use crate::input::Fault;

/// The machine that a module was compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pc98,
    X68000,
    Ibm,
}

/// Parts A to K.
const PARTS: usize = 11;
pub const PART_J: usize = 9;
pub const PART_K: usize = 10;

const PATTERN_TABLE_POINTER: u16 = 0x16;
const VOICE_LIST_POINTER: u16 = 0x18;
/// Part A begins where the header ends, which tells whether the header has the voice list's pointer.
const HEADER_WITHOUT_VOICES: u16 = 0x18;
const HEADER_WITH_VOICES: u16 = 0x1a;

pub struct Module {
    pub target: Target,
    /// The file from its second byte on, which is where addresses count from. Address `FFFF` is always outside it.
    data: Vec<u8>,
}

impl Module {
    /// There is no magic number: a module is known by its type byte, its header's length and its pointers.
    pub fn parse(file: &[u8]) -> Result<Option<Self>, Fault> {
        let (target, data) = match file {
            [0 | 0xff, data @ ..] => (Target::Pc98, data),
            [1, data @ ..] => (Target::X68000, data),
            [2, data @ ..] => (Target::Ibm, data),
            _ => return Ok(None),
        };
        let module = Self { target, data: data[..data.len().min(0xffff)].to_vec() };
        let Some(header @ (HEADER_WITHOUT_VOICES | HEADER_WITH_VOICES)) = module.word(0) else { return Ok(None) };
        let pointers = (0..header).step_by(2).filter(|&at| at != PATTERN_TABLE_POINTER);
        let Some(pointers) = pointers.map(|at| Some((at, module.word(at)?))).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let outside = |address: u16| address < header || usize::from(address) >= module.data.len();
        let Some(&(at, address)) = pointers.iter().find(|pointer| outside(pointer.1)) else { return Ok(Some(module)) };

        // The compiler lays parts out in order, so a header that is nearly so is a module, and a damaged one.
        if pointers.windows(2).filter(|pair| pair[1].1 <= pair[0].1).count() > 1 {
            return Ok(None);
        }
        let what = match at {
            VOICE_LIST_POINTER => "the voice list".to_owned(),
            _ => format!("part {}", char::from(b'A' + at as u8 / 2)),
        };
        let start = usize::from(address) + 1;
        let found = format!("{what} should start at byte {start}, outside the song data of a {}-byte file", file.len());
        Err(Fault::Damaged { format: "PMD", offset: usize::from(at) + 1, found })
    }

    /// Everything from an address on; nothing if it lies outside.
    pub fn from(&self, address: u16) -> &[u8] {
        self.data.get(usize::from(address)..).unwrap_or_default()
    }

    pub fn byte(&self, address: u16) -> Option<u8> {
        self.data.get(usize::from(address)).copied()
    }

    pub fn word(&self, address: u16) -> Option<u16> {
        self.from(address).first_chunk().map(|&bytes| u16::from_le_bytes(bytes))
    }

    /// Where part A (0) to K (10) begins, unless the song leaves it out.
    pub fn part(&self, letter: usize) -> Option<u16> {
        self.word((letter % PARTS * 2) as u16).filter(|&address| self.byte(address) != Some(END))
    }

    /// Where a drum pattern begins. The table's length is not stored.
    pub fn pattern(&self, number: u8) -> Option<u16> {
        self.word(self.word(PATTERN_TABLE_POINTER)?.checked_add(2 * u16::from(number))?)
    }

    /// Where the song's own voices begin, if it was compiled with them.
    pub fn voice_list(&self) -> Option<u16> {
        self.word(VOICE_LIST_POINTER).filter(|_| self.word(0) == Some(HEADER_WITH_VOICES))
    }
}
