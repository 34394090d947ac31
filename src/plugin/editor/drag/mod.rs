//! Drags stems, the mix, a stem's MIDI or an instrument out of the window, as files.
//!
//! A worker writes the file while the user holds on, and only then does the system's drag begin: a DAW may read the
//! file as soon as the pointer is over it.

mod handle;
mod order;
mod system;

use std::path::Path;

use egui::{Color32, Context, CursorIcon, Key, PointerState};

pub use self::handle::{handle, offer};
use self::order::Delivery;
pub use self::order::{Item, Order};
use self::system::Carried;
pub use self::system::Window;
use super::tasks::{Task, Workers};
use super::{key_capture, theme};
use crate::export::ExportError;
use crate::song::Song;

#[derive(Default)]
pub struct Drags {
    /// `None` where the editor is drawn without a window.
    pub window: Option<Window>,
    writing: Option<Writing>,
    /// The system's drag, where a thread of ours runs it.
    carrying: Option<Task<()>>,
    /// The latest last.
    delivered: Vec<(Order, Delivery)>,
    /// How the last drag went. It stands until the next press.
    outcome: Option<(String, Color32)>,
}

struct Writing {
    order: Order,
    task: Task<Report>,
    fraction: f64,
    /// Whether the button has been down since the drag began.
    is_held: bool,
}

enum Report {
    Progress(f64),
    Finished(Result<Delivery, ExportError>),
}

impl Drags {
    /// It takes the place of a drag whose file is still being written.
    pub fn begin(&mut self, order: Order, song: &Song, workers: &mut Workers) {
        self.carrying = None;
        if let Some(same) = self.writing.as_mut().filter(|writing| writing.order == order) {
            same.is_held = true;
            return;
        }
        let earlier = self.delivered.iter().find(|(earlier, _)| *earlier == order).map(|(_, file)| file.clone());
        let (song, for_worker) = (song.clone(), order.clone());
        let task = workers.start(move |reporter| {
            let write = || for_worker.write(&song, &mut reporter.progress(Report::Progress));
            reporter.report(Report::Finished(earlier.filter(Delivery::is_intact).map_or_else(write, Ok)));
        });
        self.writing = Some(Writing { order, task, fraction: 0.0, is_held: true });
    }

    /// Comes in every frame.
    pub fn follow(&mut self, context: &Context, workers: &mut Workers) {
        if context.input(|input| input.pointer.any_pressed()) {
            self.outcome = None;
        }
        self.carrying.take_if(|task| task.is_spent());
        if self.writing.is_some() || self.carrying.is_some() {
            key_capture::claim(context, [Key::Escape]);
        }
        if context.input(|input| input.key_pressed(Key::Escape)) {
            (self.writing, self.carrying) = (None, None);
        }
        if self.carrying.is_some() {
            context.set_cursor_icon(CursorIcon::Grabbing);
        }

        let Some(mut writing) = self.writing.take() else { return };
        writing.is_held &= context.input(|input| input.pointer.primary_down());
        self.outcome = Some(match writing.take_reports() {
            Some(Ok(delivery)) => self.deliver(context, writing, delivery, workers),
            Some(Err(cause)) => (format!("Nothing to drag: {cause}"), theme::ERROR),
            None => {
                if writing.is_held {
                    context.set_cursor_icon(CursorIcon::Progress);
                }
                self.writing = Some(writing);
                return;
            }
        });
    }

    /// Returns what to tell the user.
    fn deliver(
        &mut self,
        context: &Context,
        writing: Writing,
        delivery: Delivery,
        workers: &mut Workers,
    ) -> (String, Color32) {
        let window = self.window.filter(|_| writing.is_held);
        let (path, warning) = (delivery.path.display(), delivery.warnings.first());
        let said = match window.map_or(Ok(Carried::TooLate), |window| window.carry(&delivery.files, workers)) {
            Ok(Carried::Begun(task)) => {
                self.carrying = task;
                // The system may keep the button's release from the window.
                context.input_mut(|input| input.pointer = PointerState::default());
                (format!("Keep this for as long as the DAW refers to it: {path}"), theme::DIM)
            }
            Ok(Carried::TooLate) => (format!("Ready: drag it again. It is kept as {path}"), theme::ACCENT),
            Err(cause) => (format!("The drag could not begin ({cause}). It is kept as {path}"), theme::ERROR),
        };
        let said = warning.map_or(said, |warning| (format!("{}: {warning}", writing.order.name), theme::WARNING));
        self.delivered.retain(|(order, _)| *order != writing.order);
        self.delivered.push((writing.order, delivery));
        said
    }

    /// For the status bar, with its colour.
    pub fn status(&self) -> Option<(String, Color32)> {
        let progress = |writing: &Writing| {
            let advice = if writing.is_held { " Hold on to drop it." } else { "" };
            (format!("Writing {}: {:.0}%.{advice}", writing.order.name, 100.0 * writing.fraction), theme::ACCENT)
        };
        self.writing.as_ref().map(progress).or_else(|| self.outcome.clone())
    }

    /// The files of the last drag pass over the window on their way out, and are no songs to load.
    pub fn is_leaving(&self, path: &Path) -> bool {
        let last = self.delivered.last().filter(|_| self.outcome.is_some());
        last.is_some_and(|(_, delivery)| delivery.files.iter().any(|file| file.file_name() == path.file_name()))
    }

    /// A file that is being written is finished, but goes nowhere.
    pub fn close_window(&mut self) {
        (self.window, self.carrying, self.outcome) = (None, None, None);
        self.writing.iter_mut().for_each(|writing| writing.is_held = false);
    }
}

impl Writing {
    /// The file or why there is none, once the worker has ended.
    fn take_reports(&mut self) -> Option<Result<Delivery, String>> {
        while let Some(report) = self.task.poll() {
            match report {
                Report::Progress(fraction) => self.fraction = fraction,
                Report::Finished(outcome) => return Some(outcome.map_err(|error| error.to_string())),
            }
        }
        self.task.is_spent().then(|| Err("Chipdeck has a fault. Please report it with the song.".into()))
    }
}
