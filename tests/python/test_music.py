"""The musical analysis, scored by the comparer that comes with the corpus, and MIDI files of plain notes."""

import os
import re
import subprocess
import sys
from collections import Counter

import mido

from environment import ROOT, require
from test_midi import DRUM_CHANNEL, timed


def test_tempo_bars_sections_and_pitch_agree_with_the_labels_and_the_sound(corpus):
    comparer = corpus.parent / "tools" / "music_compare.py"
    require(comparer.exists(), f"the corpus's comparer at {comparer}")
    program = os.environ.get("CHIPDECK_CLI", ROOT / "target/debug/chipdeck")
    command = [sys.executable, comparer, program, corpus / "LABELS.tsv", corpus]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    print(report)
    tempo, bars, sections = re.search(r"all: tempo (\d+)/54, bars (\d+)/54, sections F ([\d.]+)", report).groups()
    assert int(tempo) >= 53 and int(bars) >= 48 and float(sections) >= 0.65

    def verdicts(kind):
        counts = re.findall(r"(\d+) (\w+)", re.search(rf"{kind} voices: (.*)", report)[1])
        return Counter({verdict: int(count) for count, verdict in counts})

    fm, ssg = verdicts("FM"), verdicts("SSG")
    assert fm["right"] >= 19 * fm["wrong"] and fm["right"] >= 60
    assert ssg["wrong"] == 0 and ssg["right"] >= 20


def test_plain_notes_have_few_bends_a_range_of_two_and_no_doubled_drums(chipdeck, corpus, tmp_path):
    counts = Counter()
    for number, song in enumerate(sorted((corpus / "pmd" / "touhou").glob("TH*.M*"))[::6]):
        if song.suffix not in (".M", ".M2", ".M26", ".M86"):
            continue
        path = tmp_path / f"{number}.mid"
        chipdeck("midi", song, "-o", path, "--notes")
        messages = [pair for track in mido.MidiFile(path, charset="latin1").tracks for pair in timed(track)]
        counts.update(message.type for _, message in messages)
        assert {message.value for _, message in messages if message.is_cc(6)} <= {2}, song
        hits = [(tick, m.note) for tick, m in messages if m.type == "note_on" and m.channel == DRUM_CHANNEL]
        assert len(hits) == len(set(hits)), song
    print(counts)
    assert counts["note_on"] == counts["note_off"] > 10 * counts["pitchwheel"] > 0
