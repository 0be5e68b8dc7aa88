//! What people perceive. Everybody reads the same snapshot, which does not change while they move.

use std::sync::Arc;

use fearless_simd::Level;

use super::agents::{Agent, Agents, put};
use super::neighbours::{Entry, NOBODY, Neighbour, NeighbourGrid};
use super::setup::{Network, PreparedWorld};
use super::vehicle_parts;
use crate::body::{Body, Kind};
use crate::geometry::{Vec2, unit_or};
use crate::scenario::Reaction;
use crate::world::{Walls, World};

/// The group of someone who is alone.
pub const ALONE: u32 = u32::MAX;

// Chosen by trial.
/// Whoever is to stop somewhere slows so as to get there in this time.
const ARRIVAL_TIME_S: f64 = 0.45;
/// A slower vehicle is parked, and keeps people this far from its edge.
const PARKED_M_S: f64 = 0.2;
const PARKED_MARGIN_M: f64 = 0.05;

// Chosen for speed.
const STEPS_BETWEEN_REFITS: u64 = 16;
/// A crowd this large outgrows the processor's cache, so its slots are kept in the order of positions.
const FEWEST_TO_SORT: usize = 512;
/// They are sorted when the average person is this many rows of a square crowd from their place in that order.
const MOST_DISORDER_ROWS: f64 = 6.0;
const DISORDER_SAMPLES: usize = 64;

/// The data that an [`Environment`] borrows.
#[derive(Clone)]
pub struct Snapshot {
    pub prepared: Arc<PreparedWorld>,
    /// The SIMD instructions to use.
    pub level: Level,
    /// The index of the walls with the doors as they are now.
    pub layout: usize,
    pub steps: u64,
    /// Each slot's group, or [`ALONE`].
    pub groups: Vec<u32>,
    dt: f64,
    people: NeighbourGrid,
    vehicle_grid: NeighbourGrid,
    vehicle_entries: Vec<Entry>,
}

impl Snapshot {
    pub fn new(prepared: Arc<PreparedWorld>, dt: f64) -> Self {
        let grid = || NeighbourGrid::new(prepared.world.bounds.centre(), prepared.world.wrap);
        Self {
            level: Level::new(),
            layout: prepared.world.layout_at(0.0),
            steps: 0,
            groups: Vec::new(),
            dt,
            people: grid(),
            vehicle_grid: grid(),
            vehicle_entries: Vec::new(),
            prepared,
        }
    }

    pub fn environment<'a>(&'a self, vehicles: &'a [Body]) -> Environment<'a> {
        Environment {
            level: self.level,
            prepared: &self.prepared,
            world: &self.prepared.world,
            layout: self.layout,
            walls: &self.prepared.world.layouts[self.layout],
            step: self.steps,
            dt: self.dt,
            people: &self.people,
            groups: &self.groups,
            vehicles,
            vehicle_grid: &self.vehicle_grid,
        }
    }

    pub fn set_group(&mut self, slot: usize, group: Option<u32>) {
        put(&mut self.groups, slot, group.unwrap_or(ALONE));
    }

    pub fn index_vehicles(&mut self, vehicles: &[Body]) {
        let origin = self.vehicle_grid.origin;
        let entry =
            |(index, body): (usize, &Body)| Entry::new(index, body.position - origin, body.velocity, body.radius);
        self.vehicle_entries.clear();
        self.vehicle_entries.extend(vehicles.iter().enumerate().map(entry));
        self.vehicle_grid.rebuild(self.level, &mut self.vehicle_entries, true);
    }

    pub fn index_people(&mut self, agents: &mut Agents) {
        let refit = std::mem::take(&mut agents.has_newcomers) || self.steps.is_multiple_of(STEPS_BETWEEN_REFITS);
        self.people.rebuild(self.level, &mut agents.entries, refit);
    }

    pub fn is_worth_sorting(agents: &Agents) -> bool {
        agents.slot_count() >= FEWEST_TO_SORT
    }

    /// Whether the order of the slots has drifted far from that of the grid, or half of them are free.
    pub fn is_due_for_sorting(&self, agents: &Agents) -> bool {
        // In a wrap-around world, the grid lists some people twice.
        let can_tell = self.steps.is_multiple_of(STEPS_BETWEEN_REFITS) && self.prepared.world.wrap.is_none();
        if !can_tell || !Self::is_worth_sorting(agents) {
            return false;
        }
        let entries = self.people.entries();
        let slots = agents.slot_count();
        let samples = entries.iter().enumerate().step_by(entries.len() / DISORDER_SAMPLES + 1);
        let displacement: usize = samples.map(|(rank, entry)| rank.abs_diff(entry.index())).sum();
        entries.len() < slots / 2
            || (displacement / DISORDER_SAMPLES) as f64 > MOST_DISORDER_ROWS * (slots as f64).sqrt()
    }

    /// Each slot in use, once. The index must be up to date.
    pub fn slots_in_grid_order(&self, agents: &Agents) -> Vec<u32> {
        let mut is_listed = vec![false; agents.slot_count()];
        let slots = self.people.entries().iter().map(|entry| entry.index() as u32);
        slots.filter(|&slot| !std::mem::replace(&mut is_listed[slot as usize], true)).collect()
    }
}

/// What a person would do if nobody else were there.
#[derive(Clone, Copy, Debug)]
pub struct DesiredVelocity {
    /// The unit vector along the route.
    pub way: Vec2,
    /// With haste, slope, company and slowing for a stop allowed for.
    pub speed: f64,
    /// Metres to the next waypoint.
    pub distance: f64,
}

/// A read-only view of the world during one step.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub level: Level,
    pub prepared: &'a PreparedWorld,
    pub world: &'a World,
    pub layout: usize,
    /// With the doors as they are now.
    pub walls: &'a Walls,
    /// Steps taken so far.
    pub step: u64,
    pub dt: f64,
    pub people: &'a NeighbourGrid,
    /// Each slot's group, or [`ALONE`].
    pub groups: &'a [u32],
    /// The robots, then the moving obstacles.
    pub vehicles: &'a [Body],
    pub vehicle_grid: &'a NeighbourGrid,
}

impl<'a> Environment<'a> {
    pub fn time(&self) -> f64 {
        self.step as f64 * self.dt
    }

    /// The route network for a population's body size, with the doors as they are now.
    pub fn network(&self, population: usize) -> &'a Network {
        self.prepared.network(self.layout, self.prepared.populations[population].size)
    }

    pub fn robots(&self) -> impl Iterator<Item = &'a Body> + use<'a> {
        self.vehicles.iter().take_while(|vehicle| vehicle.kind == Kind::Robot)
    }

    #[inline(always)]
    pub fn desired_velocity(&self, me: &Agent) -> DesiredVelocity {
        let intent = &me.intent;
        let offset = intent.aim.nearest(me.position) - me.position;
        let distance = offset.norm();
        let mut speed = me.speed * intent.pace;
        let mut way = if intent.roams || distance < 1e-9 { me.heading } else { offset * (1.0 / distance) };
        if intent.drift != Vec2::zeros() {
            way = unit_or(way * speed + intent.drift, way);
        }
        speed *= self.world.terrain.speed_factor(me.position, way);
        if intent.stops {
            speed = speed.min(distance / ARRIVAL_TIME_S.max(self.dt));
        }
        DesiredVelocity { way, speed, distance }
    }

    /// Whether `me` has a turn at something that is done once in `period` steps. Turns are staggered.
    #[inline]
    pub fn is_turn_of(&self, me: &Agent, period: u32) -> bool {
        let count = (self.step as u32).wrapping_add(me.slot);
        if period.is_power_of_two() { count & (period - 1) == 0 } else { count.is_multiple_of(period) }
    }

    /// Visits the other people whose centres are within `reach`, also behind walls.
    #[inline(always)]
    pub fn people_near(&self, me: &Agent, reach: f64, visit: impl FnMut(Neighbour)) {
        self.people.for_each_within(me.position, reach, me.slot(), visit);
    }

    /// Whether no wall hides `other` from `me`.
    pub fn sees(&self, me: &Agent, other: &Neighbour) -> bool {
        self.walls.sees(me.position, me.position + other.offset)
    }

    pub fn are_companions(&self, me: &Agent, other: &Neighbour) -> bool {
        self.groups[me.slot()] != ALONE && self.groups[me.slot()] == self.groups[other.index]
    }

    /// Visits the vehicles in sight whose edges are within `reach`, as `me` perceives them. The unaware miss robots, and
    /// to the impassive a robot is an obstacle that stands where it is. The flag is true for a robot that is given as
    /// much room as a person.
    #[inline(always)]
    pub fn vehicles_near(&self, me: &Agent, reach: f64, mut visit: impl FnMut(Neighbour, bool)) {
        self.vehicle_grid.for_each_within(me.position, reach + self.vehicle_grid.widest, NOBODY, |whole| {
            let body = &self.vehicles[whole.index];
            let is_robot = body.kind == Kind::Robot;
            if (is_robot && !me.sees_robots) || whole.offset.norm() > reach + whole.radius {
                return;
            }
            let is_obstacle = is_robot && me.reaction == Reaction::Impassive;
            let mut offer = |mut vehicle: Neighbour| {
                if self.sees(me, &vehicle) {
                    if is_obstacle {
                        vehicle.velocity.fill(0.0);
                    }
                    visit(vehicle, is_robot && !is_obstacle);
                }
            };
            match body.outline() {
                None => offer(whole),
                Some(outline) => {
                    let eye = body.position - whole.offset;
                    let discs = vehicle_parts::perceived(outline, eye).filter(|disc| disc.distance(eye) <= reach);
                    discs.for_each(|disc| offer(vehicle_parts::part(disc, body, whole.index, eye)));
                }
            }
        });
    }

    /// A vehicle that the grid found, as the disc that has its nearest edge.
    #[inline(always)]
    pub fn nearest_part(&self, whole: Neighbour) -> Neighbour {
        let body = &self.vehicles[whole.index];
        if body.footprint.is_none() {
            return whole;
        }
        let eye = body.position - whole.offset;
        let part = body.part_nearest(eye);
        Neighbour { offset: part.position - eye, velocity: part.velocity, radius: part.radius, ..whole }
    }

    /// Whether a parked vehicle keeps a body of this radius off `spot`.
    pub fn is_under_vehicle(&self, spot: Vec2, radius: f64) -> bool {
        let mut is_covered = false;
        self.vehicle_grid.for_each_within(
            spot,
            radius + self.vehicle_grid.widest + PARKED_MARGIN_M,
            NOBODY,
            |vehicle| {
                let vehicle = self.nearest_part(vehicle);
                is_covered |= vehicle.velocity.norm() < PARKED_M_S
                    && vehicle.offset.norm() < radius + vehicle.radius + PARKED_MARGIN_M;
            },
        );
        is_covered
    }
}
