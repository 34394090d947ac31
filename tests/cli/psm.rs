//! Builds small PSM songs whose text, length and samples a test chooses.

use std::ops::Range;

pub const SAMPLE_RATE: u16 = 8448;

/// Four channels, of which only the third plays: one note in each pattern of 8 rows.
pub struct Psm {
    pub title: &'static [u8],
    pub sample_name: &'static [u8],
    pub sample: Vec<i8>,
    pub sample_loop: Range<u32>,
    /// The number of patterns in each subsong. At the default tempo one lasts 0.96 s.
    pub subsongs: Vec<usize>,
    pub speed: u8,
    pub bpm: u8,
    pub loops: bool,
}

impl Default for Psm {
    fn default() -> Self {
        let saw = (0..96).map(|frame| (frame % 32 * 7 - 108) as i8).collect();
        Self {
            title: b"Title",
            sample_name: b"Saw",
            sample: saw,
            sample_loop: 32..96,
            subsongs: vec![1],
            speed: 6,
            bpm: 125,
            loops: true,
        }
    }
}

impl Psm {
    pub fn bytes(&self) -> Vec<u8> {
        let songs: Vec<u8> = self.subsongs.iter().flat_map(|&patterns| self.song(patterns)).collect();
        let body = [chunk(b"SDFT", b"MAINSONG"), chunk(b"TITL", self.title), pattern(), songs, self.sample()].concat();
        [&b"PSM "[..], &(body.len() as u32).to_le_bytes(), b"FILE", &body].concat()
    }

    fn song(&self, patterns: usize) -> Vec<u8> {
        let count = (patterns as u16 + 3).to_le_bytes();
        let jump_to_first_pattern: &[u8] = if self.loops { &[4, 2, 0] } else { &[] };
        let orders =
            [&count[..], &[7, self.speed, 8, self.bpm], &b"\x01P0  ".repeat(patterns), jump_to_first_pattern, &[0]];
        chunk(b"SONG", &[&b"MAINSONG \x01\x04"[..], &chunk(b"OPLH", &orders.concat())].concat())
    }

    fn sample(&self) -> Vec<u8> {
        let mut body = vec![0; 96];
        let mut place = |offset: usize, bytes: &[u8]| body[offset..offset + bytes.len()].copy_from_slice(bytes);
        place(0, &[if self.sample_loop.is_empty() { 0 } else { 0x80 }]);
        place(13, self.sample_name);
        place(
            54,
            &[self.sample.len() as u32, self.sample_loop.start, self.sample_loop.end].map(u32::to_le_bytes).concat(),
        );
        place(68, &[127]);
        place(73, &SAMPLE_RATE.to_le_bytes());
        let previous = [0].iter().chain(&self.sample);
        body.extend(self.sample.iter().zip(previous).map(|(frame, previous)| frame.wrapping_sub(*previous) as u8));
        chunk(b"DSMP", &body)
    }
}

fn pattern() -> Vec<u8> {
    let note_on_third_channel = [6, 0, 0xC0, 2, 0x40, 0];
    let body = [&b"P0  \x08\0"[..], &note_on_third_channel, &[2, 0].repeat(7)].concat();
    chunk(b"PBOD", &[&(body.len() as u32 + 4).to_le_bytes()[..], &body].concat())
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&id[..], &(body.len() as u32).to_le_bytes(), body].concat()
}
