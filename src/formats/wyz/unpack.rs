//! The two packers that games use on modules, aPLib and ZX0. Neither has a header.

/// A packed module was unpacked into a Z80's memory.
const MAX_UNPACKED_BYTES: usize = 1 << 16;

/// Both formats mix bytes with control bits, which come highest first from a byte fetched when the last runs out.
struct Stream<'a> {
    input: std::slice::Iter<'a, u8>,
    control: u8,
    bits_left: u8,
    output: Vec<u8>,
}

impl<'a> Stream<'a> {
    fn new(packed: &'a [u8]) -> Self {
        Self { input: packed.iter(), control: 0, bits_left: 0, output: Vec::new() }
    }

    fn byte(&mut self) -> Option<usize> {
        self.input.next().map(|&byte| byte.into())
    }

    fn bit(&mut self) -> Option<bool> {
        if self.bits_left == 0 {
            (self.control, self.bits_left) = (*self.input.next()?, 8);
        }
        self.bits_left -= 1;
        Some(self.control >> self.bits_left & 1 == 1)
    }

    /// Appends a bit to a number. No sound stream holds one larger than its output.
    fn extend(&mut self, number: usize, is_inverted: bool) -> Option<usize> {
        Some(2 * number + usize::from(self.bit()? != is_inverted)).filter(|&number| number <= MAX_UNPACKED_BYTES)
    }

    fn push(&mut self, byte: u8) -> Option<()> {
        (self.output.len() < MAX_UNPACKED_BYTES).then(|| self.output.push(byte))
    }

    fn literals(&mut self, count: usize) -> Option<()> {
        (0..count).try_for_each(|_| self.byte().and_then(|byte| self.push(byte as u8)))
    }

    fn repeat(&mut self, distance: usize, count: usize) -> Option<()> {
        (0..count).try_for_each(|_| self.push(*self.output.get(self.output.len().checked_sub(distance)?)?))
    }

    fn aplib_number(&mut self) -> Option<usize> {
        let mut number = self.extend(1, false)?;
        while self.bit()? {
            number = self.extend(number, false)?;
        }
        Some(number)
    }

    /// `is_complete` is the number's first bit, which the caller has read.
    fn zx0_number_after(&mut self, mut is_complete: bool, is_inverted: bool) -> Option<usize> {
        let mut number = 1;
        while !is_complete {
            number = self.extend(number, is_inverted)?;
            is_complete = self.bit()?;
        }
        Some(number)
    }

    fn zx0_number(&mut self, is_inverted: bool) -> Option<usize> {
        self.bit().and_then(|first| self.zx0_number_after(first, is_inverted))
    }
}

pub fn aplib(packed: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Stream::new(packed);
    stream.literals(1)?;
    let (mut distance, mut follows_match) = (0, false);
    loop {
        follows_match = if !stream.bit()? {
            stream.literals(1)?;
            false
        } else if !stream.bit()? {
            let high = stream.aplib_number()?;
            let mut extra_length = 0;
            if follows_match || high != 2 {
                distance = (high - if follows_match { 2 } else { 3 }) << 8 | stream.byte()?;
                extra_length = match distance {
                    ..128 | 32_000.. => 2,
                    128..1280 => 0,
                    1280.. => 1,
                };
            }
            let length = stream.aplib_number()? + extra_length;
            stream.repeat(distance, length)?;
            true
        } else if !stream.bit()? {
            let short_match = stream.byte()?;
            distance = short_match >> 1;
            if distance == 0 {
                return Some(stream.output);
            }
            stream.repeat(distance, 2 + (short_match & 1))?;
            true
        } else {
            match (0..4).try_fold(0, |near, _| stream.extend(near, false))? {
                0 => stream.push(0)?,
                near => stream.repeat(near, 1)?,
            }
            false
        };
    }
}

/// The second version of the format, which inverts the high bits of a distance.
pub fn zx0(packed: &[u8]) -> Option<Vec<u8>> {
    const END: usize = 256;
    let mut stream = Stream::new(packed);
    let mut distance = 1;
    loop {
        let count = stream.zx0_number(false)?;
        stream.literals(count)?;
        let mut has_new_distance = stream.bit()?;
        if !has_new_distance {
            let count = stream.zx0_number(false)?;
            stream.repeat(distance, count)?;
            has_new_distance = stream.bit()?;
        }
        while has_new_distance {
            let high = stream.zx0_number(true)?;
            if high == END {
                return Some(stream.output);
            }
            let low = stream.byte()?;
            distance = 128 * high - (low >> 1);
            let count = stream.zx0_number_after(low & 1 == 1, false)? + 1;
            stream.repeat(distance, count)?;
            has_new_distance = stream.bit()?;
        }
    }
}
