//! Reads little-endian fields from one part of a file, and says where and in what it ran out.

use crate::input::Fault;

/// Code page 437 from 0x80 up.
const DOS_CHARACTERS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                              └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ";

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// What is left of the part.
    bytes: &'a [u8],
    /// Where that begins in the file.
    offset: usize,
    /// The part, for messages: "a pattern".
    what: &'static str,
    format: &'static str,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a [u8], format: &'static str) -> Self {
        Self { bytes: file, offset: 0, what: "the file", format }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn damaged(&self, found: impl Into<String>) -> Fault {
        Fault::Damaged { format: self.format, offset: self.offset, found: found.into() }
    }

    /// Splits off the next `length` bytes.
    pub fn part(&mut self, length: usize, what: &'static str) -> Result<Self, Fault> {
        let Some((bytes, rest)) = self.bytes.split_at_checked(length) else {
            let (whole, left) = (self.what, self.bytes.len());
            return Err(self.damaged(format!("{whole} is cut short: {what} needs {length} bytes, but {left} are left")));
        };
        let part = Self { bytes, what, ..*self };
        (self.bytes, self.offset) = (rest, self.offset + length);
        Ok(part)
    }

    /// Splits off the next `length` bytes, or as many as there are.
    pub fn part_at_most(&mut self, length: usize) -> Self {
        let (bytes, rest) = self.bytes.split_at(length.min(self.bytes.len()));
        let part = Self { bytes, ..*self };
        (self.bytes, self.offset) = (rest, self.offset + bytes.len());
        part
    }

    /// Everything from `distance` bytes further on, which is where `what` is said to be.
    pub fn at(&self, distance: u32, what: &str) -> Result<Self, Fault> {
        let (distance, whole) = (distance as usize, self.what);
        let Some(bytes) = self.bytes.get(distance..) else {
            let end = Self { offset: self.offset + self.bytes.len(), ..*self };
            return Err(end.damaged(format!("{whole} is cut short: {what} should be at byte {distance}")));
        };
        Ok(Self { bytes, offset: self.offset + distance, ..*self })
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        Ok(self.part(length, "the next field")?.bytes)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let bytes = self.take(N)?;
        Ok(std::array::from_fn(|n| bytes[n]))
    }

    pub fn u8(&mut self) -> Result<u8, Fault> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Result<u16, Fault> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Fault> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn big_u16(&mut self) -> Result<u16, Fault> {
        self.array().map(u16::from_be_bytes)
    }

    /// A byte that is only there when its flag is set.
    pub fn u8_if(&mut self, present: bool) -> Result<Option<u8>, Fault> {
        present.then(|| self.u8()).transpose()
    }

    /// Text that ends at a NUL. What follows in the field is often left over from an earlier name.
    pub fn name(&mut self, length: usize) -> Result<String, Fault> {
        let mut field = self.part(length, "a name")?;
        field.text(field.bytes.iter().skip(1).position(|&byte| byte == 0).map_or(length, |end| end + 1))
    }

    /// DOS text in a field of `length` bytes. Control characters become spaces, NUL too: some titles begin with one.
    pub fn text(&mut self, length: usize) -> Result<String, Fault> {
        let decode = |&byte: &u8| match byte {
            b' '..=b'~' => char::from(byte),
            0x80.. => DOS_CHARACTERS.chars().nth(usize::from(byte - 0x80)).unwrap_or(' '),
            _ => ' ',
        };
        Ok(self.take(length)?.iter().map(decode).collect::<String>().trim().to_owned())
    }
}
