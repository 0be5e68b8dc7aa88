//! Doors, ramps, avoided areas and the alarm.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, PlaceSpec, Quantity, Selector, Xy, limits};

/// A wall while it is closed. It is open unless `closed` says otherwise.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Door {
    /// The two ends.
    pub between: [Xy; 2],
    /// When it is closed.
    pub closed: Vec<Period>,
    /// Whether the published map shows it while it is closed. If not, only sensors reveal it.
    #[serde(default = "default_on_map", skip_serializing_if = "Clone::clone")]
    pub on_map: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Period {
    /// Seconds.
    #[serde(default)]
    pub start: f64,
    /// Seconds; for good without it.
    pub end: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Ramp {
    /// The outline.
    pub area: Vec<Xy>,
    /// Metres of rise for each metre along x and along y.
    pub slope: Xy,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AvoidedArea {
    /// The outline.
    pub area: Vec<Xy>,
    /// A metre inside feels as long as this many outside.
    #[serde(default = "default_cost")]
    pub cost: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Alarm {
    /// When it sounds, in seconds.
    pub time: f64,
    /// The exits to use; by default all.
    pub exits: Option<Selector>,
    /// Seconds until a person sets off.
    #[serde(default = "default_delay")]
    pub delay: Quantity,
    /// The factor on a person's speed.
    #[serde(default = "default_haste")]
    pub haste: f64,
    /// From 0 to 1: how much people favour the exit that those around them make for.
    #[serde(default = "default_herding")]
    pub herding: f64,
}

fn default_on_map() -> bool {
    true
}

fn default_cost() -> f64 {
    5.0
}

fn default_delay() -> Quantity {
    Quantity::Uniform { min: 1.0, max: 10.0 }
}

fn default_haste() -> f64 {
    1.3
}

fn default_herding() -> f64 {
    0.4
}

impl Door {
    pub fn is_closed(&self, time: f64) -> bool {
        self.closed.iter().any(|period| period.start <= time && period.end.is_none_or(|end| time < end))
    }

    pub(super) fn validate(&self, key: &Key) -> Checked {
        key.at("between").line(&self.between)?;
        key.at("closed").each(&self.closed, |period, key| {
            key.at("start").within(period.start, 0.0, limits::TIME_S)?;
            period.end.iter().try_for_each(|&end| key.at("end").within(end, period.start, limits::TIME_S))
        })
    }
}

impl Ramp {
    pub(super) fn validate(&self, key: &Key) -> Checked {
        key.at("area").area(&self.area)?;
        self.slope.iter().try_for_each(|&slope| key.at("slope").within(slope, -1.0, 1.0))
    }
}

impl AvoidedArea {
    pub(super) fn validate(&self, key: &Key) -> Checked {
        key.at("area").area(&self.area)?;
        key.at("cost").within(self.cost, 1.0, 1000.0)
    }
}

impl Alarm {
    pub(super) fn validate(&self, key: &Key, places: &IndexMap<String, PlaceSpec>) -> Checked {
        key.at("time").within(self.time, 0.0, limits::TIME_S)?;
        self.delay.validate(&key.at("delay"), 0.0, limits::TIME_S)?;
        key.at("haste").within(self.haste, 1.0, 4.0)?;
        key.at("herding").within(self.herding, 0.0, 1.0)?;
        self.exits.iter().try_for_each(|exits| exits.validate(&key.at("exits"), places))?;
        let is_named = |name: &str, place: &PlaceSpec| {
            self.exits.as_ref().is_none_or(|words| words.0.iter().any(|word| place.answers_to(name, word)))
        };
        let has_exit = places.iter().any(|(name, place)| place.exit.is_some() && is_named(name, place));
        key.require(has_exit, "there is no exit to send people to")
    }
}
