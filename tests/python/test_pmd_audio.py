"""PMD's sound beside recordings of the PMDWin player: the first 30 seconds of six corpus songs.

PMDWin has its own timer phase, chip emulation and rhythm samples, so the measures are of level, spectrum and pitch.
"""

import numpy as np
import pytest
import soundfile

RATE = 44100
FRAME = 4096
# PMDWin's timer runs fast: it gains about 1,500 samples in 26 seconds on the original driver's schedule.
PMDWIN_TEMPO = 1.0013
OCTAVE_EDGES = 62.5 * 2.0 ** np.arange(9)

SONGS = ["homebrew/LOFI.M2", "kaja/PIANO.M", "kaja/SAM3.M", "kaja/SAM4.M", "touhou/TH3_OP.M", "touhou/TH5_ST00.M2"]


def power_spectra(samples, size, stretch=1.0):
    """One row for each half-overlapping frame of the first 29 seconds, with their starts moved apart by `stretch`."""
    starts = np.round(np.arange(0, 29 * RATE - size, size // 2) * stretch).astype(int)
    frames = np.lib.stride_tricks.sliding_window_view(samples, size)[starts]
    return np.abs(np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * np.hanning(size))) ** 2


def octave_bands(samples, stretch=1.0):
    edges = np.round(OCTAVE_EDGES * FRAME / RATE).astype(int)
    return np.add.reduceat(power_spectra(samples, FRAME, stretch), edges, axis=1)[:, :-1]


def decibels(power):
    return 10 * np.log10(power + 1e-9)


def aligned(ours, theirs):
    """The recording begins a little before tick 0."""
    lead = np.argmax(np.abs(theirs) > 0.02 * np.abs(theirs).max()) - np.argmax(np.abs(ours) > 0.02 * np.abs(ours).max())
    return ours[: len(theirs) - lead], theirs[lead:]


def cents_apart(ours, theirs):
    """The shift at which the two long-term spectra from 200 Hz to 4 kHz agree best."""
    size = 1 << 16
    hz = 200 * 2 ** (np.arange(5200) / 1200)
    a, b = (
        np.interp(hz * size / RATE, np.arange(size // 2 + 1), power_spectra(x, size).mean(axis=0))
        for x in (ours, theirs)
    )
    return max(range(-50, 51), key=lambda cents: np.corrcoef(np.roll(b, cents) ** 0.5, a**0.5)[0, 1])


def compare(ours, theirs):
    ours, theirs = aligned(ours, theirs)
    a, b = octave_bands(ours, PMDWIN_TEMPO), octave_bands(theirs)
    gain = decibels(a.sum()) - decibels(b.sum())
    loud = b.sum(axis=1) > 1e-3 * b.sum(axis=1).mean()
    audible = b.sum(axis=0) > 1e-4 * b.sum()
    return {
        "gain": gain,
        "cents": cents_apart(ours, theirs),
        "envelope": np.median(np.abs(decibels(a.sum(axis=1)) - decibels(b.sum(axis=1)) - gain)[loud]),
        "spectrum": np.abs(decibels(a.sum(axis=0)) - decibels(b.sum(axis=0)) - gain)[audible].max(),
    }


@pytest.fixture(scope="module")
def measures(chipdeck, corpus, tmp_path_factory):
    results = {}
    for name in SONGS:
        song, out = corpus / "pmd" / name, tmp_path_factory.mktemp("pmd") / "song.wav"
        chipdeck("render", song, "-o", out, "--rate", RATE, "--length", 30)
        ours, theirs = (soundfile.read(path)[0].mean(axis=1) for path in (out, f"{song}.30s.flac"))
        results[name] = compare(ours, theirs)
        print(name, {key: round(float(value), 2) for key, value in results[name].items()})
    return results


@pytest.mark.parametrize("name", SONGS)
def test_pitch_envelope_and_spectrum_agree(measures, name):
    assert abs(measures[name]["cents"]) <= 2
    assert measures[name]["envelope"] < 1.0
    assert measures[name]["spectrum"] < 3.0


def test_fm_ssg_and_sample_songs_are_in_the_same_balance(measures):
    gains = [measure["gain"] for measure in measures.values()]
    assert max(gains) - min(gains) < 1.5
