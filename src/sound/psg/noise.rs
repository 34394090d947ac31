//! The 17-bit noise register, kept as a place in its sequence so that any number of shifts is one addition.

const REGISTER_BITS: u32 = 17;
const LENGTH: u32 = (1 << REGISTER_BITS) - 1;

/// The output bits from reset, lowest first, running on far enough to read a word from any place.
static SEQUENCE: [u8; LENGTH as usize / 8 + 8] = {
    let mut bytes = [0; _];
    let mut register: u32 = 1;
    let mut index = 0;
    while index < bytes.len() {
        bytes[index] = register as u8;
        // Eight shifts at once; each takes in bit 0 xor bit 3 at the top.
        register = register >> 8 | ((register ^ register >> 3) & 0xff) << (REGISTER_BITS - 8);
        index += 1;
    }
    bytes
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Noise {
    place: u32,
}

impl Noise {
    /// The present output in bit 0, and at least 24 coming ones above it.
    #[inline(always)]
    fn bits(self) -> u32 {
        let bytes = SEQUENCE[self.place as usize / 8..].first_chunk().copied().unwrap_or_default();
        u32::from_le_bytes(bytes) >> (self.place % 8)
    }

    #[inline(always)]
    pub fn is_high(self) -> bool {
        self.bits() & 1 == 1
    }

    pub fn shift(&mut self, shifts: u64) {
        self.place = ((u64::from(self.place) + shifts) % u64::from(LENGTH)) as u32;
    }

    /// Shifts once, then on for as long as the output stays the same. Returns that output and the number of shifts.
    #[inline(always)]
    pub fn take_run(&mut self) -> (bool, u32) {
        let coming = self.bits() >> 1;
        let shifts = (coming ^ coming >> 1).trailing_zeros() + 1;
        self.place += shifts;
        if self.place >= LENGTH {
            self.place -= LENGTH;
        }
        (coming & 1 == 1, shifts)
    }
}
