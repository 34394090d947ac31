//! Builds small containers, sound ones that a test can then damage.

#![allow(dead_code)] // The library's tests, the command line's and the benchmark each use some.

use std::io::{Cursor, Write};

use sevenz_rust2::{ArchiveEntry, ArchiveWriter, SourceReader};
use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

/// Paths and contents.
pub type Files<'a> = &'a [(&'a str, &'a [u8])];

pub fn put(bytes: &mut [u8], offset: usize, field: &[u8]) {
    bytes[offset..offset + field.len()].copy_from_slice(field);
}

/// Where `pattern` first occurs.
pub fn find(bytes: &[u8], pattern: &[u8]) -> usize {
    memchr::memmem::find(bytes, pattern).expect("the pattern is there")
}

/// Bytes that do not pack.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let step =
        |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    std::iter::successors(Some(seed), step).skip(1).take(len).map(|state| (state >> 56) as u8).collect()
}

pub fn zip(files: Files) -> Vec<u8> {
    zip_with(CompressionMethod::Deflated, files)
}

pub fn zip_with(method: CompressionMethod, files: Files) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        writer.start_file(*path, SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Where a member's record in a ZIP's directory begins. Its sizes are at 20 and 24, and its header's offset at 42.
pub fn zip_record(archive: &[u8], path: &str) -> usize {
    memchr::memmem::rfind(archive, path.as_bytes()).expect("the member is there") - 46
}

/// All members in one block.
pub fn solid_7z(files: Files) -> Vec<u8> {
    let mut writer = ArchiveWriter::new(Cursor::new(Vec::new())).unwrap();
    writer.set_content_methods(vec![sevenz_rust2::encoder_options::Lzma2Options::from_level(1).into()]);
    let entries = files.iter().map(|(path, _)| ArchiveEntry::new_file(path)).collect();
    writer.push_archive_entries(entries, files.iter().map(|(_, bytes)| SourceReader::new(*bytes)).collect()).unwrap();
    writer.finish().unwrap().into_inner()
}

/// Stored members with headers of level 0. A header has the stored size at 7 and the name at 22.
pub fn lzh(files: Files) -> Vec<u8> {
    let mut archive = Vec::new();
    for (path, bytes) in files {
        let mut crc = delharc::crc::Crc16::default();
        crc.digest(bytes);
        let (start, size) = (archive.len(), (bytes.len() as u32).to_le_bytes());
        let fields = [&b"-lh0-"[..], &size, &size, &[0, 0, 0, 0, 0x20, 0, path.len() as u8], path.as_bytes()].concat();
        archive.extend([&[fields.len() as u8 + 2, 0][..], &fields, &crc.sum16().to_le_bytes(), bytes].concat());
        seal_lzh_header(&mut archive[start..]);
    }
    archive.push(0);
    archive
}

pub fn seal_lzh_header(header: &mut [u8]) {
    header[1] = header[2..2 + usize::from(header[0])].iter().fold(0, |sum, &byte| byte.wrapping_add(sum));
}

/// The layout of Touhou 2, with its key. Each member has its stored bytes, and its unpacked size if they are packed.
pub fn touhou(files: &[(&str, &[u8], Option<u32>)]) -> Vec<u8> {
    let mut archive = vec![0; 32 * (files.len() + 1)];
    for (index, (name, bytes, unpacked)) in files.iter().enumerate() {
        let numbers = [bytes.len() as u32, unpacked.unwrap_or(bytes.len() as u32), archive.len() as u32];
        put(&mut archive, 32 * index, if unpacked.is_some() { b"\x95\x95\x03" } else { b"\x88\xf3\x03" });
        put(&mut archive, 32 * index + 3, &name.bytes().map(|byte| !byte).collect::<Vec<_>>());
        put(&mut archive, 32 * index + 16, numbers.map(u32::to_le_bytes).as_flattened());
        archive.extend(bytes.iter().map(|byte| byte ^ 0x12));
    }
    archive
}

/// A FAT16 volume with one FAT. Files lie end to end in the order in which they are added.
pub struct Fat16 {
    pub bytes: Vec<u8>,
    cluster_bytes: usize,
    next_cluster: usize,
}

impl Fat16 {
    const FAT: usize = 512;
    pub const ROOT: usize = Self::FAT + 128 * 512;
    const DATA: usize = Self::ROOT + 4096 * 32;

    /// With at least 4,085 clusters, and at most 32,000.
    pub fn new(cluster_sectors: u8, clusters: usize) -> Self {
        let cluster_bytes = 512 * usize::from(cluster_sectors);
        let mut bytes = vec![0; Self::DATA + clusters * cluster_bytes];
        let sectors = (bytes.len() / 512) as u32;
        put(&mut bytes, 0, b"\xeb\x3c\x90");
        put(&mut bytes, 0x0b, &[0, 2, cluster_sectors, 1, 0, 1, 0, 16, 0, 0, 0xf8, 128, 0]);
        put(&mut bytes, 0x20, &sectors.to_le_bytes());
        Self { bytes, cluster_bytes, next_cluster: 2 }
    }

    pub fn with(files: Files) -> Self {
        let mut volume = Self::new(1, 4200);
        files.iter().for_each(|(name, bytes)| _ = volume.add(Self::ROOT, name.as_bytes(), 0x20, bytes));
        volume
    }

    /// Adds a file, or with attribute 0x10 a folder, to the folder whose entries begin at `folder`. Returns its first
    /// cluster.
    pub fn add(&mut self, folder: usize, name: &[u8], attributes: u8, content: &[u8]) -> usize {
        let first = self.next_cluster;
        self.next_cluster += content.len().div_ceil(self.cluster_bytes).max(1);
        (first..self.next_cluster).for_each(|cluster| self.link(cluster, cluster + 1));
        self.link(self.next_cluster - 1, 0xffff);
        let start = self.offset(first);
        put(&mut self.bytes, start, content);

        let entry = (folder..).step_by(32).find(|&entry| self.bytes[entry] == 0).unwrap();
        put(&mut self.bytes, entry, &[b' '; 11]);
        name.split(|&byte| byte == b'.').zip([0, 8]).for_each(|(part, at)| put(&mut self.bytes, entry + at, part));
        self.bytes[entry + 11] = attributes;
        put(&mut self.bytes, entry + 26, &(first as u16).to_le_bytes());
        put(&mut self.bytes, entry + 28, &(content.len() as u32).to_le_bytes());
        first
    }

    pub fn link(&mut self, cluster: usize, next: usize) {
        put(&mut self.bytes, Self::FAT + 2 * cluster, &(next as u16).to_le_bytes());
    }

    pub fn offset(&self, cluster: usize) -> usize {
        Self::DATA + (cluster - 2) * self.cluster_bytes
    }
}

/// A PC-98's hard disk of 8 heads and 17 sectors, without a header. The volume begins at cylinder 1.
pub fn pc98_disk(volume: &[u8]) -> Vec<u8> {
    const CYLINDER: usize = 8 * 17 * 512;
    let mut disk = vec![0; CYLINDER + volume.len().next_multiple_of(CYLINDER)];
    put(&mut disk, 4, b"IPL1");
    put(&mut disk, 512, &[0xa1, 0x81, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0]);
    put(&mut disk, CYLINDER, volume);
    disk
}

pub fn hdi(volume: &[u8]) -> Vec<u8> {
    let disk = pc98_disk(volume);
    let header =
        [0, 0, 32, disk.len(), 512, 17, 8, disk.len() / (8 * 17 * 512)].map(|field| (field as u32).to_le_bytes());
    [header.as_flattened(), &disk].concat()
}
