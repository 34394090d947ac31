//! Puts a song together from its module, companions and settings.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::sync::Arc;

use super::banks::{self, Banks};
use super::instruments::Instruments;
use super::machine::{Hardware, IbmPc, Pc98, X68000};
use super::module::{Module, Target};
use super::recordings::MAX_EXTRA_FRAMES;
use super::score::{Board, Score};
use super::sound::{Mixer, Sound};
use super::survey::Survey;
use super::tags::Tags;
use super::voices::Voices;
use super::{Loaded, Pmd, channels};
use crate::input::names::with_extension;
use crate::input::{Fault, Input, Rules, Settings, Warning};
use crate::playback::{BeatSource, Format, Metadata, PanLaw, Subsong, Suggestion};
use crate::sound::fm::CARRIER_PEAK;
use crate::sound::rhythm::Kit;

/// An SSG channel at full volume against an FM carrier at full level, as each computer's board mixes them.
const SSG_RATIO_PC9801_86: f32 = 0.28;
const SSG_RATIO_PC88: f32 = 0.525;

const BOARD: &str = "board";

pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    let Some(module) = Module::parse(&input.song.bytes)? else { return Ok(None) };
    let format = match module.target {
        Target::Pc98 => {
            let (board, ssg_ratio) = (choose_board(&mut input.settings)?, choose_ssg_ratio(&mut input.settings)?);
            assemble::<Pc98>(module, board, ssg_ratio, input)
        }
        Target::Towns => assemble::<Pc98>(module, Board::Towns, 0.0, input),
        Target::X68000 => assemble::<X68000>(module, Board::X68000, 0.0, input),
        Target::Ibm => assemble::<IbmPc>(module, Board::Ibm, 0.0, input),
    };
    format.map(Some)
}

fn choose_board(settings: &mut Settings) -> Result<Board, Fault> {
    let help = "The sound board that the song was written for. With the YM2203, parts D to F share FM3, and there is \
                no pan, rhythm or PCM.";
    let boards = [("ym2608", "YM2608 (PC-9801-86)", Board::Ym2608), ("ym2203", "YM2203 (PC-9801-26K)", Board::Ym2203)];
    settings.choice([BOARD, "Sound board", help], &boards, Board::Ym2608)
}

/// The content shows only that a song can play on the YM2203. Its extension has to agree: `.M2` and `.M86` were the
/// names for the YM2608's driver.
fn suggest_board(board: Board, survey: &Survey, input: &Input) -> Option<Suggestion> {
    let is_named_so = ["M", "M26"].iter().any(|extension| banks::has_extension(&input.song.name, extension));
    let reason =
        "the song uses nothing that the YM2203 lacks; on the YM2608 its FM may be 6 dB too loud and its drums doubled";
    (board == Board::Ym2608 && !input.settings.is_set(BOARD) && survey.fits_ym2203 && is_named_so)
        .then_some(Suggestion { key: BOARD, value: "ym2203", reason })
}

fn choose_ssg_ratio(settings: &mut Settings) -> Result<f32, Fault> {
    let presets = [("pc-9801-86", "PC-9801-86", SSG_RATIO_PC9801_86), ("pc-88", "PC-88", SSG_RATIO_PC88)];
    let help = "How loud the SSG is beside the FM channels. The PC-88 mixes it about 5 dB higher.";
    let preset = settings.choice(["ssg-level", "SSG level", help], &presets, SSG_RATIO_PC9801_86)?;
    let trim = settings.number(["ssg-trim", "SSG trim", "Added to the SSG level."], -24.0..=12.0, "dB", 0.0)?;
    Ok(preset * 10_f32.powf(trim as f32 / 20.0))
}

fn assemble<H: Hardware>(
    module: Module,
    board: Board,
    ssg_ratio: f32,
    input: &mut Input,
) -> Result<Box<dyn Format>, Fault> {
    let tags = Tags::read(&module).unwrap_or_default();
    let banks = match module.target {
        Target::Pc98 => Banks::load(&module, &tags, input),
        Target::X68000 => Banks::load_for_x68000(&module, &tags, input),
        Target::Ibm | Target::Towns => Banks::default(),
    };
    let score = Score::new(Voices::load(&module, input), module, board, banks);
    let mut survey = Survey::take::<H::Sequence>(&score)?;
    warn_of_losses(&mut survey, &score, input);

    let plays_rhythm = survey.sounds.keys().any(|sound| matches!(sound, Sound::Rhythm(_)));
    let kit = if plays_rhythm { banks::load_kit(input) } else { Kit::synthesised() };
    let instruments = Instruments::new(std::mem::take(&mut survey.sounds), &score, &kit);
    warn_of_silent_samples(&instruments, &score, &tags, input);
    warn_of_the_limit(&instruments, input);

    let (variant, chip) = match board {
        Board::Ym2608 => ("PMD for PC-98", "YM2608"),
        Board::Ym2203 => ("PMD for PC-98", "YM2203"),
        Board::Towns => ("PMD for FM Towns (approximate)", "YM2612"),
        Board::X68000 => ("PMD for X68000 (approximate)", "YM2151"),
        Board::Ibm => ("PMD for IBM PC", "YM3812"),
    };
    let (ticks_per_beat, metre) = (survey.ticks_per_beat(), survey.opening_metre());
    let rules = input.settings.guesses.rules;
    let beat_source = if rules == Rules::V1 { BeatSource::Stated } else { BeatSource::Notation };
    let metadata = Metadata {
        format: "pmd",
        variant: variant.into(),
        chip: chip.into(),
        pan_law: PanLaw::Balance,
        subsongs: vec![Subsong { name: tags.title.clone(), ticks_per_beat, beat_source, metre, stated_bpm: None }],
        title: tags.title,
        composer: tags.composer,
        arranger: tags.arranger,
        memo: tags.memo,
        channels: channels::list(board, score.banks.pcm86().is_some()),
        instruments: instruments.describe(&score, rules),
        settings: input.settings.declared(),
        suggestions: Vec::from_iter(suggest_board(board, &survey, input)),
        ..Metadata::default()
    };
    let ssg_swing = ssg_ratio * 2.0 * CARRIER_PEAK;
    let loaded = Loaded {
        score,
        metadata,
        instruments,
        kit,
        ssg_swing,
        tick_seconds: survey.tick_seconds(),
        voice_levels: BTreeMap::new(),
    };
    Ok(Box::new(Pmd::<H>(Arc::new(loaded), PhantomData)))
}

fn warn_of_losses(survey: &mut Survey, score: &Score, input: &mut Input) {
    let board_was_guessed = score.board == Board::Ym2203 && !input.settings.is_set(BOARD);
    let mut warn = |text: &str| input.warnings.push(Warning::new(text));
    if score.board == Board::X68000 {
        warn("X68000 playback is approximate: the original driver was not available to compare with");
    }
    if board_was_guessed {
        warn(
            "the song uses nothing that the YM2203 lacks, so it plays on that sound board; Settings offers the YM2608",
        );
    }
    if survey.sounds.keys().any(|sound| !sound.is_played()) {
        warn(match score.board {
            Board::Towns => "the notes of the PCM parts (J and K) are silent: the FM Towns' sample banks are unknown",
            _ => "the notes of the PCM part (J) are silent: how the X68000's driver plays samples is unknown",
        });
    }
    let has_bank = |sound: &Sound| matches!(*sound, Sound::Sample(sample) if score.banks.has_bank_for(sample));
    survey.sounds.retain(|sound, _| sound.is_played() || has_bank(sound));
    if survey.has_endless_loop {
        warn("a part loops without playing a note or a rest, and is ended there");
    }
    let voice = |sound: &Sound| if let Sound::Fm(number) | Sound::IbmFm(number) = *sound { Some(number) } else { None };
    let played: Vec<u8> = survey.sounds.keys().filter_map(voice).collect();
    input.warnings.extend(score.voices.warning(&score.module, &played, &input.song.name));
}

fn warn_of_the_limit(instruments: &Instruments, input: &mut Input) {
    let lost = instruments.entries().iter().filter(|entry| entry.is_over_limit).count();
    if lost > 0 {
        let millions = MAX_EXTRA_FRAMES / 1_000_000;
        input.warnings.push(Warning::new(format!(
            "{lost} of the song's samples are silent: overlapping samples, and each further loop of one, take memory of \
             their own, and Chipdeck's limit is {millions} million frames more than the banks hold"
        )));
    }
}

/// A bank that the song names and that did not load has had its warning already.
fn warn_of_silent_samples(instruments: &Instruments, score: &Score, tags: &Tags, input: &mut Input) {
    let banks = [
        (Mixer::Adpcm, "ADPCM", &tags.pcm_bank, "PPC"),
        (Mixer::Pcm86, "86-PCM", &tags.pcm_bank, "P86"),
        (Mixer::Ppz, "PPZ8", &tags.ppz_banks, "PZI"),
        (Mixer::Pps, "PPS", &tags.pps_bank, "PPS"),
    ];
    for (mixer, kind, tag, extension) in banks {
        let silent = instruments.entries().iter().filter_map(|entry| match entry.sound {
            Sound::Sample(sample) if sample.mixer == mixer && entry.recording.is_none() && !entry.is_over_limit => {
                Some(sample)
            }
            _ => None,
        });
        let (in_bank, without_bank): (Vec<_>, Vec<_>) = silent.partition(|&sample| score.banks.has_bank_for(sample));
        let mut numbers: Vec<String> = in_bank.iter().map(|sample| sample.number.to_string()).collect();
        numbers.dedup();
        let file = if tag.is_empty() { with_extension(&input.song.name, extension) } else { tag.clone() };
        if !numbers.is_empty() {
            let text = format!(
                "the {kind} bank {tag} lacks these samples, so it may be the wrong one: {}",
                numbers.join(", ")
            );
            input.warnings.push(Warning::missing(file, text));
        } else if !without_bank.is_empty() && tag.is_empty() {
            let text = format!(
                "the song plays {kind} samples but names no bank; they are silent until a .{extension} file is given"
            );
            input.warnings.push(Warning::missing(file, text));
        }
    }
}
