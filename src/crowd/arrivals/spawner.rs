//! Who arrives when. Each person's traits come from a stream of their own, so that two planners
//! meet the same people whatever happens to those before them.

use super::placement::Placement;
use crate::crowd::agents::Agent;
use crate::crowd::setup::PreparedPopulation;
use crate::geometry::{Vec2, unit};
use crate::random::Stream;
use crate::scenario::recording::Trajectory;
use crate::scenario::{Population, Reaction, ReactionSpec};

/// Companions appear within this range of distances from the first of them.
const COMPANION_REACH_M: (f64, f64) = (0.6, 3.0);
/// Whoever finds no room in their area is placed at least this far from a point in it, found in so many tries.
const SPILL_START_M: f64 = 0.3;
const ANCHOR_TRIES: usize = 100;
const SPILL_TRIES: usize = 20;
/// A recorded person's first velocity is taken over this time.
const VELOCITY_SPAN_S: f64 = 0.4;

/// A person before they appear.
pub struct Newcomer {
    pub speed: f64,
    pub radius: f64,
    pub reaction: (Reaction, ReactionSpec),
    pub stream: Stream,
    pub position: Vec2,
    /// A unit vector, or zero until they know where they are going.
    heading: Vec2,
    /// The index of the recorded trajectory that they follow.
    pub trajectory: Option<usize>,
}

/// One population's arrivals.
#[derive(Clone, Debug)]
pub struct Spawner {
    pub population: usize,
    seed: u64,
    /// What tells its random streams from those of other populations.
    stream: u64,
    /// When its own clock started: at once, or when its trigger fired. Infinite until then.
    origin: f64,
    /// When the next group comes, on that clock; infinite when none will.
    due: f64,
    /// People so far.
    arrived: u64,
    timing: Stream,
    /// Tries at finding room for the group that is due.
    attempts: u64,
    /// How far outside its area the last person had to be put.
    spill: f64,
    /// The indices of recorded people who are due, and wait for a robot to pass.
    held: Vec<usize>,
}

impl Spawner {
    pub fn new(population: usize, people: &PreparedPopulation, seed: u64) -> Self {
        let spec = &people.spec;
        let origin = if people.trigger.is_some() { f64::INFINITY } else { 0.0 };
        let stream = spec.stream.map_or(population as u64, u64::from);
        let timing = Stream::new(seed, "arrivals", &[stream]);
        let mut spawner = Self {
            population,
            seed,
            stream,
            origin,
            due: spec.start,
            arrived: 0,
            timing,
            attempts: 0,
            spill: SPILL_START_M,
            held: Vec::new(),
        };
        spawner.schedule(spec);
        spawner
    }

    fn schedule(&mut self, spec: &Population) {
        if let Some(rate) = spec.rate {
            self.due += self.timing.exponential(rate / spec.group_size.mean());
        }
        if let Some(path) =
            spec.recording.as_ref().and_then(|recording| recording.trajectories.get(self.arrived as usize))
        {
            self.due = spec.start + path.start();
        }
        if spec.total().is_some_and(|total| self.arrived >= total as u64) || spec.end.is_some_and(|end| self.due > end)
        {
            self.close();
        }
    }

    /// Starts its clock, unless that is running.
    pub fn open(&mut self, time: f64) {
        self.origin = self.origin.min(time);
    }

    /// Seconds on its own clock at `time`.
    pub fn elapsed(&self, time: f64) -> f64 {
        time - self.origin
    }

    pub fn close(&mut self) {
        self.due = f64::INFINITY;
    }

    pub fn is_closed(&self) -> bool {
        self.due.is_infinite() && self.held.is_empty()
    }

    pub fn is_due(&self, time: f64) -> bool {
        self.is_next_due(time) || !self.held.is_empty()
    }

    fn is_next_due(&self, time: f64) -> bool {
        self.due <= self.elapsed(time) + 1e-9
    }

    /// A recording's people appear where they entered the camera's view, which can be right in front of a robot. No
    /// planner could avoid them there, so they appear further along their path, once the robot is clear of it.
    fn admit_recorded(
        &mut self,
        people: &PreparedPopulation,
        paths: &[Trajectory],
        placement: &Placement,
        time: f64,
    ) -> Option<Newcomer> {
        while self.is_next_due(time) {
            self.held.push(self.arrived as usize);
            self.arrived += 1;
            self.schedule(&people.spec);
        }
        let clock = self.elapsed(time) - people.spec.start;
        let newcomer = |index: usize| {
            let stream = Stream::new(self.seed, "person", &[self.stream, index as u64]);
            Newcomer { position: paths[index].at(clock), trajectory: Some(index), ..Newcomer::new(people, stream) }
        };
        let may_appear = |&index: &usize| {
            let Newcomer { position, radius, .. } = newcomer(index);
            let velocity = (paths[index].at(clock + VELOCITY_SPAN_S) - position) / VELOCITY_SPAN_S;
            time <= 0.0 || placement.gives_robots_notice(position, velocity, radius)
        };
        let Some(first) = self.held.iter().position(may_appear) else {
            self.held.retain(|&index| clock < paths[index].end());
            return None;
        };
        Some(newcomer(self.held.remove(first)))
    }

    /// The group that is due, placed; `None` if there is no room for it now.
    pub fn admit(
        &mut self,
        people: &PreparedPopulation,
        placement: &mut Placement,
        world_size: f64,
        time: f64,
    ) -> Option<Vec<Newcomer>> {
        let spec = &people.spec;
        let keys = [self.stream, self.arrived];
        if let Some(recording) = &spec.recording {
            return self.admit_recorded(people, &recording.trajectories, placement, time).map(|person| vec![person]);
        }
        let (least, most) = spec.group_size.range();
        let mut sizing = Stream::new(self.seed, "party", &keys);
        let size = match spec.group_size {
            // Each whole number of the range is as likely as any other.
            crate::scenario::Quantity::Uniform { .. } => sizing.uniform(least.round(), most.round() + 1.0).floor(),
            size => size.sample(&mut sizing).round().max(1.0),
        };
        let size = (size as u64).min(spec.total().map_or(u64::MAX, |total| total as u64 - self.arrived));
        let mut placing = Stream::new(self.seed, "placing", &[keys[0], keys[1], self.attempts]);
        self.attempts += 1;
        let mut group: Vec<Newcomer> = Vec::new();
        for serial in self.arrived..self.arrived + size {
            let mut person = Newcomer::new(people, Stream::new(self.seed, "person", &[keys[0], serial]));
            let given = spec.at.as_ref().map(|points| Vec2::from(points[serial as usize % points.len()]));
            if !spec.facings.is_empty() {
                person.heading = unit(spec.facings[serial as usize % spec.facings.len()].into());
            }
            let first = group.first().map(|first| first.position);
            let wanted = given.filter(|&p| placement.admits(p, person.radius, time == 0.0));
            let beside = || {
                first.and_then(|first| placement.near(first, COMPANION_REACH_M, people, person.radius, &mut placing))
            };
            let mut spot = wanted.or_else(beside).or_else(|| placement.in_area(people, person.radius, &mut placing));
            // Whoever comes by `count` cannot wait outside, so goes to the nearest free spot.
            if spot.is_none() && spec.rate.is_none() {
                let in_area = |area| {
                    (0..ANCHOR_TRIES).find_map(|_| placing.try_point_in(area)).unwrap_or_else(|| area.bounds().centre())
                };
                let anchor = given.or_else(|| people.area.as_ref().map(in_area))?;
                let nearest = if given.is_some() { SPILL_START_M } else { SPILL_START_M.max(self.spill / 2.0) };
                spot = (0..SPILL_TRIES)
                    .find_map(|_| placement.near(anchor, (nearest, world_size), people, person.radius, &mut placing));
                self.spill = spot.map_or(self.spill, |spot| (spot - anchor).norm());
            }
            person.position = spot?;
            placement.take(person.position, person.radius);
            group.push(person);
        }
        self.arrived += size;
        self.attempts = 0;
        self.schedule(spec);
        Some(group)
    }
}

impl Newcomer {
    /// Their body, with the `speed` that their group shares.
    pub fn agent(&self, speed: f64, model: u8) -> Agent {
        let (reaction, _) = self.reaction;
        let sees_robots = !reaction.is_inattentive();
        Agent {
            heading: self.heading,
            model,
            reaction,
            sees_robots,
            ..Agent::standing(self.position, self.radius, speed)
        }
    }

    pub fn new(people: &PreparedPopulation, mut stream: Stream) -> Self {
        let spec = &people.spec;
        let speed = spec.speed.sample(&mut stream);
        let radius = spec.radius.sample(&mut stream);
        let mut draw = stream.unit();
        let reaction = spec.reactions().find(|(_, reaction)| {
            draw -= reaction.share;
            draw < 0.0
        });
        let limit = spec.relative_speed.map(|multiple| multiple.sample(&mut stream) * people.robot_speed);
        Self {
            speed: limit.map_or(speed, |limit| speed.min(limit)),
            radius,
            reaction: reaction.unwrap_or_default(),
            stream,
            position: Vec2::zeros(),
            heading: unit(spec.facing.unwrap_or_default().into()),
            trajectory: None,
        }
    }
}
