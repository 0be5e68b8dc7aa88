//! One small map in every image format, against cell values worked out from Nav2's rules.

use std::io::Cursor;

use image::{DynamicImage, GrayImage, ImageFormat};

use crate::desk::{Desk, map_yaml, pgm};

/// Two rows, the top one first.
const GREYS: [u8; 8] = [0, 89, 90, 205, 206, 254, 255, 50];
/// Occupied up to grey 89 and free from 206; the bottom row first.
const CELLS: [i8; 8] = [0, 0, 0, 100, 100, 100, -1, -1];

fn grey() -> DynamicImage {
    GrayImage::from_raw(4, 2, GREYS.into()).unwrap().into()
}

pub fn saved(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The encoder writes no palettes, so this is put together by hand, with uncompressed data.
fn palette_png() -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        let body = [kind, data].concat();
        let shift = |crc: u32, _| (crc >> 1) ^ (0xEDB8_8320 * (crc & 1));
        let crc = !body.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
        [&(data.len() as u32).to_be_bytes()[..], &body, &crc.to_be_bytes()].concat()
    };
    let rows = [0, 0x01, 0x23, 0, 0x45, 0x67];
    let (a, b) = rows.iter().fold((1, 0), |(a, b), &byte| (a + u16::from(byte), b + a + u16::from(byte)));
    let stream = [&[0x78, 1, 1, 6, 0, !6, !0][..], &rows, &b.to_be_bytes(), &a.to_be_bytes()].concat();
    let header = chunk(b"IHDR", &[0, 0, 0, 4, 0, 0, 0, 2, 4, 3, 0, 0, 0]);
    let palette = chunk(b"PLTE", GREYS.map(|grey| [grey; 3]).as_flattened());
    [b"\x89PNG\r\n\x1a\n".to_vec(), header, palette, chunk(b"IDAT", &stream), chunk(b"IEND", &[])].concat()
}

pub fn images() -> Vec<Vec<u8>> {
    let words = |white: u32| GREYS.map(|grey| ((u32::from(grey) * white + 127) / 255).to_string());
    let deep = |white: u32| words(white).map(|word| word.parse::<u16>().unwrap().to_be_bytes());
    vec![
        [b"P5\n# CREATOR: map_saver 0.050 m/pix\n4 2\n255\n", &GREYS[..]].concat(),
        [b"P5\r\n4 2\r\n255\r\n", &GREYS[..]].concat(),
        [b"P5 4 2 65535\n", deep(65535).as_flattened()].concat(),
        [b"P5 4 2 1023\n", deep(1023).as_flattened()].concat(),
        format!("P2\n4 2\n255\n{}", words(255).join(" ")).into(),
        format!("\u{feff}P2\r\n# size\r\n4 2\r\n4095\r\n{}\r\n\r\n", words(4095).join(" # 1 pixel\r\n")).into(),
        palette_png(),
        saved(grey(), ImageFormat::Png),
        saved(grey().to_luma16(), ImageFormat::Png),
        saved(grey().to_luma_alpha8(), ImageFormat::Png),
        saved(grey().to_rgb8(), ImageFormat::Png),
        saved(grey().to_rgba16(), ImageFormat::Png),
        saved(grey(), ImageFormat::Bmp),
        saved(grey().to_rgb8(), ImageFormat::Bmp),
        saved(grey().to_rgba8(), ImageFormat::Bmp),
    ]
}

fn cells(yaml: &str, image: &[u8]) -> Vec<i8> {
    let desk = Desk::new();
    desk.put("s.yaml", "map: m.yaml").put("m.yaml", yaml).put("m.img", image).start("s.yaml").map().cells.clone()
}

#[test]
fn every_image_format_gives_the_same_cells() {
    for (index, image) in images().iter().enumerate() {
        assert_eq!(cells(&map_yaml("m.img", 1.0), image), CELLS, "image {index}");
    }
}

#[test]
fn the_modes_negation_colour_and_transparency_follow_nav2() {
    let yaml = map_yaml("m.img", 1.0);
    let image = &images()[0];
    // Grey 90 is 165 / 255 = 0.647 occupied, which is 99.4 % of the way from 0.196 to 0.65.
    assert_eq!(cells(&format!("{yaml}mode: Scale"), image), [0, 0, 0, 100, 100, 100, 99, 0]);
    assert_eq!(cells(&format!("{yaml}mode: raw"), image), [-1, -1, -1, 50, 0, 89, 90, -1]);
    for negate in ["1", "true", "1.0", "'1'", "Yes"] {
        let yaml = yaml.replace("negate: 0", &format!("negate: {negate}"));
        assert_eq!(cells(&yaml, image), [100, 100, 100, -1, 0, -1, -1, 100], "{negate}");
    }
    // Red is grey 76, yellow 226.
    let pixels = [[255, 0, 0, 255], [255, 255, 0, 255], [255, 255, 255, 254]];
    let colours = image::RgbaImage::from_raw(3, 1, pixels.as_flattened().into()).unwrap();
    assert_eq!(cells(&yaml, &saved(colours, ImageFormat::Png)), [100, 0, -1]);
}

#[test]
fn an_image_path_from_another_machine_falls_back_to_the_file_beside_the_yaml() {
    let desk = Desk::new();
    desk.put("s.yaml", "map: Büro 2/m.yaml").put("Büro 2/地図.pgm", pgm(3, 2, |_, _| 254));
    for path in ["/home/me/maps/地図.pgm", "C:\\Users\\me\\地図.pgm", "package://maps/地図.pgm", "地図.PGM"] {
        let simulation = desk.put("Büro 2/m.yaml", map_yaml(path, 1.0)).start("s.yaml");
        assert_eq!(simulation.map().width, 3);
        assert!(simulation.setting().scenario().warnings()[0].contains(&format!("{path} does not exist")));
    }
}

#[test]
fn a_broken_map_is_refused_by_its_cause() {
    let desk = Desk::new();
    desk.put("short.pgm", &images()[0][..47]).put("photo.jpg", b"\xFF\xD8\xFF\xE0").put("none.pgm", "P5 0 0 255\n");
    desk.put("lfs.pgm", "version https://git-lfs.github.com/spec/v1\n");
    let faults = [
        ("lfs.pgm", "git lfs pull"),
        ("short.pgm", "cut short"),
        ("photo.jpg", "not a PGM, PNG or BMP"),
        ("gone.pgm", "cannot be read"),
    ];
    for (image, words) in faults.into_iter().chain([(".", "is not a file"), ("none.pgm", "none.pgm")]) {
        desk.put("m.yaml", map_yaml(image, 1.0)).assert_refuses(&["check", "m.yaml"], &["m.yaml:1:1", words]);
    }
    for resolution in [0.0, -0.05, f64::NAN, f64::INFINITY] {
        desk.put("m.yaml", map_yaml("short.pgm", resolution))
            .assert_refuses(&["check", "m.yaml"], &[":2:1: resolution"]);
    }
}

#[test]
fn it_warns_of_the_cells_that_humble_reads_differently() {
    let warnings = |image: DynamicImage| {
        let desk = Desk::new();
        desk.put("s.yaml", "map: m.yaml")
            .put("m.yaml", map_yaml("m.png", 1.0))
            .put("m.png", saved(image, ImageFormat::Png));
        desk.start("s.yaml").setting().scenario().warnings().join("\n")
    };
    assert_eq!(warnings(grey().into_rgb8().into()), "");
    // With an alpha of 255 in the mean, greys 50, 89 and 205 become 101, 130 and 217.
    assert!(warnings(grey().into_rgba8().into()).contains("3 cells are different on ROS 2 Humble"));
    // Yellow has a luma of 226, which is free, and a mean of 170.
    let yellow = image::RgbImage::from_pixel(1, 1, image::Rgb([255, 255, 0]));
    assert!(warnings(yellow.into()).contains("1 cells are different"));
}
