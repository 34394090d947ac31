//! Turns a frame into a picture without a graphics card.

use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex};

use egui::epaint::{Primitive, Vertex};
use egui::{Color32, ColorImage, ImageData, Pos2, Rect, TexturesDelta, pos2};
use egui_kittest::{Harness, TestRenderer};

/// Keeps the font atlas, which is the editor's only texture.
#[derive(Clone, Default)]
pub struct Camera(Arc<Mutex<ColorImage>>);

impl TestRenderer for Camera {
    fn handle_delta(&mut self, textures: &mut TexturesDelta) {
        let mut atlas = self.0.lock().unwrap();
        for delta in textures.set.values().flatten() {
            let ImageData::Color(patch) = &delta.image;
            let Some([left, top]) = delta.pos else {
                *atlas = (**patch).clone();
                continue;
            };
            for (index, pixel) in patch.pixels.iter().enumerate() {
                atlas[(left + index % patch.width(), top + index / patch.width())] = *pixel;
            }
        }
        textures.clear();
    }
}

impl Camera {
    pub fn save<State>(&self, harness: &Harness<State>, path: &Path) {
        let (scale, atlas) = (harness.ctx.pixels_per_point(), self.0.lock().unwrap());
        let window = harness.ctx.content_rect() * scale;
        let mut picture = ColorImage::filled([window.width() as usize, window.height() as usize], Color32::BLACK);
        for clipped in harness.ctx.tessellate(harness.output().shapes.clone(), scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| mesh.vertices[index as usize]);
                let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
                fill(&mut picture, (clipped.clip_rect * scale).intersect(window), corners, &atlas);
            }
        }
        std::fs::write(path, png(&picture)).unwrap();
    }
}

fn fill(picture: &mut ColorImage, clip: Rect, [a, b, c]: [Vertex; 3], atlas: &ColorImage) {
    let area = |p: Pos2, q: Pos2, r: Pos2| {
        f64::from(q.x - p.x) * f64::from(r.y - p.y) - f64::from(q.y - p.y) * f64::from(r.x - p.x)
    };
    let whole = area(a.pos, b.pos, c.pos);
    let bounds = Rect::from_points(&[a.pos, b.pos, c.pos]).expand(0.6).intersect(clip);
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            // A little off the centre, so that no pixel lies on the edge between two triangles.
            let at = pos2(x as f32 + 0.5013, y as f32 + 0.5037);
            let shares = [area(at, b.pos, c.pos), area(a.pos, at, c.pos), area(a.pos, b.pos, at)]
                .map(|part| (part / whole) as f32);
            if shares.iter().all(|share| (0.0..=1.0).contains(share)) {
                let mix = |of: &dyn Fn(Vertex) -> f32| of(a) * shares[0] + of(b) * shares[1] + of(c) * shares[2];
                let texel = |place: f32, size: usize| ((place * size as f32) as usize).min(size - 1);
                let glyph = atlas[(texel(mix(&|v| v.uv.x), atlas.width()), texel(mix(&|v| v.uv.y), atlas.height()))];
                let [red, green, blue, alpha] = [0, 1, 2, 3].map(|part| mix(&|v| v.color[part].into()).round() as u8);
                picture[(x, y)] =
                    picture[(x, y)].blend(Color32::from_rgba_premultiplied(red, green, blue, alpha) * glyph);
            }
        }
    }
}

fn png(picture: &ColorImage) -> Vec<u8> {
    const EIGHT_BIT_RGB: [u8; 5] = [8, 2, 0, 0, 0];
    const UNFILTERED: u8 = 0;
    let mut pixels = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    for row in picture.pixels.chunks(picture.width()) {
        let colours = row.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]);
        pixels.write_all(&[UNFILTERED].into_iter().chain(colours).collect::<Vec<u8>>()).unwrap();
    }
    let header = [&picture.size.map(|side| (side as u32).to_be_bytes()).concat()[..], &EIGHT_BIT_RGB].concat();
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in [(b"IHDR", header), (b"IDAT", pixels.finish().unwrap()), (b"IEND", Vec::new())] {
        let (mut checksum, body) = (flate2::Crc::new(), [kind, &data[..]].concat());
        checksum.update(&body);
        file.extend([&(data.len() as u32).to_be_bytes(), &body[..], &checksum.sum().to_be_bytes()].concat());
    }
    file
}
