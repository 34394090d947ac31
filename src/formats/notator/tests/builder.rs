//! Builds tiny songs, in 4/4 at 120 BPM.

pub const BAR: i32 = 768;

const POINTERS: usize = 0x400;
const EMPTY: u32 = 0x1D40;

pub type Record = [u8; 6];

pub fn event(tick: i32, kind: u8, first: u8, second: u8) -> Record {
    let [_, high, middle, low] = (tick + 7680).to_be_bytes();
    [first, kind << 4 | high, middle, low, second << 1 | 1, 0]
}

pub fn note(tick: i32, key: u8, length: i32) -> [Record; 2] {
    [event(tick, 9, key, 100), event(tick + length, 8, key, 0)]
}

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub tick: i32,
    pub pattern: u8,
    pub chain: u8,
    pub transpose: i8,
    pub start: i32,
    /// Bytes 6, 10 and 11.
    pub mutes: [u8; 3],
}

pub fn entry(tick: i32, pattern: u8) -> Entry {
    Entry { tick, pattern, ..Entry::default() }
}

pub struct Builder(pub Vec<u8>);

impl Builder {
    pub fn new() -> Self {
        let song = Self(vec![0; POINTERS]).header(0, 0x3B9E).header(4, 1616).header(6, 120);
        let mut song = song.header(0x1C, 4).header(0x22, BAR as u16);
        song.0.extend(EMPTY.to_be_bytes().repeat(1616));
        song.block(0, &[], &[])
    }

    pub fn header(mut self, offset: usize, word: u16) -> Self {
        self.0[offset..][..2].copy_from_slice(&word.to_be_bytes());
        self
    }

    /// A track, counted from 1, on channel 1 unless the pairs of an offset and a byte for its header say otherwise.
    pub fn track(self, pattern: usize, track: usize, header: &[(usize, u8)], records: &[Record]) -> Self {
        self.block(15 + 16 * pattern + track, header, records)
    }

    pub fn named_track(self, track: usize, channel: u8, name: &str, records: &[Record]) -> Self {
        self.track(1, track, &Vec::from_iter((22..).zip(name.bytes()).chain([(3, channel)])), records)
    }

    pub fn arrange(self, entries: &[Entry]) -> Self {
        let records = |entry: &Entry| {
            let mut head = event(entry.tick, 3, entry.pattern, (entry.transpose + 63) as u8);
            head[5] = entry.chain;
            let [_, high, middle, low, ..] = event(entry.start, 0, 0, 0);
            let [first, second, third] = entry.mutes;
            [head, [0x80 | first, high, middle, low, second, third], [0x80; 6], [0x80; 6]]
        };
        self.block(3, &[], &Vec::from_iter(entries.iter().flat_map(records)))
    }

    pub fn finish(self) -> Vec<u8> {
        self.block(1, &[], &[]).0
    }

    fn block(mut self, pointer: usize, fields: &[(usize, u8)], records: &[Record]) -> Self {
        let offset = self.0.len() as u32;
        self.0[POINTERS + 4 * pointer..][..4].copy_from_slice(&offset.to_be_bytes());
        let mut header = [0; 44];
        [(2, 44), (3, 1)].iter().chain(fields).for_each(|&(offset, value)| header[offset] = value);
        self.0.extend([&header, records.as_flattened(), &[0x7F, 0xFF, 0xFF, 0xFF, 0, 0]].concat());
        self
    }
}
