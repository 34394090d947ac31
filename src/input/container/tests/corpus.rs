//! Every container of the corpus against its manifest.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::{members, open};
use crate::input::{File, names};
use crate::{LoadOptions, Render, RenderOptions, Song, Soundtrack, corpus};

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Each container with its expectations in order, since keys repeat.
fn rows() -> Vec<(PathBuf, Vec<(String, String)>)> {
    let Some(folder) = corpus::folder("containers") else { return Vec::new() };
    let row = |line: &str| {
        let columns: Vec<&str> = line.split('\t').collect();
        let pairs = columns[4].split(';').filter_map(|pair| pair.split_once('='));
        (folder.join(columns[0]), pairs.map(|(key, value)| (key.into(), value.into())).collect())
    };
    let rows: Vec<_> = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap().lines().skip(1).map(row).collect();
    assert!(!rows.is_empty());
    rows
}

fn is_rar(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rar")
}

fn first_second(song: &Song) -> Vec<u32> {
    let options = RenderOptions { rate: 16_000, length: Some(1.0), ..RenderOptions::default() };
    let mut samples = Vec::new();
    let Ok(()) = Render::new(song, &options).run::<std::convert::Infallible>(|block| {
        samples.extend(block.mix().into_iter().flatten().map(|sample| sample.to_bits()));
        Ok(())
    });
    samples
}

/// The song as it plays from loose files. Each is rendered once, as most are in many containers.
fn loose_render<'a>(song: &Song, renders: &'a mut HashMap<Vec<String>, Vec<u32>>) -> &'a Vec<u32> {
    let files: Vec<&File> = [&song.sources().song].into_iter().chain(&song.sources().found).collect();
    renders.entry(files.iter().map(|file| sha256(&file.bytes)).collect()).or_insert_with(|| {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|file| std::fs::write(folder.path().join(&file.name), &file.bytes).unwrap());
        first_second(&Song::open(folder.path().join(&files[0].name), &LoadOptions::default()).unwrap())
    })
}

#[test]
fn songs_and_companions_are_the_manifests_and_sound_like_their_loose_copies() {
    let mut renders = HashMap::new();
    for (container, expected) in rows().into_iter().filter(|(path, _)| !is_rar(path)) {
        let soundtrack = Soundtrack::find(&container);
        let comparable = |path: &Path| names::comparable(&path.to_string_lossy().replace('\\', "/"));
        let mut found: BTreeSet<String> = soundtrack.paths().iter().map(|path| comparable(path)).collect();
        let (_, count) = expected.iter().find(|(key, _)| key == "songs").unwrap();
        assert_eq!(found.len().to_string(), *count, "{}: {:?}", container.display(), soundtrack.problems());
        assert!(found.is_empty() || soundtrack.problems().len() <= usize::from(container.ends_with("th01.dat")));

        let files = expected.iter().filter(|(key, _)| key == "song" || key == "with");
        let files: Vec<_> = files.map(|(key, value)| (key, value.rsplit_once('@').unwrap())).collect();
        for group in files.chunk_by(|_, (key, _)| *key == "with") {
            let (path, hash) = (container.join(group[0].1.0), group[0].1.1);
            assert!(found.remove(&comparable(&path)), "{} is not among {found:?}", path.display());
            let song = soundtrack.open(&path, &LoadOptions::default()).unwrap();
            assert_eq!(sha256(&song.sources().song.bytes), hash, "{}", path.display());
            let companions: BTreeSet<String> = song.sources().found.iter().map(|file| sha256(&file.bytes)).collect();
            assert_eq!(companions, group[1..].iter().map(|(_, (_, hash))| hash.to_string()).collect(), "{path:?}");
            assert!(first_second(&song) == *loose_render(&song, &mut renders), "{}", path.display());
        }
    }
}

#[test]
fn members_and_their_names_are_the_manifests() {
    for (path, expected) in rows() {
        let (container, name) = (open(&std::fs::read(&path).unwrap()), path.display());
        let refusal = container.as_ref().err().map(ToString::to_string).unwrap_or_default();
        if is_rar(&path) {
            assert!(refusal.contains("RAR"), "{name}: {refusal}");
            continue;
        }
        let members = container.as_ref().map(members).unwrap_or_default();
        let mut hashes: Vec<String> = members.iter().map(|(_, bytes)| sha256(bytes.as_ref().unwrap())).collect();
        hashes.sort();
        for (key, value) in &expected {
            match key.as_str() {
                "files" => assert_eq!(hashes.len().to_string(), *value, "{name}: {refusal}"),
                "digest" => assert_eq!(sha256(hashes.concat().as_bytes()), *value, "{name}"),
                "name" => assert!(members.iter().any(|(path, _)| path.ends_with(value)), "{name} lacks {value}"),
                "filesystem" => assert!(refusal.contains("no FAT12 or FAT16"), "{name}: {refusal}"),
                "made" if value.contains("needs a password") => assert!(refusal.contains("password"), "{name}"),
                _ => {}
            }
        }
    }
}
