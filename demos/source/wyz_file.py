"""Writes WYZTracker projects, as plain XML without the fields that are empty."""

import base64
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

# With this clock A4 has a whole period, 252.
CLOCK_HZ = 440 * 16 * 252
NO_EFFECT = -(2**31)

# A flag in an effect's noise periods, and the envelope shape that falls once.
WITH_ENVELOPE, ONE_DECAY = 0x80, 9

# Flags in an instrument's volumes.
ORNAMENT, OCTAVE_DOWN, OCTAVE_UP = 0x10, 0x20, 0x40


@dataclass(frozen=True)
class Instrument:
    """A volume a frame, and a change of period (with ORNAMENT: semitones above the note)."""

    name: str
    volumes: tuple[int, ...]
    changes: tuple[int, ...] = ()
    loop_start: int | None = None


@dataclass(frozen=True)
class Envelope:
    """Plays the chip's envelope as a waveform. At a ratio of 16 a sawtooth sounds the written note."""

    shape: int
    ratio: int = 16


@dataclass(frozen=True)
class Effect:
    """A period, a volume and a noise period (0 for a tone) for each frame.

    With `decay`, the period of the chip's envelope, each frame is one falling ramp instead of its volume.
    """

    name: str
    steps: tuple[tuple[int, int, int], ...]
    decay: int | None = None


@dataclass(frozen=True)
class Cell:
    """A note such as `f#4`, or `r` for a rest."""

    note: str
    sound: Instrument | Envelope | None = None
    volume_offset: int = 0


@dataclass
class Pattern:
    name: str
    rows: int
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    effects: dict[int, Effect] = field(default_factory=dict)


@dataclass
class Song:
    title: str
    tempo: int
    order: list[Pattern]
    loop_to: int = 0
    channels: int = 3
    effect_channel: int = 0


def tag(name: str, *content: object) -> str:
    text = "".join(str(part).lower() if isinstance(part, bool) else str(part) for part in content)
    return f"<{name}>{text}</{name}>" if text else f"<{name}/>"


def tags(**fields: object) -> str:
    return "".join(tag(name, value) for name, value in fields.items())


def integers(values: Iterable[int], kind: str = "int") -> str:
    return "".join(tag(kind, value) for value in values)


def packed(values: Iterable[int]) -> str:
    return base64.b64encode(bytes(values)).decode()


def cell_xml(cell: Cell | None, instruments: Sequence[Instrument]) -> str:
    if cell is None:
        return ""
    match = re.fullmatch(r"([a-g])([#b]?)([2-6])", cell.note)
    if match is None:
        return tags(Note=ord("P"))
    letter, sign, octave = match.groups()
    xml = tags(Octave=octave, Note=ord(letter.upper()), Seminote={"": 0, "#": ord("+"), "b": ord("-")}[sign])
    if isinstance(cell.sound, Envelope):
        data = tags(FrequencyRatio=cell.sound.ratio, Style=cell.sound.shape)
        return xml + tags(Instrument="R", EnvData=data)
    if cell.sound is None:
        return xml
    return xml + tags(Instrument=instruments.index(cell.sound), VolModifier=cell.volume_offset)


def pattern_xml(pattern: Pattern, channels: int, instruments: Sequence[Instrument], effects: Sequence[Effect]) -> str:
    lines = []
    for row in range(pattern.rows):
        notes = "".join(tag("ChannelNote", cell_xml(pattern.cells.get((row, n)), instruments)) for n in range(channels))
        effect = effects.index(pattern.effects[row]) if row in pattern.effects else NO_EFFECT
        lines.append("\n" + tag("ChannelLine", tags(Notes=notes, Fx=effect)))
    return "\n" + tag("Pattern", tags(Name=escape(pattern.name), Length=pattern.rows, Lines="".join(lines)))


def instrument_xml(number: int, instrument: Instrument) -> str:
    changes = instrument.changes + (0,) * (len(instrument.volumes) - len(instrument.changes))
    steps = tags(Volumes=packed(instrument.volumes), PitchModifiers=integers(changes))
    loop = tags(Looped=instrument.loop_start is not None, LoopStart=instrument.loop_start or 0)
    return "\n" + tag("Instrument", tags(ID=number, Name=escape(instrument.name)), steps, loop)


def effect_xml(number: int, effect: Effect) -> str:
    periods, volumes, noises = zip(*effect.steps, strict=True)
    steps = tags(Volumes=packed(volumes), Frequencies=integers(periods))
    if effect.decay is None:
        steps += tags(Noises=packed(noises))
    else:
        envelope = tags(EnvFreqs=integers(effect.decay for _ in noises), EnvTypes=packed(ONE_DECAY for _ in noises))
        steps += tags(Noises=packed(noise | WITH_ENVELOPE for noise in noises)) + envelope
    return "\n" + tag("Effect", tags(ID=number, Name=escape(effect.name)), steps)


def equal_temperament() -> list[int]:
    """The periods from C2, after the two unused entries."""
    return [0, 0] + [round(CLOCK_HZ / (16 * 440 * 2 ** ((key - 69) / 12))) for key in range(36, 96)]


def encode(song: Song) -> bytes:
    patterns = list({pattern.name: pattern for pattern in song.order}.values())
    sounds = (cell.sound for pattern in patterns for cell in pattern.cells.values())
    instruments = list(dict.fromkeys(sound for sound in sounds if isinstance(sound, Instrument)))
    effects = list(dict.fromkeys(effect for pattern in patterns for effect in pattern.effects.values()))
    content = tags(
        Name=escape(song.title),
        Patterns="".join(pattern_xml(pattern, song.channels, instruments, effects) for pattern in patterns),
        PlayOrder=integers(patterns.index(pattern) for pattern in song.order),
        Tempo=song.tempo,
        Channels=song.channels,
        Instruments="".join(instrument_xml(*entry) for entry in enumerate(instruments)),
        Effects="".join(effect_xml(*entry) for entry in enumerate(effects)),
        Frequencies=integers(equal_temperament(), "short"),
        ChipFrequency=CLOCK_HZ,
        Looped=True,
        FxChannel=song.effect_channel,
        LoopToPattern=song.loop_to,
    )
    return f'<?xml version="1.0"?>\n{tag("Song", content)}\n'.encode()
