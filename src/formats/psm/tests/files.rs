//! Builds small files in all three layouts, byte by byte.

/// One cycle of a square wave, as 8-bit values.
pub const SQUARE: [i8; 8] = [64, 64, 64, 64, -64, -64, -64, -64];

/// Starts sample 0 at its own rate on channel 0, in the MASI layout.
pub const NOTE: &[u8] = &[0xC0, 0, 0x40, 0];

/// Each row's bytes.
pub type Rows = Vec<Vec<u8>>;

pub fn rows(rows: &[&[u8]]) -> Rows {
    rows.iter().map(|row| row.to_vec()).collect()
}

#[derive(Clone)]
pub struct Sample {
    pub name: &'static str,
    pub data: Vec<i8>,
    pub loops: bool,
}

/// A file in the chunked layout. Its samples have a volume of 100 and a rate of 8448, so note 0x40 has period 1712.
#[derive(Clone)]
pub struct Chunked {
    pub sinaria: bool,
    pub patterns: Vec<Rows>,
    /// The steps of each subsong, and any chunks before its playlist.
    pub playlists: Vec<Vec<u8>>,
    pub song_chunks: Vec<u8>,
    pub samples: Vec<Sample>,
}

impl Chunked {
    /// Plays one pattern at speed 4, for ever.
    pub fn of(pattern: Rows) -> Self {
        Self {
            sinaria: false,
            patterns: vec![pattern],
            playlists: vec![b"\x07\x04\x01P0  \x04\0\0".to_vec()],
            song_chunks: Vec::new(),
            samples: vec![Sample { name: "Square", data: SQUARE.to_vec(), loops: true }],
        }
    }

    pub fn sinaria(pattern: Rows) -> Self {
        Self { sinaria: true, ..Self::of(pattern) }.playing(b"\x07\x04\x01PATT0   \x04\0\0")
    }

    pub fn playing(self, steps: &[u8]) -> Self {
        Self { playlists: vec![steps.to_vec()], ..self }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut body = chunk(b"TITL", b"\0Caf\x82\x1b");
        for (number, rows) in self.patterns.iter().enumerate() {
            let name = if self.sinaria { format!("PATT{number:<4}") } else { format!("P{number:<3}") };
            let mut pattern = [&[0; 4], name.as_bytes(), &word(rows.len())].concat();
            rows.iter().for_each(|row| pattern.extend([&word(row.len() + 2), &row[..]].concat()));
            body.extend(chunk(b"PBOD", &pattern));
        }
        for steps in &self.playlists {
            let playlist = chunk(b"OPLH", &[&[0, 0], &steps[..], &[0]].concat());
            body.extend(chunk(b"SONG", &[b"MAINSONG \x01\x02", &self.song_chunks[..], &playlist].concat()));
        }
        // In reverse, since their numbers count and not their order.
        for (number, sample) in self.samples.iter().enumerate().rev() {
            body.extend(chunk(b"DSMP", &[self.sample_header(number, sample), deltas(&sample.data)].concat()));
        }
        [&b"PSM "[..], &long(body.len()), b"FILE", &body].concat()
    }

    fn sample_header(&self, number: usize, sample: &Sample) -> Vec<u8> {
        let [name, sizes, volume, rate] = if self.sinaria { [17, 56, 73, 78] } else { [13, 52, 68, 73] };
        let lengths = [&word(number)[..], &long(sample.data.len()), &long(0), &[0xFF; 4]].concat();
        let flags = [if sample.loops { 0x80 } else { 0 }];
        record(
            96,
            &[(0, &flags), (name, sample.name.as_bytes()), (sizes, &lengths), (volume, &[100]), (rate, &word(8448))],
        )
    }
}

/// A PSM16 file at speed 4 with two channels, hard left and hard right, and a looped sample number 1 at volume 50.
#[derive(Clone)]
pub struct Psm16 {
    pub patterns: Vec<Rows>,
    pub orders: Vec<u8>,
    pub sample_flags: u8,
    pub sample_bytes: Vec<u8>,
    pub tuning: u8,
}

impl Psm16 {
    pub fn of(pattern: Rows) -> Self {
        Self {
            patterns: vec![pattern],
            orders: vec![0],
            sample_flags: 0x80,
            sample_bytes: deltas(&SQUARE),
            tuning: 0x70,
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let pattern = |rows: &Rows| {
            let data: Vec<u8> = rows.iter().flat_map(|row| row.iter().copied().chain([0])).collect();
            let head = [&word(data.len() + 4)[..], &[rows.len() as u8, 2]].concat();
            record((data.len() + 4).next_multiple_of(16), &[(0, &head), (4, &data)])
        };
        let sizes = [long(self.sample_bytes.len()), long(0), long(99_999)].concat();
        let sample = [&[1, 0, self.sample_flags], &sizes[..], &[self.tuning, 50], &word(8448)].concat();
        let mut file =
            [record(146, &[(0, b"PSM\xFEOld"), (63, &[0x1A, 0, 0x10, 0, 4, 125, 255])]), self.sample_bytes.clone()]
                .concat();
        let counts = [self.orders.len(), self.orders.len(), self.patterns.len(), 1, 1, 2];
        file[70..82].copy_from_slice(counts.map(word).as_flattened());
        let parts = [
            self.orders.clone(),
            vec![0, 15],
            self.patterns.iter().flat_map(pattern).collect(),
            record(64, &[(13, b"Square"), (37, &long(146)), (45, &sample)]),
        ];
        for (n, part) in parts.into_iter().enumerate() {
            let offset = long(file.len());
            file[82 + 4 * n..][..4].copy_from_slice(&offset);
            file.extend(part);
        }
        file
    }
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &long(body.len()), body].concat()
}

fn record(length: usize, fields: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fields.iter().for_each(|(offset, field)| bytes[*offset..][..field.len()].copy_from_slice(field));
    bytes
}

fn deltas(data: &[i8]) -> Vec<u8> {
    data.iter().zip([0].iter().chain(data)).map(|(value, last)| value.wrapping_sub(*last).cast_unsigned()).collect()
}

fn word(value: usize) -> [u8; 2] {
    (value as u16).to_le_bytes()
}

fn long(value: usize) -> [u8; 4] {
    (value as u32).to_le_bytes()
}
