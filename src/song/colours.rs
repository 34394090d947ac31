//! The colours of stems, which the editor and projects share.

/// As `0xRRGGBB`.
pub fn stem_colour(stem: usize) -> u32 {
    const WHEEL: [u32; 11] =
        [0xff7a85, 0xff9d5c, 0xffd166, 0xb5e06a, 0x5fdd9d, 0x4fd6d6, 0x5cb8ff, 0x8496ff, 0xb48cff, 0xe583f0, 0xff85bd];
    WHEEL[stem % WHEEL.len()]
}
