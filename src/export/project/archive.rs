//! A ZIP archive whose members are stored, and can all be written at once, each in a slot of its own.
//!
//! The `zip` crate writes one member after another, so the stems would have to be written and then copied, which takes
//! as long again.

use std::cell::{Cell, RefCell};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use crc32fast::Hasher;

use crate::export::audio::Sink;
use crate::export::destination::{Finished, Pending};
use crate::export::{Destination, ExportError};

const LOCAL_HEADER_BYTES: usize = 30;
/// The versions of the format that a reader needs: 4.5 brought offsets of 64 bits.
const PLAIN: u16 = 10;
const ZIP64: u16 = 45;
const NAMES_ARE_UTF8: u16 = 1 << 11;
/// 1 January 1980, the earliest date, so that the same export gives the same bytes.
const DATE: u16 = 1 << 5 | 1;

pub struct Archive {
    destination: Destination,
    file: RefCell<Pending>,
    /// Where the next member goes.
    end: Cell<u64>,
    directory: RefCell<Vec<Vec<u8>>>,
}

/// A member that is being written.
pub struct Slot<'a> {
    archive: &'a Archive,
    name: String,
    offset: u64,
    /// The member's first bytes, which can change until it is closed.
    header: Vec<u8>,
    /// The checksum and length of the rest.
    body: Hasher,
}

impl Archive {
    pub fn begin(destination: &Destination) -> Result<Self, ExportError> {
        let file = destination.begin()?.into();
        Ok(Self { destination: destination.clone(), file, end: Cell::new(0), directory: RefCell::default() })
    }

    /// Makes room for a member of exactly this length.
    pub fn reserve(&self, name: String, bytes: u64) -> Slot<'_> {
        let offset = self.end.get();
        self.end.set(offset + (LOCAL_HEADER_BYTES + name.len()) as u64 + bytes);
        Slot { archive: self, name, offset, header: Vec::new(), body: Hasher::new() }
    }

    /// Adds a member of any length.
    pub fn add(
        &self,
        name: String,
        write: impl FnOnce(&mut BufWriter<Slot>) -> io::Result<()>,
    ) -> Result<(), ExportError> {
        let mut out = BufWriter::with_capacity(1 << 16, self.reserve(name, 0));
        let slot = write(&mut out).and_then(|()| Ok(out.into_inner()?)).map_err(|error| self.failed(error))?;
        self.end.set(slot.end());
        slot.close()
    }

    /// Every slot must have been closed.
    pub fn finish(self) -> Result<Finished, ExportError> {
        let (start, records) = (self.end.get(), self.directory.take());
        let (count, mut bytes) = (records.len() as u64, records.concat());
        let size = bytes.len() as u64;
        if start >= u32::MAX.into() {
            // Its own remaining length, two versions, two disk numbers, and then what the plain record cannot hold.
            let record = [&b"PK\x06\x06"[..], &44u64.to_le_bytes(), &words(&[ZIP64, ZIP64, 0, 0, 0, 0])];
            bytes.extend(record.concat());
            bytes.extend([count, count, size, start].map(u64::to_le_bytes).concat());
            bytes.extend([&b"PK\x06\x07"[..], &[0; 4], &(start + size).to_le_bytes(), &1u32.to_le_bytes()].concat());
        }
        let counts = words(&[0, 0, count as u16, count as u16]);
        bytes.extend([&b"PK\x05\x06"[..], &counts, &narrow(size), &narrow(start), &[0; 2]].concat());
        self.write_at(start, &bytes).map_err(|error| self.failed(error))?;
        self.file.into_inner().finish()
    }

    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let mut pending = self.file.borrow_mut();
        let file = pending.file();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes))
    }

    fn failed(&self, error: io::Error) -> ExportError {
        self.destination.failed(error)
    }
}

impl Slot<'_> {
    pub fn close(self) -> Result<(), ExportError> {
        let mut whole = Hasher::new();
        whole.update(&self.header);
        whole.combine(&self.body);
        let size = whole.total_len();
        if size >= u32::MAX.into() {
            return Err(ExportError::Refused(format!("{} would pass 4 GB; make the project shorter", self.name)));
        }
        let is_far = self.offset >= u32::MAX.into();
        let version = if is_far { ZIP64 } else { PLAIN };
        // The zeros: stored, at midnight.
        let common = [
            &words(&[version, NAMES_ARE_UTF8, 0, 0, DATE])[..],
            &whole.finalize().to_le_bytes(),
            &narrow(size),
            &narrow(size),
            &words(&[self.name.len() as u16]),
        ]
        .concat();
        let name = self.name.as_bytes();
        let extra = if is_far { [&words(&[1, 8])[..], &self.offset.to_le_bytes()].concat() } else { Vec::new() };
        // The zeros: no comment, the first disk, and no attributes of either kind.
        let lengths = words(&[extra.len() as u16, 0, 0, 0, 0, 0]);
        let record = [&b"PK\x01\x02"[..], &words(&[ZIP64]), &common, &lengths, &narrow(self.offset), name, &extra];
        self.archive.directory.borrow_mut().push(record.concat());
        let local = [&b"PK\x03\x04"[..], &common, &[0; 2], name, &self.header].concat();
        self.archive.write_at(self.offset, &local).map_err(|error| self.archive.failed(error))
    }

    fn end(&self) -> u64 {
        self.offset + (LOCAL_HEADER_BYTES + self.name.len() + self.header.len()) as u64 + self.body.total_len()
    }
}

impl Write for Slot<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.archive.write_at(self.end(), bytes)?;
        self.body.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink for Slot<'_> {
    fn set_header(&mut self, bytes: &[u8]) -> Result<(), ExportError> {
        bytes.clone_into(&mut self.header);
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), ExportError> {
        self.write_all(bytes).map_err(|error| self.archive.failed(error))
    }

    fn append_zeros(&mut self, count: u64) -> Result<(), ExportError> {
        // Zeros only shift the CRC's register, which is the checksum inverted; and combining with 0 is that shift.
        let mut register = Hasher::new_with_initial_len(!self.body.clone().finalize(), self.body.total_len());
        register.combine(&Hasher::new_with_initial_len(0, count));
        self.body = Hasher::new_with_initial_len(!register.clone().finalize(), register.total_len());
        Ok(())
    }
}

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The largest value sends a reader to the 64-bit field.
fn narrow(value: u64) -> [u8; 4] {
    u32::try_from(value).unwrap_or(u32::MAX).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;
    use crate::export::destination::commit;

    /// Members of these lengths, which are zeros between their first and last 3 bytes, and then one of text.
    fn written(lengths: &[u64]) -> (zip::ZipArchive<std::fs::File>, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let destination = Destination::new(folder.path().join("archive"));
        let archive = Archive::begin(&destination).unwrap();
        let mut slots: Vec<Slot> = lengths.iter().map(|&bytes| archive.reserve(format!("曲/{bytes}"), bytes)).collect();
        for (slot, bytes) in slots.iter_mut().zip(lengths) {
            slot.set_header(b"old").and_then(|()| slot.append_zeros(bytes - 6)).unwrap();
        }
        for mut slot in slots.into_iter().rev() {
            slot.append(b"end").and_then(|()| slot.set_header(b"new")).and_then(|()| slot.close()).unwrap();
        }
        archive.add("text".into(), |out| out.write_all(b"words")).unwrap();
        commit(vec![archive.finish().unwrap()]).unwrap();
        (zip::ZipArchive::new(std::fs::File::open(destination.path()).unwrap()).unwrap(), folder)
    }

    /// Reading to the end checks the checksum.
    fn member(zip: &mut zip::ZipArchive<std::fs::File>, name: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        zip.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn members_that_are_written_side_by_side_are_read_back() {
        let (mut zip, _folder) = written(&[6, 100_003]);
        assert_eq!(member(&mut zip, "曲/6"), b"newend");
        assert!(member(&mut zip, "曲/100003") == [&b"new"[..], &[0; 99_997], b"end"].concat());
        assert_eq!(member(&mut zip, "text"), b"words");
    }

    /// Elsewhere the zeros might really be written.
    #[cfg(target_os = "linux")]
    #[test]
    fn members_beyond_4_gb_are_found() {
        let (mut zip, _folder) = written(&[3 << 30, 2 << 30, 7]);
        assert_eq!([member(&mut zip, "曲/7"), member(&mut zip, "text")], [&b"new\0end"[..], b"words"]);
    }
}
