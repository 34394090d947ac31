//! The file allocation table: for each cluster, the one that follows it in its file.

use std::collections::HashSet;
use std::sync::Arc;

use super::boot_sector::Volume;
use crate::input::container::Data;
use crate::input::container::data::{Piece, Pieces};
use crate::input::fields::u16_at;

const FIRST_CLUSTER: u64 = 2;
/// From these on, values mark a bad cluster or a chain's end.
const FAT12_MARKS: u64 = 0xff7;
const FAT16_MARKS: u64 = 0xfff7;

pub struct Fat {
    pub volume: Volume,
    pub data: Data,
    /// The first copy. Where the two differ, it is the one that DOS and TOS go by.
    table: Vec<u8>,
}

pub struct File {
    pub fat: Arc<Fat>,
    pub first_cluster: u64,
    pub size: u64,
    /// Where its directory entry lies in the volume.
    pub entry_offset: u64,
}

impl Fat {
    pub fn read(volume: Volume, data: &Data) -> Option<Self> {
        let table = data.bytes(volume.fat_offset, volume.fat_bytes.min(2 * FAT16_MARKS)).ok()?;
        Some(Self { volume, data: data.clone(), table })
    }

    /// Disks that were formatted with extra tracks have more than their boot sector says.
    pub fn capacity(&self) -> u64 {
        self.volume.total_bytes.max(self.data.len())
    }

    /// Where a cluster lies, if the number is a cluster's.
    pub fn offset(&self, cluster: u64) -> Option<u64> {
        let marks = if self.volume.is_fat12() { FAT12_MARKS } else { FAT16_MARKS };
        let offset = || self.volume.data_offset + (cluster - FIRST_CLUSTER) * self.volume.cluster_bytes;
        (FIRST_CLUSTER..marks).contains(&cluster).then(offset).filter(|&offset| offset < self.capacity())
    }

    /// The offsets of a chain's clusters. On a damaged disk it may never end.
    pub fn chain(&self, first: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(first), |&cluster| Some(self.next(cluster)))
            .map_while(|cluster| self.offset(cluster))
    }

    fn next(&self, cluster: u64) -> u64 {
        if self.volume.is_fat12() {
            u16_at(&self.table, (cluster * 3 / 2) as usize) >> (cluster % 2 * 4) & 0xfff
        } else {
            u16_at(&self.table, 2 * cluster as usize)
        }
    }
}

impl File {
    /// The file, or at least its first `limit` bytes. Only the chain is followed: the bytes stay where they are.
    pub fn data(&self, limit: u64) -> Result<Data, String> {
        let (size, cluster_bytes) = (self.size, self.fat.volume.cluster_bytes);
        if size > self.fat.capacity() {
            return Err(format!("it claims {size} bytes, more than the disk holds"));
        }
        let (mut chain, mut seen) = (self.fat.chain(self.first_cluster), HashSet::new());
        // The offset and the length of each run of neighbouring clusters.
        let mut runs: Vec<(u64, u64)> = Vec::new();
        for done in (0..size.min(limit)).step_by(cluster_bytes as usize) {
            let offset = chain.next().ok_or_else(|| format!("its clusters end after {done} of its {size} bytes"))?;
            let len = cluster_bytes.min(size - done);
            if !seen.insert(offset) {
                return Err("its chain of clusters runs in a loop".into());
            } else if offset + len > self.fat.data.len() {
                return Err("a part of it lies past the image's end".into());
            }
            match runs.last_mut() {
                Some(run) if run.0 + run.1 == offset => run.1 += len,
                _ => runs.push((offset, len)),
            }
        }
        let mut pieces = Pieces::default();
        runs.into_iter().for_each(|(offset, len)| pieces.push(len, Piece::Of(self.fat.data.clone(), offset)));
        Ok(pieces.finish(None))
    }
}
