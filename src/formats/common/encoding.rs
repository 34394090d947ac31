//! The ways in which plain sample data is stored.

#[derive(Clone, Copy)]
pub struct Encoding {
    pub sixteen_bit: bool,
    pub unsigned: bool,
    /// Each value is the wrapping difference from the one before, starting at 0.
    pub deltas: bool,
}

impl Encoding {
    pub const BYTE_DELTAS: Self = Self { sixteen_bit: false, unsigned: false, deltas: true };

    pub fn frame_bytes(self) -> usize {
        if self.sixteen_bit { 2 } else { 1 }
    }

    pub fn decode(self, data: &[u8]) -> Vec<i16> {
        let mut value = 0i16;
        let frames = data.chunks_exact(self.frame_bytes()).map(|bytes| {
            let stored = i16::from_le_bytes(if self.sixteen_bit { [bytes[0], bytes[1]] } else { [0, bytes[0]] });
            value = if self.deltas { value.wrapping_add(stored) } else { stored };
            if self.unsigned { value ^ i16::MIN } else { value }
        });
        frames.collect()
    }
}
