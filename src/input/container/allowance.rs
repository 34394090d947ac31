//! Bounds the work and the memory that one container, with all those within it, may cause.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::data::{Data, Piece, Pieces};
use crate::input::Fault;

/// Any container may unpack to this much: two of the largest PC-98 hard disks, however empty.
const BASE_WORK: u64 = 512 << 20;
const WORK_PER_PACKED_BYTE: u64 = 64;
const MAX_HELD_BYTES: u64 = 400 << 20;

/// Unpacked data is held in pages, and a page of one repeated byte takes no room.
const PAGE_BYTES: u64 = 32 << 10;

/// Counts over several containers.
#[derive(Clone, Default)]
pub struct Tally(Arc<Counts>);

#[derive(Default)]
struct Counts {
    held: AtomicU64,
    unpacked: AtomicU64,
}

impl Tally {
    /// The memory in use now.
    pub fn held_bytes(&self) -> u64 {
        self.0.held.load(Relaxed)
    }

    /// All that has come out of decompressors.
    #[cfg(any(test, feature = "internals"))]
    pub fn unpacked_bytes(&self) -> u64 {
        self.0.unpacked.load(Relaxed)
    }
}

#[derive(Clone)]
pub struct Allowance {
    account: Arc<Account>,
    /// The work that this container must leave to those around it.
    reserve: u64,
}

/// Shared by a file on disk and all the containers in it.
struct Account {
    work_left: AtomicU64,
    held: AtomicU64,
    tally: Tally,
}

/// Memory that counts as held until this is dropped.
pub struct Lease {
    account: Arc<Account>,
    bytes: u64,
}

impl Allowance {
    pub(super) fn new(packed_bytes: u64, tally: &Tally) -> Self {
        let work_left = (BASE_WORK + WORK_PER_PACKED_BYTE * packed_bytes).into();
        Self { account: Arc::new(Account { work_left, held: 0.into(), tally: tally.clone() }), reserve: 0 }
    }

    /// For a container inside this one. It cannot use up everything, so that the songs beside a bomb still play.
    pub(super) fn inner(&self) -> Self {
        let own = self.account.work_left.load(Relaxed).saturating_sub(self.reserve);
        Self { account: Arc::clone(&self.account), reserve: self.reserve + own / 8 }
    }

    /// Takes nothing if it refuses.
    pub fn spend(&self, work: u64) -> Result<(), Fault> {
        let take = |left: u64| (work <= left.saturating_sub(self.reserve)).then(|| left - work);
        self.account.work_left.fetch_update(Relaxed, Relaxed, take).map(drop).map_err(|_| Fault::PackingBomb)
    }

    pub(super) fn held_bytes(&self) -> u64 {
        self.account.held.load(Relaxed)
    }

    pub(super) fn lease(&self, bytes: usize) -> Result<Lease, Fault> {
        let mut lease = Lease { account: Arc::clone(&self.account), bytes: 0 };
        lease.grow(bytes as u64).map(|()| lease)
    }

    /// Takes a member of the stated `size` from its decompressor, or only its first `limit` bytes.
    pub(super) fn unpack(
        &self,
        decompressor: &mut dyn Read,
        (size, limit): (u64, u64),
        damaged: impl Fn(io::Error) -> Fault,
    ) -> Result<Data, Fault> {
        let lie = |found: String| Err(damaged(io::Error::other(found)));
        let (mut pieces, mut lease) = (Pieces::default(), self.lease(0)?);
        let mut page = Vec::with_capacity(size.min(PAGE_BYTES) as usize);
        while pieces.len() < size.min(limit) {
            let wanted = (size.min(limit) - pieces.len()).min(PAGE_BYTES);
            page.clear();
            let len = decompressor.take(wanted).read_to_end(&mut page).map_err(&damaged)? as u64;
            self.account.tally.0.unpacked.fetch_add(len, Relaxed);
            if len < wanted {
                return lie(format!("it ends after {} of the {size} bytes that it claims", pieces.len() + len));
            } else if page[1..] == page[..page.len() - 1] {
                pieces.push(len, Piece::Fill(page[0]));
            } else {
                lease.grow(len)?;
                pieces.push(len, Piece::Bytes(page[..].into()));
            }
        }
        // Decompressors compare their checksum when asked for more.
        if size <= limit && decompressor.read(&mut [0]).map_err(&damaged)? > 0 {
            return lie(format!("it holds more than the {size} bytes that it claims"));
        }
        Ok(pieces.finish(Some(lease)))
    }
}

impl Lease {
    fn grow(&mut self, bytes: u64) -> Result<(), Fault> {
        self.bytes += bytes;
        self.account.tally.0.held.fetch_add(bytes, Relaxed);
        if self.account.held.fetch_add(bytes, Relaxed) + bytes > MAX_HELD_BYTES {
            return Err(Fault::OverLimit("it would take more than 400 MB of memory; unpack it first".into()));
        }
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.account.held.fetch_sub(self.bytes, Relaxed);
        self.account.tally.0.held.fetch_sub(self.bytes, Relaxed);
    }
}
