//! A full disk, an interruption or a kill leaves no half-written file under a final name.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::psm::Psm;
use crate::sandbox::{EXECUTABLE, Sandbox};

/// Starts a render of a day, and waits until it has begun its mix and its stem.
fn start_long_render(sandbox: &Sandbox) -> Child {
    start_long_render_after(sandbox, ":")
}

/// The same, in a shell that first runs `setup`.
fn start_long_render_after(sandbox: &Sandbox, setup: &str) -> Child {
    start(sandbox, &format!("{setup}; exec \"$0\" render song -o out --stems"))
}

/// Makes a shell's line write a day of FLAC, and waits until it has begun two files.
fn start(sandbox: &Sandbox, line: &str) -> Child {
    sandbox.put("song", Psm::default().bytes());
    let line = format!("{line} --format flac --length 86400");
    let mut child = sandbox.command("sh").args(["-c", &line, EXECUTABLE]).stdout(Stdio::null()).spawn().unwrap();
    while sandbox.files("out").len() < 2 {
        assert!(child.try_wait().unwrap().is_none(), "the render ended by itself");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn send(sandbox: &Sandbox, child: &Child, signals: &str) {
    let line = format!("for signal in {signals}; do kill -$signal {} || exit; done", child.id());
    assert!(sandbox.command("sh").args(["-c", &line]).status().unwrap().success());
}

#[test]
fn a_full_disk_leaves_the_old_file_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm { sample: (0..20_000).map(|n| (n * n / 7) as i8).collect(), ..Psm::default() }.bytes());
    sandbox.put("out/song.wav", "precious");
    let projects = ["project", "project --format flac", "project --reaper"];
    for command in
        ["render", "render --stems channel", "render --format flac", "preset", "instruments"].iter().chain(&projects)
    {
        sandbox.run_limited(&["-f 8"], &format!("{command} song -o out --force")).exits(1).says("cannot write");
        assert_eq!((sandbox.files("out"), sandbox.read("out/song.wav")), (vec!["song.wav".into()], b"precious".into()));
    }
}

#[test]
fn an_interruption_removes_the_unfinished_files() {
    // A stopped process gets its second signal before it can act on the first.
    for (signals, fatal) in [("INT", &[2][..]), ("TERM", &[15]), ("STOP INT TERM CONT", &[2, 15])] {
        let sandbox = Sandbox::new();
        let mut child = start_long_render(&sandbox);
        send(&sandbox, &child, signals);
        assert!(fatal.contains(&child.wait().unwrap().signal().unwrap()), "{signals}");
        assert_eq!(sandbox.files("out"), [""; 0], "{signals}");
    }
}

#[test]
fn an_interrupted_project_leaves_nothing() {
    for output in ["song.dawproject", "song.rpp"] {
        let sandbox = Sandbox::new();
        let mut child = start(&sandbox, &format!("exec \"$0\" project song -o out/{output}"));
        send(&sandbox, &child, "INT");
        assert_eq!((child.wait().unwrap().signal(), sandbox.files("out")), (Some(2), Vec::new()), "{output}");
    }
}

#[test]
fn a_hang_up_does_so_too_unless_it_is_to_be_ignored() {
    // The tests themselves may be running under `nohup`, which a shell cannot undo.
    // SAFETY: the default action is no handler.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_DFL) };
    let sandbox = Sandbox::new();
    let mut child = start_long_render(&sandbox);
    send(&sandbox, &child, "HUP");
    assert_eq!((child.wait().unwrap().signal(), sandbox.files("out")), (Some(1), Vec::new()));

    let mut child = start_long_render_after(&sandbox, "trap '' HUP");
    send(&sandbox, &child, "HUP");
    let written = || sandbox.files("out").iter().map(|file| sandbox.read(&format!("out/{file}")).len()).sum::<usize>();
    let before = written();
    while written() < before + (1 << 20) {
        assert!(child.try_wait().unwrap().is_none(), "the hang-up ended the render");
        std::thread::sleep(Duration::from_millis(2));
    }
    send(&sandbox, &child, "TERM");
    assert_eq!(child.wait().unwrap().signal(), Some(15));
}

#[test]
fn a_kill_leaves_only_hidden_files_that_are_not_in_the_way() {
    let sandbox = Sandbox::new();
    let mut child = start_long_render(&sandbox);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(sandbox.files("out").iter().all(|file| file.starts_with("song/.") && file.ends_with(".part")));
    sandbox.run("render song -o out --stems --format flac").succeeds();
}

#[test]
fn files_get_ordinary_permissions() {
    let sandbox = Sandbox::with(&["click.psm"]);
    sandbox.render("click.psm --length 0.1");
    let permissions = |name| sandbox.path(name).metadata().unwrap().permissions();
    assert_eq!(permissions("render.wav"), permissions("click.psm"));
}
