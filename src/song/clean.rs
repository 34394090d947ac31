//! Makes a loader's text safe to show, whatever the file held.

use crate::input::plain_text;
use crate::playback::{Metadata, SettingKind};

pub fn metadata(raw: &Metadata) -> Metadata {
    let mut metadata = raw.clone();
    let Metadata { variant, chip, title, composer, arranger, memo, sections, .. } = &mut metadata;
    [variant, chip].into_iter().chain(sections).for_each(clean);
    for credit in [title, composer, arranger] {
        *credit = Some(plain_text(credit)).filter(|text| !text.trim().is_empty()).unwrap_or_default();
    }
    // A memo's indentation is part of its layout.
    memo.iter_mut().for_each(|line| *line = plain_text(line).trim_end().to_owned());
    metadata.subsongs.iter_mut().for_each(|subsong| clean(&mut subsong.name));
    clean_names(metadata.channels.iter_mut().map(|channel| &mut channel.name), "Channel");
    clean_names(metadata.instruments.iter_mut().map(|instrument| &mut instrument.name), "Instrument");
    metadata.instruments.iter_mut().flat_map(|instrument| &mut instrument.tag).for_each(clean);
    for setting in &mut metadata.settings {
        [&mut setting.label, &mut setting.help].into_iter().for_each(clean);
        if let SettingKind::Choice(choices) = &mut setting.kind {
            choices.iter_mut().for_each(|(_, label)| clean(label));
        }
    }
    metadata
}

fn clean(text: &mut String) {
    *text = plain_text(text).trim().to_owned();
}

/// A name of which nothing is left gets its number instead.
fn clean_names<'a>(names: impl Iterator<Item = &'a mut String>, kind: &str) {
    for (name, number) in names.zip(1..) {
        clean(name);
        if name.is_empty() {
            *name = format!("{kind} {number}");
        }
    }
}
