"""The PSM songs of the tests that run over every format."""

import math

from psm_file import MIDDLE_C_HZ, SURROUND, Cell, Effect, Pattern, Sample, Song, encode, note

CLICK = [math.cos(math.tau * frame / 8) * (1 - frame / 16) for frame in range(16)]


def click() -> Song:
    """A millisecond of sound on every beat, loudest on its first frame."""
    sample = Sample("Click", CLICK, rate=16896)
    return Song("Click", [0], [Pattern(cells={(row, 0): Cell(note("c4"), sample) for row in range(0, 64, 4)})])


def tone() -> Song:
    """A 440 for ever. MASI's truncating arithmetic plays this rate exactly, and 321 frames hold ten cycles."""
    sample = Sample("Sine", [math.sin(math.tau * 10 * frame / 321) for frame in range(321)], rate=14124, loop_start=0)
    return Song("Tone", [0], [Pattern(cells={(0, 0): Cell(note("c4"), sample)}), Pattern()], loop_to=1)


def shimmer(name: str, cycles: int, loop_cycles: int | None) -> Sample:
    """Overtones that drift against each other, so that no two places in the sample are alike."""
    frames_per_cycle = 32
    drift = 1 / (loop_cycles or cycles)
    partials = [(1, 0.4), (2 + drift, 0.25), (3 - 2 * drift, 0.2), (5 + 3 * drift, 0.1)]
    wave = [
        sum(level * math.sin(math.tau * ratio * frame / frames_per_cycle) for ratio, level in partials)
        for frame in range(cycles * frames_per_cycle)
    ]
    loop_start = None if loop_cycles is None else (cycles - loop_cycles) * frames_per_cycle
    return Sample(name, wave, round(MIDDLE_C_HZ * frames_per_cycle), loop_start=loop_start)


def held() -> Song:
    """Long notes with vibrato, a swell, a glide and a sample that plays for seconds."""
    strings, organ, drone = shimmer("Strings", 90, 67), shimmer("Organ", 11, 11), shimmer("Drone", 500, None)
    patterns = []
    for low, middle, high, top in [("c3", "g3", "e4", "c5"), ("a2", "f3", "d4", "a4")]:
        pattern = Pattern()
        pattern.cells[0, 0] = Cell(note(low), drone)
        pattern.cells[0, 1] = Cell(note(middle), strings, volume=8)
        pattern.cells[4, 2] = Cell(note(high), organ, volume=80)
        pattern.cells[8, 3] = Cell(note(top), strings, volume=70)
        pattern.cells[32, 3] = Cell(note(top) - 5)
        for row in range(64):
            pattern.cell(row, 1).effect = (Effect.VOLUME_UP if row < 44 else Effect.VOLUME_DOWN, 1)
            pattern.cell(row, 2).effect = (Effect.VIBRATO, 0x34)
            if row >= 32:
                pattern.cell(row, 3).effect = (Effect.TONE_PORTAMENTO, 3)
        patterns.append(pattern)
    return Song("Held", [0, -80, 80, SURROUND], patterns)


def build() -> dict[str, bytes]:
    return {f"tests/songs/{song.__name__}.psm": encode(song()) for song in (click, held, tone)}
