//! The six kinds of bank file. Every offset is clamped to the file, so a damaged entry is only a short sample.

use std::sync::Arc;

use super::has_extension;
use crate::formats::pmd::sequence::amplitude;
use crate::input::File;
use crate::sound::adpcm;

/// The rates at which samples are meant to be recorded, where a bank does not say.
pub const ADPCM_RATE: u16 = 16_000;
pub const PCM86_RATE: u16 = 16_538;
pub const PPS_RATE: u16 = 16_000;
/// The fastest of the MSM6258's five.
pub const X68000_RATE: u16 = 15_625;

/// ADPCM is addressed in units of this many bytes.
const UNIT: usize = 32;
const ADPCM_MEMORY_BYTES: usize = 256 << 10;
/// The driver keeps a bank's table in the chip's memory, below this address.
const FIRST_SAMPLE_ADDRESS: u16 = 0x26;

const PVI_TABLE: usize = 0x10;
const PVI_DATA: usize = 0x210;

/// A little-endian number of `size` bytes; what lies outside the file counts as 0.
fn number_at(bytes: &[u8], at: usize, size: usize) -> u32 {
    clamped(bytes, at, size).iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

fn clamped(bytes: &[u8], start: usize, length: usize) -> &[u8] {
    let rest = bytes.get(start..).unwrap_or_default();
    &rest[..length.min(rest.len())]
}

fn begins(file: &File, magic: &[u8], header_bytes: usize) -> bool {
    file.bytes.starts_with(magic) && file.bytes.len() >= header_bytes
}

/// The first and last unit of an entry in a table of ADPCM addresses.
fn addresses_at(table: &[u8], number: u8) -> [u16; 2] {
    [0, 2].map(|field| number_at(table, 4 * usize::from(number) + field, 2) as u16)
}

fn between(data: &[u8], [start, stop]: [u16; 2]) -> &[u8] {
    let units = if stop == 0 { 0 } else { (usize::from(stop) + 1).saturating_sub(start.into()) };
    clamped(data, UNIT * usize::from(start), UNIT * units)
}

/// A `.PPC` or `.PVI`, loaded into the YM2608's memory.
pub struct AdpcmBank {
    table: Vec<[u16; 2]>,
    pub memory: Vec<u8>,
}

impl AdpcmBank {
    pub fn parse(file: &File) -> Option<Self> {
        const PPC_TABLE: usize = 0x20;
        const PPC_DATA: usize = 0x420;
        let (table, data, offset) = if begins(file, b"ADPCM DATA for  PMD", PPC_DATA) {
            (PPC_TABLE, PPC_DATA, 0)
        } else if begins(file, b"PVI2", PVI_DATA) {
            (PVI_TABLE, PVI_DATA, FIRST_SAMPLE_ADDRESS)
        } else {
            return Self::parse_old(&file.bytes);
        };
        let entry = |number| match addresses_at(&file.bytes[table..data], number) {
            [0, 0] => [0, 0],
            addresses => addresses.map(|address| address.wrapping_add(offset)),
        };
        let mut memory = vec![0; UNIT * usize::from(FIRST_SAMPLE_ADDRESS)];
        memory.extend(clamped(&file.bytes, data, ADPCM_MEMORY_BYTES - memory.len()));
        Some(Self { table: (0..=u8::MAX).map(entry).collect(), memory })
    }

    /// A `.PPC` from before driver 4.4 counts in units of 4 bytes. Its samples are laid out anew, as PMD's converter does.
    fn parse_old(bytes: &[u8]) -> Option<Self> {
        const OLD_UNIT: usize = 4;
        const OLD_FIRST_ADDRESS: u16 = 0x122;
        /// The smallest step up and down again.
        const SILENCE: u8 = 0x08;
        let (header, data) = bytes.split_at_checked(0x404)?;
        let spans: Vec<[u16; 2]> = (0..=u8::MAX).map(|number| addresses_at(&header[2..], number)).collect();
        // The mark is only two letters, so the table has to agree.
        let lowest = spans.iter().filter(|&&span| span != [0, 0]).map(|span| span[0]).min()?;
        if !header.ends_with(b"PD") || lowest < OLD_FIRST_ADDRESS {
            return None;
        }
        let mut bank = Self { table: Vec::new(), memory: vec![0; UNIT * usize::from(FIRST_SAMPLE_ADDRESS)] };
        for &[start, stop] in &spans {
            let first = start.checked_sub(OLD_FIRST_ADDRESS).map_or(data.len(), |units| OLD_UNIT * usize::from(units));
            let length = OLD_UNIT * (usize::from(stop) + 1).saturating_sub(start.into());
            let sample = clamped(data, first, length.min(ADPCM_MEMORY_BYTES - bank.memory.len()));
            let twin = spans.iter().zip(&bank.table).find(|(span, _)| **span == [start, stop]).map(|twin| *twin.1);
            let addresses = twin.unwrap_or_else(|| {
                let from = bank.memory.len();
                bank.memory.extend(sample);
                bank.memory.resize(bank.memory.len().next_multiple_of(UNIT), SILENCE);
                if sample.is_empty() { [0, 0] } else { [from, bank.memory.len() - 1].map(|byte| (byte / UNIT) as u16) }
            });
            bank.table.push(addresses);
        }
        Some(bank)
    }

    pub fn addresses(&self, number: u8) -> [u16; 2] {
        self.table[usize::from(number)]
    }

    pub fn data(&self, number: u8) -> &[u8] {
        between(&self.memory, self.addresses(number))
    }

    pub fn decode(&self, number: u8) -> Vec<i16> {
        adpcm::decode(self.data(number))
    }
}

/// A `.P86`: signed 8-bit samples.
pub struct Pcm86Bank(Arc<[u8]>);

impl Pcm86Bank {
    pub fn parse(file: &File) -> Option<Self> {
        begins(file, b"PCM86 DATA", 0x610).then(|| Self(file.bytes.clone()))
    }

    pub fn data(&self, number: u8) -> &[u8] {
        let [start, length] = [0, 3].map(|field| number_at(&self.0, 0x10 + 6 * usize::from(number) + field, 3));
        clamped(&self.0, start as usize, length as usize)
    }

    pub fn length(&self, number: u8) -> u32 {
        self.data(number).len() as u32
    }

    pub fn decode(&self, number: u8) -> Vec<i16> {
        self.data(number).iter().map(|&byte| i16::from(byte as i8) << 8).collect()
    }
}

#[derive(Clone, Copy)]
pub struct PpzSample {
    /// In frames, like the loop points.
    pub length: u32,
    pub loop_points: [u32; 2],
    pub rate: u16,
}

/// A `.PZI` of unsigned 8-bit samples, or a `.PVI`, which PPZ8 decodes to 8 bits.
pub struct PpzBank {
    bytes: Arc<[u8]>,
    is_pvi: bool,
}

impl PpzBank {
    const TABLE: usize = 0x20;
    const ENTRY_BYTES: usize = 18;
    const DATA: usize = 0x920;

    pub fn parse(file: &File) -> Option<Self> {
        let is_pvi = begins(file, b"PVI2", PVI_DATA);
        (is_pvi || begins(file, b"PZI", Self::DATA)).then(|| Self { bytes: file.bytes.clone(), is_pvi })
    }

    fn field(&self, number: u8, offset: usize, size: usize) -> u32 {
        number_at(&self.bytes, Self::TABLE + Self::ENTRY_BYTES * usize::from(number % 128) + offset, size)
    }

    pub fn data(&self, number: u8) -> &[u8] {
        if self.is_pvi {
            return between(&self.bytes[PVI_DATA..], addresses_at(&self.bytes[PVI_TABLE..], number % 128));
        }
        clamped(&self.bytes[Self::DATA..], self.field(number, 0, 4) as usize, self.field(number, 4, 4) as usize)
    }

    pub fn sample(&self, number: u8) -> PpzSample {
        let length = self.data(number).len() as u32;
        if self.is_pvi {
            return PpzSample { length: 2 * length, loop_points: [u32::MAX; 2], rate: ADPCM_RATE };
        }
        let loop_points = [8, 12].map(|offset| self.field(number, offset, 4));
        PpzSample { length, loop_points, rate: self.field(number, 16, 2) as u16 }
    }

    pub fn decode(&self, number: u8) -> Vec<i16> {
        if self.is_pvi {
            return adpcm::decode(self.data(number)).into_iter().map(|frame| frame & !0xff).collect();
        }
        self.data(number).iter().map(|&byte| (i16::from(byte) - 128) << 8).collect()
    }
}

/// The level of a PPS nibble or volume. The steps are 1.5 dB, as in the PMDWin player.
pub fn pps_level(value: u8) -> f32 {
    if value == 0 { 0.0 } else { amplitude(2 * (15 - value.min(15))) }
}

#[derive(Clone, Copy)]
pub struct PpsSample {
    start: usize,
    length: usize,
    pub pitch: i8,
    attenuation: u8,
}

/// A `.PPS`: 4-bit samples, meant for an SSG channel's volume register.
pub struct PpsBank(Arc<[u8]>);

impl PpsBank {
    const SAMPLES: u8 = 14;
    const DATA: usize = 6 * Self::SAMPLES as usize;

    /// There is no magic number, but the first sample's data follows the table.
    pub fn parse(file: &File) -> Option<Self> {
        let bank = Self(file.bytes.clone());
        let first = (0..Self::SAMPLES).filter_map(|number| bank.sample(number)).map(|sample| sample.start).min()?;
        let is_plausible = first == Self::DATA || (first > Self::DATA && has_extension(&file.name, "PPS"));
        (is_plausible && first < file.bytes.len()).then_some(bank)
    }

    pub fn sample(&self, number: u8) -> Option<PpsSample> {
        let field = |offset, size| number_at(&self.0, 6 * usize::from(number) + offset, size);
        let (start, length) = (field(0, 2) as usize, field(2, 2) as usize);
        let sample = PpsSample { start, length, pitch: field(4, 1) as i8, attenuation: field(5, 1) as u8 };
        (number < Self::SAMPLES && start != 0).then_some(sample)
    }

    /// The sample around its mean. Its whole range measures half of full scale.
    pub fn decode(&self, number: u8) -> Vec<i16> {
        let Some(sample) = self.sample(number) else { return Vec::new() };
        let nibbles = adpcm::nibbles(clamped(&self.0, sample.start, sample.length));
        let levels: Vec<f32> = nibbles.map(|nibble| pps_level(nibble.saturating_sub(sample.attenuation))).collect();
        let mean = levels.iter().sum::<f32>() / levels.len() as f32;
        levels.iter().map(|level| ((level - mean) * f32::from(i16::MAX)) as i16).collect()
    }
}

/// An X68000's `.P`: 256 big-endian offsets, of which only the differences count, and then the samples end to end.
pub struct X68000Bank {
    bytes: Arc<[u8]>,
    /// From 0. Sample n ends where n + 1 begins.
    starts: Vec<usize>,
}

impl X68000Bank {
    const DATA: usize = 0x400;

    /// There is no magic number, but the offsets rise from 0 or from the table's end.
    pub fn parse(file: &File) -> Option<Self> {
        let mut offsets = file.bytes.get(..Self::DATA)?.as_chunks().0.iter().map(|&it| u32::from_be_bytes(it) as usize);
        let first = offsets.next().filter(|first| [0, Self::DATA].contains(first))?;
        let later = offsets.take_while(|&offset| offset != 0).map(|offset| offset.checked_sub(first));
        let starts: Vec<usize> = [Some(0)].into_iter().chain(later).collect::<Option<_>>()?;
        let holds_its_first = starts.get(1).is_some_and(|&end| end <= file.bytes.len() - Self::DATA);
        (holds_its_first && starts.is_sorted()).then(|| Self { bytes: file.bytes.clone(), starts })
    }

    /// A sample of one byte is a placeholder.
    pub fn data(&self, number: u8) -> &[u8] {
        match self.starts.get(number.into()..) {
            Some(&[start, end, ..]) if end - start > 1 => clamped(&self.bytes[Self::DATA..], start, end - start),
            _ => &[],
        }
    }

    /// Unverified: the data is taken to be what the computer's MSM6258 plays.
    pub fn decode(&self, number: u8) -> Vec<i16> {
        adpcm::decode_msm6258(self.data(number))
    }
}
