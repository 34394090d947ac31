//! One pass over a song that writes any number of files.

use std::cell::RefCell;

use super::cancellation::Cancellation;
use super::file::{AudioFile, Description, Sink};
use super::{AudioOptions, Depth, Encoding, Loudness, Part};
use crate::engine::{Block, RATES, Render, RenderOptions, TEMPOS};
use crate::export::{AlbumTrack, ExportError};
use crate::input::Warning;
use crate::song::Song;

/// Frames between two reports of progress.
const PROGRESS_FRAMES: u64 = 1 << 15;

/// A render that has been found to fit its files.
pub struct Recording<'a> {
    song: &'a Song,
    options: &'a AudioOptions,
    render: Render,
    description: Description,
}

pub struct Recorded<'p, S> {
    /// The mix, and each other part that has sounded.
    pub files: Vec<(&'p Part, S)>,
    pub warnings: Vec<Warning>,
}

impl<'p, S> Recorded<'p, S> {
    /// Takes each file a step further.
    pub fn map<T>(
        self,
        mut step: impl FnMut(&Part, S) -> Result<T, ExportError>,
    ) -> Result<Recorded<'p, T>, ExportError> {
        let files = self.files.into_iter().map(|(part, file)| Ok((part, step(part, file)?)));
        Ok(Recorded { files: files.collect::<Result<_, ExportError>>()?, warnings: self.warnings })
    }
}

impl<'a> Recording<'a> {
    pub fn plan(song: &'a Song, options: &'a AudioOptions, album: Option<&AlbumTrack>) -> Result<Self, ExportError> {
        let RenderOptions { rate, bpm, start, .. } = options.render;
        if !RATES.contains(&rate) {
            return Err(ExportError::Refused(format!("cannot render at {rate} Hz")));
        }
        if let Some(bpm) = bpm.filter(|bpm| !TEMPOS.contains(bpm)) {
            let (slowest, fastest) = TEMPOS.into_inner();
            return Err(ExportError::Refused(format!("cannot render at {bpm} BPM, only from {slowest} to {fastest}")));
        }
        let render = Render::new(song, &options.rendered());
        if render.frames() == 0 && start > 0.0 {
            return Err(ExportError::Refused(format!("the song is over before the start at {start} s")));
        }
        let description = Description {
            encoding: options.encoding,
            channels: options.channels(),
            rate,
            frames: render.frames(),
            looped: render.loop_frames(),
            title: song.title().to_owned(),
            artist: song.composer().to_owned(),
            album: album.cloned(),
        };
        description.check_size().map(|()| Self { song, options, render, description })
    }

    pub fn seconds(&self) -> f64 {
        self.description.frames as f64 / f64::from(self.description.rate)
    }

    /// The size of each file, where that is known beforehand.
    pub fn file_bytes(&self) -> Option<u64> {
        self.description.file_bytes()
    }

    /// `open` is called for the mix at once, and for any other part at its first sound.
    pub fn run<'p, S: Sink>(
        &self,
        parts: &'p [Part],
        open: impl FnMut(&Part) -> Result<S, ExportError>,
        progress: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Recorded<'p, S>, ExportError> {
        let Some(target) = self.options.loudness else { return self.write(&self.render, parts, open, progress) };
        let measured = Loudness::measure(self.song, self.options, &mut |done| progress(done / 2.0))?;
        let (gain, shortfall) = Loudness::gain(&[measured], target)?;
        let mut options = self.options.rendered();
        options.controls.gain *= gain;
        let render = Render::new(self.song, &options);
        let mut recorded = self.write(&render, parts, open, &mut |done| progress(0.5 + done / 2.0))?;
        recorded.warnings.extend(shortfall);
        Ok(recorded)
    }

    /// Hands `listen` each block, as it is before any gain for loudness.
    pub(super) fn listen(
        &self,
        progress: &mut dyn FnMut(f64) -> bool,
        mut listen: impl FnMut(&Block) -> Result<(), ExportError>,
    ) -> Result<(), ExportError> {
        play(&self.render, progress, |_, block| listen(block))
    }

    fn write<'p, S: Sink>(
        &self,
        render: &Render,
        parts: &'p [Part],
        mut open: impl FnMut(&Part) -> Result<S, ExportError>,
        progress: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Recorded<'p, S>, ExportError> {
        let AudioOptions { encoding, dither, .. } = *self.options;
        let mut begin = |part: &Part| {
            let seed = part.stems.first().map_or(0, |stem| stem + 1);
            AudioFile::begin(open(part)?, &self.description, dither.then_some(seed))
        };
        let files = parts.iter().map(|part| part.is_mix().then(|| begin(part)).transpose());
        let mut files: Vec<Option<AudioFile<S>>> = files.collect::<Result<_, _>>()?;
        let mut cancellation = Cancellation::of(parts);
        let mut sum = Default::default();
        play(render, progress, |frame, block| {
            cancellation.listen(block);
            for (part, file) in parts.iter().zip(&mut files) {
                let Some(sides) = part.sound(block, &mut sum) else { continue };
                if file.is_none() && !sides.iter().all(|side| encoding.depth().is_silent(side)) {
                    *file = Some(begin(part)?);
                }
                file.as_mut().map_or(Ok(()), |file| file.write(frame, sides))?;
            }
            Ok(())
        })?;

        let level = level_warning(files.iter().flatten().map(AudioFile::peak).fold(0.0, f32::max), encoding);
        let cancelling = cancellation.warning(self.song, self.options.render.controls.stems_by);
        let finished = parts.iter().zip(files).filter_map(|(part, file)| Some(file?.finish().map(|sink| (part, sink))));
        let warnings = level.into_iter().chain(cancelling).collect();
        Ok(Recorded { files: finished.collect::<Result<_, _>>()?, warnings })
    }
}

/// Hands `output` each block with its first frame.
fn play(
    render: &Render,
    progress: &mut dyn FnMut(f64) -> bool,
    mut output: impl FnMut(u64, &Block) -> Result<(), ExportError>,
) -> Result<(), ExportError> {
    let (mut done, mut next_report) = (0, 0);
    let progress = RefCell::new(progress);
    let report = |fraction: f64| progress.borrow_mut()(fraction).then_some(()).ok_or(ExportError::Cancelled);
    let waiting = || report(0.0);
    render.run_interruptibly(waiting, |block| {
        if done >= next_report {
            report(done as f64 / render.frames() as f64)?;
            next_report = done + PROGRESS_FRAMES;
        }
        output(done, block)?;
        done += block.frames() as u64;
        Ok(())
    })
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
