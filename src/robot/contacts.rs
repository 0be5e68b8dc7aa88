//! Contacts as events: one from first touch until the two have parted.

use serde::{Deserialize, Serialize};

use crate::body::{Body, Kind};
use crate::geometry::Vec2;
use crate::world::{WALL_TOUCH_M, Walls};

/// A contact is over at this gap, so that scraping along counts once.
const PARTED_M: f64 = 0.05;
/// Whoever moves towards the other faster than this has a part in the contact.
const APPROACH_M_S: f64 = 0.05;

/// What a robot touched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Touched {
    /// A wall, or the edge of the known map.
    Wall,
    /// A body of this kind and id.
    Body(Kind, u32),
}

/// Who was moving towards whom at first touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// The robot alone.
    Robot,
    /// Each towards the other.
    Both,
    /// The robot was standing or moving away.
    Other,
}

/// One contact of a robot.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// When it began, in seconds.
    pub time: f64,
    /// Where the robot was.
    pub position: Vec2,
    /// With what.
    pub touched: Touched,
    /// Who caused it.
    pub cause: Cause,
}

#[derive(Clone, Debug, Default)]
pub struct ContactLog {
    events: Vec<Contact>,
    lasting: Vec<Touched>,
}

impl ContactLog {
    pub fn events(&self) -> &[Contact] {
        &self.events
    }

    /// `before` is the robot before the step, since the touch itself may have stopped it.
    pub fn update(&mut self, time: f64, robot: &Body, before: &Body, walls: &Walls, others: &[Body]) {
        let lasting = std::mem::take(&mut self.lasting);
        let mut note = |touched: Touched, is_touching: bool, cause: Cause| {
            let was_touching = lasting.contains(&touched);
            if is_touching && !was_touching {
                self.events.push(Contact { time, position: robot.position, touched, cause });
            }
            if is_touching || was_touching {
                self.lasting.push(touched);
            }
        };
        let wall_gap = walls.gap(robot, 2.0 * PARTED_M);
        if wall_gap < PARTED_M {
            note(Touched::Wall, wall_gap < WALL_TOUCH_M, Cause::Robot);
        }
        for other in others.iter().filter(|other| other.id != robot.id && robot.gap(other) < PARTED_M) {
            let approach = robot.speed_towards(other);
            let robot_approaches = approach.max(robot.moving_as(before).speed_towards(other)) > APPROACH_M_S;
            let other_approaches = other.speed_towards(robot) > APPROACH_M_S;
            let cause = match (robot_approaches, other_approaches) {
                (true, true) => Cause::Both,
                // Creeping into someone who stands is still the robot's doing.
                (false, false) if approach > 0.0 => Cause::Robot,
                (true, false) => Cause::Robot,
                (false, _) => Cause::Other,
            };
            note(Touched::Body(other.kind, other.id), robot.gap(other) < 0.0, cause);
        }
    }
}
