//! The plugin as hosts see it: its identity, its buses and its life cycle.

use std::sync::Arc;

use nice_plug::prelude::*;
use nice_plug_egui::EguiEditor;

use super::audio::Processor;
use super::editor;
use super::persist;
use super::shared::Shared;
use crate::playback::MAX_STEMS;
use crate::state::VST3_CLASS_ID;

const STEREO: NonZeroU32 = new_nonzero_u32(2);

/// Buses cannot be renamed once a song is loaded, so they go by number.
#[rustfmt::skip]
const STEM_BUSES: [&str; MAX_STEMS] = [
    "Stem 1", "Stem 2", "Stem 3", "Stem 4", "Stem 5", "Stem 6", "Stem 7", "Stem 8",
    "Stem 9", "Stem 10", "Stem 11", "Stem 12", "Stem 13", "Stem 14", "Stem 15", "Stem 16",
    "Stem 17", "Stem 18", "Stem 19", "Stem 20", "Stem 21", "Stem 22", "Stem 23", "Stem 24",
    "Stem 25", "Stem 26", "Stem 27", "Stem 28", "Stem 29", "Stem 30", "Stem 31", "Stem 32",
];

const fn layout(name: &'static str, stems: &'static [NonZeroU32]) -> AudioIOLayout {
    // nice-plug names the main output after the main input.
    let main = Some("Main");
    AudioIOLayout {
        main_input_channels: None,
        main_output_channels: Some(STEREO),
        aux_input_ports: &[],
        aux_output_ports: stems,
        names: PortNames {
            layout: Some(name),
            main_input: main,
            main_output: main,
            aux_inputs: &[],
            aux_outputs: &STEM_BUSES,
        },
    }
}

/// The instrument.
pub struct Chipdeck {
    shared: Shared,
    processor: Processor,
}

impl Default for Chipdeck {
    fn default() -> Self {
        let (shared, inbox) = Shared::new();
        Self { processor: Processor::new(&shared, inbox), shared }
    }
}

impl Plugin for Chipdeck {
    const NAME: &'static str = "Chipdeck";
    const VENDOR: &'static str = "Chipdeck";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    /// Hosts take the first, and VST3 hosts offer no other.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[layout("Stereo and 32 stems", &[STEREO; MAX_STEMS]), layout("Stereo", &[])];

    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;

    /// With it, nice-plug adds the offset of a transport event in mid-block to the position twice.
    const SAMPLE_ACCURATE_AUTOMATION: bool = false;

    /// More would allocate. A VST3 host may send all of its 2,096 MIDI controllers in one block.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = EguiEditor<editor::Window>;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(self.shared.clone())
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        editor::create(self.shared.clone())
    }

    fn filter_state(state: &mut PluginState) {
        persist::complete(state);
    }

    fn activate(&mut self, _: &AudioIOLayout, config: &BufferConfig, _: &mut impl ActivateContext<Self>) -> bool {
        self.shared.deck.set_rate(config.sample_rate.round() as u32);
        self.processor.set_offline(config.process_mode == ProcessMode::Offline);
        true
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        stems: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let [left, right] = main.as_slice() {
            self.processor.process([left, right], stems.outputs, context);
        }
        // A host must not put us to sleep in a rest: no input would wake us.
        ProcessStatus::KeepAlive
    }
}

impl ClapPlugin for Chipdeck {
    const CLAP_ID: &'static str = "org.chipdeck.player";
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
}

impl Vst3Plugin for Chipdeck {
    const VST3_CLASS_ID: [u8; 16] = VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

nice_export_clap!(Chipdeck);
nice_export_vst3!(Chipdeck);
// The Audio Unit is a wrapper around the CLAP plugin in this same library.
#[cfg(target_os = "macos")]
clap_wrapper::export_auv2!();
