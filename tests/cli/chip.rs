//! The hidden `chip` command.

use sha2::{Digest, Sha256};

use crate::corpus;
use crate::sandbox::Sandbox;

fn chip(sandbox: &Sandbox) -> std::process::Command {
    let mut command = sandbox.command(env!("CARGO_BIN_EXE_chipdeck"));
    command.arg("chip");
    command
}

#[test]
fn every_vector_comes_out_with_the_modulation_delays() {
    let Some(folder) = corpus::folder("opna") else { return };
    let sandbox = Sandbox::new();
    for entry in corpus::manifest("opna") {
        let Some(expected) = entry.expected.get("delayed_sha256") else { continue };
        let mut command = chip(&sandbox);
        command.arg(&entry.path).arg("--ram").arg(folder.join("adpcm_b_ram.bin"));
        let output = command.arg("--rom").arg(folder.join("adpcm_a_test.bin")).output().unwrap();
        let hash: String = Sha256::digest(output.stdout).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(&hash, expected, "{}", entry.path.display());
    }
}

#[test]
fn a_script_needs_no_memory_files() {
    let sandbox = Sandbox::new();
    sandbox.put("a.txt", "# samples 55467\n0 b0=07 30=01 50=1f 80=0f a4=24 a0=10 28=10\n27733 28=00\n");
    let output = chip(&sandbox).arg("a.txt").output().unwrap();
    let left: Vec<i16> = output.stdout.chunks(4).map(|frame| i16::from_le_bytes([frame[0], frame[1]])).collect();
    assert_eq!(left.len(), 55_467);
    let cycles = left[..27_733].windows(2).filter(|pair| pair[0] < 0 && pair[1] >= 0).count();
    assert_eq!(cycles, 440 / 2);
    assert_eq!(left.last(), Some(&0));
}

#[test]
fn bad_input_is_named() {
    let sandbox = Sandbox::new();
    sandbox.put("good.txt", "# samples 1\n");
    sandbox.put("bad.txt", "# samples 10\n0 28=zz\n");
    sandbox.put("cut.gz", [0x1f, 0x8b, 8, 0]);
    sandbox.run("chip bad.txt").exits(1).says("bad.txt: line 2").says("28=zz");
    sandbox.run("chip cut.gz").exits(1).says("cut.gz");
    sandbox.run("chip good.txt --rom bad.txt").exits(1).says("8192");
    sandbox.run("chip good.txt --ram missing.bin").exits(1).says("missing.bin");
    assert!(!sandbox.run("--help").succeeds().out.contains("register script"));
}
