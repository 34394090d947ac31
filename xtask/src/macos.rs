//! Bundles and universal binaries, with Xcode's tools.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::files;
use crate::process::Run;

/// Logic finds the Audio Unit of a saved project by these two codes, so they can never change.
const MANUFACTURER: &str = "Chdk";
const SUBTYPE: &str = "Play";

/// Makes and signs a `.clap`, a `.vst3` or a `.component`.
pub fn bundle(library: &Path, bundle: &Path, version: &str) -> Result<()> {
    lay_out(library, bundle, version)?;
    sign(bundle)
}

/// Joins one file's builds for each processor.
pub fn join(halves: &[PathBuf], whole: &Path) -> Result<()> {
    // `lipo` makes no folder.
    files::copy(&halves[0], whole)?;
    Command::new("lipo").arg("-create").args(halves).arg("-output").arg(whole).run()?;
    sign(whole)
}

/// Apple silicon loads no unsigned code. A signature ad hoc is enough for that, though not for Gatekeeper.
fn sign(path: &Path) -> Result<()> {
    Command::new("codesign").args(["--force", "--sign", "-"]).arg(path).run()
}

fn lay_out(library: &Path, bundle: &Path, version: &str) -> Result<()> {
    let kind = bundle.extension().unwrap_or_default().to_string_lossy();
    files::remove(bundle)?;
    files::copy(library, &bundle.join("Contents/MacOS/Chipdeck"))?;
    files::write(&bundle.join("Contents/PkgInfo"), "BNDL????")?;
    files::write(&bundle.join("Contents/Info.plist"), property_list(&kind, version)?)
}

fn property_list(kind: &str, version: &str) -> Result<String> {
    // A bundle's version is three numbers, with no suffix such as `-beta`.
    let version = version.split(['-', '+']).next().unwrap_or_default();
    let components = if kind == "component" { audio_components(version)? } else { String::new() };
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>CFBundleExecutable</key> <string>Chipdeck</string>
  <key>CFBundleIdentifier</key> <string>org.chipdeck.player.{kind}</string>
  <key>CFBundleInfoDictionaryVersion</key> <string>6.0</string>
  <key>CFBundleName</key> <string>Chipdeck</string>
  <key>CFBundlePackageType</key> <string>BNDL</string>
  <key>CFBundleShortVersionString</key> <string>{version}</string>
  <key>CFBundleSignature</key> <string>????</string>
  <key>CFBundleVersion</key> <string>{version}</string>
  <key>NSHighResolutionCapable</key> <true/>
{components}</dict>
</plist>
"#
    ))
}

/// An instrument that clap-wrapper's factory makes. It opens songs anywhere, so it does not claim to be `sandboxSafe`.
fn audio_components(version: &str) -> Result<String> {
    let bytes: Result<Vec<u8>, _> = version.split('.').map(str::parse).collect();
    let bytes = bytes.with_context(|| format!("an Audio Unit cannot have the version {version}"))?;
    let number = bytes.into_iter().fold(0, |number, byte| number << 8 | u32::from(byte));
    Ok(format!(
        "  <key>AudioComponents</key>
  <array>
    <dict>
      <key>name</key> <string>Chipdeck: Chipdeck</string>
      <key>description</key> <string>Old game music on the timeline</string>
      <key>factoryFunction</key> <string>GetPluginFactoryAUV2</string>
      <key>type</key> <string>aumu</string>
      <key>subtype</key> <string>{SUBTYPE}</string>
      <key>manufacturer</key> <string>{MANUFACTURER}</string>
      <key>version</key> <integer>{number}</integer>
      <key>resourceUsage</key>
      <dict>
        <key>temporary-exception.files.all.read-write</key> <true/>
      </dict>
    </dict>
  </array>
"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lays a bundle out, and has Python's `plistlib` read it.
    fn properties(name: &str, version: &str) -> serde_json::Value {
        let folder = tempfile::tempdir().unwrap();
        let [library, bundle] = ["library", name].map(|name| folder.path().join(name));
        files::write(&library, "code").unwrap();
        lay_out(&library, &bundle, version).unwrap();
        let script = "import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], 'rb'))))";
        let mut python = Command::new(crate::python::SYSTEM);
        let json = python.args(["-c", script]).arg(bundle.join("Contents/Info.plist")).read().unwrap();
        let properties: serde_json::Value = serde_json::from_slice(&json).unwrap();
        let program = bundle.join("Contents/MacOS").join(properties["CFBundleExecutable"].as_str().unwrap());
        assert_eq!(std::fs::read(program).unwrap(), b"code");
        properties
    }

    #[test]
    fn a_bundle_has_our_identifier_and_version() {
        let vst3 = properties("Chipdeck.vst3", "1.2.3-beta.4");
        assert_eq!(vst3["CFBundleIdentifier"], "org.chipdeck.player.vst3");
        assert_eq!([&vst3["CFBundleVersion"], &vst3["CFBundleShortVersionString"]], ["1.2.3"; 2]);
        assert!(vst3["AudioComponents"].is_null());
    }

    #[test]
    fn the_audio_unit_is_an_instrument_with_its_permanent_codes() {
        let unit = &properties("Chipdeck.component", "1.2.3")["AudioComponents"][0];
        assert_eq!([&unit["type"], &unit["subtype"], &unit["manufacturer"]], ["aumu", "Play", "Chdk"]);
        assert_eq!(unit["version"], 0x0001_0203);
    }
}
