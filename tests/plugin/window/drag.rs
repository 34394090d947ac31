//! A drag out of the editor gives another program the files that the command line renders.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};

use scripted_host::window::{can_receive_drops, receive_a_drop};

use super::desk::{Desk, Host};
use super::screen::on_a_screen;
use super::{FIRST_STEM, STEMS_HANDLE};
use crate::support::*;

/// Set for the copy of the test that is the other program: where its window is to be.
const AS_TARGET: &str = "CHIPDECK_DROP_TARGET";

/// A process with a window that takes one drop. It lets go of the button too: on Windows, the editor's thread is in
/// OLE's loop until then.
struct OtherProgram {
    place: [i32; 2],
    process: Child,
    reports: Receiver<String>,
}

impl OtherProgram {
    fn start(place: [i32; 2]) -> Self {
        let test = std::thread::current().name().unwrap().to_owned();
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", &test, "--nocapture"]).env(AS_TARGET, format!("{place:?}"));
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let (lines, (sender, reports)) = (BufReader::new(process.stdout.take().unwrap()).lines(), channel());
        std::thread::spawn(move || {
            let reports = lines.filter_map(|line| Some(line.ok()?.split_once("target: ")?.1.to_owned()));
            reports.for_each(|report| drop(sender.send(report)));
        });
        assert_eq!(reports.recv().as_deref(), Ok("ready"));
        Self { place, process, reports }
    }
}

impl Drop for OtherProgram {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// Returns the paths that the other program has got.
fn drag_out(desk: &mut Desk<impl Host>, [x, y]: [i32; 2], other: &OtherProgram) -> Vec<PathBuf> {
    desk.take_hold([x, y]);
    [[x + 20, y + 10], other.place].into_iter().for_each(|place| desk.window.point_at(place).unwrap());
    let dropped = std::cell::OnceCell::new();
    desk.wait_until("the drop", |_| other.reports.try_recv().is_ok_and(|paths| dropped.set(paths).is_ok()));
    serde_json::from_str(dropped.get().unwrap()).unwrap()
}

#[test]
fn a_stem_and_all_stems_dropped_on_another_program_are_what_the_command_line_renders() {
    if let Ok(place) = std::env::var(AS_TARGET) {
        let paths = receive_a_drop(serde_json::from_str(&place).unwrap(), || println!("target: ready")).unwrap();
        return println!("target: {}", serde_json::json!(paths));
    }
    if !can_receive_drops() {
        assert!(std::env::var_os("CI").is_none(), "GTK 2 is missing");
        return skip("it needs GTK 2");
    }
    on_a_screen(|| {
        let preferences = PathBuf::from(std::env::var_os("CHIPDECK_CONFIG_DIR").unwrap());
        let folder = preferences.join("100% é #1");
        let chosen = serde_json::json!({"version": 1, "export_folder": folder});
        std::fs::write(preferences.join("editor.json"), chosen.to_string()).unwrap();

        // Before the host, whose window must have the focus.
        let others = [[1400, 200], [1400, 600]].map(OtherProgram::start);
        let mut desk = Desk::clap(binary().instantiate().unwrap());
        let stem = drag_out(&mut desk, FIRST_STEM, &others[0]);
        let all = drag_out(&mut desk, STEMS_HANDLE, &others[1]);
        drop(desk);

        let rendered = preferences.join("rendered");
        let mut render = Command::new(env!("CARGO_BIN_EXE_chipdeck"));
        render.arg("render").arg(&pmd_demo().path).args(["--stems", "--bpm", &BPM.to_string(), "-o"]).arg(&rendered);
        assert!(render.output().unwrap().status.success());
        let clips = folder.join("midnight-harbour clips");
        assert_eq!(stem, [clips.join("FM1 Lead, midnight-harbour, 133.37 BPM.wav")]);
        assert_eq!(all[2], clips.join("stems, midnight-harbour, 133.37 BPM").join("03 FM3 Bass.wav"));

        let files = rendered.join("midnight-harbour").read_dir().unwrap().map(|entry| entry.unwrap().path());
        let expected = BTreeSet::from_iter(files.filter(|file| !file.ends_with("mix.wav")));
        assert_eq!(all.len(), expected.len());
        for (dropped, expected) in stem.iter().zip(&expected).chain(all.iter().zip(&expected)) {
            assert!(std::fs::read(dropped).unwrap() == std::fs::read(expected).unwrap(), "{}", dropped.display());
        }
    });
}
