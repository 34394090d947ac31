//! An FM voice in the formats of VOPM, TFM Music Maker and PMD's compiler.

use crate::playback::timbre::TwoOperatorPatch;
use crate::sound::fm::{FmOperator, FmPatch};

/// A VOPM bank whose only voice is its first.
pub fn opm(patch: &FmPatch, name: &str) -> String {
    const CENTRE: u8 = 64;
    const ALL_OPERATORS: u8 = 120;
    const TREMOLO_ON: u8 = 128;
    let mut lines = vec![
        // Some readers know the format by this line, spelt as it is.
        "//MiOPMdrv sound bank Paramer Ver2002.04.22".to_owned(),
        format!("@:0 {}", ascii(name)),
        format!("LFO:{}", row(&[0; 5])),
        format!("CH:{}", row(&[CENTRE, patch.feedback, patch.algorithm, 0, 0, ALL_OPERATORS, 0])),
    ];
    for (label, operator) in ["M1", "C1", "M2", "C2"].iter().zip(&patch.operators) {
        let rest = [operator.coarse_detune, if operator.tremolo { TREMOLO_ON } else { 0 }];
        lines.push(format!("{label}:{}{}", row(&common_fields(operator)), row(&rest)));
    }
    dos_text(&lines)
}

/// 42 bytes, with the operators in the order of the chip's registers. It has no place for DT2 or tremolo.
pub fn tfi(patch: &FmPatch) -> Vec<u8> {
    let operators = [0, 2, 1, 3].map(|index| patch.operators[index]).map(|operator| {
        [
            operator.multiple,
            (operator.signed_detune() + 3) as u8,
            operator.total_level,
            operator.key_scale,
            operator.attack_rate,
            operator.decay_rate,
            operator.sustain_rate,
            operator.release_rate,
            operator.sustain_level,
            operator.ssg_envelope,
        ]
    });
    [&[patch.algorithm, patch.feedback], operators.as_flattened()].concat()
}

/// A voice definition under the song's own number. It has a DT2 column only if it needs one, and always says
/// so, since the compiler's default depends on the machine.
pub fn mml(patch: &FmPatch, name: &str) -> String {
    let has_coarse_detune = patch.operators.iter().any(|operator| operator.coarse_detune != 0);
    let mut lines = vec![format!("; {}", ascii(name))];
    let ssg_envelopes = patch.operators.map(|operator| operator.ssg_envelope);
    if ssg_envelopes != [0; 4] {
        lines.push(format!("; The part sets SSG-EG, for operators 1 to 4:{}", row(&ssg_envelopes)));
    }
    lines.push(format!("#DT2Flag {}", if has_coarse_detune { "on" } else { "off" }));
    lines.push(format!("@{} {} {}", patch.number, patch.algorithm, patch.feedback));
    lines.push(format!("; AR  DR  SR  RR  SL  TL  KS  ML  DT{} AMS", if has_coarse_detune { " DT2" } else { "" }));
    for operator in &patch.operators {
        let mut fields = common_fields(operator);
        fields.extend(has_coarse_detune.then_some(operator.coarse_detune));
        fields.push(operator.tremolo.into());
        lines.push(row(&fields));
    }
    dos_text(&lines)
}

/// A voice of the YM3812, as the compiler for the IBM PC takes it. It has no place for waveforms.
pub fn two_operator_mml(patch: &TwoOperatorPatch, name: &str) -> String {
    let mut lines = vec![
        format!("; {}", ascii(name)),
        format!("@0 {} {}", patch.algorithm, patch.feedback),
        "; AR  DR  RR  SL  TL KSL  ML KSR EGT VIB  AM".to_owned(),
    ];
    lines.extend(patch.operators.iter().map(|columns| row(&columns[..11])));
    dos_text(&lines)
}

/// The columns with which an operator's line begins in both text formats.
fn common_fields(operator: &FmOperator) -> Vec<u8> {
    operator.columns()[..9].to_vec()
}

fn row(fields: &[u8]) -> String {
    fields.iter().map(|field| format!("{field:>4}")).collect()
}

/// The programs that read these files know no Unicode, and to MC a backquote opens a comment.
fn ascii(name: &str) -> String {
    name.replace(|character: char| !character.is_ascii() || character == '`', "_")
}

fn dos_text(lines: &[String]) -> String {
    lines.join("\r\n") + "\r\n"
}
