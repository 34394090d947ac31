//! The song file: its header and the addresses of its parts.

use super::command::{Command, END};
use crate::input::Fault;

/// The machine that a module was compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pc98,
    X68000,
    Ibm,
    Towns,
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
/// The compiler's version and mark in the footer of a song for the FM Towns.
const TOWNS_FOOTER: [u8; 2] = [0x46, 0xfe];

#[derive(Clone)]
pub struct Module {
    pub target: Target,
    /// The file without its type byte, which is where addresses count from. Address `FFFF` is always outside it.
    data: Vec<u8>,
}

impl Module {
    /// There is no magic number: a module is known by its type byte, its header's length and its pointers.
    pub fn parse(file: &[u8]) -> Result<Option<Self>, Fault> {
        let (target, data) = match file {
            [0, data @ ..] => (Target::Pc98, data),
            [1, data @ ..] => (Target::X68000, data),
            [2, data @ ..] => (Target::Ibm, data),
            [0xff, data @ ..] => (Target::Towns, data),
            // Compilers before 2.93 wrote no type byte.
            data => (Target::Pc98, data),
        };
        let origin = file.len() - data.len();
        let mut module = Self { target, data: data[..data.len().min(0xffff)].to_vec() };
        let Some(header @ (HEADER_WITHOUT_VOICES | HEADER_WITH_VOICES)) = module.word(0) else { return Ok(None) };
        let pointers = (0..header).step_by(2).filter(|&at| at != PATTERN_TABLE_POINTER);
        let Some(pointers) = pointers.map(|at| Some((at, module.word(at)?))).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        if origin == 0 && !module.has_parts_end_to_end() {
            return Ok(None);
        }
        if target == Target::Pc98 && module.has_melodic_part_k() {
            module.target = Target::Towns;
        }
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
        let start = usize::from(address) + origin;
        let found = format!("{what} should start at byte {start}, outside the song data of a {}-byte file", file.len());
        Err(Fault::Damaged { format: "PMD", offset: usize::from(at) + origin, found })
    }

    /// Whether each part begins just after the end mark of the one before, as far as the file goes. Any table of
    /// offsets can look like a header, so a module without a type byte has to show this too.
    fn has_parts_end_to_end(&self) -> bool {
        let starts: Vec<u16> = (0..PARTS as u16).filter_map(|part| self.word(2 * part)).collect();
        let mut ends = starts.iter().skip(1).map_while(|start| self.byte(start.wrapping_sub(1))).peekable();
        starts.is_sorted_by(|a, b| a < b) && ends.peek().is_some() && ends.all(|byte| byte == END)
    }

    /// The FM Towns has type 0 too. Its part K holds notes, and its footer lies where the drum patterns would.
    fn has_melodic_part_k(&self) -> bool {
        let footer = self.word(PATTERN_TABLE_POINTER).map_or(&[][..], |table| self.from(table));
        let mut part = self.part(PART_K).map_or(&[][..], |start| self.from(start));
        while let Some(command) = Command::parse(part) {
            part = &part[1 + command.arguments.len()..];
        }
        footer.get(2..4) == Some(&TOWNS_FOOTER) && part.first().is_some_and(|&byte| byte < END)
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
