//! Archives and disk images, each as a flat list of members. Nothing here knows what a song is.

mod allowance;
mod data;
mod disk;
mod layout;
mod lzh;
mod seven_zip;
#[cfg(test)]
mod tests;
mod touhou;
mod zip;

use std::sync::atomic::{AtomicU64, Ordering};

pub use allowance::{Allowance, Tally};
pub use data::Data;
pub use layout::{Layout, START_BYTES};

use self::allowance::Lease;
use super::{Fault, contain_panic};

const MAX_BYTES: u64 = 2 << 30;
const MAX_DEPTH: usize = 6;
pub const MAX_MEMBERS: usize = 100_000;

/// What listing a member and looking into it count as, so that containers of containers of tiny files end too.
const WORK_PER_MEMBER: u64 = 4096;
/// Roughly what a member takes in the lists that are made of it, beside its name.
const MEMORY_PER_MEMBER: usize = 400;

/// A file in a container.
pub struct Member {
    /// As stored, with `/` or `\` between folders. It may lead anywhere.
    pub path: String,
    /// What the container claims.
    pub size: u64,
}

/// Gets at the members of one kind of container.
trait Store: Send + Sync {
    /// A member, or at least its first `limit` bytes.
    fn read(&self, index: usize, limit: u64) -> Result<Data, Fault>;

    /// What a byte of this member costs to read, where a byte of Deflate costs 1.
    fn effort(&self, _index: usize) -> u64 {
        1
    }
}

/// What a reader makes of a container.
struct Contents {
    members: Vec<Member>,
    store: Box<dyn Store>,
    remarks: Vec<Fault>,
}

pub struct Container {
    contents: Contents,
    /// 1 for a container that lies in no other.
    depth: usize,
    allowance: Allowance,
    /// How much of each member has been paid for. Reading it again is free, as a bank is read for many songs.
    paid: Vec<AtomicU64>,
    _lists: Lease,
}

impl Container {
    /// Opens a container that lies in no other. `tally` counts the memory that it and those within it hold.
    pub fn outermost(layout: Layout, data: Data, tally: &Tally) -> Result<Self, Fault> {
        check_size(data.len())?;
        let allowance = Allowance::new(data.len(), tally);
        Self::open(layout, data, 1, allowance)
    }

    /// Opens a member as a container.
    pub fn inner(&self, layout: Layout, index: usize) -> Result<Self, Fault> {
        if self.depth == MAX_DEPTH {
            return Err(Fault::OverLimit(format!("containers are nested more than {MAX_DEPTH} deep")));
        }
        check_size(self.members()[index].size)?;
        Self::open(layout, self.read(index, MAX_BYTES)?, self.depth + 1, self.allowance.inner())
    }

    fn open(layout: Layout, data: Data, depth: usize, allowance: Allowance) -> Result<Self, Fault> {
        let contents = guarded(|| layout.open(data, &allowance))?;
        let members = &contents.members;
        check_count(members.len())?;
        allowance.spend(WORK_PER_MEMBER * members.len() as u64)?;
        let lists = allowance.lease(members.iter().map(|member| MEMORY_PER_MEMBER + 3 * member.path.len()).sum())?;
        let paid = members.iter().map(|_| AtomicU64::new(0)).collect();
        Ok(Self { contents, depth, allowance, paid, _lists: lists })
    }

    pub fn members(&self) -> &[Member] {
        &self.contents.members
    }

    /// What the user should know that concerns no one member, such as a part that could not be listed.
    pub fn remarks(&self) -> &[Fault] {
        &self.contents.remarks
    }

    pub fn allowance(&self) -> &Allowance {
        &self.allowance
    }

    /// A member, or at least its first `limit` bytes.
    pub fn read(&self, index: usize, limit: u64) -> Result<Data, Fault> {
        let store = &self.contents.store;
        let pay = |bytes: u64| {
            // A member's start is searched for songs and containers, which is slower than unpacking it.
            let price = bytes.saturating_mul(store.effort(index)) + 3 * bytes.min(START_BYTES as u64);
            self.allowance.spend(price.saturating_sub(self.paid[index].load(Ordering::Relaxed)))?;
            self.paid[index].fetch_max(price, Ordering::Relaxed);
            Ok(())
        };
        pay(self.members()[index].size.min(limit))?;
        let data = guarded(|| store.read(index, limit))?;
        // Touhou's archives need not state a size.
        pay(data.len().min(limit)).map(|()| data)
    }
}

fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    contain_panic(work).unwrap_or_else(|panic| Err(Fault::Internal(panic)))
}

fn check_size(bytes: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES {
        return Err(Fault::OverLimit(format!("it holds {bytes} bytes, and the limit for a container is 2 GB")));
    }
    Ok(())
}

pub fn check_count(members: usize) -> Result<(), Fault> {
    if members > MAX_MEMBERS {
        return Err(Fault::OverLimit("it holds more than 100,000 files and folders".into()));
    }
    Ok(())
}

fn damaged(format: &'static str, offset: u64, found: impl ToString) -> Fault {
    Fault::Damaged { format, offset: offset as usize, found: found.to_string() }
}

fn unknown_method(method: impl std::fmt::Display) -> Fault {
    Fault::Unopened(format!("is packed by a method that Chipdeck does not read ({method}); unpack it first"))
}

fn needs_password() -> Fault {
    Fault::Unopened("needs a password, which Chipdeck does not take; unpack it first".into())
}
