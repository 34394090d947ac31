"""Write Notator .SON songs: patterns of up to 16 tracks, placed by an arrange list."""

import struct
from dataclasses import dataclass, field

QUARTER = 192
BAR = 4 * QUARTER

ORIGIN = 7680
POINTERS = 0x400
POINTER_COUNT = 1616
END_RECORD = b"\x7f\xff\xff\xff\x00\x00"


def record(tick: int, kind: int, first: int, second: int = 0, channel: int = 0) -> bytes:
    return bytes([first]) + (kind << 20 | tick + ORIGIN).to_bytes(3, "big") + bytes([second << 1 | 1, channel])


def text(words: str, length: int) -> bytes:
    return words.encode("cp437").ljust(length)[:length]


@dataclass
class Track:
    """A channel of 0 leaves each event on channel 1. A loop is counted in quarters."""

    name: str
    channel: int
    loop: int = 0
    transpose: int = 0
    events: list[tuple[int, bytes]] = field(default_factory=list)

    def add(self, tick: int, kind: int, first: int, second: int = 0) -> "Track":
        self.events.append((tick, record(tick, kind, first, second)))
        return self

    def note(self, tick: int, key: int, length: int, velocity: int = 100) -> "Track":
        return self.add(tick, 0x9, key, velocity).add(tick + length, 0x9, key)

    def controller(self, tick: int, number: int, value: int) -> "Track":
        return self.add(tick, 0xB, number, value)

    def program(self, tick: int, program: int) -> "Track":
        """Programs count from 1, as in manuals."""
        return self.add(tick, 0xC, program - 1)

    def bend(self, tick: int, amount: int) -> "Track":
        """From -8192 to 8191."""
        return self.add(tick, 0xE, amount + 8192 & 0x7F, amount + 8192 >> 7)

    def tempo(self, tick: int, bpm: int) -> "Track":
        return self.add(tick, 0x7, 1, bpm)

    def encode(self) -> bytes:
        header = struct.pack(">2x3Bb12xH2x8s14x", 44, self.channel, 10, self.transpose, self.loop, text(self.name, 8))
        return header + b"".join(event for _, event in sorted(self.events, key=lambda pair: pair[0])) + END_RECORD


@dataclass
class Entry:
    """Pattern 0 stops the chain, or the song if it comes last. Muted tracks count from 1, up to 7."""

    bar: int
    pattern: int
    name: str = "pattern:"
    chain: int = 0
    transpose: int = 0
    muted: tuple[int, ...] = ()

    def encode(self) -> bytes:
        mutes = sum(1 << track - 1 for track in self.muted)
        start = b"\x80" + ORIGIN.to_bytes(3, "big") + bytes([0, mutes])
        name = bytes(byte | 0x80 * (place % 6 == 0) for place, byte in enumerate(text(self.name, 9) + bytes(3)))
        return record(self.bar * BAR, 0x3, self.pattern, self.transpose + 63, self.chain) + start + name


@dataclass
class Song:
    """A song in 4/4 whose channel 10 ignores the arrange list's transposition. Patterns count from 1."""

    bpm: int
    patterns: list[tuple[str, list[Track]]]
    arrangement: list[Entry]
    channel_names: dict[int, str] = field(default_factory=dict)
    notepad: tuple[str, ...] = ()

    def encode(self) -> bytes:
        empty = Track("", 0).encode()
        entries = b"".join(entry.encode() for entry in sorted(self.arrangement, key=lambda entry: entry.bar))
        blocks = {0: empty, 3: empty[:44] + entries + END_RECORD, 7: self.settings()}
        for number, (_, tracks) in enumerate(self.patterns, 1):
            blocks |= {16 + 16 * number + index: track.encode() for index, track in enumerate(tracks)}
        blocks[1] = empty

        offset = POINTERS + 4 * POINTER_COUNT
        pointers = [offset] * POINTER_COUNT
        for index, block in blocks.items():
            pointers[index] = offset
            offset += len(block)
        return self.header() + struct.pack(f">{POINTER_COUNT}I", *pointers) + b"".join(blocks.values())

    def header(self) -> bytes:
        header = bytearray(POINTERS)
        struct.pack_into(">4H", header, 0, 0x3B9E, 3, POINTER_COUNT, self.bpm)
        struct.pack_into(">4H", header, 0x1C, 4, 0, 4, BAR)
        struct.pack_into(">H", header, 0x42, 1 << 9)
        for channel in range(65):
            name = self.channel_names.get(channel, "" if channel else "original")
            struct.pack_into("8s", header, 0x64 + 9 * channel, text(name, 8))
        struct.pack_into(">I", header, 0x3F0, self.bpm * 10_000)
        return bytes(header)

    def settings(self) -> bytes:
        names = b"".join(text(name, 8) for name in ["STOP", *(name for name, _ in self.patterns)])
        notepad = b"".join(text(row, 64) for row in self.notepad)
        return (bytes(0x12C) + names).ljust(0xE84, b"\0") + notepad.ljust(16 * 64, b"\0")
