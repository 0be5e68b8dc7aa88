//! What all episodes of a scenario share: the world, its route networks, and the populations.

use std::sync::OnceLock;

use super::program::{self, Task};
use crate::crowd::triggers::Condition;
use crate::geometry::{Polygon, Vec2};
use crate::routing::{Destination, Subareas};
use crate::scenario::{Alarm, Key, Population, Problem, Spec};
use crate::world::{Directory, PlaceKind, PlaceSet, World};

/// Bodies get routes for their radius rounded up to a centimetre, or, past so many sizes, to five.
const MOST_FINE_SIZES: usize = 4;
/// A seat or a queue's head may be this much nearer to a wall than a body can get.
const SPOT_SLACK_M: f64 = 0.15;

/// The ways of one size of body under one layout of doors.
#[derive(Debug)]
pub struct Network {
    pub subareas: Subareas,
    /// One for each place.
    pub destinations: Vec<Destination>,
    /// For each place, whether it is an exit drawn on a wall.
    is_on_wall: Vec<bool>,
}

/// A population, ready to arrive.
#[derive(Debug)]
pub struct PreparedPopulation {
    /// Its `start` and `end` are on the crowd's clock or, with a trigger, count from the firing.
    pub spec: Population,
    /// The index of the trigger that it waits for.
    pub trigger: Option<usize>,
    /// What its `relative_speed` is a multiple of.
    pub robot_speed: f64,
    pub area: Option<Polygon>,
    /// The regions of floor, with all doors open, in which its people may appear.
    pub regions: Vec<u32>,
    pub tasks: Vec<Task>,
    /// The index of its body size.
    pub size: usize,
}

impl PreparedPopulation {
    /// The trigger that starts its arrivals, and the first one that its list of actions waits for.
    pub fn first_triggers(&self) -> impl Iterator<Item = usize> {
        self.trigger.into_iter().chain(self.tasks.iter().find_map(Task::trigger))
    }
}

#[derive(Debug)]
pub struct PreparedWorld {
    pub world: World,
    pub populations: Vec<PreparedPopulation>,
    pub triggers: Vec<Condition>,
    /// With the exits that it sends people to. Its time is on the crowd's clock.
    pub alarm: Option<(Alarm, PlaceSet)>,
    /// The places that are queues.
    pub queues: PlaceSet,
    /// The radii that routes are made for, smallest first.
    pub sizes: Vec<f64>,
    /// By layout, then by size; built when first needed.
    networks: Vec<OnceLock<Network>>,
}

impl PreparedWorld {
    /// Without the `regions` of the populations, which the checks find.
    pub(super) fn unchecked(spec: &Spec, world: World) -> Result<Self, Problem> {
        let (sizes, size_of_each) = body_sizes(spec);
        let directory = Directory::new(&world.places, spec);
        let mut populations = Vec::new();
        let mut triggers = Vec::new();
        // The crowd's clock starts with the warm-up, and the scenario's at its end.
        let warm_up = spec.warm_up_steps() as f64 * spec.time_step;
        for (index, (population, size)) in spec.people.iter().zip(size_of_each).enumerate() {
            let mut tasks = Vec::new();
            program::compile(
                &population.actions,
                &Key::root().at("people").at(index).at("do"),
                spec,
                &directory,
                &mut tasks,
                &mut triggers,
            )?;
            let area = population.area.as_deref().map(Polygon::new);
            let trigger = population.trigger.as_ref().map(|trigger| {
                triggers.push(Condition::new(trigger, spec));
                triggers.len() - 1
            });
            let robot_speed = spec.robots.first().map_or(f64::INFINITY, |robot| robot.max_speed);
            let spec = if trigger.is_some() { population.clone() } else { on_crowd_clock(population, warm_up) };
            populations.push(PreparedPopulation { spec, trigger, robot_speed, area, regions: Vec::new(), tasks, size });
        }
        let alarm = spec.alarm.clone().map(|alarm| {
            let mut exits =
                alarm.exits.as_ref().map_or_else(|| (0..world.places.len()).collect(), |exits| directory.select(exits));
            exits.retain(|&place| matches!(world.places[place].kind, PlaceKind::Exit(_)));
            (Alarm { time: alarm.time + warm_up, ..alarm }, exits.into())
        });
        let networks = (0..world.layouts.len() * sizes.len()).map(|_| OnceLock::new()).collect();
        let queues: Vec<usize> =
            (0..world.places.len()).filter(|&place| matches!(world.places[place].kind, PlaceKind::Queue(_))).collect();
        Ok(Self { world, populations, triggers, alarm, queues: queues.into(), sizes, networks })
    }

    /// Whether `spot` lies on the floor where this population may appear.
    pub fn is_in_regions(&self, people: &PreparedPopulation, spot: Vec2) -> bool {
        let subareas = &self.network(0, people.size).subareas;
        subareas.at(spot).is_some_and(|subarea| people.regions.contains(&subareas.areas[subarea].region))
    }

    /// Whether somebody of the population with this index could appear at `spot`, if nobody else were there.
    pub fn admits_start(&self, population: usize, spot: Vec2, radius: f64) -> bool {
        self.world.layouts[0].fits(spot, radius) && self.is_in_regions(&self.populations[population], spot)
    }

    pub fn network(&self, layout: usize, size: usize) -> &Network {
        self.networks[layout * self.sizes.len() + size].get_or_init(|| {
            let walls = &self.world.layouts[layout];
            let radius = self.sizes[size];
            let subareas = Subareas::new(self.world.bounds, walls, &self.world.terrain, radius);
            let destination = |(index, place): (usize, &crate::world::Place)| match place.kind {
                PlaceKind::Exit(line) => {
                    let across = Destination::line(line, &subareas);
                    // An exit that a closed door covers is shut, not drawn on a wall.
                    let is_on_wall =
                        if layout == 0 { across.is_empty() } else { self.network(0, size).is_on_wall[index] };
                    (if is_on_wall { Destination::beside_line(line, &subareas, walls) } else { across }, is_on_wall)
                }
                PlaceKind::Point { at, radius: reach } => {
                    (Destination::point(at, reach.max(SPOT_SLACK_M), true, &subareas, walls), false)
                }
                _ => (Destination::point(place.position(), radius + SPOT_SLACK_M, false, &subareas, walls), false),
            };
            let (destinations, is_on_wall) = self.world.places.iter().enumerate().map(destination).unzip();
            Network { subareas, destinations, is_on_wall }
        })
    }
}

/// Those who start at 0 take part in the warm-up; any other time counts from its end.
fn on_crowd_clock(population: &Population, warm_up: f64) -> Population {
    let start = if population.start > 0.0 { population.start + warm_up } else { 0.0 };
    Population { start, end: population.end.map(|end| end + warm_up), ..population.clone() }
}

/// The distinct radii that routes are made for, smallest first, and each population's among them.
fn body_sizes(spec: &Spec) -> (Vec<f64>, Vec<usize>) {
    let rounded = |per_metre: f64| {
        let each: Vec<f64> =
            spec.people.iter().map(|people| (people.radius.range().1 * per_metre - 1e-6).ceil() / per_metre).collect();
        let mut sizes = if each.is_empty() { vec![Population::default().radius.mean()] } else { each.clone() };
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let indices = each.iter().map(|radius| sizes.partition_point(|size| size < radius)).collect();
        (sizes, indices)
    };
    Some(rounded(100.0)).filter(|(sizes, _)| sizes.len() <= MOST_FINE_SIZES).unwrap_or_else(|| rounded(20.0))
}
