"""Synthesised instruments for the PSM demo."""

import math
import random
from collections.abc import Callable, Sequence

from psm_file import MIDDLE_C_HZ, Sample

DRUM_RATE = 22050
CYCLE = 64
"""Frames in a cycle of middle C."""
TONE_RATE = round(MIDDLE_C_HZ * CYCLE)


def sine(cycles: float) -> float:
    return math.sin(math.tau * cycles)


def saw(cycles: float, brightness: float, harmonics: int = 16) -> float:
    """A sawtooth through a gentle low-pass filter whose corner is at harmonic number `brightness`."""
    return sum(sine(cycles * n) / n / math.hypot(1, (n / brightness) ** 2) for n in range(1, harmonics + 1))


def normalised(wave: Sequence[float]) -> list[float]:
    peak = max(map(abs, wave))
    return [value / peak for value in wave]


def drum(name: str, seconds: float, volume: int, sound: Callable[[float, float], float]) -> Sample:
    """`sound` gets the time and a bright noise. The result is faded to end on zero."""
    frames = round(seconds * DRUM_RATE)
    noise = random.Random(name)
    white = [noise.random() - 0.5 for _ in range(frames + 1)]
    wave = [sound(n / DRUM_RATE, white[n + 1] - 0.8 * white[n]) * min(1, 4 - 4 * n / frames) for n in range(frames)]
    return Sample(name, normalised(wave), DRUM_RATE, volume)


def tone(name: str, attack: int, sustain: int, volume: int, sound: Callable[[float, float], float]) -> Sample:
    """`sound` gets the phase in cycles, and a value that falls from 1 to 0 over the attack. The sustain loops."""
    wave = [sound(n / CYCLE, max(0, 1 - n / CYCLE / attack)) for n in range((attack + sustain) * CYCLE)]
    return Sample(name, normalised(wave), TONE_RATE, volume, loop_start=attack * CYCLE if sustain else None)


def falling(time: float, from_hz: float, to_hz: float, speed: float) -> float:
    return sine(to_hz * time + (from_hz - to_hz) * (1 - math.exp(-speed * time)) / speed)


def metal(time: float, noise: float) -> float:
    return noise + 0.06 * sum(sine(hz * time) for hz in (5347, 6911, 8213, 9433))


def kick(time: float, noise: float) -> float:
    return math.tanh(2 * falling(time, 190, 48, 38) * math.exp(-13 * time)) + 0.3 * noise * math.exp(-300 * time)


def snare(time: float, noise: float) -> float:
    return math.tanh(1.2 * falling(time, 300, 180, 60) * math.exp(-28 * time) + 1.6 * noise * math.exp(-15 * time))


def bass(phase: float, attack: float) -> float:
    """Starts near the crest: short low notes that each began with a whole upper half-wave would add up to DC."""
    wave = saw(phase + 0.2, 2.5 + 14 * attack**2, harmonics=24) + 0.5 * sine(phase + 0.2)
    return wave * (0.7 + 0.3 * attack) * min(1, phase * 24)


def lead(phase: float, attack: float) -> float:
    """A pulse whose width sweeps once in the loop."""
    width, brightness = 0.34 + 0.12 * sine(phase / 160), 6 + 6 * attack
    return (saw(phase, brightness, 12) - saw(phase + width, brightness, 12)) * (0.8 + 0.2 * attack)


def strings(phase: float, attack: float) -> float:
    """Three saws that beat once in the loop."""
    return sum(saw(phase * (1 + n / 256) + n * n / 4, 5, 10) for n in (-1, 0, 1)) * (1 - attack**2)


def bell(phase: float, attack: float) -> float:
    return sine(phase + 0.3 * attack**4 * sine(3 * phase)) * attack**2


KICK = drum("Kick", 0.26, 127, kick)
SNARE = drum("Snare", 0.24, 108, snare)
CLOSED_HAT = drum("Closed hi-hat", 0.06, 50, lambda time, noise: metal(time, noise) * math.exp(-60 * time))
OPEN_HAT = drum("Open hi-hat", 0.28, 44, lambda time, noise: metal(time, noise) * math.exp(-9 * time))
CRASH = drum("Crash cymbal", 1.3, 66, lambda time, noise: metal(time * 0.61, noise) * math.exp(-2.6 * time))
BASS = tone("Bass", attack=14, sustain=4, volume=104, sound=bass)
LEAD = tone("Pulse lead", attack=24, sustain=160, volume=84, sound=lead)
STRINGS = tone("Strings", attack=32, sustain=256, volume=50, sound=strings)
BELL = tone("Bell", attack=150, sustain=0, volume=44, sound=bell)
