//! What stands still: walls, doors, terrain and places.

mod outline;
mod place;
mod place_set;
mod places;
mod queue_lines;
mod terrain;
mod walls;

use std::sync::Arc;

pub(crate) use place::*;
pub(crate) use place_set::PlaceSet;
pub(crate) use places::*;
pub(crate) use terrain::Terrain;
pub(crate) use walls::{WALL_TOUCH_M, Walls};

use crate::geometry::{Rect, Segment, Vec2};
use crate::scenario::{Key, OccupancyGrid, Problem, RobotSpec, Spec, Xy, limits};

/// Open ground that is kept round everything that a scenario names, unless a map bounds it.
const MARGIN_M: f64 = 3.0;

#[derive(Debug)]
pub struct World {
    /// Holds everything that the scenario names.
    pub bounds: Rect,
    /// The wrap-around world, if it is one.
    pub wrap: Option<Rect>,
    /// The walls for each combination of closed doors that occurs. The first has every door open.
    pub layouts: Vec<Walls>,
    /// The walls with the doors that never open, if there are such doors.
    with_shut_doors: Option<Walls>,
    /// From which time on each layout holds.
    schedule: Vec<(f64, usize)>,
    pub terrain: Terrain,
    pub places: Vec<Place>,
}

impl World {
    pub fn new(spec: &Spec, map: Option<&Arc<OccupancyGrid>>) -> Result<Self, Problem> {
        let bounds = bounds(spec, map);
        let width = bounds.size().x;
        let height = bounds.size().y;
        let side = limits::EXTENT_M;
        let area = limits::AREA_M2 / 1e6;
        let cause = format!(
            "the scenario spans {width:.0} m by {height:.0} m; the limits are {side} m a side and {area} square km"
        );
        Key::root().require(width.max(height) <= side && width * height <= limits::AREA_M2, cause)?;

        let traced = map.map(|map| outline::trace(map, limits::WALL_SEGMENTS)).unwrap_or_default();
        let drawn = segments(&spec.walls);
        let unmapped = segments(&spec.unmapped_walls);
        let cause = format!("its outline has more than the limit of {} wall segments", limits::WALL_SEGMENTS);
        Key::root().at("map").require(traced.len() <= limits::WALL_SEGMENTS, cause)?;
        Key::root().at("walls").at_most(drawn.len() + unmapped.len(), limits::WALL_SEGMENTS, "wall segments")?;

        let (closed_sets, schedule) = door_schedule(spec)?;
        let copies = closed_sets.len() * (traced.len() + drawn.len() + unmapped.len());
        Key::root().at("doors").at_most(
            copies,
            4 * limits::WALL_SEGMENTS,
            "wall segments, counted once for each combination of closed doors,",
        )?;
        let doors = |closed: &[usize], on_map: bool| -> Vec<Segment> {
            let doors = closed.iter().map(|&door| &spec.doors[door]);
            doors.filter(|door| door.on_map == on_map).map(|door| door.between.into()).collect()
        };
        let mut layouts: Vec<Walls> = Vec::new();
        for closed in &closed_sets {
            let shown = doors(closed, true);
            let twin = closed_sets.iter().zip(&layouts).find(|(other, _)| doors(other, true) == shown);
            let all = [&drawn[..], &shown, &doors(closed, false), &unmapped].concat();
            let walls = Walls::new(all, &traced, map.cloned(), bounds);
            layouts.push(walls.showing(drawn.len() + shown.len(), twin.map(|(_, walls)| walls)));
        }
        let never_opens = |door: &usize| schedule.iter().all(|&(_, layout)| closed_sets[layout].contains(door));
        let shut: Vec<usize> = (0..spec.doors.len()).filter(never_opens).collect();
        let with_shut_doors = (!shut.is_empty()).then(|| {
            let all = [&drawn[..], &doors(&shut, true), &doors(&shut, false), &unmapped].concat();
            Walls::new(all, &traced, map.cloned(), bounds)
        });
        Ok(Self {
            bounds,
            wrap: spec.wrap.and_then(|corners| Rect::around(corners.map(Vec2::from))),
            places: places::build(spec, &layouts[0]),
            layouts,
            with_shut_doors,
            schedule,
            terrain: Terrain::new(spec),
        })
    }

    /// What is in a robot's way however long it waits: the walls, and the doors that never open.
    pub fn lasting_walls(&self) -> &Walls {
        self.with_shut_doors.as_ref().unwrap_or(&self.layouts[0])
    }

    /// Whether any door opens or closes after `time`.
    pub fn doors_move_after(&self, time: f64) -> bool {
        self.schedule.last().is_some_and(|&(from, _)| time < from && from.is_finite())
    }

    /// The index of the layout that holds at `time`.
    pub fn layout_at(&self, time: f64) -> usize {
        self.schedule[self.schedule.partition_point(|&(from, _)| from <= time).max(1) - 1].1
    }
}

fn segments(polylines: &[Vec<Xy>]) -> Vec<Segment> {
    polylines.iter().flat_map(|line| line.windows(2)).map(|ends| [ends[0], ends[1]].into()).collect()
}

/// The sets of closed doors that occur, and from when each holds.
type DoorSchedule = (Vec<Vec<usize>>, Vec<(f64, usize)>);

fn door_schedule(spec: &Spec) -> Result<DoorSchedule, Problem> {
    let periods = spec.doors.iter().flat_map(|door| &door.closed);
    let mut times: Vec<f64> =
        periods.flat_map(|period| [Some(period.start), period.end]).flatten().chain([0.0]).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let mut sets = vec![Vec::new()];
    let mut schedule = Vec::new();
    for time in times {
        let closed: Vec<usize> = (0..spec.doors.len()).filter(|&door| spec.doors[door].is_closed(time)).collect();
        let index = sets.iter().position(|set| *set == closed).unwrap_or(sets.len());
        if index == sets.len() {
            sets.push(closed);
            Key::root().at("doors").at_most(sets.len(), limits::DOOR_STATES, "combinations of closed doors")?;
        }
        schedule.push((time, index));
    }
    Ok((sets, schedule))
}

fn bounds(spec: &Spec, map: Option<&Arc<OccupancyGrid>>) -> Rect {
    if let Some(map) = map {
        return map.bounds();
    }
    let mut points: Vec<Xy> = spec.walls.concat();
    points.extend(spec.unmapped_walls.iter().flatten());
    points.extend(spec.wrap.iter().flatten());
    points.extend(spec.doors.iter().flat_map(|door| door.between));
    points.extend(spec.avoid.iter().flat_map(|avoided| &avoided.area));
    points.extend(spec.ramps.iter().flat_map(|ramp| &ramp.area));
    for place in spec.places.values() {
        points.extend(place.point.iter().map(|point| point.at));
        points.extend(place.queue.iter().map(|queue| queue.head));
        points.extend(place.seat.iter().map(|seat| seat.at));
        points.extend(place.seats.iter().flatten().flat_map(|row| [row.from, row.to]));
        points.extend(place.exit.iter().flatten());
    }
    points.extend(spec.people.iter().flat_map(|people| people.at.iter().chain(&people.area).flatten()));
    points.extend(spec.obstacles.iter().flat_map(|obstacle| obstacle.at.iter().chain(obstacle.area.iter().flatten())));
    points.extend(spec.robots.iter().flat_map(RobotSpec::named_points));
    points.extend(spec.recorded_paths().flat_map(|path| &path.0).map(|&(_, p)| [p.x, p.y]));
    let named = Rect::around(points.into_iter().map(Vec2::from)).unwrap_or(Rect::square(Vec2::zeros(), 0.0));
    let widest_robot = spec.robots.iter().map(|robot| robot.vehicle().radius).fold(0.0, f64::max);
    // Whole metres, so that the grids laid over the world line up with round coordinates.
    let Rect { min, max } = named.grown(MARGIN_M + 2.0 * widest_robot);
    Rect { min: min.map(f64::floor), max: max.map(f64::ceil) }
}
