"""The corpus of modules and of PSM songs, judged by the comparers that come with it.

Traces are those of the original trackers, or of libopenmpt where no original applies. Audio is judged by libopenmpt.
"""

import importlib
import os
import sys
from pathlib import Path

import pytest

from environment import ROOT, require

CORPUS = Path(os.environ.get("CHIPDECK_CORPUS", ROOT / "../shared/corpus")).resolve()
SONG_SECONDS, CASE_SECONDS = 15, 12

# The ticks that differ from a reference, each for the reason given in docs/formats/trackers.md.
DIFFERING_TICKS = {
    "mpt_GlobalVolume-Macro.it": 12,
    "scene_bb2.s3m": 10,
    "scene_mm2flash.s3m": 24,
    "scene_point.s3m": 8,
    "xmp_it_multi_retrigger.it": 5,
}

# libopenmpt cuts each tick to whole frames, which in these songs shifts notes against each other until they beat
# differently. They are judged at the nearest rate at which a tick is a whole number of frames.
WHOLE_TICK_RATES = {
    "ironseed_intro1.mod": 44164,
    "jazzdoom_windtrck.s3m": 44104,
    "kq_rend5.s3m": 44240,
    "scene_point.s3m": 44220,
}

# libopenmpt's vibrato is finer than the Amiga's, and the case mixes it with a recording of the same notes.
UNLIKE_LIBOPENMPT = {"mpt_VibratoReset.mod"}


def manifest(folder):
    """Each file with what is expected of it. Without the corpus one stands in, for which the fixtures skip or fail."""
    path = CORPUS / folder / "MANIFEST.tsv"
    rows = [line.split("\t") for line in path.read_text().splitlines()[1:]] if path.exists() else []
    return {row[0]: dict(pair.split("=", 1) for pair in row[4].split(";") if "=" in pair) for row in rows}


MODULES, PSM_SONGS = manifest("trackers"), manifest("psm")


def each(songs, is_wanted):
    return pytest.mark.parametrize(
        "name", [name for name, expected in songs.items() if is_wanted(name, expected)] or [""]
    )


@pytest.fixture
def compare(corpus, monkeypatch):
    """Runs a comparer in this process, which saves importing numpy for every file. True if it passes."""
    require((corpus.parent / "tools").is_dir(), "the comparers beside the corpus")
    monkeypatch.syspath_prepend(corpus.parent / "tools")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(tool, *arguments):
        if tool != "tracker_trace_compare" and sys.platform != "linux":
            pytest.skip("needs Debian's libopenmpt")
        monkeypatch.setattr(sys, "argv", [tool, *map(str, arguments)])
        status = importlib.import_module(tool).main()
        assert status in (0, 1)
        return status == 0

    return run


@each(MODULES, lambda _, expected: expected.get("tier") in ("exact", "hard", "close"))
def test_the_trace_matches(chipdeck, compare, corpus, tmp_path, name):
    ticks, trace = int(MODULES[name]["last_tick"]) + 1, tmp_path / "trace"
    trace.write_text(chipdeck("trace", corpus / "trackers" / name, "--ticks", ticks - 1))
    share = 95 if MODULES[name]["tier"] == "close" else 100 * (ticks - DIFFERING_TICKS.get(name, 0) - 0.5) / ticks
    assert compare("tracker_trace_compare", corpus / "trackers/traces" / f"{name}.trace.gz", trace, "--min", share)


@each(MODULES, lambda name, expected: expected.get("audio", "").isdigit() and not name.endswith(".j2b"))
def test_a_module_sounds_as_in_libopenmpt(chipdeck, compare, corpus, tmp_path, name):
    song, expected, out = corpus / "trackers" / name, MODULES[name], tmp_path / "out.wav"
    seconds = SONG_SECONDS if expected["kind"] == "song" else CASE_SECONDS
    options = ["--rate", WHOLE_TICK_RATES.get(name, 44100), "--tail", 0]
    options += ["--length", seconds + 1] if float(expected.get("exact_s", 0)) > seconds + 1 else []
    if "stems" in expected:
        chipdeck("render", song, "-o", tmp_path, "--stems", *options)
        (out,) = tmp_path.iterdir()
    else:
        chipdeck("render", song, "-o", out, *options)
    passes = compare("tracker_compare", song, out, "--seconds", seconds, "--allow", expected["audio"])
    for wav in tmp_path.rglob("*.wav"):
        wav.unlink()
    assert passes != (name in UNLIKE_LIBOPENMPT)


@each(PSM_SONGS, lambda name, _: name.endswith(".psm"))
def test_a_psm_sounds_as_in_libopenmpt(chipdeck, compare, corpus, tmp_path, name):
    song, out = corpus / "psm" / name, tmp_path / "out.wav"
    chipdeck("render", song, "-o", out, "--rate", 24000, "--tail", 0)
    passes = compare("psm_compare", song, out)
    out.unlink()
    assert passes
