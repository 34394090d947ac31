//! Which keys the editor takes. The others go to the host.

use egui::{Context, Id, Key, Popup};
use nice_plug_egui::{Key as SystemKey, KeyCapture};

/// Keeps these keys, which must not be letters or signs, from the host until the next frame.
pub fn claim(context: &Context, keys: impl IntoIterator<Item = Key>) {
    context.data_mut(|data| data.get_temp_mut_or_default::<Vec<Key>>(claimed_id()).extend(keys));
}

/// Comes at the end of a frame.
pub fn take(context: &Context) -> KeyCapture {
    if Popup::is_any_open(context) || context.memory(|memory| memory.top_modal_layer().is_some()) {
        claim(context, [Key::Escape]);
    }
    let claimed: Vec<Key> = context.data_mut(|data| data.remove_temp(claimed_id())).unwrap_or_default();
    if context.text_edit_focused() {
        return KeyCapture::CaptureAll;
    }
    KeyCapture::CaptureKeys(claimed.into_iter().filter_map(system_key).collect())
}

fn claimed_id() -> Id {
    Id::unique("claimed keys")
}

/// Both name their keys as the web's standard does, in which Space is a character.
fn system_key(key: Key) -> Option<SystemKey> {
    match key {
        Key::Space => " ".parse().ok(),
        _ => format!("{key:?}").parse().ok(),
    }
}
