//! Controls that are bound to parameters, and the gestures by which the host learns of their changes.

use std::cell::Cell;

use egui::emath::Numeric;
use egui::{Color32, Rect, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::params::internals::ParamPtr;
use nice_plug::prelude::{BoolParam, Enum, EnumParam, FloatParam, Param, ParamSetter};

use super::widgets::{self, About, Button, Number};

pub struct Automation {
    host: GuiContext,
    /// The parameter whose gesture has begun and not ended.
    touched: Cell<Option<ParamPtr>>,
}

impl Automation {
    pub fn new(host: GuiContext) -> Self {
        Self { host, touched: Cell::new(None) }
    }

    pub fn setter(&self) -> ParamSetter<'_> {
        self.host.param_setter()
    }

    /// Changes a parameter within its gesture, which begins now unless it is under way.
    pub fn set<P: Param>(&self, param: &P, value: P::Plain) {
        self.set_normalized(param, param.preview_normalized(value));
    }

    fn set_normalized(&self, param: &impl Param, value: f32) {
        if self.touched.get() != Some(param.as_ptr()) {
            self.release();
            self.setter().begin_set_parameter(param);
            self.touched.set(Some(param.as_ptr()));
        }
        self.setter().set_parameter_normalized(param, value);
    }

    /// Ends the gesture. The editor calls this after every frame in which nothing is being dragged, and on closing,
    /// so a gesture ends even if its control has gone.
    pub fn release(&self) {
        if let Some(param) = self.touched.take() {
            // SAFETY: the pointer is to one of the plugin's parameters, which outlive its editor's window.
            unsafe { self.host.raw_end_set_parameter(param) };
        }
    }

    /// Leaves the gesture unfinished, for when there is no host to tell.
    pub fn abandon(&self) {
        self.touched.set(None);
    }

    /// A number box that is dragged in `step`s.
    pub fn field<P: Param<Plain: Numeric>>(&self, ui: &mut Ui, rect: Rect, about: About, param: &P, step: f64) {
        let parse = |typed: &str| Some(param.preview_plain(param.string_to_normalized_value(typed)?).to_f64());
        self.worded_field(ui, rect, about, param, step, (&text_of(param), parse));
    }

    /// Like `field`, with its value shown and typed in other words than the host's.
    pub fn worded_field<P: Param<Plain: Numeric>>(
        &self,
        ui: &mut Ui,
        rect: Rect,
        about: About,
        param: &P,
        step: f64,
        (text, parse): (&str, impl Fn(&str) -> Option<f64>),
    ) {
        let plain = |normalized| param.preview_plain(normalized).to_f64();
        let [value, default] = [param.unmodulated_plain_value(), param.default_plain_value()].map(Numeric::to_f64);
        let number = Number { about, value, default, range: plain(0.0)..=plain(1.0), text };
        if let Some(value) = number.field(ui, rect, step, parse) {
            self.set(param, Numeric::from_f64(value));
        }
    }

    pub fn knob(&self, ui: &Ui, rect: Rect, about: About, param: &FloatParam, colour: Color32) {
        self.sweep(about, param, |number| widgets::knob(ui, rect, number, colour));
    }

    /// `meter` holds the left and right levels, as the fader's own positions, and their colour.
    pub fn fader(&self, ui: &Ui, rect: Rect, about: About, param: &FloatParam, meter: ([f32; 2], Color32)) {
        self.sweep(about, param, |number| widgets::fader(ui, rect, number, meter.0, meter.1));
    }

    fn sweep(&self, about: About, param: &FloatParam, control: impl FnOnce(&Number) -> Option<f64>) {
        let [value, default] = [param.unmodulated_normalized_value(), param.default_normalized_value()].map(f64::from);
        if let Some(value) = control(&Number { about, value, default, range: 0.0..=1.0, text: &text_of(param) }) {
            self.set_normalized(param, value as f32);
        }
    }

    pub fn toggle(&self, ui: &Ui, rect: Rect, button: Button, param: &BoolParam) {
        if button.clicked(ui, rect) {
            self.set(param, !param.value());
        }
    }

    /// The values of an enumeration side by side.
    pub fn segments<E: Enum + PartialEq + 'static>(&self, ui: &Ui, rect: Rect, about: About, param: &EnumParam<E>) {
        let capitalised = |name: &&str| name[..1].to_uppercase() + &name[1..];
        let names: Vec<String> = E::variants().iter().map(capitalised).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        if let Some(index) = widgets::segments(ui, rect, about, &names, param.value().to_index()) {
            self.set(param, E::from_index(index));
        }
    }
}

impl Drop for Automation {
    fn drop(&mut self) {
        self.release();
    }
}

fn text_of(param: &impl Param) -> String {
    param.normalized_value_to_string(param.unmodulated_normalized_value(), true)
}
