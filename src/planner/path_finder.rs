//! The shortest path on a map, for a local planner that needs a nearby point to steer for.

use std::sync::Arc;

use super::cost_to_go::CostToGo;
use super::free_space::FreeSpace;
use super::grid_frame::GridFrame;
use crate::geometry::Vec2;
use crate::scenario::{OccupancyGrid, Vehicle};

/// A waypoint lies at most this many strides ahead.
const STRIDES: usize = 6;
const STRIDE_M: f64 = 0.25;
/// The path keeps this far from walls where that costs little.
const WALL_SPACE_M: f64 = 0.5;
/// The front is marched this far past the robot, so that no answer depends on the questions before it.
const BEYOND_M: f64 = 30.0;
const KEPT_FIELDS: usize = 4;
/// A goal that moves is rounded to this grid, so that one field serves for a while.
const MOVING_GOAL_GRID_M: f64 = 1.0;

/// The next point on a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// In the map frame, up to 1.5 m ahead and in sight. It is the goal itself if there is no path.
    pub position: Vec2,
    /// Metres along the whole path, where a metre near a wall counts as more.
    pub distance_to_go: f64,
}

/// Finds a robot's way round the walls of one map. It knows nothing of people.
///
/// ```
/// use crowdloop::{PathFinder, Scenario, Setting, Simulation, Vec2, Vehicle};
///
/// let room = "{walls: [[[0, 0], [8, 0], [8, 6], [0, 6], [0, 0]], [[4, 0], [4, 4]]]}";
/// let simulation = Simulation::new(&Setting::new(Scenario::parse("room", room, &[])?)?, 1)?;
/// let mut finder = PathFinder::new(simulation.map().clone(), Vehicle::default());
/// let waypoint = finder.waypoint(Vec2::new(3.0, 1.0), Vec2::new(5.0, 1.0), 0.5);
/// assert!(waypoint.position.y > 2.0, "it leads round the end of the wall");
/// assert!(waypoint.distance_to_go > 6.0);
/// # Ok::<(), crowdloop::Error>(())
/// ```
pub struct PathFinder {
    vehicle: Vehicle,
    frame: GridFrame,
    coarse: Arc<FreeSpace>,
    /// It is made when the coarse grid shows no way.
    fine: Option<Arc<FreeSpace>>,
    /// Each with its goal, its tolerance and whether it is fine. The last is the most recently used.
    fields: Vec<((Vec2, f64, bool), CostToGo)>,
}

impl PathFinder {
    /// For this robot on this map.
    pub fn new(map: Arc<OccupancyGrid>, vehicle: Vehicle) -> Self {
        let frame = GridFrame::new(map.origin);
        Self { vehicle, frame, coarse: Arc::new(FreeSpace::new(map, &vehicle, false)), fine: None, fields: Vec::new() }
    }

    /// The map that it was made for.
    pub fn map(&self) -> &Arc<OccupancyGrid> {
        self.coarse.clearance.map()
    }

    /// Where a robot at `from` should steer to get within `tolerance` metres of `goal`.
    pub fn waypoint(&mut self, from: Vec2, goal: Vec2, tolerance: f64) -> Waypoint {
        let direct = Waypoint { position: goal, distance_to_go: (goal - from).norm() };
        let start = self.frame.point_to_grid(from);
        let end = self.frame.point_to_grid(goal);
        let found =
            [false, true].into_iter().find_map(|is_fine| next_on_path(self.field(end, tolerance, is_fine), start));
        found.map_or(direct, |(next, distance_to_go)| Waypoint {
            position: next.map_or(goal, |next| self.frame.point_to_map(next)),
            distance_to_go,
        })
    }

    /// The same for a goal that moves, such as a person. `distance_to_go` is then that of the straight line.
    pub fn waypoint_to_moving(&mut self, from: Vec2, goal: Vec2) -> Waypoint {
        let [start, end] = [from, goal].map(|p| self.frame.point_to_grid(p));
        let rounded = goal.map(|value| (value / MOVING_GOAL_GRID_M).round() * MOVING_GOAL_GRID_M);
        let is_in_sight = self.coarse.clearance.is_clear(start, end, self.coarse.radius);
        let position = if is_in_sight { goal } else { self.waypoint(from, rounded, MOVING_GOAL_GRID_M).position };
        Waypoint { position, distance_to_go: (goal - from).norm() }
    }

    fn field(&mut self, goal: Vec2, tolerance: f64, is_fine: bool) -> &mut CostToGo {
        let key = (goal, tolerance, is_fine);
        let entry = match self.fields.iter().position(|(known, _)| *known == key) {
            Some(index) => self.fields.remove(index),
            None => {
                let refine = || Arc::new(self.coarse.refined(&self.vehicle));
                let free_space = if is_fine { self.fine.get_or_insert_with(refine) } else { &self.coarse };
                let mut field = CostToGo::new(free_space.clone(), WALL_SPACE_M);
                field.set_goal(goal, 0.0, tolerance - free_space.margin);
                (key, field)
            }
        };
        if self.fields.len() == KEPT_FIELDS {
            self.fields.remove(0);
        }
        &mut self.fields.push_mut(entry).1
    }
}

/// The furthest point of the path's next strides that is in sight, unless the goal is next, and the distance to go.
fn next_on_path(field: &mut CostToGo, start: Vec2) -> Option<(Option<Vec2>, f64)> {
    field.march_past(start, BEYOND_M, usize::MAX);
    let distance = field.sample(start)?.distance;
    let ahead: Vec<Vec2> = field.descend(start, STRIDE_M).take(STRIDES).collect();
    let FreeSpace { clearance, radius, .. } = &**field.free_space();
    let room = radius.min(clearance.at(start));
    let in_sight = ahead.iter().rfind(|&&point| clearance.is_clear(start, point, room));
    Some((in_sight.or(ahead.first()).copied(), distance))
}
