//! A search over positions and headings, for a robot that is free to slide and turn.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::ExactFrontier;
use crate::geometry::{Pose, Vec2, unit, wrap_angle};
use crate::scenario::Vehicle;
use crate::world::World;

/// The spacing of the lattice of poses, in position and at the footprint's furthest corner.
const STEP_M: f64 = 0.05;
/// A pose of the lattice may overlap a wall by this much, since a free pose may lie between those of the lattice.
const SLACK_M: f64 = 0.02;
/// A search gives up after this many poses, which bounds its time and memory.
const MOST_POSES: usize = 3_000_000;
pub const LEAST_RADIUS_M: f64 = 0.05;

const SIDES: [(i32, i32); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];
const DIAGONALS: [(i32, i32); 4] = [(1, 1), (-1, 1), (1, -1), (-1, -1)];

/// A column, a row, and a heading; no heading where the robot has room to turn all round.
type Cell = (i32, i32, Option<u16>);

struct Node {
    cell: Cell,
    /// The index of the node before it.
    parent: Option<usize>,
    /// Metres from the start.
    driven: f64,
}

pub enum Found {
    /// The positions of the robot's origin, from the start on.
    Way(Vec<Vec2>),
    NoWay,
    TooManyPoses,
}

pub struct PoseSearch<'a> {
    pub vehicle: &'a Vehicle,
    pub world: &'a World,
    pub start: Vec2,
    /// Without it, the robot may start with any heading that fits.
    pub start_yaw: Option<f64>,
    pub goal: Vec2,
    /// Metres.
    pub tolerance: f64,
    /// The heading at the goal, and the radians by which the robot may miss it.
    pub goal_yaw: Option<(f64, f64)>,
    /// Whether a robot beside a wall may have any heading if it could step away to turn. That spares most of the poses
    /// and hardly changes a length, but it is too generous to tell whether the robot fits at its goal.
    pub is_rough: bool,
}

/// The radius of a disc that can go wherever the search can take the robot's origin.
pub fn core_radius(vehicle: &Vehicle) -> f64 {
    (vehicle.inner_radius() - STEP_M).max(LEAST_RADIUS_M)
}

impl PoseSearch<'_> {
    /// `rank` gets a position and the metres driven to it. The lowest is tried first, and `None` puts it out of bounds.
    pub fn run(&self, rank: impl Fn(Vec2, f64) -> Option<f64>) -> Found {
        let headings = self.headings();
        let start = |heading: u16| Node { cell: (0, 0, Some(heading)), parent: None, driven: 0.0 };
        let mut nodes: Vec<Node> = self.first_headings().into_iter().map(start).collect();
        let mut seen: HashSet<Cell> = nodes.iter().map(|node| node.cell).collect();
        let mut frontier = ExactFrontier::default();
        (0..nodes.len()).for_each(|index| frontier.push(0.0, index));
        while let Some((_, index)) = frontier.pop() {
            let Node { cell: (column, row, heading), driven, .. } = nodes[index];
            let here = self.position_of(column, row);
            if self.is_at_goal(here, heading) {
                return Found::Way(self.way_to(&nodes, index));
            }
            if seen.len() > MOST_POSES {
                return Found::TooManyPoses;
            }
            // Diagonal steps keep lengths on open floor near to the truth.
            let diagonals = if heading.is_none() { &DIAGONALS[..] } else { &[] };
            let slides = SIDES.iter().chain(diagonals).map(|&(right, up)| (right, up, heading));
            let turns =
                heading.into_iter().flat_map(|it| [it + 1, it + headings - 1]).map(|it| (0, 0, Some(it % headings)));
            for (right, up, heading) in slides.chain(turns) {
                if seen.contains(&(column + right, row + up, None)) {
                    continue;
                }
                let position = self.position_of(column + right, row + up);
                let driven = driven + (position - here).norm();
                let mut offer = |heading: Option<u16>| {
                    let cell = (column + right, row + up, heading);
                    if seen.insert(cell)
                        && heading.is_none_or(|heading| self.fits(position, heading))
                        && let Some(rank) = rank(position, driven)
                    {
                        frontier.push(rank, nodes.len());
                        nodes.push(Node { cell, parent: Some(index), driven });
                    }
                };
                if self.has_room_to_turn(position) {
                    offer(None);
                } else if (right == 0 || up == 0) && (heading.is_some() || self.may_fit(position)) {
                    heading.map_or(0..headings, |it| it..it + 1).for_each(|heading| offer(Some(heading)));
                }
            }
        }
        Found::NoWay
    }

    fn headings(&self) -> u16 {
        self.vehicle.footprint.map_or(1, |_| (TAU * self.vehicle.radius / STEP_M / 4.0).ceil() as u16 * 4)
    }

    fn first_headings(&self) -> Vec<u16> {
        let headings = self.headings();
        match self.start_yaw {
            Some(yaw) => vec![(yaw.rem_euclid(TAU) / TAU * f64::from(headings)).round() as u16 % headings],
            None => (0..headings).filter(|&heading| self.fits(self.start, heading)).collect(),
        }
    }

    fn position_of(&self, column: i32, row: i32) -> Vec2 {
        self.start + Vec2::new(column.into(), row.into()) * STEP_M
    }

    fn yaw_of(&self, heading: u16) -> f64 {
        TAU * f64::from(heading) / f64::from(self.headings())
    }

    fn has_room_to_turn(&self, position: Vec2) -> bool {
        let walls = self.world.lasting_walls();
        let radius = self.vehicle.radius;
        let has_room_further_out = |wall: Vec2| {
            (position - wall).norm() >= self.vehicle.half_width().max(LEAST_RADIUS_M)
                && walls.fits(wall + unit(position - wall) * (radius + STEP_M), radius)
        };
        self.world.bounds.contains(position)
            && walls.is_floor(position)
            && walls.nearest(position, radius).is_none_or(|wall| self.is_rough && has_room_further_out(wall))
    }

    /// A quick test that spares trying each heading.
    fn may_fit(&self, position: Vec2) -> bool {
        self.world.lasting_walls().fits(position, (self.vehicle.inner_radius() - SLACK_M).max(0.0))
    }

    fn fits(&self, position: Vec2, heading: u16) -> bool {
        let walls = self.world.lasting_walls();
        let body = self.vehicle.body_at(Pose { position, yaw: self.yaw_of(heading) });
        self.world.bounds.contains(position) && walls.is_floor(position) && walls.gap(&body, STEP_M) > -SLACK_M
    }

    fn is_at_goal(&self, position: Vec2, heading: Option<u16>) -> bool {
        let walls = self.world.lasting_walls();
        // A heading of the lattice stands for all those that are nearer to it than to the next.
        let is_facing = |(heading, (yaw, tolerance)): (u16, (f64, f64))| {
            wrap_angle(self.yaw_of(heading) - yaw).abs() <= tolerance + self.yaw_of(1) / 2.0
        };
        (self.goal - position).norm() <= self.tolerance
            && heading.zip(self.goal_yaw).is_none_or(is_facing)
            && (walls.sees(position, self.goal) || !walls.is_on_open_floor(self.goal))
    }

    fn way_to(&self, nodes: &[Node], last: usize) -> Vec<Vec2> {
        let backwards = std::iter::successors(Some(&nodes[last]), |node| node.parent.map(|parent| &nodes[parent]));
        let mut points: Vec<Vec2> = backwards.map(|node| self.position_of(node.cell.0, node.cell.1)).collect();
        points.dedup();
        points.reverse();
        points
    }
}
