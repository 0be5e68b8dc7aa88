//! Populations: who comes, when, and how they take to a robot.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::models::Model;
use super::recording::RecordingSpec;
use super::{Action, Checked, Key, Names, NumberOr, Quantity, Trigger, Xy, limits};

/// Hall's personal space: by default, an encounter is a meeting at this gap or less.
const ENCOUNTER_GAP_M: f64 = 1.2;

/// People who arrive alike and share a list of things to do.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Population {
    /// What `follow`, `flee` and a robot's `follow` call them.
    pub name: Option<String>,
    /// How many appear at `start`; with `rate`, how many come in all.
    pub count: Option<u32>,
    /// People a second, at random times.
    pub rate: Option<f64>,
    /// Where each person appears; in place of `area`.
    pub at: Option<Vec<Xy>>,
    /// The outline within which people appear.
    pub area: Option<Vec<Xy>>,
    /// Measured people to replay; in place of `area` and `at`.
    pub recording: Option<RecordingSpec>,
    /// When they appear or start to arrive, in seconds.
    pub start: f64,
    /// When arrivals by `rate` stop, in seconds.
    pub end: Option<f64>,
    /// Holds them back until a robot fires it; `start` and `end` then count from that moment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trigger: Option<Trigger>,
    /// Whether an episode fails if no robot meets any of them; by default, if they have a `trigger` or a `wait_for`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encounter: Option<bool>,
    /// Metres between the bodies' edges that count as meeting; 1.2 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encounter_distance: Option<f64>,
    /// The speed of an unhindered walk, in metres a second.
    pub speed: Quantity,
    /// Limits their speed to this multiple of the first robot's `max_speed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_speed: Option<Quantity>,
    /// Metres.
    pub radius: Quantity,
    /// The direction that they face at first; by default, the way they set out.
    pub facing: Option<Xy>,
    /// In place of `facing`: a direction for each of the points of `at`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub facings: Vec<Xy>,
    /// How they steer; by default the scenario's `model`.
    pub model: Option<Model>,
    /// How many come and stay together.
    pub group_size: Quantity,
    /// The share who react to a robot in each way; the rest are `regular`.
    pub reactions: IndexMap<Reaction, NumberOr<ReactionSpec>>,
    /// The number of their random stream; by default their index under `people`, which changes when the list does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream: Option<u32>,
    /// What they do, in order. After the last they stay where they are.
    #[serde(rename = "do")]
    pub actions: Vec<Action>,
}

impl Default for Population {
    fn default() -> Self {
        Self {
            name: None,
            count: None,
            rate: None,
            at: None,
            area: None,
            recording: None,
            start: 0.0,
            end: None,
            trigger: None,
            encounter: None,
            encounter_distance: None,
            relative_speed: None,
            speed: Quantity::Normal { mean: 1.34, sd: 0.26 },
            radius: Quantity::Fixed(0.2),
            facing: None,
            facings: Vec::new(),
            model: None,
            group_size: Quantity::Fixed(1.0),
            reactions: IndexMap::new(),
            stream: None,
            actions: Vec::new(),
        }
    }
}

/// How a person takes to a robot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Reaction {
    /// Treats it as a person.
    #[default]
    Regular,
    /// Treats it as an obstacle.
    Impassive,
    /// Stops and turns to it.
    Surprised,
    /// Keeps well away.
    Scared,
    /// Comes up and looks.
    Curious,
    /// Blocks its way.
    Threatening,
    /// Does not give way.
    Unaware,
    /// Notices it late, and is `unaware` until then.
    Distracted,
}

impl Reaction {
    /// Whether such a person goes up to a robot on purpose.
    pub fn seeks_robots(self) -> bool {
        matches!(self, Self::Curious | Self::Threatening)
    }

    /// Whether such a person can overlook a robot, and so walk into it.
    pub fn is_inattentive(self) -> bool {
        matches!(self, Self::Unaware | Self::Distracted)
    }
}

/// A reaction's share, with the settings that differ from its defaults.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ReactionSpec {
    /// Of the population, from 0 to 1.
    pub share: f64,
    /// Metres within which a robot in sight sets it off.
    pub within: Option<f64>,
    /// Seconds that it lasts at most.
    pub duration: Option<f64>,
    /// Metres from the robot's centre at which the curious and the threatening stand.
    pub distance: Option<f64>,
    /// Seconds that the distracted take to notice a robot that is `within` their range.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delay: Option<f64>,
    /// Whether a person reacts only the first time.
    #[serde(default)]
    pub once: bool,
}

impl Population {
    pub fn reactions(&self) -> impl Iterator<Item = (Reaction, ReactionSpec)> {
        self.reactions.iter().map(|(&reaction, given)| match *given {
            NumberOr::Number(share) => (reaction, ReactionSpec { share, ..ReactionSpec::default() }),
            NumberOr::Mapping(spec) => (reaction, spec),
        })
    }

    pub fn first_trigger(&self) -> Option<&Trigger> {
        self.trigger.as_ref().or_else(|| self.actions.iter().find_map(Action::first_trigger))
    }

    /// The gap at which a robot is meant to meet one of them, if it is.
    pub fn intended_encounter(&self) -> Option<f64> {
        let is_triggered = self.first_trigger().is_some();
        let is_intended = self.encounter.unwrap_or(is_triggered || self.encounter_distance.is_some());
        is_intended.then(|| self.encounter_distance.unwrap_or(ENCOUNTER_GAP_M))
    }

    /// How many come in all; `None` when they keep arriving.
    pub fn total(&self) -> Option<usize> {
        let listed = self.at.as_ref().filter(|_| self.rate.is_none()).map(Vec::len);
        let recorded = self.recording.as_ref().map(|recording| recording.trajectories.len());
        self.count.map(|count| count as usize).or(listed).or(recorded)
    }

    pub(super) fn most_people(&self, duration: f64, warm_up: f64) -> usize {
        let span = self.end.unwrap_or(duration).min(duration) - self.start + warm_up;
        self.total().unwrap_or((self.rate.unwrap_or(0.0) * span) as usize)
    }

    pub(super) fn validate(&self, key: &Key, names: &Names) -> Checked {
        match (&self.at, &self.area) {
            _ if self.recording.is_some() => {
                let usual = Self::default();
                let is_bare = (&self.at, &self.area, self.count, self.rate, self.model)
                    == (&None, &None, None, None, None)
                    && (self.speed, self.group_size, self.facing) == (usual.speed, usual.group_size, None)
                    && self.relative_speed.is_none()
                    && self.actions.is_empty()
                    && self.reactions.is_empty();
                let cause = "beside `recording`, only `name`, `start` and `radius` apply, and triggers and encounters";
                key.require(is_bare, cause)?;
                self.recording.iter().try_for_each(|recording| recording.validate(&key.at("recording")))?;
            }
            (Some(points), None) => {
                key.at("at").points(points, 1)?;
                let cause = "`at` already says how many there are; use `area` with `count`";
                key.at("count").require(self.count.is_none() || self.rate.is_some(), cause)?;
            }
            (None, Some(area)) => {
                key.at("area").area(area)?;
                key.require(self.count.is_some() || self.rate.is_some(), "an `area` needs a `count` or a `rate`")?;
            }
            _ => return Err(key.problem("give one of `area` (with `count` or `rate`), `at` and `recording`")),
        }
        if let Some(name) = &self.name {
            let namesakes = names.populations.iter().filter(|&&other| other == Some(name)).count();
            key.at("name").require(namesakes == 1, format_args!("two populations have the name `{name}`"))?;
        }
        self.count.iter().try_for_each(|&count| key.at("count").at_most(count as usize, limits::PEOPLE, "people"))?;
        self.rate.iter().try_for_each(|&rate| key.at("rate").positive(rate, 1e4))?;
        key.at("start").within(self.start, 0.0, limits::TIME_S)?;
        if let Some(end) = self.end {
            key.at("end").require(self.rate.is_some(), "only arrivals by `rate` have an end")?;
            key.at("end").within(end, self.start, limits::TIME_S)?;
        }
        self.speed.validate(&key.at("speed"), 0.05, 10.0)?;
        self.validate_robot_keys(key, names)?;
        self.radius.validate(&key.at("radius"), 0.05, 1.0)?;
        self.facing.iter().try_for_each(|&way| key.at("facing").direction(way))?;
        if !self.facings.is_empty() {
            let is_one_each =
                self.facing.is_none() && self.at.as_ref().is_some_and(|at| at.len() == self.facings.len());
            key.at("facings").require(is_one_each, "needs one direction for each point of `at`, and no `facing`")?;
            self.facings.iter().enumerate().try_for_each(|(index, &way)| key.at("facings").at(index).direction(way))?;
        }
        self.group_size.validate(&key.at("group_size"), 1.0, 100.0)?;
        self.validate_reactions(&key.at("reactions"))?;
        key.at("do").each(&self.actions, |action, key| action.validate(key, names))
    }

    fn validate_robot_keys(&self, key: &Key, names: &Names) -> Checked {
        let needs_robot = |name: &str| key.at(name).require(!names.robots.is_empty(), "needs a robot in the scenario");
        self.trigger.iter().try_for_each(|trigger| trigger.validate(&key.at("trigger"), names))?;
        if let Some(multiple) = self.relative_speed {
            needs_robot("relative_speed")?;
            multiple.validate(&key.at("relative_speed"), 0.05, 10.0)?;
        }
        if let Some(metres) = self.encounter_distance {
            needs_robot("encounter_distance")?;
            key.at("encounter_distance").positive(metres, 100.0)?;
        }
        if self.encounter == Some(true) { needs_robot("encounter") } else { Ok(()) }
    }

    fn validate_reactions(&self, key: &Key) -> Checked {
        for (reaction, spec) in self.reactions() {
            let key = key.at(format!("{reaction:?}").to_lowercase());
            key.within(spec.share, 0.0, 1.0)?;
            spec.within.iter().try_for_each(|&metres| key.at("within").positive(metres, 100.0))?;
            spec.duration.iter().try_for_each(|&seconds| key.at("duration").positive(seconds, limits::TIME_S))?;
            spec.distance.iter().try_for_each(|&metres| key.at("distance").positive(metres, 100.0))?;
            if let Some(seconds) = spec.delay {
                key.at("delay").require(reaction == Reaction::Distracted, "only the `distracted` have a delay")?;
                key.at("delay").within(seconds, 0.0, limits::TIME_S)?;
            }
        }
        let sum: f64 = self.reactions().map(|(_, spec)| spec.share).sum();
        key.require(sum <= 1.0 + 1e-6, format_args!("the shares add up to {sum}, which is more than 1"))
    }
}
