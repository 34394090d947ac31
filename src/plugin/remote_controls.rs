//! The pages of eight parameters that a CLAP host puts on a controller's knobs.

use nice_plug::prelude::{Param, RemoteControlsContext, RemoteControlsPage, RemoteControlsSection};

use super::params::Parameters;

const KNOBS: usize = 8;

/// A page's ID is its place in the order, and hosts save it, so new pages go at the end.
pub fn define(params: &Parameters, pages: &mut impl RemoteControlsContext) {
    pages.add_section("Song", |section| {
        section.add_page("Sound", |page| {
            page.add_param(&params.gain);
            page.add_param(&params.width);
            page.add_param(&params.transpose);
            page.add_param(&params.routing);
            page.add_param(&params.stems_by);
            page.add_param(&params.outputs);
        });
        section.add_page("Time", |page| {
            page.add_param(&params.sync);
            page.add_param(&params.start);
            page.add_param(&params.offset);
            page.add_param(&params.ticks_per_beat);
            page.add_param(&params.subsong);
            page.add_param(&params.loops);
            page.add_param(&params.fade);
        });
    });
    pages.add_section("Stems", |section| {
        for (numbers, stems) in by_page(&params.stems) {
            add_stem_page(section, format!("Gain {numbers}"), stems, |stem| &stem.gain);
            add_stem_page(section, format!("Pan {numbers}"), stems, |stem| &stem.pan);
            add_stem_page(section, format!("Mute {numbers}"), stems, |stem| &stem.mute);
            add_stem_page(section, format!("Solo {numbers}"), stems, |stem| &stem.solo);
        }
    });
    pages.add_section("Parts", |section| {
        section.add_page("Tune and MIDI", |page| {
            page.add_param(&params.tune);
            page.add_param(&params.midi_in);
            page.add_param(&params.midi_out);
        });
        for (numbers, shifts) in by_page(&params.shifts) {
            add_stem_page(section, format!("Shift {numbers}"), shifts, |shift| &shift.semitones);
        }
    });
}

/// The stems of each page, with their numbers: "9-16".
fn by_page<S>(stems: &[S]) -> impl Iterator<Item = (String, &[S])> {
    (1..).step_by(KNOBS).map(|first| format!("{first}-{}", first + KNOBS - 1)).zip(stems.chunks(KNOBS))
}

fn add_stem_page<S, P: Param>(
    section: &mut impl RemoteControlsSection,
    name: String,
    stems: &[S],
    control: fn(&S) -> &P,
) {
    section.add_page(name, |page| stems.iter().for_each(|stem| page.add_param(control(stem))));
}
