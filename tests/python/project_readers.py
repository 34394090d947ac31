"""Reads both kinds of project, and MIDI files, into one shape whose times are in beats."""

import zipfile
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import mido
import rpp

# Its start and its end, channel, key and velocity.
Note = tuple[float, float, int, int, int]


@dataclass
class Clip:
    """A stretch of an audio file."""

    beat: float
    end_beat: float
    file_start: float
    file_end: float
    file: str


@dataclass
class Track:
    name: str
    group: str = ""
    colour: str = ""
    is_muted: bool = False
    clips: list[Clip] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    # The beat and the 14-bit value of each.
    bends: list[tuple[float, int]] = field(default_factory=list)


@dataclass
class Project:
    title: str = ""
    tempos: list[tuple[float, float]] = field(default_factory=list)
    metres: list[tuple[float, int, int]] = field(default_factory=list)
    markers: list[tuple[float, str]] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    loop: list[float] = field(default_factory=list)
    # Of a MIDI file.
    end: float = 0

    def seconds(self, beat: float) -> float:
        ends = [start for start, _ in self.tempos[1:]] + [beat]
        runs = zip(self.tempos, ends, strict=True)
        return sum((min(end, beat) - start) * 60 / bpm for (start, bpm), end in runs if start < beat)

    def beat(self, seconds: float) -> float:
        start, bpm = [tempo for tempo in self.tempos if self.seconds(tempo[0]) <= seconds][-1]
        return start + (seconds - self.seconds(start)) * bpm / 60


def play(track: Track, messages: Iterable[Any], ticks_per_beat: int) -> Track:
    """Fills a track from mido's messages, whose times are in ticks since the one before."""
    tick, held = 0, defaultdict(list)
    for message in messages:
        tick += message.time
        beat = tick / ticks_per_beat
        if message.type == "note_on":
            held[message.channel, message.note].append((beat, message.velocity))
        elif message.type == "note_off":
            start, velocity = held[message.channel, message.note].pop(0)
            track.notes.append((start, beat, message.channel, message.note, velocity))
        elif message.type == "pitchwheel":
            track.bends.append((beat, message.pitch + 8192))
    assert not any(held.values())
    return track


def read_midi(path: Path) -> Project:
    file, project, tick = mido.MidiFile(path, charset="utf-8"), Project(), 0
    for message in file.tracks[0]:
        tick += message.time
        project.end = beat = tick / file.ticks_per_beat
        if message.type == "set_tempo":
            project.tempos.append((beat, 60e6 / message.tempo))
        elif message.type == "time_signature":
            project.metres.append((beat, message.numerator, message.denominator))
        elif message.type == "marker":
            project.markers.append((beat, message.text))
    project.tracks = [play(Track(track.name), track, file.ticks_per_beat) for track in file.tracks[1:]]
    return project


def numbers(element: ElementTree.Element, *attributes: str) -> list[Any]:
    return [float(element.attrib[attribute]) for attribute in attributes]


def read_dawproject(path: Path) -> Project:
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    root = ElementTree.fromstring(files["project.xml"])
    project = Project(ElementTree.fromstring(files["metadata.xml"]).findtext("Title", ""), files=files)
    [first] = numbers(root.findall("Transport/Tempo")[0], "value")
    points = root.findall("Arrangement/TempoAutomation/RealPoint[@interpolation='hold']")
    project.tempos = [tuple(numbers(point, "time", "value")) for point in points] or [(0, first)]
    assert project.tempos[0] == (0, first)
    project.metres = [tuple(numbers(it, "time", "numerator", "denominator")) for it in root.iter("TimeSignaturePoint")]
    project.markers = [(float(it.attrib["time"]), it.attrib["name"]) for it in root.iter("Marker")]
    project.loop = [beat for beat, name in project.markers if name in ("loopStart", "loopEnd")]
    [master] = root.findall("Structure/Track/Channel[@role='master']")
    for group in root.findall("Structure/Track[@contentType='tracks']"):
        [bus] = group.findall(f"Channel[@destination='{master.attrib['id']}']")
        for element in group.findall("Track"):
            [mute] = element.findall(f"Channel[@destination='{bus.attrib['id']}']/Mute")
            is_muted = mute.attrib["value"] == "true"
            track = Track(element.attrib["name"], group.attrib["name"], element.attrib["color"], is_muted)
            for clip in root.findall(f"Arrangement/Lanes/Lanes[@track='{element.attrib['id']}']/Clips/Clip"):
                read_clip(project, track, clip)
            project.tracks.append(track)
    return project


def read_clip(project: Project, track: Track, clip: ElementTree.Element) -> None:
    start, length, skipped = numbers(clip, "time", "duration", "playStart")
    assert skipped == 0
    for note in clip.iter("Note"):
        time, beats, channel, key, velocity = numbers(note, "time", "duration", "channel", "key", "vel")
        assert time + beats <= length + 1e-9
        track.notes.append((start + time, start + time + beats, int(channel), int(key), round(velocity * 127)))
    for point in clip.findall("Lanes/Points/Target[@expression='pitchBend']/../RealPoint"):
        time, value = numbers(point, "time", "value")
        track.bends.append((start + time, round(value * 16384)))
    for file in clip.iter("File"):
        warps = [numbers(warp, "time", "contentTime") for warp in clip.iter("Warp")]
        assert (warps[0][0], warps[-1][0]) == (0, length)
        # Nothing is stretched: the warp markers follow the tempo map, and miss none of its changes.
        for beat, seconds in warps:
            assert abs(project.seconds(start + beat) - project.seconds(start) - (seconds - warps[0][1])) < 1e-7
        assert len(warps) == 2 + sum(start < beat < start + length for beat, _ in project.tempos)
        track.clips.append(Clip(start, start + length, warps[0][1], warps[-1][1], file.attrib["path"]))


def lines(chunk: Any, key: str) -> list[list[str]]:
    """The values of each of a REAPER chunk's own lines with this key."""
    return [line[1:] for line in chunk if isinstance(line, list) and line[0] == key]


def value(chunk: Any, key: str) -> str:
    [values] = lines(chunk, key)
    return values[0]


def read_reaper(path: Path) -> Project:
    root = rpp.loads(path.read_text(encoding="utf-8"))
    [[bpm, count, unit]] = lines(root, "TEMPO")
    project = Project(value(root, "TITLE"), [(0, float(bpm))])
    for seconds, bpm, shape, *metre in [point for chunk in root.findall("TEMPOENVEX") for point in lines(chunk, "PT")]:
        beat = project.beat(float(seconds))
        assert shape == "1"
        project.tempos += [(beat, float(bpm))] if float(bpm) != project.tempos[-1][1] else []
        project.metres += [(beat, int(metre[0]) & 0xFFFF, int(metre[0]) >> 16)] if metre else []
    project.metres = project.metres or [(0, int(count), int(unit))]
    project.markers = [(project.beat(float(seconds)), name) for _, seconds, name, _ in lines(root, "MARKER")]
    project.loop = [project.beat(float(seconds)) for ends in lines(root, "SELECTION") for seconds in ends]
    group = None
    for chunk in root.findall("TRACK"):
        [[_, deeper]] = lines(chunk, "ISBUS")
        assert (group is None) == (deeper == "1")
        if group is None:
            group = value(chunk, "NAME")
            continue
        colour = "#" + int(value(chunk, "PEAKCOL")).to_bytes(4, "little")[:3].hex()
        track = Track(value(chunk, "NAME"), group, colour, value(chunk, "MUTESOLO") == "1")
        for item in chunk.findall("ITEM"):
            read_item(project, track, item, path.parent)
        project.tracks.append(track)
        group = None if deeper == "-1" else group
    assert group is None
    return project


def read_item(project: Project, track: Track, item: Any, folder: Path) -> None:
    start, length, skipped = (float(value(item, key)) for key in ["POSITION", "LENGTH", "SOFFS"])
    [source] = item.findall("SOURCE")
    if source.attrib == ["MIDI"]:
        [[_, ticks_per_beat, _]] = lines(source, "HASDATA")
        messages = []
        for delay, *digits in lines(source, "E"):
            data = bytes.fromhex("".join(digits))
            messages.append(mido.Message.from_bytes(data[:2] if 0xC0 <= data[0] < 0xE0 else data, time=int(delay)))
        play(track, messages, int(ticks_per_beat))
        assert start == skipped == 0 and max(note[1] for note in track.notes) <= project.beat(length) + 1e-9
    else:
        file = value(source, "FILE")
        project.files[file] = (folder / file).read_bytes()
        track.clips.append(Clip(project.beat(start), project.beat(start + length), skipped, skipped + length, file))
