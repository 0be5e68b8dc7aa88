//! ROS maps, read as Nav2's map server reads them.

use std::io::Cursor;

use image::{DynamicImage, ImageReader, Rgba};
use serde::Deserialize;
use serde_json::Value;

use super::{Checked, Key, OccupancyGrid, Source, limits};
use crate::Error;
use crate::geometry::Pose;

/// Other keys occur in real files and are ignored.
#[derive(Deserialize)]
struct Description {
    image: String,
    resolution: f64,
    origin: [f64; 3],
    free_thresh: f64,
    occupied_thresh: f64,
    negate: Value,
    mode: Option<String>,
}

#[derive(Clone, Copy)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

/// How a pixel becomes a cell.
struct Shading {
    mode: Mode,
    negate: bool,
    free: f32,
    occupied: f32,
}

/// Whether a document describes a map, not a scenario.
pub fn is_map(tree: &Value) -> bool {
    tree.get("image").is_some() || tree.get("resolution").is_some()
}

pub fn load(source: &Source, warnings: &mut Vec<String>) -> Result<OccupancyGrid, Error> {
    let description: Description = source.decode(&source.tree()?)?;
    let explain = |problem| source.explain(problem);
    description.validate().map_err(explain)?;
    let shading = description.shading().map_err(explain)?;
    let image =
        read_image(source, &description.image).map_err(|cause| explain(Key::root().at("image").problem(cause)))?;
    let [x, y, yaw] = description.origin;
    if yaw != 0.0 {
        let name = &source.name;
        warnings.push(format!(
            "{name}: the origin's yaw of {yaw} is applied here, but Nav2's static layer and AMCL ignore it"
        ));
    }
    let (width, height) = (image.width(), image.height());
    let mut cells = Vec::with_capacity(width as usize * height as usize);
    for row in (0..height).rev() {
        let pixels = image.crop_imm(0, row, width, 1).into_rgba8();
        cells.extend(pixels.pixels().map(|&pixel| shading.cell(pixel)));
    }
    let (width, height) = (width as usize, height as usize);
    Ok(OccupancyGrid { width, height, resolution: description.resolution, origin: Pose::new(x, y, yaw), cells })
}

fn read_image(source: &Source, path: &str) -> Result<DynamicImage, Error> {
    let bytes = source.folder.read(path, limits::IMAGE_BYTES)?;
    let unreadable =
        |cause: &dyn std::fmt::Display| Error::new(path, format!("is not a PGM, PNG or BMP image: {cause}"));
    let reader = || ImageReader::new(Cursor::new(&*bytes)).with_guessed_format().map_err(|cause| unreadable(&cause));
    let (width, height) = reader()?.into_dimensions().map_err(|cause| unreadable(&cause))?;
    if !(1..=limits::MAP_CELLS).contains(&(u64::from(width) * u64::from(height))) {
        return Err(Error::new(
            path,
            format!("has {width} by {height} cells; a map has from 1 to {}", limits::MAP_CELLS),
        ));
    }
    reader()?.decode().map_err(|cause| unreadable(&cause))
}

impl Description {
    fn validate(&self) -> Checked {
        let key = Key::root();
        key.at("resolution").within(self.resolution, 0.001, 100.0)?;
        key.at("origin").point([self.origin[0], self.origin[1]])?;
        key.at("free_thresh").within(self.free_thresh, 0.0, 1.0)?;
        key.at("occupied_thresh").within(self.occupied_thresh, 0.0, 1.0)
    }

    fn shading(&self) -> Result<Shading, super::Problem> {
        let mode = match self.mode.as_deref().map(str::to_lowercase).as_deref() {
            None | Some("trinary") => Mode::Trinary,
            Some("scale") => Mode::Scale,
            Some("raw") => Mode::Raw,
            Some(other) => {
                return Err(Key::root().at("mode").problem(format!("`{other}` is not trinary, scale or raw")));
            }
        };
        let negate = self.negate.as_bool().or(self.negate.as_f64().map(|number| number != 0.0));
        let negate = negate.ok_or_else(|| Key::root().at("negate").problem("must be 0, 1, true or false"))?;
        Ok(Shading { mode, negate, free: self.free_thresh as f32, occupied: self.occupied_thresh as f32 })
    }
}

impl Shading {
    fn cell(&self, Rgba([red, green, blue, alpha]): Rgba<u8>) -> i8 {
        let grey = (299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue) + 500) / 1000;
        let shade = grey as f32 / 255.0;
        let occupancy = if self.negate { shade } else { 1.0 - shade };
        match self.mode {
            _ if alpha < u8::MAX => OccupancyGrid::UNKNOWN,
            Mode::Raw if grey <= 100 => grey as i8,
            Mode::Raw => OccupancyGrid::UNKNOWN,
            _ if occupancy >= self.occupied => OccupancyGrid::OCCUPIED,
            _ if occupancy <= self.free => OccupancyGrid::FREE,
            Mode::Trinary => OccupancyGrid::UNKNOWN,
            Mode::Scale => ((occupancy - self.free) / (self.occupied - self.free) * 100.0).round_ties_even() as i8,
        }
    }
}
