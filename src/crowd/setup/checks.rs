//! Refusing a scenario that cannot work: a start inside a wall, or a place that nobody can reach.

use super::prepared::{Network, PreparedPopulation, PreparedWorld};
use super::program::Task;
use crate::geometry::{Polygon, Pose, Vec2};
use crate::scenario::{Checked, Key, Problem, Spec};
use crate::world::World;

/// A person whose centre is nearer to a wall than this share of their radius is inside it.
const LEAST_CLEARANCE_SHARE: f64 = 0.5;
/// An area's pockets, such as the inside of a table, that are this small beside its main floor stay empty.
const LEAST_REGION_SHARE: f64 = 0.15;
/// A `count` that is more than this many to a square metre of its area is a mistake.
const MOST_PEOPLE_PER_M2: f64 = 10.0;
const OVERLAP_SAMPLES: usize = 4;

impl PreparedWorld {
    pub fn new(spec: &Spec, world: World) -> Result<Self, Problem> {
        let mut prepared = Self::unchecked(spec, world)?;
        check_vehicles(spec, &prepared.world)?;
        check_places_are_on_floor(spec, &prepared)?;
        for index in 0..prepared.populations.len() {
            prepared.populations[index].regions = starting_regions(&prepared, index)?;
        }
        check_places_are_reached(spec, &prepared)?;
        Ok(prepared)
    }
}

fn check_vehicles(spec: &Spec, world: &World) -> Checked {
    let walls = &world.layouts[world.layout_at(0.0)];
    Key::root().at("robots").each(&spec.robots, |robot, key| {
        let [x, y, yaw] = robot.start;
        let name = &robot.name;
        let shape = robot.footprint.map_or(format!("radius of {} m", robot.radius), |_| "footprint".into());
        let cause = format!("robot `{name}` starts inside a wall: its {shape} does not fit at [{x}, {y}]");
        key.at("start").require(walls.has_room_for(&robot.vehicle().body_at(Pose::new(x, y, yaw)), -1e-9), cause)
    })?;
    Key::root().at("obstacles").each(&spec.obstacles, |obstacle, key| {
        let fits = obstacle.at.is_none_or(|at| walls.fits(at.into(), obstacle.radius - 1e-9));
        key.at("at").require(fits || !obstacle.bounce, "starts inside a wall, so it cannot bounce off it")
    })
}

fn refuse_place(spec: &Spec, prepared: &PreparedWorld, place: usize, why: &str) -> Checked {
    let place = &prepared.world.places[place];
    let entry = spec.places.get_index(place.entry).map_or("", |(name, _)| name);
    let at = place.position();
    Err(Key::root()
        .at("places")
        .at(entry)
        .problem(format!("`{}` at [{:.2}, {:.2}] cannot be reached: {why}", place.name, at.x, at.y)))
}

fn check_places_are_on_floor(spec: &Spec, prepared: &PreparedWorld) -> Checked {
    if prepared.world.places.is_empty() {
        return Ok(());
    }
    match prepared.network(0, 0).destinations.iter().position(|destination| destination.is_empty()) {
        Some(place) => refuse_place(spec, prepared, place, "it is inside a wall, off the map, or in too small a space"),
        None => Ok(()),
    }
}

fn check_places_are_reached(spec: &Spec, prepared: &PreparedWorld) -> Checked {
    let reaches = |people: &PreparedPopulation, place: usize| {
        people.regions.iter().any(|&region| prepared.network(0, people.size).destinations[place].is_in(region))
    };
    match (0..prepared.world.places.len())
        .find(|&place| !prepared.populations.iter().any(|people| reaches(people, place)))
    {
        Some(place) if prepared.populations.iter().any(|people| people.spec.recording.is_none()) => {
            refuse_place(spec, prepared, place, "no way wide enough leads there from where people start")
        }
        _ => Ok(()),
    }
}

/// The regions in which a population may appear: those from which it can do all that it has to.
fn starting_regions(prepared: &PreparedWorld, population: usize) -> Result<Vec<u32>, Problem> {
    let people = &prepared.populations[population];
    let key = Key::root().at("people").at(population);
    let network = prepared.network(0, people.size);
    let walls = &prepared.world.layouts[0];
    let mut regions: Vec<u32> = Vec::new();
    for (index, &[x, y]) in people.spec.at.iter().flatten().enumerate() {
        let at = Vec2::new(x, y);
        let near = |suits: &dyn Fn(u32) -> bool| {
            network.subareas.near(at, walls, suits).map(|subarea| network.subareas.areas[subarea].region)
        };
        let fits = walls.fits(at, LEAST_CLEARANCE_SHARE * people.spec.radius.mean());
        let Some(region) = near(&|_| true).filter(|_| fits) else {
            return Err(key
                .at("at")
                .at(index)
                .problem(format!("the start [{x}, {y}] is inside a wall or off the map")));
        };
        if !regions.contains(&region) {
            let workable = near(&|region| check_errands(prepared, people, region, "").is_ok());
            if workable.is_none() {
                check_errands(prepared, people, region, &format!("the start [{x}, {y}]"))?;
            }
            regions.extend(workable);
        }
    }
    let Some(area) = &people.area else { return Ok(regions) };
    let mut floors = floor_by_region(area, network);
    let Some(&(main, _)) = floors.first() else {
        return Err(key.at("area").problem("is inside a wall or off the map: nobody can start there"));
    };
    floors.retain(|&(region, _)| check_errands(prepared, people, region, "").is_ok());
    if floors.is_empty() {
        check_errands(prepared, people, main, "this population's area")?;
    }
    if let (Some(count), None) = (people.spec.count, people.spec.rate) {
        // Those on its edge stand half outside it.
        let room = area.area() + area.edges().map(|edge| edge.length()).sum::<f64>() * people.spec.radius.mean();
        let cause = format!("{count} people do not fit into an area of {:.1} square metres", area.area());
        key.at("count").require(f64::from(count) <= 1.0 + MOST_PEOPLE_PER_M2 * room, cause)?;
    }
    Ok(floors.iter().filter(|floor| floor.1 >= LEAST_REGION_SHARE * floors[0].1).map(|floor| floor.0).collect())
}

/// Each `go` needs a place that can be reached from `region`.
fn check_errands(prepared: &PreparedWorld, people: &PreparedPopulation, region: u32, start: &str) -> Checked {
    let network = prepared.network(0, people.size);
    for task in &people.tasks {
        if let Task::Go(places, key) = task
            && !places.iter().any(|&place| network.destinations[place].is_in(region))
        {
            let name = &prepared.world.places[places[0]].name;
            let others = if places.len() > 1 { ", nor can the others named here" } else { "" };
            return Err(key.problem(format!("`{name}` cannot be reached from {start}{others}: no way is wide enough")));
        }
    }
    Ok(())
}

/// About how many square metres of `area` each region has, the largest first.
fn floor_by_region(area: &Polygon, network: &Network) -> Vec<(u32, f64)> {
    let mut floors = std::collections::BTreeMap::<u32, f64>::new();
    for subarea in network.subareas.around(area.bounds()).map(|index| &network.subareas.areas[index]) {
        let low = subarea.rect.min.sup(&area.bounds().min);
        let high = subarea.rect.max.inf(&area.bounds().max);
        if low.x < high.x && low.y < high.y {
            let sample = |index: usize| {
                Vec2::new((index % OVERLAP_SAMPLES) as f64, (index / OVERLAP_SAMPLES) as f64).add_scalar(0.5)
                    / OVERLAP_SAMPLES as f64
            };
            let samples = OVERLAP_SAMPLES * OVERLAP_SAMPLES;
            let inside =
                (0..samples).filter(|&index| area.contains(low + (high - low).component_mul(&sample(index)))).count();
            if inside > 0 || area.edges().any(|edge| edge.clipped(&subarea.rect).is_some()) {
                *floors.entry(subarea.region).or_default() +=
                    (high - low).product() * (inside as f64).max(0.1) / samples as f64;
            }
        }
    }
    let mut floors: Vec<(u32, f64)> = floors.into_iter().collect();
    floors.sort_by(|a, b| b.1.total_cmp(&a.1));
    floors
}
