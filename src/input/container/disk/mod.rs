//! Disk images: the image's wrapper gives disks, a disk gives volumes, and a FAT volume gives files.

mod boot_sector;
mod d88;
mod directory;
mod fat;
mod image;
mod msa;
mod nfd;
mod partitions;
mod sectors;

pub use image::Image;

use self::boot_sector::Volume;
use self::fat::File;
use super::{Allowance, Contents, Data, Member, Store, damaged};
use crate::input::Fault;

const FORMAT: &str = "disk image";

/// Floppies of the Atari ST (80 to 82 tracks of 9 or 10 sectors, on one side or two), the PC and the PC-98.
const FLOPPY_SIZES: [u64; 11] =
    [368_640, 409_600, 655_360, 737_280, 746_496, 755_712, 819_200, 839_680, 1_228_800, 1_261_568, 1_474_560];

/// Plain sectors, in order.
struct Disk {
    data: Data,
    /// Known only where the image's header gives it.
    geometry: Option<Geometry>,
}

#[derive(Clone, Copy)]
struct Geometry {
    heads: u64,
    track_sectors: u64,
    sector_bytes: u64,
}

/// Whether a file without a header begins like a floppy or a hard disk.
pub fn has_file_system(start: &[u8], size: u64) -> bool {
    Volume::recognise(start, size).is_some() || partitions::has_table(start)
}

pub fn has_floppy_size(size: u64) -> bool {
    FLOPPY_SIZES.contains(&size)
}

pub fn open(image: Image, data: &Data, allowance: &Allowance) -> Result<Contents, Fault> {
    let disks = image.disks(data, allowance)?;
    let mut found = directory::Found::default();
    let mut has_volume = false;
    let folder = |name, index: usize, count| if count > 1 { format!("{name}{}/", index + 1) } else { String::new() };
    for (index, disk) in disks.iter().enumerate() {
        let volumes = partitions::volumes(disk);
        for (part, (volume, data)) in volumes.iter().enumerate() {
            let root = folder("disk", index, disks.len()) + &folder("part", part, volumes.len());
            // Only a raw image leaves the machine open.
            let volume =
                Volume { is_atari: image == Image::Msa || (image == Image::Raw && volume.is_atari), ..*volume };
            has_volume |= directory::list(volume, data, root, allowance, &mut found)?;
        }
    }
    if !has_volume {
        let what = "is a disk image with no FAT12 or FAT16 file system, so it has no files that Chipdeck can read";
        return Err(Fault::Unopened(what.into()));
    }
    let member = |(path, file): (String, File)| (Member { path, size: file.size }, file);
    let (members, files): (_, Vec<File>) = found.files.into_iter().map(member).unzip();
    Ok(Contents { members, store: Box::new(files), remarks: found.flaw.into_iter().collect() })
}

impl Store for Vec<File> {
    fn read(&self, index: usize, limit: u64) -> Result<Data, Fault> {
        let file = &self[index];
        file.data(limit).map_err(|found| damaged(FORMAT, file.entry_offset, found))
    }

    /// A size that cannot be true is refused as damage, at no cost.
    fn effort(&self, index: usize) -> u64 {
        (self[index].size <= self[index].fat.capacity()).into()
    }
}
