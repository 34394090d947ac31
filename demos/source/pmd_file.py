"""Compile a small subset of PMD's MML to a module for the PC-98, the X68000 or the IBM PC.

    c d+ e- r     notes and rests, each with an optional length: 8, 4., or %30 in ticks; ^ adds a further length
    o4 < >  l8    octave (on FM parts, o5 a is 440 Hz) and default length
    &  {c g}4     tie and portamento
    [ : ]2  L     loop with an exit for its last round, and the repeat point
    R3            in part K, a drum pattern. In a pattern, @ chooses a set of drums and c plays it
    $c0           a raw byte
    |             nothing: it marks bars for the reader

The other letters are in `COMMANDS`; their numbers are separated by commas.
"""

import re
import struct
from dataclasses import dataclass, field
from enum import IntEnum

WHOLE_NOTE = 96
END = 0x80
PATTERN_END = 0xFF
COMPILER_VERSION = 0x48
SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
REST = 0x0F

COMMANDS = {
    "@": 0xFF,  # voice
    "q": 0xFE,  # ticks cut from each note
    "V": 0xFD,  # volume
    "T": 0xFC,  # Timer B
    "&": 0xFB,
    "L": 0xF6,
    "_": 0xF5,  # transpose
    ")": 0xE3,  # louder by
    "(": 0xE2,  # softer by
    "M": 0xF2,  # LFO: delay, speed, step, count
    "*": 0xF1,  # LFO switch
    "E": 0xF0,  # envelope: attack, drop, sustain, release
    "y": 0xEF,  # register, value
    "w": 0xEE,  # noise period
    "P": 0xED,  # 7 tone, 56 noise
    "p": 0xEC,  # pan
    "\\": 0xEB,  # keys of the rhythm voices
    "Z": 0xDF,  # ticks in a bar
    "F": 0xD2,  # fade
}
DETUNE, PORTAMENTO, LOOP_START, LOOP_END, LOOP_EXIT, START_FM3, START_PPZ = 0xFA, 0xDA, 0xF9, 0xF8, 0xF7, 0xC6, 0xB4

LENGTH = r"(?:%?\d*\.*)(?:\^%?\d+\.*)*"
TOKEN = re.compile(
    rf"(?P<note>[a-gr][+-]?)(?P<length>{LENGTH})"
    rf"|\{{(?P<glide>[^}}]+)\}}(?P<glide_length>{LENGTH})"
    r"|\$(?P<raw>[0-9a-f]{2})"
    r"|(?P<letter>[^\s|])(?P<numbers>-?\d+(?:,-?\d+)*)?"
)


class Machine(IntEnum):
    PC98 = 0
    X68000 = 1
    IBM = 2


@dataclass(frozen=True)
class Operator:
    attack: int = 31
    decay: int = 0
    sustain_rate: int = 0
    release: int = 15
    sustain_level: int = 0
    level: int = 0
    key_scale: int = 0
    multiple: int = 1
    detune: int = 0

    def registers(self) -> list[int]:
        detune = self.detune if self.detune >= 0 else 4 - self.detune
        tuning, attack = detune << 4 | self.multiple, self.key_scale << 6 | self.attack
        return [tuning, self.level, attack, self.decay, self.sustain_rate, self.sustain_level << 4 | self.release]


def fm_voice(algorithm: int, feedback: int, *operators: Operator) -> bytes:
    """A voice of four operators, which the file holds in the order 1, 3, 2, 4."""
    columns = [operators[index].registers() for index in (0, 2, 1, 3)]
    return bytes([column[row] for row in range(6) for column in columns] + [feedback << 3 | algorithm])


@dataclass
class Song:
    machine: Machine
    title: str
    voices: dict[int, bytes]
    parts: dict[str, str]
    """MML by part: A to K, the further FM3 parts X to Z, and the PPZ8 parts 1 to 8."""
    patterns: list[str] = field(default_factory=list)
    banks: tuple[str, str, str] = ("", "", "")
    """The names of the PPZ8, PPS and PCM banks."""


class PartCompiler:
    """Appends one part or pattern to `data`, whose indices are the module's addresses."""

    def __init__(self, data: bytearray, is_pattern: bool = False) -> None:
        self.data = data
        self.is_pattern = is_pattern
        self.octave = 4
        self.length = WHOLE_NOTE // 4
        self.drums = 0
        self.open_loops: list[list[int]] = []

    def compile(self, mml: str) -> None:
        for token in TOKEN.finditer(mml):
            if token["note"]:
                self.note(token["note"], self.ticks(token["length"]))
            elif token["glide"]:
                self.data += bytes([PORTAMENTO, *self.glide(token["glide"]), self.ticks(token["glide_length"])])
            elif token["raw"]:
                self.data.append(int(token["raw"], 16))
            else:
                self.command(token["letter"], [int(number) for number in (token["numbers"] or "").split(",") if number])
        self.data.append(PATTERN_END if self.is_pattern else END)

    def ticks(self, lengths: str) -> int:
        total = 0
        for length in lengths.split("^"):
            number = length.rstrip(".")
            plain = int(number[1:]) if number.startswith("%") else WHOLE_NOTE // int(number) if number else self.length
            total += sum(plain >> dot for dot in range(length.count(".") + 1))
        return total

    def pitch(self, name: str) -> int:
        key = 12 * (self.octave - 1) + SEMITONES[name[0]] + name.count("+") - name.count("-")
        return key // 12 << 4 | key % 12

    def glide(self, mml: str) -> list[int]:
        pitches = []
        for token in TOKEN.finditer(mml):
            if token["note"]:
                pitches.append(self.pitch(token["note"]))
            else:
                self.command(token["letter"], [])
        return pitches

    def note(self, name: str, ticks: int) -> None:
        if name == "r":
            self.data.append(REST)
        elif self.is_pattern:
            self.data += struct.pack(">H", 0x8000 | self.drums)
        else:
            self.data.append(self.pitch(name))
        self.data.append(ticks)

    def command(self, letter: str, numbers: list[int]) -> None:
        match letter:
            case "o":
                self.octave = numbers[0]
            case "<" | ">":
                self.octave += 1 if letter == ">" else -1
            case "l":
                self.length = WHOLE_NOTE // numbers[0]
            case "@" if self.is_pattern:
                self.drums = numbers[0]
            case "R":
                self.data.append(numbers[0])
            case "D":
                self.data += struct.pack("<Bh", DETUNE, numbers[0])
            case "[":
                self.open_loops.append([self.reserve(LOOP_START, 1)])
            case ":":
                self.open_loops[-1].append(self.reserve(LOOP_EXIT, 1))
            case "]":
                pointers = self.open_loops.pop()
                for pointer in pointers:
                    struct.pack_into("<H", self.data, pointer, len(self.data) + 1)
                self.data += struct.pack("<BBBH", LOOP_END, numbers[0], 0, pointers[0])
            case _:
                self.data += bytes([COMMANDS[letter], *(number % 256 for number in numbers)])

    def reserve(self, command: int, words: int) -> int:
        """Append a command whose addresses are not known yet, and return where they go."""
        self.data += bytes([command]) + bytes(2 * words)
        return len(self.data) - 2 * words


def point_here(data: bytearray, pointer: int) -> None:
    struct.pack_into("<H", data, pointer, len(data))


def append_parts(data: bytearray, song: Song) -> None:
    starters = {"A": (START_FM3, "XYZ"), "J": (START_PPZ, "12345678")}
    pointers = {name: 2 * index for index, name in enumerate("ABCDEFGHIJK")}
    for name in "ABCDEFGHIJKXYZ12345678":
        if name not in pointers:
            continue
        point_here(data, pointers[name])
        compiler = PartCompiler(data)
        command, started = starters.get(name, (0, ""))
        if song.parts.keys() & set(started):
            first = compiler.reserve(command, len(started))
            pointers |= {part: first + 2 * index for index, part in enumerate(started) if part in song.parts}
        compiler.compile(song.parts.get(name, ""))


def encode(song: Song) -> bytes:
    pattern_table_pointer, voice_list_pointer = 0x16, 0x18
    data = bytearray(0x1A)
    append_parts(data, song)

    table = len(data)
    point_here(data, pattern_table_pointer)
    data += bytes(2 * len(song.patterns))
    for number, pattern in enumerate(song.patterns):
        point_here(data, table + 2 * number)
        PartCompiler(data, is_pattern=True).compile(pattern)

    tag_list_pointer = len(data) + 8
    data += bytes(10) + bytes([COMPILER_VERSION, 0xFE])
    point_here(data, voice_list_pointer)
    data += b"".join(bytes([number]) + voice for number, voice in song.voices.items()) + b"\x00\xff"

    addresses = []
    for text in (*song.banks, song.title, "Chipdeck", ""):
        addresses.append(len(data))
        data += text.encode("cp932") + b"\0"
    point_here(data, tag_list_pointer)
    data += struct.pack(f"<{len(addresses) + 1}H", *addresses, 0)
    return bytes([song.machine]) + data
