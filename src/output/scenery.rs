//! What stands still in a scenario, as shapes to draw. Pictures and the report share it.

use std::sync::Arc;

use serde::Serialize;

use crate::geometry::{Rect, Vec2};
use crate::scenario::{Door, RobotSpec, Xy};
use crate::world::{Place, PlaceKind, World};
use crate::{OccupancyGrid, Scenario, Setting};

/// The spots of a queue that are drawn.
const QUEUE_SPOTS: usize = 6;
const MARGIN_M: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Wall,
    Unmapped,
    Arrivals,
    Avoid,
    Ramp,
    Wrap,
    Exit,
    Point,
    Queue,
    Seat,
}

/// A polyline, an outline or, with a radius, a disc at each point.
#[derive(Clone, Debug, Serialize)]
pub struct SceneryShape {
    pub role: Role,
    pub points: Vec<Xy>,
    pub radius: f64,
    /// Empty for none.
    pub label: String,
}

#[derive(Clone, Debug)]
pub struct Scenery {
    pub map: Option<Arc<OccupancyGrid>>,
    /// In drawing order.
    pub shapes: Vec<SceneryShape>,
    pub doors: Vec<Door>,
    /// What is worth showing: the known part of the map, and all that the scenario names.
    pub view: Rect,
}

impl Scenery {
    pub fn of(setting: &Setting) -> Self {
        Self::new(setting.scenario(), &setting.prepared.world)
    }

    pub fn of_map(map: Arc<OccupancyGrid>) -> Self {
        Self { view: known_part(&map).grown(MARGIN_M), map: Some(map), shapes: Vec::new(), doors: Vec::new() }
    }

    pub fn new(scenario: &Scenario, world: &World) -> Self {
        let spec = &scenario.spec;
        let shape =
            |role, points: &Vec<Xy>| SceneryShape { role, points: points.clone(), radius: 0.0, label: String::new() };
        let mut shapes: Vec<SceneryShape> = Vec::new();
        shapes.extend(spec.wrap.map(|[a, b]| shape(Role::Wrap, &vec![a, [b[0], a[1]], b, [a[0], b[1]]])));
        shapes.extend(spec.ramps.iter().map(|ramp| shape(Role::Ramp, &ramp.area)));
        shapes.extend(spec.avoid.iter().map(|avoided| shape(Role::Avoid, &avoided.area)));
        shapes.extend(spec.people.iter().flat_map(|people| &people.area).map(|area| shape(Role::Arrivals, area)));
        shapes.extend(spec.walls.iter().map(|wall| shape(Role::Wall, wall)));
        shapes.extend(spec.unmapped_walls.iter().map(|wall| shape(Role::Unmapped, wall)));
        for places in world.places.chunk_by(|a, b| a.entry == b.entry) {
            let name = spec.places.get_index(places[0].entry).map_or("", |(name, _)| name);
            shapes.extend(
                places.iter().enumerate().map(|(index, place)| mark(place, if index == 0 { name } else { "" })),
            );
        }

        let drawn = shapes.iter().flat_map(|shape| shape.points.iter().copied());
        let doors = spec.doors.iter().flat_map(|door| door.between);
        let people = spec.people.iter().flat_map(|people| people.at.iter().flatten().copied());
        let obstacles =
            spec.obstacles.iter().flat_map(|obstacle| obstacle.at.iter().chain(obstacle.area.iter().flatten()));
        let robots = spec.robots.iter().flat_map(RobotSpec::named_points);
        let named = drawn.chain(doors).chain(people).chain(obstacles.copied()).chain(robots).map(Vec2::from);
        let mapped = scenario.map.iter().map(|map| known_part(map)).flat_map(|rect| [rect.min, rect.max]);
        let view = Rect::around(named.chain(mapped)).map_or(world.bounds, |rect| rect.grown(MARGIN_M));
        let scenery = Self { map: scenario.map.clone(), shapes, doors: spec.doors.clone(), view };
        scenery.showing(spec.recorded_paths().flat_map(|path| &path.0).map(|&(_, p)| p))
    }

    /// Widens the view to hold these points too.
    pub fn showing(mut self, points: impl IntoIterator<Item = Vec2>) -> Self {
        if let Some(Rect { min, max }) = Rect::around(points).map(|rect| rect.grown(MARGIN_M / 2.0)) {
            self.view = Rect { min: self.view.min.inf(&min), max: self.view.max.sup(&max) };
        }
        self
    }
}

fn mark(place: &Place, label: &str) -> SceneryShape {
    let (role, points, radius) = match &place.kind {
        PlaceKind::Exit(line) => (Role::Exit, vec![line.start, line.end], 0.0),
        PlaceKind::Point { at, radius } => (Role::Point, vec![*at], *radius),
        PlaceKind::Queue(line) => (Role::Queue, line.spots.iter().take(QUEUE_SPOTS).copied().collect(), 0.22),
        PlaceKind::Seat { at, .. } => (Role::Seat, vec![*at], 0.24),
    };
    SceneryShape { role, points: points.into_iter().map(Xy::from).collect(), radius, label: label.into() }
}

/// SLAM maps often have wide unknown borders.
fn known_part(map: &OccupancyGrid) -> Rect {
    let is_known = |&cell: &i8| cell != OccupancyGrid::UNKNOWN;
    let ends = map.cells.chunks(map.width.max(1)).enumerate().filter_map(|(row, cells)| {
        let columns = [cells.iter().position(is_known)?, cells.iter().rposition(is_known)? + 1];
        Some(columns.map(|column| map.point_at(column as f64, row as f64 + 0.5)))
    });
    Rect::around(ends.flatten()).unwrap_or_else(|| map.bounds())
}
