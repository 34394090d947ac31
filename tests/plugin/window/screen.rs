//! A screen that a test has to itself.

use crate::support::*;

/// Runs the calling test again, in a process of its own on a virtual screen.
#[cfg(target_os = "linux")]
pub fn on_a_screen(test: impl FnOnce()) {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    if trap::is_alone() {
        return test();
    }
    if !is_patched() {
        return;
    }
    let arguments = ["-displayfd", "1", "-noreset", "-screen", "0", "2000x1300x24"];
    // It complains of every display number that is taken.
    let Ok(mut server) = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
    else {
        assert!(std::env::var_os("CI").is_none(), "Xvfb is missing");
        return skip("it needs Xvfb");
    };
    let number = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let (display, preferences) = (format!(":{number}"), tempfile::tempdir().unwrap());
    let variables = [("DISPLAY", display.as_ref()), ("CHIPDECK_CONFIG_DIR", preferences.path().as_ref())];
    let outcome = std::panic::catch_unwind(|| trap::run_alone_with(&variables));
    // Unlike `Child::kill`, this lets it remove its socket.
    Command::new("sh").args(["-c", &format!("kill {}", server.id())]).status().unwrap();
    server.wait().unwrap();
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

/// Runs one test at a time, and only under Wine: on Windows itself it would move the user's own pointer.
#[cfg(windows)]
pub fn on_a_screen(test: impl FnOnce()) {
    static SCREEN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    if std::env::var_os("WINEPREFIX").is_none() {
        return skip("it runs under Wine only");
    }
    if is_patched() {
        let _turn = SCREEN.lock();
        let preferences = tempfile::tempdir().unwrap();
        // SAFETY: on Windows it always is.
        unsafe { std::env::set_var("CHIPDECK_CONFIG_DIR", preferences.path()) };
        test();
    }
}
