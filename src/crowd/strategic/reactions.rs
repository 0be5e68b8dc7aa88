//! The reactions to a robot that interrupt what a person is doing: `surprised`, `scared`, `curious` and `threatening`.
//!
//! The other reactions only change how the crowd model perceives the robot.

use crate::body::{Body, State};
use crate::crowd::agents::Intent;
use crate::crowd::agents::schedule::ALERT_INTERVAL_S;
use crate::crowd::tactical::Navigator;
use crate::crowd::tactical::roaming::{self, HURRY};
use crate::geometry::{Vec2, left_of, unit_or};
use crate::scenario::{Reaction, ReactionSpec};

/// Published, as HuNavSim's defaults: the range in metres, the duration in seconds, and the distance to keep in metres.
const DEFAULTS: [(Reaction, [f64; 3]); 4] = [
    (Reaction::Surprised, [4.0, 30.0, 0.0]),
    (Reaction::Scared, [3.0, 40.0, 0.0]),
    (Reaction::Curious, [10.0, 40.0, 1.5]),
    (Reaction::Threatening, [4.5, 40.0, 1.4]),
];
/// After a reaction, the robot must have been gone this long to set off another.
const FORGETTING_S: f64 = 10.0;
/// A reaction goes on until the robot is this many times as far away as the range that set it off.
const HYSTERESIS: f64 = 1.3;
/// This near to where they want to stand, the curious and the threatening stop.
const NEAR_ENOUGH_M: f64 = 0.25;
/// The scared are pushed away by this gain times how far they are inside this share of the range.
const FEAR_GAIN: f64 = 3.0;
const FEAR_SHARE: f64 = 1.1;
/// Beyond this share of the range, they walk on if their way leads away from the robot.
const SAFE_SHARE: f64 = 0.9;

#[derive(Clone, Debug)]
pub struct Interruption {
    range: f64,
    duration: f64,
    distance: f64,
    once: bool,
    meeting: Option<Meeting>,
    is_reacting: bool,
}

/// When a robot first came into range, and when one was last in it.
#[derive(Clone, Copy, Debug)]
struct Meeting {
    began: f64,
    last_in_range: f64,
}

impl Interruption {
    /// `None` for the reactions that interrupt nothing.
    pub fn new(reaction: Reaction, spec: ReactionSpec) -> Option<Self> {
        let (_, [range, duration, distance]) = DEFAULTS.into_iter().find(|&(kind, _)| kind == reaction)?;
        Some(Self {
            range: spec.within.unwrap_or(range),
            duration: spec.duration.unwrap_or(duration),
            distance: spec.distance.unwrap_or(distance),
            once: spec.once,
            meeting: None,
            is_reacting: false,
        })
    }

    /// Notes whether a robot is in range, and returns whether to react to it.
    fn update(&mut self, is_in_range: bool, now: f64) -> bool {
        self.meeting = self.meeting.filter(|meeting| self.once || now - meeting.last_in_range < FORGETTING_S);
        if is_in_range {
            self.meeting =
                Some(Meeting { began: self.meeting.map_or(now, |meeting| meeting.began), last_in_range: now });
        }
        self.is_reacting = is_in_range && self.meeting.is_some_and(|meeting| now - meeting.began < self.duration);
        self.is_reacting
    }

    /// Reacts to the nearest robot in sight, unless the person `is_occupied`. Returns false if they go on as before.
    pub fn react(&mut self, slot: usize, is_occupied: bool, navigator: &mut Navigator) -> bool {
        let env = navigator.env;
        let position = navigator.agents[slot].position;
        let was_reacting = self.is_reacting;
        let range = self.range * if was_reacting { HYSTERESIS } else { 1.0 };
        let distance = |robot: &Body| (robot.position - position).norm();
        let in_sight = env
            .robots()
            .filter(|robot| !is_occupied && distance(robot) < range && env.walls.sees(position, robot.position));
        let robot = in_sight.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        navigator.decide_within(slot, ALERT_INTERVAL_S);
        let is_reacting = self.update(robot.is_some(), env.time());
        if is_reacting || was_reacting {
            navigator.rest(slot);
        }
        if was_reacting && !is_reacting {
            navigator.doubt_route(slot);
        }
        let Some(robot) = robot.filter(|_| is_reacting) else { return false };
        let towards = unit_or(robot.position - position, Vec2::x());
        let kept = |way: Vec2| self.distance.max(robot.extent(way) + navigator.agents[slot].radius + NEAR_ENOUGH_M);
        match navigator.agents[slot].reaction {
            Reaction::Scared => return keep_away(slot, towards, distance(robot) / self.range, navigator),
            Reaction::Curious if distance(robot) > self.distance => {
                confront(slot, robot.position - towards * kept(-towards), towards, 1.0, navigator)
            }
            Reaction::Threatening => {
                confront(slot, robot.position + robot.heading * kept(robot.heading), towards, HURRY, navigator)
            }
            _ => navigator.pause(slot, towards),
        }
        true
    }
}

/// Goes to `spot` and stands there, facing the robot.
fn confront(slot: usize, spot: Vec2, towards: Vec2, pace: f64, navigator: &mut Navigator) {
    let me = &mut navigator.agents[slot];
    if (spot - me.position).norm() > NEAR_ENOUGH_M && navigator.env.walls.sees(me.position, spot) {
        me.intend(Intent { stops: true, pace, ..Intent::walk(spot) });
        navigator.agents.status[slot].state = State::Walking;
    } else {
        navigator.pause(slot, towards);
    }
}

/// Skirts the robot at the edge of the feared range, of which the present distance is this `share`.
fn keep_away(slot: usize, towards: Vec2, share: f64, navigator: &mut Navigator) -> bool {
    let position = navigator.agents[slot].position;
    let next = navigator.route(slot).and_then(|route| route.points(position).next());
    let way = next.map_or_else(Vec2::zeros, |next| unit_or(next - position, -towards));
    let leads_nearer = way.dot(&towards) > 0.0;
    if !leads_nearer && share > SAFE_SHARE {
        return false;
    }
    let fear = (FEAR_GAIN * (FEAR_SHARE - share)).max(0.0);
    let round = if leads_nearer { left_of(towards) * towards.perp(&way).signum() } else { way };
    roaming::hurry_along(slot, unit_or(round - towards * fear, -towards), navigator);
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reaction_wears_off_and_comes_back_only_after_the_robot_has_been_away() {
        let mut surprise = Interruption::new(Reaction::Surprised, ReactionSpec::default()).unwrap();
        let reacting = (0..40).filter(|&second| surprise.update(true, f64::from(second))).count();
        assert_eq!(reacting, 30);
        assert!(!surprise.update(true, 45.0));
        assert!(surprise.update(true, 56.0));
    }
}
