//! Gives every song of a batch an output name of its own, before anything is written.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::Failure;
use crate::export::names::{UniqueNames, safe_name};
use crate::song::Candidate;

/// An output path with one of these extensions is a file, and any other a folder.
const FILE_EXTENSIONS: [&str; 6] = ["wav", "flac", "mid", "vstpreset", "dawproject", "rpp"];

/// Whoever names one of these expects a file of that kind, and not a folder.
const UNWRITTEN_EXTENSIONS: &str =
    "aac ac3 aif aifc aiff alac ape au caf m4a midi mka mp2 mp3 mp4 oga ogg opus pcm raw rf64 sf2 w64 wave webm wma wv";

/// What a command makes of one song.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    /// A file with this extension.
    File(&'static str),
    Folder,
    /// Like a folder, but one song named alone gets the output folder itself.
    Files,
}

/// The extension that makes `output` a single file, if it has one.
pub fn file_extension(output: &Path) -> Option<&'static str> {
    extension_among(output, FILE_EXTENSIONS)
}

/// A path that ends in a separator has none.
fn extension_among(output: &Path, extensions: impl IntoIterator<Item = &'static str>) -> Option<&'static str> {
    let name = output.to_string_lossy().to_lowercase();
    extensions.into_iter().find(|extension| name.ends_with(&format!(".{extension}")))
}

impl Product {
    pub fn check(self, output: &Path) -> Result<(), Failure> {
        let wanted = match self {
            Self::File("wav" | "flac") => "a .wav or .flac file, or a folder".into(),
            Self::File("dawproject" | "rpp") => "a .dawproject or .rpp file, or a folder".into(),
            Self::File(made) => format!("a .{made} file or a folder"),
            Self::Folder | Self::Files => "a folder, since each song makes several files".into(),
        };
        let unwritten = extension_among(output, UNWRITTEN_EXTENSIONS.split(' ')).filter(|_| !output.is_dir());
        let problem = match (file_extension(output), unwritten, self) {
            _ if output.as_os_str() == "-" => format!("Chipdeck does not write to standard output; name {wanted}"),
            (_, Some(given), _) => {
                format!("Chipdeck writes no .{given}, and audio only as .wav or .flac; name {wanted}")
            }
            (Some(given), _, Self::File("dawproject")) if given != "dawproject" => {
                format!("the output must be {wanted}")
            }
            (Some(given), _, Self::File(made)) if given != made => {
                format!("the output must be a .{made} file or a folder")
            }
            (Some(_), _, Self::Folder | Self::Files) => format!("the output must be {wanted}"),
            _ => return Ok(()),
        };
        Err(Failure::Usage(format!("-o {}: {problem}", output.display())))
    }
}

/// Lays out an output folder like the input folders.
pub struct Layout {
    root: PathBuf,
    suffix: String,
    /// The output folder for each input subfolder.
    folders: HashMap<PathBuf, PathBuf>,
    taken: HashMap<PathBuf, UniqueNames>,
    /// For each subfolder and name without extension, whether songs with different extensions share it.
    is_ambiguous: HashMap<(PathBuf, String), bool>,
}

impl Layout {
    pub fn new<'a>(root: &Path, product: Product, songs: impl Iterator<Item = &'a Candidate>) -> Self {
        let suffix = match product {
            Product::File(extension) => format!(".{extension}"),
            Product::Folder | Product::Files => String::new(),
        };
        let (mut first_extension, mut is_ambiguous) = (HashMap::new(), HashMap::new());
        for song in songs {
            let extension = song.path.extension().map(OsStr::to_ascii_lowercase);
            let differs = *first_extension.entry(short_name_key(song)).or_insert(extension.clone()) != extension;
            *is_ambiguous.entry(short_name_key(song)).or_default() |= differs;
        }
        Self { root: root.to_owned(), suffix, folders: HashMap::new(), taken: HashMap::new(), is_ambiguous }
    }

    /// `TITLE.M` becomes `TITLE`, or stays whole beside a `TITLE.M2`.
    pub fn name(&self, song: &Candidate) -> String {
        safe(if self.is_ambiguous[&short_name_key(song)] { song.path.file_name() } else { song.path.file_stem() })
    }

    /// The path for a safe `name`. `subsong` is an index, given where a file makes several outputs.
    pub fn claim(&mut self, song: &Candidate, name: &str, subsong: Option<usize>) -> PathBuf {
        let number = subsong.map(|index| format!("-{:02}", index + 1)).unwrap_or_default();
        let folder = self.folder(song.subfolder.as_deref().unwrap_or(Path::new("")));
        let names = self.taken.entry(folder.clone()).or_default();
        folder.join(names.claim(&format!("{name}{number}"), &self.suffix))
    }

    fn folder(&mut self, subfolder: &Path) -> PathBuf {
        let Some(parent) = subfolder.parent() else { return self.root.clone() };
        if !self.folders.contains_key(subfolder) {
            let parent = self.folder(parent);
            let names = self.taken.entry(parent.clone()).or_default();
            let mut claim = || parent.join(names.claim(&safe(subfolder.file_name()), ""));
            // With the output beside the input, a container's own name is taken.
            let folder = std::iter::repeat_with(&mut claim).find(|folder| !folder.is_file());
            self.folders.insert(subfolder.to_owned(), folder.unwrap_or_default());
        }
        self.folders[subfolder].clone()
    }
}

fn short_name_key(song: &Candidate) -> (PathBuf, String) {
    (song.subfolder.clone().unwrap_or_default(), safe(song.path.file_stem()).to_uppercase())
}

fn safe(name: Option<&OsStr>) -> String {
    safe_name(&name.unwrap_or_default().to_string_lossy())
}
