//! The pages of eight parameters that a CLAP host puts on a controller's knobs.

use nice_plug::prelude::{Param, RemoteControlsContext, RemoteControlsPage, RemoteControlsSection};

use super::params::{Parameters, StemParameters};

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
        for (first, stems) in (1..).step_by(KNOBS).zip(params.stems.chunks(KNOBS)) {
            let numbers = format!("{first}-{}", first + KNOBS - 1);
            add_stem_page(section, format!("Gain {numbers}"), stems, |stem| &stem.gain);
            add_stem_page(section, format!("Pan {numbers}"), stems, |stem| &stem.pan);
            add_stem_page(section, format!("Mute {numbers}"), stems, |stem| &stem.mute);
            add_stem_page(section, format!("Solo {numbers}"), stems, |stem| &stem.solo);
        }
    });
}

fn add_stem_page<P: Param>(
    section: &mut impl RemoteControlsSection,
    name: String,
    stems: &[StemParameters],
    control: fn(&StemParameters) -> &P,
) {
    section.add_page(name, |page| stems.iter().for_each(|stem| page.add_param(control(stem))));
}
