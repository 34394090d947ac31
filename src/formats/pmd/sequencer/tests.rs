use super::*;
use crate::corpus;
use crate::formats::pmd::banks::Banks;
use crate::formats::pmd::module::Module;
use crate::formats::pmd::sequence::Unplugged;
use crate::formats::pmd::tests::module;
use crate::formats::pmd::voices::Voices;
use crate::input::{File, Input};

fn score(bytes: &[u8], board: Board) -> Score {
    let song = File::new("song.m", bytes);
    let mut input = Input { song, companions: Default::default(), settings: Default::default(), warnings: Vec::new() };
    let module = Module::parse(bytes).unwrap().unwrap();
    Score::new(Voices::load(&module, &mut input), module, board, Banks::default())
}

#[test]
fn x68000_parts_read_as_many_notes_as_the_manifest_says() {
    for entry in corpus::manifest("pmd-x68") {
        let score = score(&corpus::read(&entry.path), Board::X68000);
        let mut sequencer = Sequencer::start(&score, &mut Unplugged);
        let mut notes = [0; PARTS];
        for _ in 0..entry.expected["ticks"].parse().unwrap() {
            let is_due = sequencer.parts.map(|part| part.length == 1 && part.stream.is_present());
            sequencer.tick(&score, &mut Unplugged);
            sequencer.wait(&score, &mut Unplugged);
            for (index, part) in sequencer.parts.iter().enumerate() {
                notes[index] += u32::from(is_due[index] && part.length != 0 && !part.last_note.is_rest());
            }
        }
        let parts = "ABCDEFGHJ".chars().zip([6, 7, 8, 3, 4, 5, 0, 1, PCM_PART]).filter(|part| notes[part.1] != 0);
        let counts: Vec<String> = parts.map(|(letter, index)| format!("{letter}:{}", notes[index])).collect();
        assert_eq!(counts.join(","), entry.expected["notes"], "{}", entry.path.display());
    }
}

#[test]
fn timer_a_runs_on_samples_whatever_the_ticks_do() {
    for (board, samples_in_ten_seconds) in [(Board::Ym2608, 554_667), (Board::X68000, 625_000)] {
        // A fade of speed 1 counts every eighth event.
        let score = score(&module(0, &[('A', &[0xd2, 1, 0xf6, 0x0f, 9])]), board);
        for ticks in [1, 500] {
            let mut sequencer = Sequencer::start(&score, &mut Unplugged);
            for _ in 0..ticks {
                sequencer.tick(&score, &mut Unplugged);
                let mut left = samples_in_ten_seconds / ticks;
                while left > 0 {
                    left -= sequencer.pass(left, &score, &mut Unplugged);
                }
            }
            assert_eq!(sequencer.fade.depth, (54.17 * 10.0 / 8.0) as u8);
        }
    }
}

#[test]
fn at_its_own_tempo_a_machine_has_the_timer_phase_of_the_traces() {
    let score = score(&module(0, &[('A', &[0xf6, 0xfc, 184, 0x0f, 7, 0xfc, 248, 0x0f, 9])]), Board::Ym2608);
    let [mut on_own_time, mut on_samples] = [(); 2].map(|()| Sequencer::start(&score, &mut Unplugged));
    for tick in 0..1000 {
        on_own_time.tick(&score, &mut Unplugged);
        on_own_time.wait(&score, &mut Unplugged);
        let mut left = (on_samples.tick(&score, &mut Unplugged).seconds * score.board.rate().hz()).round() as usize;
        while left > 0 {
            left -= on_samples.pass(left, &score, &mut Unplugged);
        }
        assert_eq!(on_samples.clock.events, on_own_time.clock.events, "tick {tick}");
    }
}
