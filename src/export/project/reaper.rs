//! A REAPER project: a text file of nested chunks, with its audio in a folder beside it.

use std::io::{self, BufWriter, Write};

use midly::live::LiveEvent;

use super::Project;
use super::sheet::Line;
use super::tracks::{Content, Group, Track};
use crate::export::destination::commit;
use crate::export::{Destination, ExportError, Exported, names};

/// REAPER's own resolution. With less, its editor could not move a note finely.
const FINEST_TICKS_PER_BEAT: u32 = 960;

pub fn write(project: &Project, progress: &mut dyn FnMut(f64) -> bool) -> Result<Exported, ExportError> {
    let name = project.destination.path().file_stem().unwrap_or_default().to_string_lossy();
    let folder_name = format!("{} audio", names::safe_name(&name));
    let folder = project.destination.sibling(&folder_name);
    let is_new = !folder.path().exists();
    write_files(project, &folder, &folder_name, progress).inspect_err(|_| {
        // Only succeeds if the folder is empty.
        let _ = is_new.then(|| std::fs::remove_dir(folder.path()));
    })
}

fn write_files(
    project: &Project,
    folder: &Destination,
    folder_name: &str,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Exported, ExportError> {
    project.parts.iter().try_for_each(|part| folder.child(&part.file).check_free())?;
    let mut text = project.destination.begin()?;
    let recorded = project.recording.run(project.parts, |part| folder.child(&part.file).begin(), progress)?;
    let recorded = recorded.map(|_, file| file.finish())?;
    let (sounding, mut files): (Vec<_>, Vec<_>) = recorded.files.into_iter().unzip();
    text.write(|file| {
        let mut document = Document { project, folder_name, out: BufWriter::with_capacity(1 << 16, file) };
        document.write(&project.groups(&sounding)).and_then(|()| document.out.flush())
    })?;
    // Last, so that even a kill leaves no project without its audio.
    files.push(text.finish()?);
    Ok(Exported { warnings: recorded.warnings, ..commit(files)? })
}

/// The format has three kinds of quotes and no escapes. Text with all three loses its backticks, as in REAPER itself.
fn quoted(text: &str) -> String {
    match ['"', '\'', '`'].into_iter().find(|&quote| !text.contains(quote)) {
        Some(quote) => format!("{quote}{text}{quote}"),
        None => format!("`{}`", text.replace('`', "'")),
    }
}

/// Positions are in seconds.
struct Document<'a, W> {
    project: &'a Project<'a>,
    folder_name: &'a str,
    out: W,
}

impl<W: Write> Document<'_, W> {
    fn write(&mut self, groups: &[Group]) -> io::Result<()> {
        writeln!(self.out, "<REAPER_PROJECT 0.1 \"6.0\" 0")?;
        self.credits()?;
        // A pan law of 0 dB, whatever the user's default, keeps the tracks' sum equal to the mix.
        writeln!(self.out, "  PANLAW 1\n  SAMPLERATE {} 1 0", self.project.audio.render.rate)?;
        self.tempo_map()?;
        self.markers()?;
        for group in groups {
            // A track's place in a folder, and by how much it changes the depth.
            self.open_track(group.name, group.colour, false, "1 1")?;
            writeln!(self.out, "  >")?;
            for (index, track) in group.tracks.iter().enumerate() {
                let place = if index + 1 == group.tracks.len() { "2 -1" } else { "0 0" };
                self.open_track(&track.name, track.colour, matches!(track.content, Content::Notes(_)), place)?;
                match track.content {
                    Content::Audio(file) => self.audio(track, file)?,
                    Content::Notes(line) => self.notes(track, line)?,
                }
                writeln!(self.out, "  >")?;
            }
        }
        writeln!(self.out, ">")
    }

    fn credits(&mut self) -> io::Result<()> {
        let (metadata, title) = (self.project.song.metadata(), self.project.title());
        writeln!(self.out, "  TITLE {}\n  AUTHOR {}\n  <NOTES 0 2", quoted(&title), quoted(&metadata.composer))?;
        [&title].into_iter().chain(&metadata.memo).try_for_each(|line| writeln!(self.out, "    |{line}"))?;
        writeln!(self.out, "  >")
    }

    fn tempo_map(&mut self) -> io::Result<()> {
        const SQUARE: u8 = 1;
        const SETS_METRE: u8 = 1;
        const MAY_CUT_A_BAR: u8 = 4;
        let sheet = &self.project.sheet;
        let (map, first) = (&sheet.tempo_map, sheet.metres[0]);
        writeln!(self.out, "  TEMPO {} {} {}", map.bpm_at(0.0), first.count, first.unit)?;
        let metres = sheet.metres.iter().map(|metre| (sheet.beat(metre.tick), Some(metre)));
        let mut points: Vec<_> = metres.chain(map.tempos().iter().map(|tempo| (tempo.beat, None))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by_key(|point| point.0);
        // A steady tempo has no envelope, so that the user can simply type another.
        if points.len() == 1 {
            return Ok(());
        }
        writeln!(self.out, "  <TEMPOENVEX\n    ACT 1 -1\n    VIS 1 0 1\n    ARM 0\n    DEFSHAPE {SQUARE} -1 -1")?;
        for (beat, metre) in points {
            write!(self.out, "    PT {} {} {SQUARE}", map.seconds_at(beat), map.bpm_at(beat))?;
            if let Some(metre) = metre {
                write!(self.out, " {} 0 {}", metre.unit << 16 | u32::from(metre.count), SETS_METRE | MAY_CUT_A_BAR)?;
            }
            writeln!(self.out)?;
        }
        writeln!(self.out, "  >")
    }

    fn markers(&mut self) -> io::Result<()> {
        let sheet = &self.project.sheet;
        if let Some(looped) = sheet.looped() {
            let (start, end) = (sheet.seconds(looped.start), sheet.seconds(looped.end));
            // Repeat is on where the project ends with that pass, and off where it goes on to more or to a fade.
            writeln!(self.out, "  LOOP {}", u8::from(looped.end >= sheet.end))?;
            writeln!(self.out, "  SELECTION {start} {end}\n  SELECTION2 {start} {end}")?;
        }
        for ((tick, name), number) in sheet.markers.iter().zip(1..) {
            writeln!(self.out, "  MARKER {number} {} {} 0", sheet.seconds(*tick), quoted(name))?;
        }
        Ok(())
    }

    fn open_track(&mut self, name: &str, rgb: u32, is_muted: bool, place: &str) -> io::Result<()> {
        const IS_CUSTOM: u32 = 1 << 24;
        let colour = IS_CUSTOM | rgb.swap_bytes() >> 8;
        writeln!(self.out, "  <TRACK\n    NAME {}\n    PEAKCOL {colour}\n    VOLPAN 1 0 -1 -1 1", quoted(name))?;
        writeln!(self.out, "    MUTESOLO {} 0 0\n    ISBUS {place}\n    MAINSEND 1 0", u8::from(is_muted))
    }

    /// `skipped` is the time in its source at which the item begins.
    fn open_item(&mut self, track: &Track, [start, length, skipped]: [f64; 3], fades: [f64; 2]) -> io::Result<()> {
        writeln!(self.out, "    <ITEM\n      POSITION {start}\n      LENGTH {length}\n      LOOP 0")?;
        writeln!(self.out, "      FADEIN 0 {} 0\n      FADEOUT 0 {} 0", fades[0], fades[1])?;
        writeln!(self.out, "      NAME {}\n      SOFFS {skipped}", quoted(&track.name))
    }

    /// The path is relative, with slashes, which REAPER reads on every system.
    fn audio(&mut self, track: &Track, file: &str) -> io::Result<()> {
        let kind = if self.project.audio.encoding.is_flac() { "FLAC" } else { "WAVE" };
        let path = quoted(&format!("{}/{file}", self.folder_name));
        for clip in &self.project.clips {
            let start = self.project.sheet.tempo_map.seconds_at(clip.beats.start);
            self.open_item(track, [start, clip.file.end - clip.file.start, clip.file.start], clip.fades)?;
            writeln!(self.out, "      <SOURCE {kind}\n        FILE {path}\n      >\n    >")?;
        }
        Ok(())
    }

    /// Each event has the ticks since the one before, and three bytes in hexadecimal.
    fn notes(&mut self, track: &Track, line: &Line) -> io::Result<()> {
        let sheet = &self.project.sheet;
        let scale = FINEST_TICKS_PER_BEAT.div_ceil(sheet.ticks_per_beat);
        self.open_item(track, [0.0, sheet.seconds(sheet.end), 0.0], [0.0; 2])?;
        writeln!(self.out, "      <SOURCE MIDI\n        HASDATA 1 {} QN", scale * sheet.ticks_per_beat)?;
        let mut last = 0;
        let mut since_last = |tick: u32| u64::from(tick - std::mem::replace(&mut last, tick)) * u64::from(scale);
        for event in &line.events {
            let mut bytes = [0; 3];
            LiveEvent::Midi { channel: event.channel.into(), message: event.message }.write_std(&mut bytes[..])?;
            let [status, first, second] = bytes;
            writeln!(self.out, "        E {} {status:02x} {first:02x} {second:02x}", since_last(event.tick))?;
        }
        // "All notes off" marks the source's end.
        writeln!(self.out, "        E {} b0 7b 00\n      >\n    >", since_last(sheet.end))
    }
}
