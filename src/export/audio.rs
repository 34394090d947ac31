//! A song as audio files, written while it renders.

mod cancellation;
mod dither;
mod encoding;
mod file;
mod flac;
mod loudness;
mod part;
mod recording;
pub(super) mod wav;

use std::collections::HashSet;

pub(super) use encoding::Depth;
pub use encoding::Encoding;
pub(super) use file::Sink;
pub(crate) use loudness::Loudness;
pub(super) use part::Part;
pub(super) use recording::{Recorded, Recording};

use super::destination::{Pending, commit};
use super::{Destination, ExportError, Exported};
use crate::engine::RenderOptions;
use crate::input::Warning;
use crate::song::Song;

/// What audio to make of a song. Start from the default and change its fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AudioOptions {
    /// The rate, tempo, length and mixer.
    pub render: RenderOptions,
    /// The kind of file.
    pub encoding: Encoding,
    /// Makes a folder with the mix and every stem that is not silent, instead of one file.
    pub stems: bool,
    /// With `stems`, writes a file for each group of stems instead: drums, bass and so on.
    pub groups: bool,
    /// Writes one channel. Every sound is moved to the centre first, so that none cancels.
    pub mono: bool,
    /// Adds triangular noise before rounding to 16 bits. Silence stays silent, and other depths are not affected.
    pub dither: bool,
    /// Gives all files the one gain that brings the mix to this loudness, in LUFS. Integer files get less if their
    /// peak needs it, with a warning.
    pub loudness: Option<f64>,
    /// Names the stems' files as their outputs are named: "03 FM3 Bass".
    pub(crate) titled: bool,
}

impl AudioOptions {
    /// What the engine is asked for.
    fn rendered(&self) -> RenderOptions {
        let mut render = self.render;
        if self.mono {
            render.controls.width = 0.0;
            render.controls.stems.iter_mut().for_each(|stem| stem.pan = 0.0);
        }
        render
    }

    pub(super) fn channels(&self) -> usize {
        if self.mono { 1 } else { 2 }
    }
}

/// Renders a song to a file, or to a folder of stems. `progress` is told how much is done, from 0 to 1, and
/// returns whether to go on.
pub fn audio(
    song: &Song,
    options: &AudioOptions,
    destination: &Destination,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Exported, ExportError> {
    let recording = Recording::plan(song, options, destination.album())?;
    let mut parts = vec![Part::mix(options)];
    if options.stems {
        parts.extend(Part::stems(song, options));
    }
    let place = |part: &Part| if options.stems { destination.child(&part.file) } else { destination.clone() };
    parts.iter().try_for_each(|part| place(part).check_free())?;

    let recorded = recording.run(&parts, |part| place(part).begin(), progress)?;
    let files = recorded.files.into_iter().map(|(_, file)| Pending::finish(file)).collect::<Result<_, _>>()?;
    let mut exported = Exported { warnings: recorded.warnings, seconds: Some(recording.seconds()), ..commit(files)? };
    if options.stems {
        exported.warnings.extend(leftover_warning(destination, &exported, options.encoding));
    }
    Ok(exported)
}

/// Stems of an earlier export are the user's files, so they stay, but they would spoil the sum.
fn leftover_warning(folder: &Destination, exported: &Exported, encoding: Encoding) -> Option<Warning> {
    let written: HashSet<_> = exported.files.iter().filter_map(|path| path.file_name()).collect();
    let is_stem = |name: &String| {
        matches!(name.as_bytes(), [b'0'..=b'3', b'0'..=b'9', b' ', ..]) && name.ends_with(encoding.extension())
    };
    let names = std::fs::read_dir(folder.path()).ok()?.flatten().map(|entry| entry.file_name());
    let others = names.filter(|name| !written.contains(name.as_os_str()));
    let mut stale: Vec<String> = others.filter_map(|name| name.into_string().ok()).filter(is_stem).collect();
    stale.sort();
    let folder = folder.path().display();
    (!stale.is_empty()).then(|| Warning::new(format!("{folder} also holds older stems: {}", stale.join(", "))))
}
