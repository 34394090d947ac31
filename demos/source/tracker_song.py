"""A song as MOD, S3M, XM and IT all have it. Each writer takes what its format can hold."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

ROWS = 64
OFF = 255
"""The note that releases the last."""

Points = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Envelope:
    points: Points = ()
    """Pairs of a tick and a value from 0 to 64."""
    sustain: int | None = None
    loops: bool = False


@dataclass(frozen=True, eq=False)
class Instrument:
    """A sample, and how XM and IT play it."""

    name: str
    wave: Sequence[float] = ()
    """From -1 to 1."""
    rate: int = 8363
    """Frames a second at the note c4. A MOD has no such field, and an XM has it to a cent."""
    volume: int = 64
    loop_start: int | None = None
    ping_pong: bool = False
    right: Sequence[float] = ()
    sustain: tuple[int, int] = (0, 0)
    """A loop that ends with the note's release."""
    adlib: bytes = b""
    """An S3M instrument's eleven registers."""
    volume_envelope: Envelope = Envelope()
    pan_envelope: Envelope = Envelope()
    filter_envelope: Envelope = Envelope()
    resonance: int = 0
    fade: int = 0
    """In 1024ths a tick."""
    new_note_action: int = 0
    """Cut, continue, release or fade."""


@dataclass
class Cell:
    note: int | None = None
    """Semitones; 48 is c4."""
    instrument: Instrument | None = None
    volume: int | None = None
    effect: str = "000"
    """As its tracker shows it, such as `H34`."""

    def parameter(self) -> int:
        return int(self.effect[1:], 16)

    def numbered_effect(self) -> int:
        return int(self.effect[0], 36)

    def lettered_effect(self) -> int:
        return max(0, ord(self.effect[0]) - ord("@"))


Pattern = dict[tuple[int, int], Cell]
"""By row and channel."""


@dataclass
class Song:
    title: str
    pans: Sequence[int]
    """One for each channel, from 0 to 64."""
    patterns: list[Pattern]
    orders: Sequence[int]
    tempo: int = 125
    instruments: list[Instrument] = field(init=False)

    def __post_init__(self) -> None:
        cells = (cell for pattern in self.patterns for cell in pattern.values())
        self.instruments = list(dict.fromkeys(cell.instrument for cell in cells if cell.instrument))

    def number(self, cell: Cell) -> int:
        return self.instruments.index(cell.instrument) + 1 if cell.instrument else 0

    def rows(self, pattern: Pattern) -> list[list[Cell]]:
        return [[pattern.get((row, channel), Cell()) for channel in range(len(self.pans))] for row in range(ROWS)]


def text(words: str, size: int) -> bytes:
    return words.encode("ascii")[:size].ljust(size, b"\0")


def frames(wave: Iterable[float], bits: int) -> list[int]:
    return [round(value * ((1 << bits - 1) - 1)) for value in wave]


def words(values: Iterable[int]) -> bytes:
    return b"".join(struct.pack("<H", value & 0xFFFF) for value in values)
