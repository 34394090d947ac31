//! Small pieces of arithmetic that all three drivers do alike.

/// Turns a volume down by `amount` 256ths.
pub fn scale(volume: u8, amount: u8) -> u8 {
    ((u32::from(volume) * (256 - u32::from(amount))) >> 8) as u8
}

/// Adds a signed amount, keeping the result from 0 to `max`.
pub fn nudge(value: u8, amount: impl Into<i32>, max: u8) -> u8 {
    (i32::from(value) + amount.into()).clamp(0, max.into()) as u8
}

/// The numbers of the set bits, lowest first.
pub fn bits(set: impl Into<u32>) -> impl Iterator<Item = usize> {
    let mut set = set.into();
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// A note byte: the octave in the high nibble, the semitone from C in the low one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Note(pub u8);

impl Note {
    pub const REST: Self = Self(0x0f);

    pub fn octave(self) -> u8 {
        self.0 >> 4
    }

    pub fn semitone(self) -> usize {
        usize::from(self.0 & 15)
    }

    pub fn is_rest(self) -> bool {
        self.semitone() == 15
    }

    /// A note that falls below octave 0 becomes a rest, and songs rely on that.
    pub fn transposed(self, semitones: i8) -> Self {
        if self.is_rest() || semitones == 0 {
            return self;
        }
        let key = 12 * i32::from(self.octave()) + self.semitone() as i32 + i32::from(semitones);
        if key < 0 { Self::REST } else { Self(((key / 12) << 4) as u8 | (key % 12) as u8) }
    }
}

/// The driver's random numbers. One sequence serves all parts.
#[derive(Clone, Copy, Default)]
pub struct Random(u16);

impl Random {
    pub fn up_to(&mut self, limit: u16) -> u16 {
        self.0 = self.0.wrapping_mul(259).wrapping_add(3) & 0x7fff;
        (u32::from(self.0) * u32::from(limit) / 0x7fff) as u16
    }
}

/// A portamento: an offset from the note's own pitch, which moves by equal steps and spreads the remainder.
#[derive(Clone, Copy, Default)]
pub struct Glide {
    pub is_on: bool,
    pub offset: i16,
    step: i16,
    remainder: i16,
}

impl Glide {
    /// A length of 0 stands for 256 ticks, as for notes. (The original divides by zero.)
    pub fn start(&mut self, distance: i16, length: u8) {
        let ticks = i16::from(length.wrapping_sub(1)) + 1;
        *self = Self { is_on: true, offset: self.offset, step: distance / ticks, remainder: distance % ticks };
    }

    pub fn advance(&mut self) {
        self.offset = self.offset.wrapping_add(self.step).wrapping_add(self.remainder.signum());
        self.remainder -= self.remainder.signum();
    }
}

/// The song's own fade, which Timer A drives.
#[derive(Clone, Copy, Default)]
pub struct Fade {
    /// From 0 (full volume) to 255.
    pub depth: u8,
    pub speed: i8,
    /// The fade has run out, so the next tick stops the song.
    pub is_complete: bool,
    events: u8,
}

impl Fade {
    /// Counts a Timer A event; every eighth moves the fade. True when that has just finished a fade-in.
    pub fn count_event(&mut self) -> bool {
        self.events = (self.events + 1) % 8;
        if self.events != 0 {
            return false;
        }
        if let Some(depth) = self.depth.checked_add_signed(self.speed) {
            self.depth = depth;
            return false;
        }
        let fading_out = std::mem::take(&mut self.speed) > 0;
        self.depth = if fading_out { 255 } else { 0 };
        self.is_complete |= fading_out;
        !fading_out
    }
}
