//! The `distracted`: they notice a robot only some time after it has come near.

use crate::crowd::agents::schedule::ALERT_INTERVAL_S;
use crate::crowd::agents::{Agent, Status};
use crate::crowd::environment::Environment;
use crate::scenario::ReactionSpec;

/// By default, a robot catches the eye at this gap, and is noticed this much later.
const RANGE_M: f64 = 1.5;
const DELAY_S: f64 = 0.5;
/// A robot that has been out of range for this long is forgotten.
const MEMORY_S: f64 = 3.0;
/// The range is checked in every step while a robot could reach it before the next usual decision.
const FASTEST_APPROACH_M_S: f64 = 8.0;

#[derive(Clone, Debug)]
pub struct Attention {
    range: f64,
    delay: f64,
    /// When a robot came into range, and when one was last in it.
    first_in_range: f64,
    last_in_range: f64,
}

impl Attention {
    pub fn new(spec: ReactionSpec) -> Self {
        Self {
            range: spec.within.unwrap_or(RANGE_M),
            delay: spec.delay.unwrap_or(DELAY_S),
            first_in_range: f64::INFINITY,
            last_in_range: f64::NEG_INFINITY,
        }
    }

    /// Notes the gap to the nearest robot in sight, and returns whether the person has noticed it.
    fn update(&mut self, gap: f64, now: f64) -> bool {
        if gap < self.range {
            self.first_in_range = self.first_in_range.min(now);
            self.last_in_range = now;
        } else if now - self.last_in_range > MEMORY_S {
            self.first_in_range = f64::INFINITY;
        }
        now - self.first_in_range >= self.delay - 1e-9
    }

    /// Decides whether `me` sees robots for now.
    pub fn watch(&mut self, me: &mut Agent, status: &mut Status, env: &Environment) {
        let watched = self.range + FASTEST_APPROACH_M_S * ALERT_INTERVAL_S;
        let mut nearest = f64::INFINITY;
        status.decide_within(ALERT_INTERVAL_S);
        for robot in env.robots() {
            let gap = robot.gap_to_point(me.position) - me.radius;
            if gap < watched {
                status.decide_within(0.0);
                if env.walls.sees(me.position, robot.position) {
                    nearest = nearest.min(gap);
                }
            }
        }
        me.sees_robots = self.update(nearest, env.time());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_robot_is_noticed_after_the_delay_and_forgotten_once_it_has_gone() {
        let mut attention = Attention::new(ReactionSpec::default());
        let gaps_and_times = [(2.0, 0.0), (1.4, 1.0), (1.0, 1.5), (5.0, 4.0), (5.0, 5.0)];
        assert_eq!(gaps_and_times.map(|(gap, now)| attention.update(gap, now)), [false, false, true, true, false]);
    }
}
