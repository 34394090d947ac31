//! The plugin as hosts see it: its identity and its life cycle.

use std::cell::Cell;
use std::sync::Arc;

use nice_plug::prelude::*;
use nice_plug_egui::EguiEditor;

use super::audio::Processor;
use super::shared::Shared;
use super::{editor, outputs, patches, persist, remote_controls};
use crate::state::VST3_CLASS_ID;

/// The instrument.
pub struct Chipdeck {
    shared: Shared,
    processor: Processor,
    /// Known from the call for remote controls, which only CLAP's wrapper makes, and before it asks for the editor.
    is_clap: Cell<bool>,
}

impl Default for Chipdeck {
    fn default() -> Self {
        let (shared, inbox) = Shared::new();
        Self { processor: Processor::new(&shared, inbox), shared, is_clap: Cell::new(false) }
    }
}

impl Plugin for Chipdeck {
    const NAME: &'static str = "Chipdeck";
    const VENDOR: &'static str = "Chipdeck";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = outputs::LAYOUTS;

    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;

    /// Unpatched, nice-plug then adds the offset of a transport event in mid-block to the position twice.
    const SAMPLE_ACCURATE_AUTOMATION: bool = patches::IS_PATCHED;

    /// More would allocate. A VST3 host may send all of its 2,096 MIDI controllers in one block.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = EguiEditor<editor::Window>;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(self.shared.clone())
    }

    fn editor(&mut self, wrapper: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let shared = self.shared.clone();
        patches::name_outputs_by(&wrapper, move || shared.output_names());
        // Unpatched, nice-plug aborts a CLAP host that opens the editor without offering `clap.gui` itself.
        if self.is_clap.get() && !patches::IS_PATCHED {
            return None;
        }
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

    fn remote_controls(&self, pages: &mut impl RemoteControlsContext) {
        self.is_clap.set(true);
        remote_controls::define(&self.shared.params, pages);
    }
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
