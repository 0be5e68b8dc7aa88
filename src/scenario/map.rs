//! ROS maps, read as Nav2's map server reads them.

use std::path::PathBuf;

use image::{GenericImageView, Rgba};
use serde::Deserialize;
use serde_json::Value;

use super::{Checked, Folder, Key, OccupancyGrid, Source, limits, map_image, text};
use crate::Error;
use crate::geometry::Pose;

/// What map savers write for a cell that was never seen.
const UNSEEN_GREY: f32 = 205.0;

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
    /// A grey that is unknown where the thresholds would make it free.
    unseen: Option<f32>,
}

/// Whether a document describes a map, not a scenario.
pub fn is_map(tree: &Value) -> bool {
    tree.get("image").is_some() || tree.get("resolution").is_some()
}

/// The file that holds a map's image, if it is on the disk.
pub fn image_path(source: &Source) -> Option<PathBuf> {
    let Folder::Disk(folder) = &source.folder else { return None };
    let tree = source.tree().ok()?;
    Some(folder.join(source.folder.find(tree.get("image")?.as_str()?, &mut Vec::new())))
}

pub fn load(source: &Source, warnings: &mut Vec<String>) -> Result<OccupancyGrid, Error> {
    read(source, None, warnings)
}

/// As [`load`], but what the mapping robot never saw is unknown, also under a `free_thresh` that makes it free.
pub fn load_seen(source: &Source) -> Result<OccupancyGrid, Error> {
    read(source, Some(UNSEEN_GREY), &mut Vec::new())
}

fn read(source: &Source, unseen: Option<f32>, warnings: &mut Vec<String>) -> Result<OccupancyGrid, Error> {
    warnings.extend_from_slice(&source.warnings);
    let description: Description = source.decode(&source.tree()?)?;
    let explain = |problem| source.explain(problem);
    description.validate().map_err(explain)?;
    let shading = Shading { unseen, ..description.shading().map_err(explain)? };
    let path = source.folder.find(&description.image, warnings);
    let image = source
        .folder
        .read(&path, limits::IMAGE_BYTES)
        .and_then(|bytes| map_image::decode(&bytes, description.resolution).map_err(|cause| Error::new(&path, cause)));
    let image = image.map_err(|error| explain(Key::root().at("image").problem(error)))?;

    let (width, height) = image.dimensions();
    let has_alpha = image.color().has_alpha();
    let mut cells = Vec::with_capacity(width as usize * height as usize);
    let of_grey: [i8; 256] =
        std::array::from_fn(|grey| shading.cell(Rgba([grey as u8, grey as u8, grey as u8, u8::MAX])));
    let mut unlike_humble = 0;
    for row in (0..height).rev() {
        match image.as_luma8() {
            Some(greys) => {
                let greys = &greys.as_raw()[row as usize * width as usize..][..width as usize];
                cells.extend(greys.iter().map(|&grey| of_grey[usize::from(grey)]));
            }
            None => {
                let mut last: Option<(Rgba<u8>, i8, i8)> = None;
                for &pixel in image.crop_imm(0, row, width, 1).into_rgba8().pixels() {
                    let both = || (pixel, shading.cell(pixel), shading.cell_on_humble(pixel, has_alpha));
                    let (_, cell, on_humble) =
                        *last.insert(last.filter(|&(known, ..)| known == pixel).unwrap_or_else(both));
                    unlike_humble += usize::from(cell != on_humble);
                    cells.push(cell);
                }
            }
        }
    }
    let [x, y, yaw] = description.origin;
    let mut warn = |warning: &str| warnings.push(format!("{}: {warning}", source.name));
    if yaw != 0.0 {
        warn(&format!("the origin's yaw of {yaw} radians is applied here, but Nav2's static layer and AMCL ignore it"));
    }
    if unlike_humble > 0 {
        warn(&format!(
            "{unlike_humble} cells are different on ROS 2 Humble, whose map server averages the colours and alpha; \
             they are read as on Jazzy. A grey image without alpha means the same on both"
        ));
    }
    if description.free_thresh > description.occupied_thresh {
        warn("`free_thresh` is above `occupied_thresh`; are they swapped?");
    }
    if !cells.iter().any(|cell| (OccupancyGrid::FREE..OccupancyGrid::OCCUPIED).contains(cell)) {
        warn("no cell is free: check `negate`, `mode`, the thresholds and the image's transparency");
    }
    let width = width as usize;
    let height = height as usize;
    Ok(OccupancyGrid { width, height, resolution: description.resolution, origin: Pose::new(x, y, yaw), cells })
}

impl Description {
    fn validate(&self) -> Checked {
        let key = Key::root();
        key.at("resolution").within(self.resolution, 0.001, 100.0)?;
        key.at("origin").point([self.origin[0], self.origin[1]])?;
        key.at("origin").at(2).within(self.origin[2], -360.0, 360.0)?;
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
        let word = self.negate.as_str().map_or_else(|| self.negate.to_string(), str::to_lowercase);
        let negate = match word.as_str() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            number => text::number(number).map(|number| number != 0.0),
        };
        let negate = negate.ok_or_else(|| Key::root().at("negate").problem("must be 0, 1, true or false"))?;
        Ok(Shading { mode, negate, free: self.free_thresh as f32, occupied: self.occupied_thresh as f32, unseen: None })
    }
}

impl Shading {
    fn cell(&self, Rgba([red, green, blue, alpha]): Rgba<u8>) -> i8 {
        let grey = (299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue) + 500) / 1000;
        if alpha < u8::MAX { OccupancyGrid::UNKNOWN } else { self.cell_of_grey(grey as f32) }
    }

    /// Humble takes the plain mean of the channels, in which alpha counts too in trinary mode.
    fn cell_on_humble(&self, Rgba([red, green, blue, alpha]): Rgba<u8>, has_alpha: bool) -> i8 {
        let sum = f32::from(red) + f32::from(green) + f32::from(blue);
        match self.mode {
            Mode::Trinary if has_alpha => self.cell_of_grey((sum + f32::from(alpha)) / 4.0),
            Mode::Scale if alpha < u8::MAX => OccupancyGrid::UNKNOWN,
            Mode::Raw => self.cell_of_grey((sum / 3.0).round()),
            _ => self.cell_of_grey(sum / 3.0),
        }
    }

    fn cell_of_grey(&self, grey: f32) -> i8 {
        let shade = grey / 255.0;
        let occupancy = if self.negate { shade } else { 1.0 - shade };
        match self.mode {
            Mode::Raw if grey <= 100.0 => grey as i8,
            Mode::Raw => OccupancyGrid::UNKNOWN,
            _ if occupancy >= self.occupied => OccupancyGrid::OCCUPIED,
            Mode::Trinary if self.unseen == Some(grey) => OccupancyGrid::UNKNOWN,
            _ if occupancy <= self.free => OccupancyGrid::FREE,
            Mode::Trinary => OccupancyGrid::UNKNOWN,
            Mode::Scale => ((occupancy - self.free) / (self.occupied - self.free) * 100.0).round_ties_even() as i8,
        }
    }
}
