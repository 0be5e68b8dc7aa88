//! Finding room for someone who is about to appear.

use std::collections::HashMap;
use std::f64::consts::TAU;

use crate::body::{Body, Kind};
use crate::crowd::agents::Agent;
use crate::crowd::collision::SQUEEZE;
use crate::crowd::environment::Environment;
use crate::crowd::setup::{PreparedPopulation, PreparedWorld};
use crate::geometry::{Segment, Vec2, direction};
use crate::random::Stream;
use crate::world::Walls;

/// Nobody appears nearer than this to a vehicle, nor where it will be within so long.
const ARRIVAL_CLEARANCE_M: f64 = 0.4;
const ARRIVAL_LEAD_S: f64 = 1.0;
/// The same clearance for a spot that the scenario gives.
const GIVEN_SPOT_CLEARANCE_M: f64 = 0.01;
const TRIES_IN_AREA: usize = 60;
const TRIES_AT_EACH_REACH: usize = 12;
const REACH_GROWTH: f64 = 1.15;

/// Who stands where, while people are being placed.
pub struct Placement<'a> {
    prepared: &'a PreparedWorld,
    walls: &'a Walls,
    vehicles: &'a [Body],
    cell: f64,
    taken: HashMap<(i32, i32), Vec<(Vec2, f64)>>,
}

impl<'a> Placement<'a> {
    pub fn new<'b>(env: &Environment<'a>, present: impl Iterator<Item = &'b Agent>) -> Self {
        let &Environment { prepared, walls, vehicles, .. } = env;
        let cell = 2.0 * prepared.sizes.last().copied().unwrap_or(1.0);
        let mut placement = Self { prepared, walls, vehicles, cell, taken: HashMap::new() };
        present.for_each(|agent| placement.take(agent.position, agent.radius));
        placement
    }

    fn cell_at(&self, p: Vec2) -> (i32, i32) {
        ((p.x / self.cell).floor() as i32, (p.y / self.cell).floor() as i32)
    }

    pub fn take(&mut self, p: Vec2, radius: f64) {
        self.taken.entry(self.cell_at(p)).or_default().push((p, radius));
    }

    fn is_clear_of_people(&self, p: Vec2, radius: f64, share: f64) -> bool {
        let (column, row) = self.cell_at(p);
        let cells = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| (column + dx, row + dy)));
        cells
            .filter_map(|cell| self.taken.get(&cell))
            .flatten()
            .all(|&(q, other)| (q - p).norm() >= share * (radius + other))
    }

    fn is_clear_of_vehicles(&self, p: Vec2, radius: f64, gap: f64, lead: f64) -> bool {
        let least_gap = |vehicle: &Body| vehicle.gap_to_line(&Segment::new(p, p - vehicle.velocity * lead));
        self.vehicles.iter().all(|vehicle| least_gap(vehicle) >= radius + gap)
    }

    /// Whether someone can be put on a spot that the scenario gives. Measured crowds stand closer
    /// than bodies may come here, so at the start the spot is theirs unless it is plainly taken.
    pub fn admits(&self, p: Vec2, radius: f64, is_start: bool) -> bool {
        let (share, lead) = if is_start { (SQUEEZE / 2.0, 0.0) } else { (1.0, ARRIVAL_LEAD_S) };
        self.is_clear_of_people(p, radius, share) && self.is_clear_of_vehicles(p, radius, GIVEN_SPOT_CLEARANCE_M, lead)
    }

    /// Whether a robot would have time to react to someone who appears at `p` with this velocity.
    pub fn gives_robots_notice(&self, p: Vec2, velocity: Vec2, radius: f64) -> bool {
        let least_gap =
            |robot: &Body| robot.gap_to_line(&Segment::new(p, p + (velocity - robot.velocity) * ARRIVAL_LEAD_S));
        let mut robots = self.vehicles.iter().filter(|vehicle| vehicle.kind == Kind::Robot);
        robots.all(|robot| least_gap(robot) >= radius + ARRIVAL_CLEARANCE_M)
    }

    fn is_free(&self, p: Vec2, radius: f64) -> bool {
        self.is_clear_of_people(p, radius, 1.0)
            && self.walls.fits(p, radius)
            && self.is_clear_of_vehicles(p, radius, ARRIVAL_CLEARANCE_M, ARRIVAL_LEAD_S)
    }

    /// A free spot in the population's area.
    pub fn in_area(&self, people: &PreparedPopulation, radius: f64, stream: &mut Stream) -> Option<Vec2> {
        let area = people.area.as_ref()?;
        let tries = TRIES_IN_AREA * (area.bounds().size().product() / area.area()).clamp(1.0, 100.0) as usize;
        (0..tries).find_map(|_| {
            stream.try_point_in(area).filter(|&p| self.is_free(p, radius) && self.prepared.is_in_regions(people, p))
        })
    }

    /// A free spot as near to `anchor` as can be found, from `reach.0` up to `reach.1` away. One in
    /// sight of the anchor is preferred, so that nobody lands behind a wall.
    pub fn near(
        &self,
        anchor: Vec2,
        reach: (f64, f64),
        people: &PreparedPopulation,
        radius: f64,
        stream: &mut Stream,
    ) -> Option<Vec2> {
        [true, false].into_iter().find_map(|needs_sight| {
            let reaches = std::iter::successors(Some(reach.0), |reach| Some(reach * REACH_GROWTH))
                .take_while(|&next| next <= reach.1);
            let mut tries = reaches
                .flat_map(|reach| [reach; TRIES_AT_EACH_REACH])
                .map(|reach| anchor + direction(stream.uniform(0.0, TAU)) * reach);
            tries.find(|&p| {
                self.is_free(p, radius)
                    && self.prepared.is_in_regions(people, p)
                    && (!needs_sight || self.walls.sees(anchor, p))
            })
        })
    }
}
