//! Where a body of one size can be, by the same network that people are routed on.

use std::collections::BTreeMap;

use crate::geometry::{Rect, Vec2};
use crate::routing::{Congestion, Destination, Router, Search, Subareas};
use crate::world::{Walls, World};

/// A subarea's edge is this far outside the last point that is known to fit.
const EDGE_M: f64 = 0.025;
/// About so many points are tried as spots, and no closer together than this.
const CANDIDATES: f64 = 20_000.0;
const FINEST_SPACING_M: f64 = 0.1;
/// A spot with this much room is as good as any.
const AMPLE_CLEARANCE_M: f64 = 1.2;
/// Where room is scarce, spots are taken from this roomiest share of the floor.
const ROOMY_SHARE: f64 = 0.3;

pub struct Floor<'a> {
    world: &'a World,
    subareas: Subareas,
    /// Square metres that a body's centre can reach, for each connected region.
    pub regions: BTreeMap<u32, f64>,
}

impl<'a> Floor<'a> {
    pub fn new(world: &'a World, radius: f64) -> Self {
        let subareas = Subareas::new(world.bounds, &world.layouts[0], &world.terrain, radius);
        let mut regions = BTreeMap::new();
        for area in &subareas.areas {
            *regions.entry(area.region).or_default() += area.rect.size().product();
        }
        Self { world, subareas, regions }
    }

    pub fn walls(&self) -> &'a Walls {
        &self.world.layouts[0]
    }

    /// The largest region, and its area.
    pub fn largest(&self) -> Option<(u32, f64)> {
        self.regions.iter().map(|(&region, &area)| (region, area)).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The region and the point nearest to `p` of each subarea that may come within `reach` of it.
    fn approaches(&self, p: Vec2, reach: f64) -> impl Iterator<Item = (u32, Vec2)> {
        self.subareas.around(Rect::square(p, reach)).map(move |index| {
            let area = &self.subareas.areas[index];
            (area.region, if area.rect.contains(p) { p } else { area.rect.grown(-EDGE_M).nearest(p) })
        })
    }

    /// The regions that come within `reach` of `p`.
    pub fn regions_near(&self, p: Vec2, reach: f64) -> Vec<u32> {
        let near = self.approaches(p, reach).filter(|(_, point)| (point - p).norm() <= reach);
        let mut regions: Vec<u32> = near.map(|(region, _)| region).collect();
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    /// The point of `region` that is nearest to `p`.
    pub fn nearest(&self, p: Vec2, region: u32) -> Vec2 {
        let whole = self.world.bounds.size().norm() + (self.world.bounds.centre() - p).norm();
        let mut reach = 1.0;
        loop {
            let points = self.approaches(p, reach).filter(|&(other, _)| other == region).map(|(_, point)| point);
            match points.min_by(|a, b| (a - p).norm_squared().total_cmp(&(b - p).norm_squared())) {
                Some(point) if (point - p).norm() <= reach => return point,
                point if reach > whole => return point.unwrap_or(p),
                _ => reach *= 4.0,
            }
        }
    }

    /// Up to `count` roomy points of `region` that it `admits`, on round coordinates, at least `apart` from each other.
    /// Each is as far as can be from those before it, so the first two span the region.
    pub fn spots(&self, region: u32, count: usize, apart: f64, admits: impl Fn(Vec2) -> bool) -> Vec<Vec2> {
        let candidates = self.roomy_points(region, admits);
        let Some(&any) = candidates.first() else { return Vec::new() };
        let farthest = |distances: &[f64]| (0..distances.len()).max_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        let mut distances: Vec<f64> = candidates.iter().map(|p| (p - any).norm()).collect();
        let mut spots = Vec::new();
        while let Some(index) = farthest(&distances).filter(|&index| spots.is_empty() || distances[index] >= apart) {
            let spot = candidates[index];
            for (distance, p) in distances.iter_mut().zip(&candidates) {
                *distance = (p - spot).norm().min(if spots.is_empty() { f64::INFINITY } else { *distance });
            }
            spots.push(spot);
            if spots.len() == count {
                break;
            }
        }
        spots
    }

    /// At most about `count` points of `region`, evenly spread on round coordinates.
    pub fn lattice(&self, region: u32, count: f64) -> Vec<Vec2> {
        let spacing = FINEST_SPACING_M * ((self.regions[&region] / count).sqrt() / FINEST_SPACING_M).ceil();
        let mut points = Vec::new();
        for area in self.subareas.areas.iter().filter(|area| area.region == region) {
            let steps = |axis: usize| {
                (area.rect.min[axis] / spacing).ceil() as i64..(area.rect.max[axis] / spacing).ceil() as i64
            };
            for (column, row) in steps(0).flat_map(|column| steps(1).map(move |row| (column, row))) {
                points.push(Vec2::new(column as f64, row as f64) * spacing);
            }
        }
        points
    }

    fn roomy_points(&self, region: u32, admits: impl Fn(Vec2) -> bool) -> Vec<Vec2> {
        let points = self.lattice(region, CANDIDATES).into_iter().filter(|&p| admits(p));
        let mut points: Vec<(Vec2, f64)> = points.map(|p| (p, self.walls().clearance(p, AMPLE_CLEARANCE_M))).collect();
        points.sort_by(|a, b| b.1.total_cmp(&a.1));
        let enough = points.get((ROOMY_SHARE * points.len() as f64) as usize).map_or(0.0, |point| point.1);
        let roomy = points.into_iter().filter(|&(_, clearance)| clearance >= enough.max(self.subareas.radius));
        roomy.map(|(p, _)| p).collect()
    }

    /// The length of the way from one point to another, and its first corner.
    pub fn way(&self, from: Vec2, to: Vec2) -> Option<(f64, Vec2)> {
        let subareas = &self.subareas;
        let walls = self.walls();
        let terrain = &self.world.terrain;
        let router = Router { subareas, walls, terrain, congestion: &Congestion::default(), blocked: None };
        let destination = Destination::point(to, subareas.radius, false, subareas, walls);
        let (route, _) = router.route(from, &destination, &mut Search::default())?;
        Some((route.length(from), route.points(from).next()?))
    }
}
