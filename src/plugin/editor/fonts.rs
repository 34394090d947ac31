//! The editor's typefaces: Inter and Hack are built in, and Japanese comes from a font of the system.

use std::sync::{Arc, OnceLock};

use egui::epaint::text::VariationCoords;
use egui::{Context, FontData, FontDefinitions, FontFamily, FontTweak};

/// Families with kana and kanji, best first: those of macOS, Windows and Linux.
const JAPANESE_FAMILIES: &[&str] = &[
    "Hiragino Sans",
    "Hiragino Kaku Gothic ProN",
    "Meiryo",
    "Yu Gothic",
    "MS Gothic",
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Source Han Sans JP",
    "Source Han Sans",
    "IPAexGothic",
    "IPAPGothic",
    "IPAGothic",
    "TakaoPGothic",
    "VL PGothic",
    "Droid Sans Fallback",
    "WenQuanYi Micro Hei",
    "Arial Unicode MS",
];

/// Shared by all instances, because such a font takes up to 20 MB.
static JAPANESE: OnceLock<Option<Arc<FontData>>> = OnceLock::new();

pub fn strong_family() -> FontFamily {
    static NAME: OnceLock<Arc<str>> = OnceLock::new();
    FontFamily::Name(NAME.get_or_init(|| "strong".into()).clone())
}

/// Sets the fonts from the next frame on, with the Japanese one if it has been found by now.
pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let mut fallbacks = fonts.families[&FontFamily::Monospace].clone();
    if let Some(Some(font)) = JAPANESE.get() {
        fonts.font_data.insert("japanese".into(), font.clone());
        fallbacks.push("japanese".into());
    }
    for (family, weight) in [(FontFamily::Proportional, 420.0), (strong_family(), 620.0)] {
        let name = format!("Inter {weight}");
        let tweak = FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        let font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak);
        fonts.font_data.insert(name.clone(), Arc::new(font));
        fonts.families.insert(family, [name].into_iter().chain(fallbacks.clone()).collect());
    }
    fonts.families.insert(FontFamily::Monospace, fallbacks);
    context.set_fonts(fonts);
}

/// Looks through the system's fonts, which can take seconds the first time. Says whether there is one.
pub fn find_japanese() -> bool {
    let font = JAPANESE.get_or_init(|| {
        let mut system = fontdb::Database::new();
        system.load_system_fonts();
        let families: Vec<_> = JAPANESE_FAMILIES.iter().map(|name| fontdb::Family::Name(name)).collect();
        let face = system.query(&fontdb::Query { families: &families, ..Default::default() })?;
        system.with_face_data(face, |bytes, index| Arc::new(FontData::from_blob(Arc::new(bytes.to_vec()), index)))
    });
    font.is_some()
}
