//! A full disk, an interruption or a kill leaves no half-written file under a final name.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::psm::Psm;
use crate::sandbox::{EXECUTABLE, Sandbox};

/// Starts a render of a day, and waits until it has begun its mix and its stem.
fn start_long_render(sandbox: &Sandbox) -> Child {
    sandbox.put("song", Psm::default().bytes());
    let mut command = sandbox.command(EXECUTABLE);
    command.args("render song -o out --stems --format flac --length 86400".split(' ')).stdout(Stdio::null());
    let mut child = command.spawn().unwrap();
    while sandbox.files("out").len() < 2 {
        assert!(child.try_wait().unwrap().is_none(), "the render ended by itself");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

#[test]
fn a_full_disk_leaves_the_old_file_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.put("song", Psm { sample: (0..20_000).map(|n| (n * n / 7) as i8).collect(), ..Psm::default() }.bytes());
    sandbox.put("out/song.wav", "precious");
    for command in ["render", "render --stems channel", "render --format flac", "preset", "instruments"] {
        sandbox.run_limited(&["-f 8"], &format!("{command} song -o out --force")).exits(1).says("cannot write");
        assert_eq!((sandbox.files("out"), sandbox.read("out/song.wav")), (vec!["song.wav".into()], b"precious".into()));
    }
}

#[test]
fn an_interruption_removes_the_unfinished_files() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let sandbox = Sandbox::new();
        let mut child = start_long_render(&sandbox);
        assert!(
            sandbox.command("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(sandbox.files("out"), [""; 0]);
    }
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
