//! The top level of a scenario file.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::expect::Expect;
use super::models::{Model, ModelParameters};
use super::sensors::is_zero;
use super::{
    Alarm, AvoidedArea, Checked, Door, Key, Names, ObstacleSpec, PlaceSpec, Population, Problem, Ramp, RobotSpec, Xy,
    limits,
};

/// The format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u64 = 1;

/// A crowdloop scenario. SI units, radians, ROS axes.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Spec {
    /// The version of this format.
    pub version: u64,
    /// A built-in scenario's name, or a file, to which this file holds only the changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extends: Option<String>,
    /// One line that says what happens.
    pub description: String,
    /// Decides everything that is random.
    pub seed: u64,
    /// The longest that a run lasts, in seconds.
    pub duration: f64,
    /// Ends a run before `duration`, at a time that grows with the shortest time in which the robots could arrive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<TimeLimit>,
    /// Seconds for which the crowd runs before time 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub warm_up: f64,
    /// Seconds.
    pub time_step: f64,
    /// How people steer, unless their population says otherwise.
    pub model: Model,
    /// The parameters of each crowd model.
    pub models: ModelParameters,
    /// A ROS map's YAML file, relative to this file.
    pub map: Option<String>,
    /// Polylines; repeat the first point to close one.
    pub walls: Vec<Vec<Xy>>,
    /// Polylines that are not on the published map, such as a pallet that was left there. Only sensors reveal them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unmapped_walls: Vec<Vec<Xy>>,
    /// Two opposite corners of a world where whoever leaves by one side enters by the other.
    pub wrap: Option<[Xy; 2]>,
    /// Walls that come and go at set times.
    pub doors: Vec<Door>,
    /// Sloping floor.
    pub ramps: Vec<Ramp>,
    /// Areas that people would rather not cross.
    pub avoid: Vec<AvoidedArea>,
    /// Where people go, by name.
    pub places: IndexMap<String, PlaceSpec>,
    /// Who comes, and what they do.
    pub people: Vec<Population>,
    /// Sends everyone to an exit.
    pub alarm: Option<Alarm>,
    /// Moving things that avoid nobody.
    pub obstacles: Vec<ObstacleSpec>,
    /// The robots under test.
    pub robots: Vec<RobotSpec>,
    /// What a run must meet to pass.
    pub expect: Expect,
}

/// `factor` times a robot's shortest time, plus `extra`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TimeLimit {
    /// The multiple of the time that the robot would need on empty floor.
    pub factor: f64,
    /// Seconds for waiting, which takes as long at any speed.
    #[serde(default)]
    pub extra: f64,
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            version: FORMAT_VERSION,
            extends: None,
            description: String::new(),
            seed: 1,
            duration: 300.0,
            time_limit: None,
            warm_up: 0.0,
            time_step: 0.05,
            model: Model::default(),
            models: ModelParameters::default(),
            map: None,
            walls: Vec::new(),
            unmapped_walls: Vec::new(),
            wrap: None,
            doors: Vec::new(),
            ramps: Vec::new(),
            avoid: Vec::new(),
            places: IndexMap::new(),
            people: Vec::new(),
            alarm: None,
            obstacles: Vec::new(),
            robots: Vec::new(),
            expect: Expect::default(),
        }
    }
}

impl Spec {
    /// The paths of all recorded people and robots.
    pub fn recorded_paths(&self) -> impl Iterator<Item = &super::recording::Trajectory> {
        let of_people = self.people.iter().flat_map(|people| &people.recording);
        let of_robots = self.robots.iter().flat_map(|robot| &robot.recording);
        of_people.chain(of_robots).flat_map(|recording| recording.trajectories.iter())
    }

    /// Comes before decoding, since a newer file is likely to have keys that are unknown here.
    pub(super) fn check_version(tree: &Value) -> Checked {
        let version = tree.get("version").and_then(Value::as_u64).unwrap_or(FORMAT_VERSION);
        let cause = format!("is {version}, but this release of crowdloop reads version {FORMAT_VERSION}");
        Key::root().at("version").require(version == FORMAT_VERSION, cause)
    }

    /// Refuses a scenario that is too large to validate and prepare quickly. Call it before doing either.
    pub fn check_limits(&self) -> Checked {
        let key = Key::root();
        key.at("people").at_most(self.people.len(), limits::POPULATIONS, "populations")?;
        key.at("doors").at_most(self.doors.len(), limits::FIXTURES, "doors")?;
        key.at("ramps").at_most(self.ramps.len(), limits::FIXTURES, "ramps")?;
        key.at("avoid").at_most(self.avoid.len(), limits::FIXTURES, "areas")?;
        key.at("walls").each(&self.walls, |wall, key| key.points(wall, 0))?;
        key.at("unmapped_walls").each(&self.unmapped_walls, |wall, key| key.points(wall, 0))?;
        let pieces = self.walls.iter().chain(&self.unmapped_walls).flat_map(|wall| wall.windows(2));
        let length: f64 = pieces.map(|ends| libm::hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1])).sum();
        key.at("walls").at_most(length as usize, limits::WALL_LENGTH_M as usize, "metres of wall")
    }

    pub(super) fn validate(&self) -> Checked {
        let key = Key::root();
        let names = self.names();
        key.at("time_step").within(self.time_step, 1e-4, 0.5)?;
        key.at("duration").positive(self.duration, limits::TIME_S)?;
        key.at("duration").at_most((self.duration / self.time_step) as usize, limits::STEPS as usize, "steps")?;
        key.at("warm_up").within(self.warm_up, 0.0, limits::TIME_S)?;
        key.at("warm_up").at_most(self.warm_up_steps() as usize, limits::WARM_UP_STEPS, "steps")?;
        if let Some(TimeLimit { factor, extra }) = self.time_limit {
            key.at("time_limit").at("factor").within(factor, 1.0, 1000.0)?;
            key.at("time_limit").at("extra").within(extra, 0.0, limits::TIME_S)?;
        }
        self.models.validate(&key.at("models"))?;
        key.at("walls").each(&self.walls, |wall, key| key.points(wall, 2))?;
        key.at("unmapped_walls").each(&self.unmapped_walls, |wall, key| key.points(wall, 2))?;
        if let Some([a, b]) = self.wrap {
            key.at("wrap").points(&[a, b], 2)?;
            let side = (a[0] - b[0]).abs().min((a[1] - b[1]).abs());
            key.at("wrap").require(side >= 1.0, "the world must be at least 1 m wide and long")?;
        }
        key.at("doors").each(&self.doors, Door::validate)?;
        key.at("ramps").each(&self.ramps, Ramp::validate)?;
        key.at("avoid").each(&self.avoid, AvoidedArea::validate)?;
        self.places.iter().try_for_each(|(name, place)| place.validate(&key.at("places").at(name)))?;
        key.at("places").at_most(self.places.values().map(PlaceSpec::count).sum(), limits::PLACES, "places")?;
        key.at("people").each(&self.people, |population, key| population.validate(key, &names))?;
        let people = self.people.iter().map(|population| population.most_people(self.duration, self.warm_up));
        key.at("people").at_most(people.fold(0, usize::saturating_add), limits::PEOPLE, "people")?;
        self.alarm.iter().try_for_each(|alarm| alarm.validate(&key.at("alarm"), &self.places))?;
        key.at("obstacles").each(&self.obstacles, ObstacleSpec::validate)?;
        key.at("obstacles").at_most(
            self.obstacles.iter().map(ObstacleSpec::how_many).sum(),
            limits::OBSTACLES,
            "obstacles",
        )?;
        key.at("robots").at_most(self.robots.len(), limits::ROBOTS, "robots")?;
        key.at("robots").each(&self.robots, |robot, key| robot.validate(key, &names))?;
        self.expect.validate(&key.at("expect"), &names)
    }

    /// `warm_up` in whole time steps.
    pub fn warm_up_steps(&self) -> u64 {
        (self.warm_up / self.time_step).round() as u64
    }

    /// The index of the population with this name.
    pub fn population(&self, name: &str, key: &Key) -> Result<usize, Problem> {
        self.names().population(name, key)
    }

    fn names(&self) -> Names<'_> {
        Names {
            populations: self.people.iter().map(|population| population.name.as_deref()).collect(),
            robots: self.robots.iter().map(|robot| robot.name.as_str()).collect(),
            places: &self.places,
        }
    }
}
