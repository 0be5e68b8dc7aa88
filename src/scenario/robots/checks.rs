//! Checks a robot, also against the rest of its scenario.

use super::RobotSpec;
use super::stops::MOST_STOPS;
use crate::geometry::Vec2;
use crate::scenario::{Checked, Key, Names, limits};

impl RobotSpec {
    pub(in crate::scenario) fn validate(&self, key: &Key, names: &Names) -> Checked {
        let name = &self.name;
        let namesakes = names.robots.iter().filter(|&&other| other == name).count();
        key.at("name").require(!name.is_empty(), "cannot be empty")?;
        key.at("name").require(namesakes == 1, format_args!("two robots have the name `{name}`"))?;
        self.validate_hardware(key)?;
        key.at("start").point([self.start[0], self.start[1]])?;
        key.at("start").at(2).within(self.start[2], -7.0, 7.0).map_err(|problem| {
            problem.key.problem(format!("the yaw is in radians, so {} is too large", self.start[2]))
        })?;
        self.goal.iter().try_for_each(|&goal| key.at("goal").point(goal))?;
        if let Some(who) = &self.follow {
            key.at("follow").require(self.goal.is_none(), "give either `goal` or `follow`")?;
            key.at("follow").require(self.goals.is_empty(), "give either `goals` or `follow`")?;
            names.population(who, &key.at("follow"))?;
        }
        key.at("goal_tolerance").positive(self.goal_tolerance, limits::EXTENT_M)?;
        self.validate_round(key)?;
        if let Some(recording) = &self.recording {
            key.at("recording").at("give_way").require(!recording.give_way, "is for people only")?;
            recording.validate(&key.at("recording"))?;
        }
        Ok(())
    }

    /// Checks what does not depend on the scenario.
    pub(in crate::scenario) fn validate_hardware(&self, key: &Key) -> Checked {
        self.vehicle().validate(key)?;
        self.dpc.validate(&key.at("dpc"))?;
        self.frames.validate(&key.at("frames"))?;
        self.sensors.validate(&key.at("sensors"), &self.frames, self.vehicle().radius)
    }

    fn validate_round(&self, key: &Key) -> Checked {
        let cause = "give either `goal` or `goals`; `goal: null` takes away a goal that is inherited";
        key.at("goals").require(self.goal.is_none() || self.goals.is_empty(), cause)?;
        key.at("goals").at_most(self.goals.len(), MOST_STOPS, "stops")?;
        key.at("goals").each(&self.goals, |stop, key| stop.0.validate(key))?;
        key.at("goal_yaw_tolerance").positive(self.yaw_tolerance(), std::f64::consts::PI)?;
        key.at("rounds").require(self.rounds.is_none() || !self.goals.is_empty(), "needs `goals`")?;
        key.at("rounds").require(self.round_count() != Some(0), "must be at least 1")?;
        // Otherwise a robot that stands still would make any number of deliveries.
        let is_apart = |a: Vec2| self.stops().any(|b| (a - Vec2::from(b.at)).norm() > 2.0 * self.goal_tolerance);
        let must_move = self.round_count() == Some(1) || self.stops().any(|stop| is_apart(stop.at.into()));
        key.at("rounds").require(must_move, "needs two stops that are more than twice `goal_tolerance` apart")
    }
}
