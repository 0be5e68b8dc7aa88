//! Which part of a map a first scenario is put in.

use super::draft::rounded;
use super::floor::Floor;
use super::outdoors::{DOORS_M, Outdoors};
use crate::geometry::Vec2;

/// The share of a region that is indoors is taken from about so many points.
const SAMPLES: f64 = 400.0;
/// Whether any of it is outdoors is taken from about so many.
const FINE_SAMPLES: f64 = 20_000.0;
/// A smaller enclosure may be furniture, and is not chosen unasked.
const LEAST_BUILDING_M2: f64 = 20.0;
const LEAST_BUILDING_SHARE: f64 = 0.03;
/// A smaller enclosure has no room for a scenario.
const LEAST_ROOM_M2: f64 = 5.0;
/// A point that the user names may be this far from where the robot fits.
const NEAR_M: f64 = 1.0;

pub struct Area {
    pub region: u32,
    pub square_metres: f64,
    part: Part,
    /// Why it may not be the area that is meant.
    pub doubt: Option<String>,
}

/// How much of its region an area takes.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    /// What has walls round it.
    Surrounded,
    /// Of that, what is behind doors of the width with this index.
    Behind(usize),
}

impl Area {
    /// The region at the `wanted` point. Without one, the largest, unless that is the ground round a building.
    pub fn choose(floor: &Floor, outdoors: &Outdoors, wanted: Option<Vec2>) -> Option<Self> {
        match wanted {
            Some(p) => Self::round(p, floor, outdoors),
            None => Self::likeliest(floor, outdoors),
        }
    }

    pub fn contains(&self, p: Vec2, floor: &Floor, outdoors: &Outdoors) -> bool {
        match self.part {
            Part::Whole => true,
            Part::Surrounded => outdoors.is_surrounded(p, floor.walls()),
            Part::Behind(door) => outdoors.is_behind(door, p) && outdoors.is_surrounded(p, floor.walls()),
        }
    }

    fn round(p: Vec2, floor: &Floor, outdoors: &Outdoors) -> Option<Self> {
        let distance = |&region: &u32| (floor.nearest(p, region) - p).norm();
        let in_sight = |&region: &u32| floor.walls().sees(p, floor.nearest(p, region));
        let near = floor.regions_near(p, NEAR_M).into_iter().filter(in_sight);
        let region = near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let inside = Self::indoors(region, floor, outdoors);
        if inside.square_metres < LEAST_ROOM_M2 {
            return Some(Self::whole(region, floor));
        }
        if inside.contains(p, floor, outdoors) {
            return Some(inside);
        }
        let doubt = format!(
            "the point is outdoors or in a doorway, so the scenario is not kept inside the building{}",
            inside.offer(floor, outdoors)
        );
        Some(Self { doubt: Some(doubt), ..Self::whole(region, floor) })
    }

    fn likeliest(floor: &Floor, outdoors: &Outdoors) -> Option<Self> {
        let (largest, all) = floor.largest()?;
        let others = floor.regions.iter().filter(|&(&region, &area)| region != largest && area >= LEAST_ROOM_M2);
        let others = others.map(|(&region, _)| Self::indoors(region, floor, outdoors));
        let other = others.max_by(|a, b| a.square_metres.total_cmp(&b.square_metres));
        let own = Self::indoors(largest, floor, outdoors);
        if own.part == Part::Whole {
            // A frame round the image makes the ground round a building look like a hall round a room.
            let doubt = other.filter(|other| other.square_metres >= LEAST_BUILDING_M2).map(|other| {
                format!("has separate areas, and the scenario is put in the largest{}", other.offer(floor, outdoors))
            });
            return Some(Self { doubt, ..own });
        }
        let inside = other.filter(|other| other.square_metres > own.square_metres).unwrap_or(own);
        if inside.square_metres >= LEAST_BUILDING_M2.max(LEAST_BUILDING_SHARE * all).min(all / 2.0) {
            let doubt =
                "is free at its edge, so the scenario is kept inside the building; `--at X,Y` names another area";
            return Some(Self { doubt: Some(doubt.into()), ..inside });
        }
        let doubt = format!(
            "has no large building, so the scenario is put outdoors, in the area that reaches the map's edge{}",
            inside.offer(floor, outdoors)
        );
        Some(Self { doubt: Some(doubt), ..Self::whole(largest, floor) })
    }

    fn whole(region: u32, floor: &Floor) -> Self {
        Self { region, square_metres: floor.regions[&region], part: Part::Whole, doubt: None }
    }

    /// The part of a region that is inside a building.
    fn indoors(region: u32, floor: &Floor, outdoors: &Outdoors) -> Self {
        let points = floor.lattice(region, SAMPLES);
        let surrounded: Vec<&Vec2> = points.iter().filter(|&&p| outdoors.is_surrounded(p, floor.walls())).collect();
        let behind =
            |door: usize| (Part::Behind(door), surrounded.iter().filter(|p| outdoors.is_behind(door, ***p)).count());
        // The building's doors are the narrowest that shut in most of what has walls round it.
        let shut_in = (0..DOORS_M.len()).map(behind).find(|(_, count)| 2 * count > surrounded.len());
        let (part, count) = shut_in.unwrap_or((Part::Surrounded, surrounded.len()));
        // A narrow margin can lie between the samples.
        let is_shut_in = |p: &Vec2| outdoors.is_behind(0, *p);
        if count == points.len() && floor.lattice(region, FINE_SAMPLES).iter().all(is_shut_in) {
            return Self::whole(region, floor);
        }
        let square_metres = floor.regions[&region] * count as f64 / points.len().max(1) as f64;
        Self { region, square_metres, part, doubt: None }
    }

    /// The end of a warning, which says how to choose this area.
    fn offer(&self, floor: &Floor, outdoors: &Outdoors) -> String {
        let spot = floor.spots(self.region, 1, 0.0, |p| self.contains(p, floor, outdoors)).pop();
        match spot.filter(|_| self.square_metres >= LEAST_ROOM_M2) {
            Some(p) => format!(
                "; `--at {},{}` names an enclosed area of {:.0} m²",
                rounded(p.x, 1),
                rounded(p.y, 1),
                self.square_metres
            ),
            None => "; `--at X,Y` names another area".into(),
        }
    }
}
