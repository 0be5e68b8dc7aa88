//! Which part of a map a first scenario is put in.

use std::f64::consts::TAU;

use super::floor::Floor;
use crate::geometry::{Vec2, direction};
use crate::scenario::OccupancyGrid;

/// A point is indoors if, of so many rays, all but one end on a cell of the map and not on its border.
const RAYS: u32 = 8;
/// The share of a region that is indoors is taken from about so many points.
const SAMPLES: usize = 400;
/// A smaller enclosure is furniture, and no building.
const LEAST_BUILDING_M2: f64 = 20.0;
const LEAST_BUILDING_SHARE: f64 = 0.03;
/// A point that the user names may be this far from where the robot fits.
const NEAR_M: f64 = 1.0;

pub struct Area {
    pub region: u32,
    pub square_metres: f64,
    /// Whether it is only the indoor part of the region, on a map whose margin is free.
    pub is_indoors: bool,
}

impl Area {
    /// The region at the `wanted` point. Without one, the largest, unless that is the ground round a building.
    pub fn choose(floor: &Floor, map: &OccupancyGrid, wanted: Option<Vec2>) -> Option<Self> {
        let whole = |region: u32| Self { region, square_metres: floor.regions[&region], is_indoors: false };
        let indoors = |region: u32| {
            let points = floor.lattice(region, SAMPLES as f64);
            let share =
                points.iter().filter(|&&p| is_indoors(p, floor, map)).count() as f64 / points.len().max(1) as f64;
            Self { region, square_metres: share * floor.regions[&region], is_indoors: true }
        };
        let is_building = |inside: &Self, all: &Self| {
            inside.square_metres >= LEAST_BUILDING_M2.max(LEAST_BUILDING_SHARE * all.square_metres)
        };
        let is_mostly_outdoors = |all: &Self| indoors(all.region).square_metres < all.square_metres / 2.0;
        if let Some(p) = wanted {
            let distance = |&region: &u32| (floor.nearest(p, region) - p).norm();
            let in_sight = |&region: &u32| floor.walls().sees(p, floor.nearest(p, region));
            let near = floor.regions_near(p, NEAR_M).into_iter().filter(in_sight);
            let all = whole(near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?);
            let inside = indoors(all.region);
            let keeps_inside = is_indoors(p, floor, map) && is_mostly_outdoors(&all) && is_building(&inside, &all);
            return Some(if keeps_inside { inside } else { all });
        }
        let largest = whole(floor.largest()?.0);
        if !is_mostly_outdoors(&largest) {
            return Some(largest);
        }
        let large_enough = floor.regions.keys().filter(|&&region| is_building(&whole(region), &largest));
        let building =
            large_enough.map(|&region| indoors(region)).max_by(|a, b| a.square_metres.total_cmp(&b.square_metres));
        building.filter(|building| is_building(building, &largest)).or(Some(largest))
    }

    pub fn contains(&self, p: Vec2, floor: &Floor, map: &OccupancyGrid) -> bool {
        !self.is_indoors || is_indoors(p, floor, map)
    }
}

fn is_indoors(p: Vec2, floor: &Floor, map: &OccupancyGrid) -> bool {
    let range = (map.width + map.height) as f64 * map.resolution;
    let leaves_map = |&way: &Vec2| {
        let length = floor.walls().cast(p, way, range).unwrap_or(range);
        let (column, row) = map.cell_at(p + way * (length + map.resolution / 2.0));
        map.index(column, row).is_none()
    };
    // Askew, so that no ray runs along a wall.
    let ways = (0..RAYS).map(|ray| direction(TAU * (f64::from(ray) + 0.3) / f64::from(RAYS)));
    ways.filter(leaves_map).count() <= 1
}
