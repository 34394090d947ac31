//! A song as audio files, written while it renders.

mod encoding;
mod file;
mod flac;
pub(super) mod wav;

use std::cell::RefCell;
use std::collections::HashSet;

pub(super) use encoding::Depth;
pub use encoding::Encoding;

use self::file::{AudioFile, Description};
use super::destination::commit;
use super::{Destination, ExportError, Exported, names};
use crate::engine::{Render, RenderOptions};
use crate::input::Warning;
use crate::playback::MAX_STEMS;
use crate::song::Song;

/// Frames between two reports of progress.
const PROGRESS_FRAMES: u64 = 1 << 15;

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
}

/// Renders a song to a file, or to a folder of stems. `progress` is told how much is done, from 0 to 1, and
/// returns whether to go on.
pub fn audio(
    song: &Song,
    options: &AudioOptions,
    destination: &Destination,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Exported, ExportError> {
    let render = Render::new(song, &options.render);
    let description = describe(song, options, &render)?;
    let mut outputs = Output::all(song, options, destination);
    outputs.iter().try_for_each(|output| output.destination.check_free())?;
    outputs[0].file = Some(AudioFile::begin(&outputs[0].destination, &description)?);

    let (mut done, mut next_report) = (0, 0);
    let progress = RefCell::new(progress);
    let report = |fraction: f64| progress.borrow_mut()(fraction).then_some(()).ok_or(ExportError::Cancelled);
    let waiting = || report(0.0);
    render.run_interruptibly(waiting, |block| {
        if done >= next_report {
            report(done as f64 / description.frames as f64)?;
            next_report = done + PROGRESS_FRAMES;
        }
        let stems = (0..outputs.len() - 1).map(|stem| block.stem(stem));
        for (output, sides) in outputs.iter_mut().zip([Some(block.mix())].into_iter().chain(stems)) {
            sides.map_or(Ok(()), |sides| output.write(done, sides, &description))?;
        }
        done += block.frames() as u64;
        Ok(())
    })?;

    let files: Vec<AudioFile> = outputs.into_iter().filter_map(|output| output.file).collect();
    let level = level_warning(files.iter().map(AudioFile::peak).fold(0.0, f32::max), options.encoding);
    let mut exported = commit(files.into_iter().map(AudioFile::finish).collect::<Result<_, _>>()?)?;
    exported.warnings.extend(level);
    if options.stems {
        exported.warnings.extend(leftover_warning(destination, &exported, options.encoding));
    }
    Ok(exported)
}

fn describe(song: &Song, options: &AudioOptions, render: &Render) -> Result<Description, ExportError> {
    let RenderOptions { rate, start, .. } = options.render;
    if !crate::engine::RATES.contains(&rate) {
        return Err(ExportError::Refused(format!("cannot render at {rate} Hz")));
    }
    if render.frames() == 0 && start > 0.0 {
        return Err(ExportError::Refused(format!("the song is over before the start at {start} s")));
    }
    let description = Description {
        encoding: options.encoding,
        rate,
        frames: render.frames(),
        looped: render.loop_frames(),
        title: song.title().to_owned(),
        artist: song.composer().to_owned(),
    };
    description.check_size().map(|()| description)
}

/// The mix or a stem. A stem's file is begun by its first sound.
struct Output {
    destination: Destination,
    file: Option<AudioFile>,
}

impl Output {
    /// The mix comes first.
    fn all(song: &Song, options: &AudioOptions, destination: &Destination) -> Vec<Self> {
        if !options.stems {
            return vec![Self { destination: destination.clone(), file: None }];
        }
        let stems = song.stems(options.render.controls.stems_by).names.iter().enumerate();
        let names = ["mix".into()].into_iter().chain(stems.map(|(stem, name)| names::numbered(stem, MAX_STEMS, name)));
        let child = |name: String| destination.child(&format!("{name}.{}", options.encoding.extension()));
        names.map(|name| Self { destination: child(name), file: None }).collect()
    }

    fn write(&mut self, frame: u64, sides: [&[f32]; 2], description: &Description) -> Result<(), ExportError> {
        if self.file.is_none() && !sides.iter().all(|side| description.encoding.depth().is_silent(side)) {
            self.file = Some(AudioFile::begin(&self.destination, description)?);
        }
        self.file.as_mut().map_or(Ok(()), |file| file.write(frame, sides))
    }
}

fn level_warning(peak: f32, encoding: Encoding) -> Option<Warning> {
    if peak == 0.0 {
        return Some(Warning::new("the output is silent"));
    }
    (peak > 1.0 && encoding.depth() != Depth::Float).then(|| {
        let over = (200.0 * peak.log10()).ceil() / 10.0;
        Warning::new(format!("the output clips by {over:.1} dB; lower the gain by as much, or write 32-bit float"))
    })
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
