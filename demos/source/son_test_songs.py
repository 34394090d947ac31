"""The Notator songs of the tests, at 120 BPM. The format cannot loop."""

from son_file import BAR, QUARTER, Entry, Song, Track

BARS = 16
CLAVES = 75
MODULATION, VOLUME, PAN, SUSTAIN = 1, 7, 10, 64


def song(name: str, tracks: list[Track], bars: int = BARS) -> bytes:
    return Song(120, [(name, tracks)], [Entry(0, 1), Entry(bars, 0)]).encode()


def clicks() -> Track:
    return Track("Click", 10, loop=1).note(0, CLAVES, 4, 127)


def click() -> bytes:
    return song("Click", [clicks()], bars=40)


def hour() -> bytes:
    """8,400 clicks. No position reaches that far, so there is no stop, and a late event keeps the last entry going."""
    half = 1050
    keeper = Track("Length", 10).controller(half * BAR - 1, PAN, 64)
    return Song(120, [("Click", [clicks(), keeper])], [Entry(0, 1), Entry(half, 1)]).encode()


def tone() -> bytes:
    return song("Tone", [Track("Tone", 1).program(0, 80).note(0, 69, BARS * BAR, 127)])


def held() -> bytes:
    """Slow envelopes, vibrato, tremolo, a bend, a swell, the pedal and a cymbal, in a loop of four bars."""
    pad = Track("Pad", 1, loop=16).program(0, 96).controller(0, PAN, 30)
    for key in (48, 55, 64):
        pad.note(0, key, 4 * BAR - QUARTER)
    violin = Track("Violin", 2, loop=16).program(0, 41).controller(0, MODULATION, 60).note(QUARTER, 76, 3 * BAR)
    for step in range(32):
        violin.bend(step * BAR // 8, 250 * min(step, 32 - step)).controller(step * BAR // 8, VOLUME, 70 + step)
    vibes = Track("Vibes", 3, loop=16).program(0, 12).controller(0, SUSTAIN, 127).controller(3 * BAR, SUSTAIN, 0)
    for beat, key in enumerate((67, 72, 79, 74)):
        vibes.note(2 * beat * QUARTER, key, 20)
    return song("Held", [pad, violin, vibes, Track("Cymbal", 10, loop=8).note(0, 49, 10)])


def build() -> dict[str, bytes]:
    return {f"tests/songs/{make.__name__}.son": make() for make in (click, held, hour, tone)}
