"""86-PCM and PPZ8 beside recordings of the original drivers' output, by the comparer that comes with them."""

import subprocess
import sys

import pytest

from environment import require


@pytest.mark.parametrize("mixer", ["pcm86", "ppz8"])
def test_level_pitch_and_phase_follow_the_original(chipdeck, corpus, tmp_path, mixer):
    comparer = corpus.parent / "tools" / "tone_compare.py"
    require(comparer.exists(), f"the corpus's comparer at {comparer}")
    recordings = sorted((corpus / "pmd-variants" / mixer).glob("*.flac"))
    assert recordings
    failures = []
    for recording in recordings:
        render = tmp_path / f"{recording.stem}.wav"
        chipdeck("render", recording.with_suffix(""), "-o", render, "--rate", 22050)
        result = subprocess.run([sys.executable, comparer, recording, render], capture_output=True, encoding="utf-8")
        report = f"{recording.stem}: {result.stdout}{result.stderr}"
        print(report, end="")
        if result.returncode != 0:
            failures.append(report)
    assert not failures, "".join(failures)
