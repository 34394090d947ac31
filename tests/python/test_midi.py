"""Exported MIDI files, read by mido and compared with the corpus's reference traces."""

import gzip
import json
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import mido
import pytest
import soundfile

from environment import DEMOS

DRUM_CHANNEL = 9
TOLERANCE = 0.05


@dataclass
class Line:
    """What a General MIDI module makes of one MIDI channel of one track."""

    starts: list = field(default_factory=list)
    # For each tick with a note held: its key plus bend, and its program.
    pitches: dict = field(default_factory=dict)
    programs: dict = field(default_factory=dict)


def timed(track):
    tick = 0
    for message in track:
        tick += message.time
        yield tick, message


def follow(messages):
    line, controllers, held = Line(), {}, []
    last_tick, bend, bend_range, program = 0, 0, 2, 0
    for tick, message in messages:
        if held:
            line.pitches |= dict.fromkeys(range(last_tick, tick), held[-1] + bend_range * bend / 8192)
            line.programs |= dict.fromkeys(range(last_tick, tick), program)
        last_tick = tick
        if message.type == "note_on":
            held.append(message.note)
            line.starts.append(tick)
        elif message.type == "note_off":
            held.remove(message.note)
        elif message.type == "pitchwheel":
            bend = message.pitch
        elif message.type == "program_change":
            program = message.program
        elif message.type == "control_change":
            controllers[message.control] = message.value
            if message.control == 6 and controllers.get(101) == controllers.get(100) == 0:
                bend_range = message.value
    assert not held
    return line


class Export:
    """A song's MIDI file. Making one checks what holds for every format."""

    def __init__(self, path, info):
        self.file, self.info = mido.MidiFile(path, charset="utf-8"), info
        assert (self.file.type, self.file.ticks_per_beat) == (1, info["ticks_per_beat"])
        self.lines = defaultdict(dict)
        pitched = Counter()
        for track in self.file.tracks[1:]:
            port = next(message.port for message in track if message.type == "midi_port")
            by_channel = defaultdict(list)
            for tick, message in timed(track):
                if not message.is_meta:
                    by_channel[message.channel].append((tick, message))
            pitched.update((port, channel) for channel in by_channel if channel != DRUM_CHANNEL)
            self.lines[info["stems"].index(track.name)] |= {key: follow(value) for key, value in by_channel.items()}
        assert set(pitched.values()) <= {1}, "two tracks share a channel"
        assert self.seconds() == pytest.approx(info["seconds"], abs=TOLERANCE)

    def seconds(self):
        """The length of the first track, which a delayed Notator note may outlast."""
        end = sum(message.time for message in self.file.tracks[0])
        tempos = [(tick, message.tempo) for tick, message in timed(self.file.tracks[0]) if message.type == "set_tempo"]
        ends = [tick for tick, _ in tempos[1:]] + [end]
        spans = zip(tempos, ends, strict=True)
        return sum(mido.tick2second(end - start, self.file.ticks_per_beat, tempo) for (start, tempo), end in spans)

    def starts(self, stem):
        return sorted(tick for line in self.lines[stem].values() for tick in line.starts)

    def pitched(self, stem):
        return next((line for channel, line in self.lines[stem].items() if channel != DRUM_CHANNEL), Line())

    def messages(self, *types):
        return [pair for track in self.file.tracks for pair in timed(track) if pair[1].type in types]


@pytest.fixture
def export(chipdeck, tmp_path):
    def run(song, *options):
        path = tmp_path / "song.mid"
        chipdeck("midi", song, "-o", path, "--force", *options)
        return Export(path, json.loads(chipdeck("info", song, "--json"))[0])

    return run


def manifest(folder):
    rows = [line.split("\t") for line in (folder / "MANIFEST.tsv").read_text(encoding="utf-8").splitlines()[1:]]
    return [(folder / row[0], dict(pair.split("=", 1) for pair in row[4].split(";") if "=" in pair)) for row in rows]


def trace(path, ticks):
    """The register writes of each tick, from tick -1."""
    writes = {tick: [] for tick in range(-1, ticks)}
    for line in gzip.decompress(path.read_bytes()).decode().splitlines():
        tick, *pairs = line.split()
        if tick != "#" and int(tick) < ticks:
            writes[int(tick)] += [tuple(int(number, 16) for number in pair.split("=")) for pair in pairs]
    return writes.items()


def key_of(hz):
    return 69 + 12 * math.log2(hz / 440)


def assert_steady(offsets, name):
    """Each sound has a pitch of its own, so key plus bend may differ from the trace by a constant for each."""
    for sound, values in offsets.items():
        assert max(values) - min(values) < TOLERANCE, f"{name}: sound {sound}"


@pytest.mark.parametrize("song", DEMOS, ids=lambda path: path.name)
def test_a_demo_lasts_as_long_as_its_render(export, chipdeck, song, tmp_path):
    chipdeck("render", song, "-o", tmp_path / "song.wav", "--tail", 0)
    assert export(song).file.length == pytest.approx(soundfile.info(tmp_path / "song.wav").duration, abs=TOLERANCE)


def test_notator_songs_have_the_reference_notes(export, corpus):
    for song, expected in manifest(corpus / "son"):
        exported = export(song)
        lines = song.with_suffix(".notes.tsv").read_text().splitlines()
        rows = [[int(field) for field in line.split()] for line in lines if line[0].isdigit()]
        starts = [(tick, note.channel + 1, note.note, note.velocity) for tick, note in exported.messages("note_on")]
        ends = [(tick, note.channel + 1, note.note) for tick, note in exported.messages("note_off")]
        assert sorted(starts) == sorted((row[0], *row[3:6]) for row in rows), song.name
        assert sorted(ends) == sorted((row[0] + row[6], *row[3:5]) for row in rows), song.name
        _, metre = exported.messages("time_signature")[0]
        assert f"{metre.numerator}/{metre.denominator}" == expected["timesig"]
        assert exported.seconds() == pytest.approx(float(expected["length_s"]), abs=0.01), song.name


def test_guesses_and_overrides_are_exported_only_on_request(export, corpus):
    def programs_and_drum_channel(*options):
        exported = export(corpus / "son/DEADNITE.SON", *options)
        programs = {message.channel + 1: message.program + 1 for _, message in exported.messages("program_change")}
        return programs.get(1), programs.get(3), next(iter(exported.lines[8])) + 1

    assert programs_and_drum_channel() == (None, None, 9)
    assert programs_and_drum_channel("--general-midi") == (34, 1, 10)
    assert programs_and_drum_channel("--set", "program-3=33") == (34, 33, 10)


def test_psm_notes_follow_the_traced_samples(export, corpus):
    for path in sorted((corpus / "psm/traces").glob("*.trace.gz")):
        exported = export(corpus / "psm" / path.name.replace(".trace.gz", ".psm"))
        registers, starts, offsets = {}, defaultdict(list), defaultdict(list)
        lines = [exported.pitched(stem) for stem in range(len(exported.info["stems"]))]
        for tick, writes in trace(path, exported.info["ticks"]):
            registers |= writes
            for stem, line in enumerate(lines):
                if any(register == 16 * stem for register, _ in writes):
                    starts[stem].append(tick)
                if tick in line.pitches:
                    offsets[registers[16 * stem]].append(line.pitches[tick] - key_of(registers[16 * stem + 2]))
        assert all(exported.starts(stem) == starts[stem] for stem in range(len(lines))), path.name
        assert offsets, path.name
        assert_steady(offsets, path.name)


def test_wyz_notes_follow_the_traced_periods(export, corpus):
    clocks = {song: int(expected.get("clock", 0)) for song, expected in manifest(corpus / "wyz")}
    compared = 0
    for song, expected in manifest(corpus / "wyz"):
        path = song.with_name(song.name + ".trace.gz")
        if not path.exists():
            continue
        exported, registers = export(song), {}
        # Drums take over the registers of one channel.
        # A module takes the clock of the project beside it, unless the two are the same machine's.
        clock, of_project = int(expected["clock"]), clocks.get(song.with_suffix(".wyz"))
        clock = of_project if of_project == 1_000_000 else clock
        lines = {stem: exported.pitched(stem) for stem in range(3) if "ABC"[stem] != expected["fx_channel"]}
        for tick, writes in trace(path, exported.info["ticks"]):
            registers |= writes
            for stem, line in lines.items():
                period = registers[2 * stem] + 256 * (registers[2 * stem + 1] & 15)
                if writes and period > 5 and not registers[7] >> stem & 1 and 0 < registers[8 + stem] < 16:
                    traced = key_of(clock / 16 / period)
                    assert abs(line.pitches.get(tick, math.inf) - traced) < TOLERANCE, f"{song.name}, tick {tick}"
                    compared += 1
    assert compared


def test_pmd_notes_follow_the_traced_key_ons(export, corpus):
    songs = [song for song, _ in manifest(corpus / "pmd") if song.parent.name == "touhou"]
    assert songs
    for song in songs[::6]:
        exported = export(song)
        # FM 3 can be split among several parts, so it is left out.
        channels = {0: 0x000, 1: 0x001, 3: 0x100, 4: 0x101, 5: 0x102}
        lines = {stem: exported.pitched(stem) for stem in channels}
        registers, is_down, starts, offsets = defaultdict(int), {}, defaultdict(list), defaultdict(list)
        for tick, writes in trace(song.with_name(song.name + ".trace.gz"), exported.info["ticks"]):
            for register, value in writes:
                registers[register] = value
                if register == 0x28:
                    stem = (value & 3) + 3 * (value >> 2 & 1)
                    if value >> 4 and not is_down.get(stem):
                        starts[stem].append(tick)
                    is_down[stem] = value >> 4
            for stem, base in channels.items():
                high, line = registers[base + 0xA4], lines[stem]
                step = (registers[base + 0xA0] + 256 * (high & 7)) << (high >> 3 & 7)
                if tick in line.pitches and step:
                    voice = tuple(registers[base + offset] for offset in (0xB0, 0x30, 0x34, 0x38, 0x3C))
                    offsets[line.programs[tick], voice].append(line.pitches[tick] - key_of(step))
        assert all(exported.starts(stem) == starts[stem] for stem in channels), song.name
        assert offsets, song.name
        assert_steady(offsets, song.name)
