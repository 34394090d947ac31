"""Write songs in the chunked PSM format of Epic MegaGames' MASI."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise

SURROUND = None
SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
MIDDLE_C_HZ = 261.6256


class Effect(IntEnum):
    VOLUME_UP = 0x02
    VOLUME_DOWN = 0x04
    TONE_PORTAMENTO = 0x0F
    VIBRATO = 0x15
    VIBRATO_AND_VOLUME_DOWN = 0x18
    RETRIGGER = 0x2A


@dataclass(frozen=True)
class Sample:
    name: str
    wave: Sequence[float]
    """From -1 to 1."""
    rate: int
    """Frames a second at the note c4."""
    volume: int = 127
    loop_start: int | None = None


@dataclass
class Cell:
    note: int | None = None
    """Semitones; 48 is c4."""
    sample: Sample | None = None
    volume: int | None = None
    effect: tuple[Effect, int] | None = None


@dataclass
class Pattern:
    rows: int = 64
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    """By row and channel."""

    def cell(self, row: int, channel: int) -> Cell:
        return self.cells.setdefault((row, channel), Cell())


@dataclass(frozen=True)
class Song:
    title: str
    pans: Sequence[int | None]
    """Per channel, from -128 to 127, or `SURROUND`."""
    patterns: Sequence[Pattern]
    """In playing order."""
    loop_to: int = 0
    tempo: int = 125
    speed: int = 6


def note(name: str) -> int:
    """The number of a note like `c4`, `f#3` or `bb2`."""
    return int(name[-1]) * 12 + SEMITONES[name[0]] + {"": 0, "#": 1, "b": -1}[name[1:-1]]


def encode(song: Song) -> bytes:
    cells = [cell for pattern in song.patterns for cell in pattern.cells.values()]
    samples = list({cell.sample.name: cell.sample for cell in cells if cell.sample}.values())
    numbers = {sample.name: number for number, sample in enumerate(samples)}
    body = b"".join(
        [
            chunk(b"TITL", song.title.encode("cp437")),
            chunk(b"SDFT", b"MAINSONG"),
            *(pattern_chunk(number, pattern, numbers) for number, pattern in enumerate(song.patterns)),
            chunk(b"SONG", b"MAINSONG " + bytes([1, len(song.pans)]) + playlist_chunk(song)),
            *(sample_chunk(number, sample) for number, sample in enumerate(samples)),
        ]
    )
    return b"PSM " + struct.pack("<I", len(body)) + b"FILE" + body


def chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body


def pattern_name(number: int) -> bytes:
    return f"P{number:<3}".encode()


def pattern_chunk(number: int, pattern: Pattern, sample_numbers: dict[str, int]) -> bytes:
    body = pattern_name(number) + struct.pack("<H", pattern.rows)
    for row in range(pattern.rows):
        channels = sorted(channel for cell_row, channel in pattern.cells if cell_row == row)
        entries = b"".join(entry(channel, pattern.cells[row, channel], sample_numbers) for channel in channels)
        body += struct.pack("<H", len(entries) + 2) + entries
    return chunk(b"PBOD", struct.pack("<I", len(body) + 4) + body)


def entry(channel: int, cell: Cell, sample_numbers: dict[str, int]) -> bytes:
    fields: dict[int, Sequence[int]] = {}
    if cell.note is not None:
        fields[0x80] = [cell.note // 12 << 4 | cell.note % 12]
    if cell.sample is not None:
        fields[0x40] = [sample_numbers[cell.sample.name]]
    if cell.volume is not None:
        fields[0x20] = [cell.volume]
    if cell.effect is not None:
        fields[0x10] = cell.effect
    return bytes([sum(fields), channel]) + b"".join(map(bytes, fields.values()))


def playlist_chunk(song: Song) -> bytes:
    identity_sample_map = bytes([0x0C, 0x00, 0xFF, 0x00, 0x00, 0x01, 0x00])
    set_up = [identity_sample_map, bytes([0x07, song.speed]), bytes([0x08, song.tempo])]
    for channel, pan in enumerate(song.pans):
        set_up.append(struct.pack("<BBbB", 0x0D, channel, pan or 0, 2 if pan is SURROUND else 0))
    plays = [b"\x01" + pattern_name(number) for number in range(len(song.patterns))]
    steps = [*set_up, *plays, struct.pack("<BH", 0x04, len(set_up) + song.loop_to), b"\x00"]
    return chunk(b"OPLH", struct.pack("<H", len(steps)) + b"".join(steps))


def sample_chunk(number: int, sample: Sample) -> bytes:
    loops = sample.loop_start is not None
    names = struct.pack("<B8s4s33s6x", 0x80 if loops else 0, b"CHIPDECK", b"I%-3d" % number, sample.name.encode())
    sizes = struct.pack("<HIII", number, len(sample.wave), sample.loop_start or 0, len(sample.wave) if loops else 0)
    return chunk(b"DSMP", names + sizes + struct.pack("<2xB4xH21x", sample.volume, sample.rate) + deltas(sample.wave))


def deltas(wave: Iterable[float]) -> bytes:
    values = [max(-127, min(127, round(value * 127))) for value in wave]
    return bytes((value - previous) % 256 for previous, value in pairwise([0, *values]))
