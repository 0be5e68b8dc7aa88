//! A first scenario for the user's own map, and what the importers share with it.

mod area;
pub mod draft;
mod floor;
mod outdoors;
mod robot;
mod trial;

use std::f64::consts::FRAC_PI_2;
use std::path::Path;
use std::sync::Arc;

use area::Area;
use draft::{Draft, outline, points, rounded, xy};
pub use floor::Floor;
use outdoors::Outdoors;

use crate::Error;
use crate::geometry::{Vec2, angle_of, direction, left_of};
use crate::scenario::nav2::Nav2Robot;
use crate::scenario::{OccupancyGrid, Source, Spec, map};
use crate::world::{Walls, World};

/// The radius of the robot, and the clearance that its way needs: a usual one, and one for narrow rooms.
const USUAL_ROBOT_M: (f64, f64) = (0.3, 0.42);
const SMALL_ROBOT_M: (f64, f64) = (0.15, 0.25);
/// The usual robot is taken if it can reach this share of the floor that the small one can.
const USUAL_ROBOT_SHARE: f64 = 0.4;
const SPOTS_APART_M: f64 = 1.3;
const MOST_SPOTS: usize = 6;
const STOPS_A_ROUND: usize = 3;
const FLOOR_FOR_EACH_SPOT_M2: f64 = 15.0;
const FLOOR_FOR_EACH_PERSON_M2: f64 = 20.0;
const MOST_PEOPLE_AT_A_SPOT: usize = 8;
/// A smaller floor has no room for visitors and their queue.
const FLOOR_FOR_VISITORS_M2: f64 = 60.0;
/// The time allowed for each metre of the robot's way, at 1 m/s.
const ALLOWANCE_S_PER_M: f64 = 4.0;

/// Where things go on a floor.
struct Placement {
    robot_radius: f64,
    start: Vec2,
    yaw: f64,
    goal: Vec2,
    way_length: f64,
    /// The entrance and the desk.
    visitors: Option<(Vec2, Vec2)>,
    spots: Vec<Vec2>,
    people_at_each: usize,
    /// The longest way from one spot to another.
    longest_leg: f64,
    /// Why the area may not be the one that is meant.
    doubt: Option<String>,
}

/// The text of a scenario on the map at `path`, to be saved as `output`. It is put in the area round `at`, if given.
pub fn scenario(
    path: &Path,
    robot: Option<&Nav2Robot>,
    at: Option<Vec2>,
    output: Option<&Path>,
    warnings: &mut Vec<String>,
) -> Result<String, Error> {
    let (source, grid) = read_map(path, warnings)?;
    let seen = Arc::new(map::load_seen(&source)?);
    let has_free_unseen = *seen != *grid;
    let clearances = robot.map(robot::clearances).transpose()?;
    let plan_on = |grid: &Arc<OccupancyGrid>| {
        let world =
            World::new(&Spec::default(), Some(grid)).map_err(|problem| Error::new(&source.name, problem.cause))?;
        let outdoors = Outdoors::of(grid);
        let on_floor = |clearance: f64| Placement::on(&Floor::new(&world, clearance), &outdoors, at, clearance);
        let plan =
            clearances.map_or_else(|| Placement::new(&world, &outdoors, at), |all| all.into_iter().find_map(on_floor));
        Ok::<_, Error>(plan.map(|plan| (plan, world)))
    };
    let planned = match plan_on(&seen)? {
        None if has_free_unseen => plan_on(&grid)?,
        planned => planned,
    };
    let (mut plan, world) = planned.ok_or_else(|| Error::new(&source.name, why_no_room(&grid, at)))?;
    warnings.extend(plan.doubt.iter().map(|doubt| format!("{}: {doubt}", source.name)));
    let name = format!("the scenario for {}", source.name);
    loop {
        let mut draft = opening(path, output, has_free_unseen)?;
        plan.write(&mut draft, &world.layouts[0], robot);
        if trial::finishes_rounds(draft.read(&name)?, plan.spots.len().min(STOPS_A_ROUND), plan.longest_leg)? {
            return draft.finish(&name);
        }
        if !plan.thin_out() {
            let cause =
                "even a few people do not get through this area in a trial run; name a roomier one with `--at X,Y`";
            return Err(Error::new(&source.name, cause));
        }
    }
}

fn why_no_room(map: &OccupancyGrid, at: Option<Vec2>) -> String {
    const NO_ROOM: &str = "has no free area with room for a robot and people";
    const CHECK: &str = "check `resolution`, `negate` and `free_thresh`";
    const LOOK: &str = "look at it with `crowdloop check --picture`";
    let Some(at) = at else { return format!("{NO_ROOM}; {CHECK}, and {LOOK}") };
    let (column, row) = map.cell_at(at);
    let bounds = map.bounds();
    let place = match map.index(column, row).map(|index| map.cells[index]) {
        None => format!("off the map, which reaches from {} to {}", xy(bounds.min), xy(bounds.max)),
        Some(OccupancyGrid::OCCUPIED) => "on a wall".into(),
        Some(OccupancyGrid::UNKNOWN) => "on an unknown cell".into(),
        Some(_) => return format!("{NO_ROOM} at {}; name a point in a larger area, or {CHECK}, and {LOOK}", xy(at)),
    };
    format!("the point at {} is {place}; to find a free one for `--at`, {LOOK}", xy(at))
}

/// The lines above the places.
fn opening(path: &Path, output: Option<&Path>, has_free_unseen: bool) -> Result<Draft, Error> {
    let mut draft = Draft::new(output);
    let file = output.and_then(Path::file_name).map_or("FILE".into(), |name| name.to_string_lossy());
    draft.comment("", "A first scenario, to be changed. Metres, seconds and radians, in the map's frame.");
    draft.comment(
        "  ",
        &format!("`crowdloop check {file} --picture plan.png` draws it with axes to read coordinates from."),
    );
    draft.comment("  ", &format!("`crowdloop run {file} --animation run.gif` shows it moving."));
    draft.heading(&format!("A robot among people on {}", path.file_name().unwrap_or_default().to_string_lossy()));
    if has_free_unseen {
        draft.comment(
            "",
            "The map's `free_thresh` makes its grey, unseen cells free, as in Nav2. With 0.196 they are closed.",
        );
    }
    draft.map(path)?;
    Ok(draft)
}

pub fn read_map(path: &Path, warnings: &mut Vec<String>) -> Result<(Source, Arc<OccupancyGrid>), Error> {
    let source = Source::read(path)?;
    if !map::is_map(&source.tree()?) {
        return Err(Error::new(&source.name, "is not a ROS map's YAML file: it has neither `image` nor `resolution`"));
    }
    let grid = map::load(&source, warnings)?;
    Ok((source, Arc::new(grid)))
}

impl Placement {
    fn new(world: &World, outdoors: &Outdoors, at: Option<Vec2>) -> Option<Self> {
        let [usual, small] = [USUAL_ROBOT_M, SMALL_ROBOT_M].map(|(radius, needs)| (radius, Floor::new(world, needs)));
        let reach = |floor: &Floor| Area::choose(floor, outdoors, at).map_or(0.0, |area| area.square_metres);
        let is_roomy = reach(&usual.1) >= USUAL_ROBOT_SHARE * reach(&small.1);
        is_roomy
            .then(|| Self::on(&usual.1, outdoors, at, usual.0))
            .flatten()
            .or_else(|| Self::on(&small.1, outdoors, at, small.0))
    }

    fn on(floor: &Floor, outdoors: &Outdoors, at: Option<Vec2>, robot_radius: f64) -> Option<Self> {
        let chosen = Area::choose(floor, outdoors, at)?;
        let Area { region, square_metres: area, .. } = chosen;
        let for_visitors = if area >= FLOOR_FOR_VISITORS_M2 { 2 } else { 0 };
        let wanted = ((area / FLOOR_FOR_EACH_SPOT_M2) as usize).clamp(3, MOST_SPOTS);
        let mut spots =
            floor.spots(region, 2 + for_visitors + wanted, SPOTS_APART_M, |p| chosen.contains(p, floor, outdoors));
        let [start, goal, ..] = spots[..] else { return None };
        // On a small floor people share the robot's goal, and, on a tiny one, its start.
        spots.drain(..spots.len().saturating_sub(2).min(2));
        let visitors = (for_visitors > 0 && spots.len() >= 4).then(|| (spots.remove(0), spots.remove(0)));
        let (way_length, first_corner) = floor.way(start, goal)?;
        let people = area / FLOOR_FOR_EACH_PERSON_M2;
        let people_at_each = ((people / spots.len() as f64).round() as usize).clamp(1, MOST_PEOPLE_AT_A_SPOT);
        let yaw = rounded(angle_of(first_corner - start), 2);
        let legs = spots.iter().flat_map(|&from| spots.iter().filter_map(move |&to| floor.way(from, to)));
        let longest_leg = legs.map(|(length, _)| length).fold(0.0, f64::max);
        Some(Self {
            robot_radius,
            start,
            yaw,
            goal,
            way_length,
            visitors,
            spots,
            people_at_each,
            longest_leg,
            doubt: chosen.doubt,
        })
    }

    /// Makes the crowd smaller, and returns false if it is as small as can be.
    fn thin_out(&mut self) -> bool {
        let is_smaller = self.people_at_each > 1 || self.visitors.take().is_some();
        self.people_at_each = self.people_at_each.div_ceil(2);
        is_smaller
    }

    fn write(&self, draft: &mut Draft, walls: &Walls, robot: Option<&Nav2Robot>) {
        let speed = robot.and_then(robot::top_speed).map_or(1.0, |speed| speed.min(1.0));
        let duration = (ALLOWANCE_S_PER_M * self.way_length / speed / 100.0).ceil().max(3.0) * 100.0;
        draft.line(format!("duration: {duration}  # at most; a run ends when the robot is at its goal"));
        let room = |p: Vec2| rounded(walls.clearance(p, 1.0) - 0.05, 1).max(0.3);
        let square = |p: Vec2| outline(p, Vec2::repeat(room(p)));

        draft.line("\nplaces:");
        for (index, &spot) in self.spots.iter().enumerate() {
            draft.line(format!("  spot_{}: {{point: {{at: {}, radius: {}}}}}", index + 1, xy(spot), room(spot)));
        }
        if let Some((entrance, desk)) = self.visitors {
            let across = left_of(most_open_way(walls, entrance)) * room(entrance);
            draft.line(format!(
                "  way_out: {{exit: {}}}  # move it to a real door",
                points([entrance - across, entrance + across])
            ));
            let head = xy(desk);
            let tail = xy(most_open_way(walls, desk));
            draft.line(format!(
                "  desk: {{queue: {{head: {head}, direction: {tail}, service_time: {{mean: 8, sd: 2}}}}}}"
            ));
        }

        draft.line("\npeople:\n  # These are here from the start, and make their rounds for ever.");
        let count = self.spots.len();
        for (index, &spot) in self.spots.iter().enumerate() {
            // Half go each way round, so that they meet.
            let stride = if index % 2 == 0 { 1 } else { count - 1 };
            let stop = |turn: usize| format!("go: spot_{}", (index + turn * stride) % count + 1);
            let pause = if index == 0 { "&pause {min: 1, max: 8}" } else { "*pause" };
            let others: Vec<String> =
                (2..count.min(STOPS_A_ROUND)).chain([0]).map(|turn| format!("{}, wait: *pause", stop(turn))).collect();
            draft.line(format!("  - count: {}\n    area: {}", self.people_at_each, square(spot)));
            draft.line(format!("    do: [repeat: {{do: [{}, wait: {pause}, {}]}}]", stop(1), others.join(", ")));
        }
        if let Some((entrance, _)) = self.visitors {
            draft.line("  # These come in, alone or in pairs, queue at the desk and leave.");
            draft.line(format!("  - rate: 0.05  # people a second\n    area: {}", square(entrance)));
            draft.line("    group_size: {min: 1, max: 2}\n    speed: {mean: 1.2, sd: 0.2}");
            draft.line("    do: [go: desk, go: spot_1, wait: *pause, go: way_out]");
        }

        let Self { robot_radius, start, yaw, goal, .. } = *self;
        match robot {
            Some(robot) => robot::write(draft, robot),
            None => draft.line(format!("\nrobots:\n  - name: robot\n    radius: {robot_radius}\n    max_speed: 1.0")),
        }
        draft.line(format!("    start: [{}, {}, {yaw}]  # x, y, yaw", rounded(start.x, 2), rounded(start.y, 2)));
        draft.line(format!("    goal: {}", xy(goal)));
        draft.line("    planner: dpc  # in `run` and `test`; under ROS, whoever publishes cmd_vel drives");
        draft.line("\nexpect:\n  success: true\n  robot_caused_contacts: {max: 0}");
    }
}

/// The direction along an axis in which the nearest wall is farthest.
fn most_open_way(walls: &Walls, p: Vec2) -> Vec2 {
    const FAR_M: f64 = 50.0;
    let ways = [0.0, 1.0, 2.0, 3.0].map(|quarters| direction(quarters * FRAC_PI_2).map(f64::round));
    let open = |way: &Vec2| walls.cast(p, *way, FAR_M).unwrap_or(FAR_M);
    ways.into_iter().max_by(|a, b| open(a).total_cmp(&open(b))).unwrap_or(Vec2::x())
}
