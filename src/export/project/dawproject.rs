//! A DAWproject: a ZIP archive of `project.xml`, `metadata.xml` and the audio files.

use std::collections::BTreeMap;
use std::io::{self, Seek, Write};

use midly::MidiMessage;

use super::Project;
use super::archive::Archive;
use super::placement::Clip;
use super::sheet::{Event, Line};
use super::tracks::{Content, Group, Track};
use crate::export::audio::{Part, Recorded};
use crate::export::destination::commit;
use crate::export::{ExportError, Exported};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;

pub fn write(project: &Project, progress: &mut dyn FnMut(f64) -> bool) -> Result<Exported, ExportError> {
    let archive = Archive::begin(project.destination)?;
    let Recorded { files, warnings } = add_audio(project, &archive, progress)?;
    let groups = project.groups(&files.into_iter().map(|(part, ())| part).collect::<Vec<_>>());
    archive.add("metadata.xml".into(), |out| write_metadata(project, out))?;
    archive.add("project.xml".into(), |out| Document { project, out }.write(&groups))?;
    Ok(Exported { warnings, ..commit(vec![archive.finish()?])? })
}

fn path_of(file: &str) -> String {
    format!("audio/{file}")
}

/// A WAV file is written in its place. The length of a FLAC file is not known until it is whole, so it is copied.
fn add_audio<'p>(
    project: &Project<'p>,
    archive: &Archive,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Recorded<'p, ()>, ExportError> {
    let Project { recording, parts, destination, .. } = *project;
    if let Some(bytes) = recording.file_bytes() {
        let recorded = recording.run(parts, |part| Ok(archive.reserve(path_of(&part.file), bytes)), progress)?;
        return recorded.map(|_, slot| slot.close());
    }
    recording.run(parts, |_| destination.begin(), progress)?.map(|part: &Part, mut aside| {
        progress(1.0).then_some(()).ok_or(ExportError::Cancelled)?;
        let file = aside.file();
        archive.add(path_of(&part.file), |out| file.rewind().and_then(|()| io::copy(file, out)).map(drop))
    })
}

fn write_metadata(project: &Project, out: &mut impl Write) -> io::Result<()> {
    let metadata = project.song.metadata();
    let album = project.destination.album().map_or("", |track| &track.album);
    let fields = [
        ("Title", &*project.title()),
        ("Album", album),
        ("Composer", &metadata.composer),
        ("Arranger", &metadata.arranger),
        ("Comment", &metadata.memo.join("\n")),
    ];
    writeln!(out, "{DECLARATION}\n<MetaData>")?;
    for (element, value) in fields.into_iter().filter(|(_, value)| !value.trim().is_empty()) {
        writeln!(out, "<{element}>{}</{element}>", text(value))?;
    }
    writeln!(out, "</MetaData>")
}

/// A song's text has no control characters, and these two are all else that XML cannot hold.
fn text(plain: &str) -> String {
    quick_xml::escape::escape(plain.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}

/// `project.xml`. The schema fixes the order of an element's children.
struct Document<'a, W> {
    project: &'a Project<'a>,
    out: &'a mut W,
}

impl<W: Write> Document<'_, W> {
    fn write(&mut self, groups: &[Group]) -> io::Result<()> {
        writeln!(self.out, "{DECLARATION}\n<Project version=\"1.0\">")?;
        writeln!(self.out, r#"<Application name="Chipdeck" version="{}"/>"#, env!("CARGO_PKG_VERSION"))?;
        self.transport()?;
        self.structure(groups)?;
        writeln!(self.out, "<Arrangement id=\"arrangement\">\n<Lanes timeUnit=\"beats\">")?;
        for (group, Group { tracks, .. }) in groups.iter().enumerate() {
            for (number, track) in tracks.iter().enumerate() {
                writeln!(self.out, "<Lanes track=\"group{group}-{number}\">\n<Clips>")?;
                match track.content {
                    Content::Audio(file) => self.project.clips.iter().try_for_each(|it| self.audio(track, file, it))?,
                    Content::Notes(line) => self.notes(track, line)?,
                }
                writeln!(self.out, "</Clips>\n</Lanes>")?;
            }
        }
        writeln!(self.out, "</Lanes>")?;
        self.markers()?;
        self.automation()?;
        writeln!(self.out, "</Arrangement>\n<Scenes/>\n</Project>")
    }

    fn transport(&mut self) -> io::Result<()> {
        let sheet = &self.project.sheet;
        let tempos = || sheet.tempo_map.tempos().iter().map(|tempo| tempo.bpm);
        let (bpm, min, max) =
            (sheet.tempo_map.bpm_at(0.0), tempos().fold(20.0, f64::min), tempos().fold(666.0, f64::max));
        writeln!(self.out, "<Transport>")?;
        writeln!(self.out, r#"<Tempo id="tempo" name="Tempo" unit="bpm" value="{bpm}" min="{min}" max="{max}"/>"#)?;
        let (count, unit) = (sheet.metres[0].count, sheet.metres[0].unit);
        writeln!(self.out, r#"<TimeSignature id="metre" numerator="{count}" denominator="{unit}"/>"#)?;
        writeln!(self.out, "</Transport>")
    }

    fn structure(&mut self, groups: &[Group]) -> io::Result<()> {
        writeln!(self.out, "<Structure>")?;
        for (index, group) in groups.iter().enumerate() {
            let id = format!("group{index}");
            self.open_track(&id, group.name, "tracks", &format!(r##" color="#{:06x}""##, group.colour))?;
            self.channel(&id, "submix", Some("master"), false)?;
            for (number, track) in group.tracks.iter().enumerate() {
                let (own_id, colour) = (format!("{id}-{number}"), format!(r##" color="#{:06x}""##, track.colour));
                match track.content {
                    Content::Audio(_) => self.open_track(&own_id, &track.name, "audio", &colour)?,
                    Content::Notes(line) => {
                        self.open_track(&own_id, &track.name, "notes", &(colour + &comment(line)))?
                    }
                }
                self.channel(&own_id, "regular", Some(&id), matches!(track.content, Content::Notes(_)))?;
                writeln!(self.out, "</Track>")?;
            }
            writeln!(self.out, "</Track>")?;
        }
        self.open_track("master", "Master", "audio notes", "")?;
        self.channel("master", "master", None, false)?;
        writeln!(self.out, "</Track>\n</Structure>")
    }

    fn open_track(&mut self, id: &str, name: &str, content: &str, attributes: &str) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<Track id="{id}" name="{}" contentType="{content}" loaded="true"{attributes}>"#,
            text(name)
        )
    }

    /// The mixer is in the files, so every channel is at unity and in the centre.
    fn channel(&mut self, track: &str, role: &str, sent_to: Option<&str>, is_muted: bool) -> io::Result<()> {
        let sent_to = sent_to.map(|track| format!(r#" destination="{track}-channel""#)).unwrap_or_default();
        writeln!(self.out, r#"<Channel id="{track}-channel" role="{role}" audioChannels="2" solo="false"{sent_to}>"#)?;
        writeln!(self.out, r#"<Mute id="{track}-mute" name="Mute" value="{is_muted}"/>"#)?;
        writeln!(self.out, r#"<Pan id="{track}-pan" name="Pan" unit="normalized" value="0.5" min="0" max="1"/>"#)?;
        writeln!(self.out, r#"<Volume id="{track}-volume" name="Volume" unit="linear" value="1" min="0" max="2"/>"#)?;
        writeln!(self.out, "</Channel>")
    }

    /// A warp marker at each change of tempo ties the file to the beats, so it plays as it is until the user changes one.
    fn audio(&mut self, track: &Track, file: &str, clip: &Clip) -> io::Result<()> {
        let Project { audio, recording, sheet, .. } = self.project;
        let (start, beats, [fade_in, fade_out]) = (clip.beats.start, clip.beats.end - clip.beats.start, clip.fades);
        write!(self.out, r#"<Clip name="{}" time="{start}" duration="{beats}" playStart="0""#, text(&track.name))?;
        writeln!(self.out, r#" fadeTimeUnit="seconds" fadeInTime="{fade_in}" fadeOutTime="{fade_out}">"#)?;
        writeln!(self.out, r#"<Warps timeUnit="beats" contentTimeUnit="seconds">"#)?;
        let (channels, rate, seconds) = (audio.channels(), audio.render.rate, recording.seconds());
        write!(
            self.out,
            r#"<Audio algorithm="stretch" channels="{channels}" sampleRate="{rate}" duration="{seconds}">"#
        )?;
        writeln!(self.out, r#"<File path="{}"/></Audio>"#, text(&path_of(file)))?;

        let lead = clip.file.start - sheet.tempo_map.seconds_at(start);
        let changes = sheet.tempo_map.tempos().iter().filter(|tempo| tempo.beat > start && tempo.beat < clip.beats.end);
        let changes = changes.map(|tempo| (tempo.beat - start, tempo.seconds + lead));
        for (beat, seconds) in [(0.0, clip.file.start)].into_iter().chain(changes).chain([(beats, clip.file.end)]) {
            writeln!(self.out, r#"<Warp time="{beat}" contentTime="{seconds}"/>"#)?;
        }
        writeln!(self.out, "</Warps>\n</Clip>")
    }

    fn notes(&mut self, track: &Track, line: &Line) -> io::Result<()> {
        let sheet = &self.project.sheet;
        let (name, beats) = (text(&track.name), sheet.beat(sheet.end));
        writeln!(self.out, "<Clip name=\"{name}\" time=\"0\" duration=\"{beats}\" playStart=\"0\">\n<Lanes>\n<Notes>")?;
        let mut curves = BTreeMap::<_, Vec<_>>::new();
        for &Event { tick, other_end, channel, message } in &line.events {
            if let MidiMessage::NoteOn { key, vel } = message {
                let (time, beats, velocity) = (sheet.beat(tick), sheet.beat(other_end - tick), share(vel.into()));
                write!(self.out, r#"<Note time="{time}" duration="{beats}" channel="{channel}""#)?;
                writeln!(self.out, r#" key="{key}" vel="{velocity}" rel="0.5"/>"#)?;
            } else if let Some((curve, value)) = Curve::of(message) {
                curves.entry((channel, curve)).or_default().push((tick, value));
            }
        }
        writeln!(self.out, "</Notes>")?;
        for ((channel, curve), points) in curves {
            writeln!(self.out, "<Points unit=\"normalized\">\n<Target {} channel=\"{channel}\"/>", curve.target())?;
            for (tick, value) in points {
                writeln!(self.out, r#"<RealPoint time="{}" value="{value}" interpolation="hold"/>"#, sheet.beat(tick))?;
            }
            writeln!(self.out, "</Points>")?;
        }
        writeln!(self.out, "</Lanes>\n</Clip>")
    }

    /// The format has no loop of the transport, so the loop is two markers.
    fn markers(&mut self) -> io::Result<()> {
        let sheet = &self.project.sheet;
        if sheet.markers.is_empty() {
            return Ok(());
        }
        writeln!(self.out, r#"<Markers timeUnit="beats">"#)?;
        for (tick, name) in &sheet.markers {
            writeln!(self.out, r#"<Marker time="{}" name="{}"/>"#, sheet.beat(*tick), text(name))?;
        }
        writeln!(self.out, "</Markers>")
    }

    /// A steady tempo has none, so that the user can simply type another.
    fn automation(&mut self) -> io::Result<()> {
        let sheet = &self.project.sheet;
        if let tempos @ [_, _, ..] = sheet.tempo_map.tempos() {
            writeln!(self.out, "<TempoAutomation timeUnit=\"beats\" unit=\"bpm\">\n<Target parameter=\"tempo\"/>")?;
            for tempo in tempos {
                writeln!(self.out, r#"<RealPoint time="{}" value="{}" interpolation="hold"/>"#, tempo.beat, tempo.bpm)?;
            }
            writeln!(self.out, "</TempoAutomation>")?;
        }
        writeln!(self.out, "<TimeSignatureAutomation timeUnit=\"beats\">\n<Target parameter=\"metre\"/>")?;
        for metre in &sheet.metres {
            let (time, count, unit) = (sheet.beat(metre.tick), metre.count, metre.unit);
            writeln!(self.out, r#"<TimeSignaturePoint time="{time}" numerator="{count}" denominator="{unit}"/>"#)?;
        }
        writeln!(self.out, "</TimeSignatureAutomation>")
    }
}

/// What a clip can automate on a MIDI channel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Curve {
    Bend,
    Pressure,
    Controller(u8),
}

impl Curve {
    /// With the message's value, from 0 to 1.
    fn of(message: MidiMessage) -> Option<(Self, f32)> {
        match message {
            MidiMessage::PitchBend { bend } => Some((Self::Bend, f32::from(bend.0.as_int()) / 16384.0)),
            MidiMessage::ChannelAftertouch { vel } => Some((Self::Pressure, share(vel.into()))),
            MidiMessage::Controller { controller, value } => match controller.as_int() {
                // Bank select, registered parameters and modes only make sense in their order, which curves lose.
                0 | 32 | 6 | 38 | 96..=101 | 120.. => None,
                number => Some((Self::Controller(number), share(value.into()))),
            },
            _ => None,
        }
    }

    fn target(self) -> String {
        match self {
            Self::Bend => r#"expression="pitchBend""#.into(),
            Self::Pressure => r#"expression="channelPressure""#.into(),
            Self::Controller(number) => format!(r#"expression="channelController" controller="{number}""#),
        }
    }
}

fn share(value: u8) -> f32 {
    f32::from(value) / 127.0
}

/// An attribute that tells the user the bend range, which a project cannot set: the first data entry for parameter 0.
fn comment(line: &Line) -> String {
    let controllers = line.events.iter().filter_map(|event| match event.message {
        MidiMessage::Controller { controller, value } => Some((controller.as_int(), value.as_int())),
        _ => None,
    });
    let range = controllers.skip_while(|&message| message != (100, 0)).find(|&(number, _)| number == 6);
    range.map(|(_, semitones)| format!(r#" comment="Pitch bend range: {semitones} semitones""#)).unwrap_or_default()
}
