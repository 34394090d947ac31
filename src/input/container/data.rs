//! The bytes of a container or a member, read where they are needed and not before.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use super::allowance::Lease;

/// Clones share the bytes.
#[derive(Clone)]
pub struct Data(Arc<Inner>);

struct Inner {
    len: u64,
    source: Source,
    _lease: Option<Lease>,
}

enum Source {
    /// Opened for each read, so that a thousand listed archives hold no handles and lock no files.
    Disk(PathBuf),
    /// Each piece with the offset at which it ends.
    Pieces(Vec<(u64, Piece)>),
}

pub enum Piece {
    Bytes(Box<[u8]>),
    /// One byte over and over, like most of a disk image.
    Fill(u8),
    /// Other data, from this offset on.
    Of(Data, u64),
    /// Sectors that an image lacks. Reading them fails.
    Missing,
}

/// Data in the making.
#[derive(Default)]
pub struct Pieces(Vec<(u64, Piece)>);

impl Pieces {
    pub fn len(&self) -> u64 {
        self.0.last().map_or(0, |piece| piece.0)
    }

    pub fn push(&mut self, len: u64, piece: Piece) {
        self.0.push((self.len() + len, piece));
    }

    /// `lease` is given back with the last clone of the data.
    pub fn finish(self, lease: Option<Lease>) -> Data {
        Data(Arc::new(Inner { len: self.len(), source: Source::Pieces(self.0), _lease: lease }))
    }
}

impl From<Vec<u8>> for Data {
    fn from(bytes: Vec<u8>) -> Self {
        Pieces(vec![(bytes.len() as u64, Piece::Bytes(bytes.into()))]).finish(None)
    }
}

impl Data {
    pub fn on_disk(path: PathBuf, len: u64) -> Self {
        Self(Arc::new(Inner { len, source: Source::Disk(path), _lease: None }))
    }

    pub fn len(&self) -> u64 {
        self.0.len
    }

    /// At most `len` bytes from `offset` on, without copying them.
    pub fn slice(&self, offset: u64, len: u64) -> Self {
        Pieces(vec![(self.available(offset, len), Piece::Of(self.clone(), offset))]).finish(None)
    }

    /// At most `len` bytes from `offset` on.
    pub fn bytes(&self, offset: u64, len: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.available(offset, len) as usize];
        self.fill(offset, &mut bytes).map(|()| bytes)
    }

    pub fn reader(&self, position: u64) -> Reader {
        Reader { data: self.clone(), position, buffer: Vec::new(), buffer_start: 0 }
    }

    fn available(&self, offset: u64, len: u64) -> u64 {
        self.len().saturating_sub(offset).min(len)
    }

    fn fill(&self, mut offset: u64, mut out: &mut [u8]) -> io::Result<()> {
        if self.available(offset, out.len() as u64) < out.len() as u64 {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "a part of it lies past the container's end"));
        }
        let pieces = match &self.0.source {
            _ if out.is_empty() => return Ok(()),
            Source::Disk(path) => {
                let mut file = std::fs::File::open(path)?;
                return file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(out));
            }
            Source::Pieces(pieces) => pieces,
        };
        let mut index = pieces.partition_point(|piece| piece.0 <= offset);
        while !out.is_empty() {
            let within = offset - index.checked_sub(1).map_or(0, |before| pieces[before].0);
            let (end, piece) = &pieces[index];
            let part;
            (part, out) = out.split_at_mut((end - offset).min(out.len() as u64) as usize);
            match piece {
                Piece::Bytes(bytes) => part.copy_from_slice(&bytes[within as usize..][..part.len()]),
                Piece::Fill(byte) => part.fill(*byte),
                Piece::Of(data, start) => data.fill(start + within, part)?,
                Piece::Missing => return Err(io::Error::other("the disk image lacks some of its sectors")),
            }
            (offset, index) = (*end, index + 1);
        }
        Ok(())
    }
}

/// Unlike `BufReader` it keeps its buffer across a seek, which archive readers do for every header.
pub struct Reader {
    data: Data,
    position: u64,
    buffer: Vec<u8>,
    buffer_start: u64,
}

impl Reader {
    const BUFFER_BYTES: u64 = 16 << 10;

    pub fn position(&self) -> u64 {
        self.position
    }
}

impl Read for Reader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if !(self.buffer_start..self.buffer_start.saturating_add(self.buffer.len() as u64)).contains(&self.position) {
            // Damage further on must not fail a read that stops short of it.
            let ahead = self.data.bytes(self.position, Self::BUFFER_BYTES);
            self.buffer = ahead.or_else(|_| self.data.bytes(self.position, out.len().min(128) as u64))?;
            self.buffer_start = self.position;
        }
        let count = (&self.buffer[(self.position - self.buffer_start) as usize..]).read(out)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.data.len().checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or_else(|| io::Error::other("an offset lies outside the file"))?;
        Ok(self.position)
    }
}
