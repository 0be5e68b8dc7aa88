//! How near a run came to missing the scenario's bounds. Most bounds are on counts, which stay at 0 until they are
//! missed, so each family of them gets a continuous margin. A lower margin is nearer to a failure.

use super::motion_log::Mover;
use super::trials::Trial;
use crate::scenario::expect::{Bound, Expect, Metric, MetricUnit};

/// Bounds that are missed in much the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// By coming too near to somebody.
    People,
    /// By being held up.
    Task,
    Walls,
    Other,
}

impl Family {
    pub fn of(metric: Metric) -> Self {
        use Metric::*;
        match metric {
            CleanSuccess
            | Contacts
            | RobotCausedContacts
            | RobotOnPersonContacts
            | PersonOnRobotContacts
            | ObstacleContacts
            | AvoidableContacts
            | MaxContactSpeed
            | NearMisses
            | MinPersonDistance
            | MinTimeToCollision
            | SeparationViolations
            | MinSeparationMargin
            | ClosePasses
            | QueueCuts
            | GroupCuts
            | ConversationCuts
            | MinAvoidingShare
            | MaxForcedDetour
            | MaxForcedBraking
            | Incidents => Self::People,
            Success | TimedOut | TimeToGoal | Stalls | FollowingShare | LateLegs | LongestLegTime | Deliveries
            | DeliveriesPerHour | TimeNotMoving | DoorBlockingTime | QueueBlockingTime => Self::Task,
            WallContacts | MinClearance => Self::Walls,
            _ => Self::Other,
        }
    }
}

/// Whether somebody who walks into a standing robot can make it miss a bound on this metric.
pub fn counts_being_hit(metric: Metric) -> bool {
    use Metric::*;
    matches!(
        metric,
        CleanSuccess
            | Contacts
            | PersonOnRobotContacts
            | ObstacleContacts
            | MaxContactSpeed
            | MinPersonDistance
            | MinTimeToCollision
    )
}

#[derive(Clone, Debug, PartialEq)]
pub enum Objective {
    /// The gap to a person, less the robot's braking; also while it stands if `is_passive`.
    Gap {
        is_passive: bool,
    },
    Delay,
    WallGap,
    /// The distance of a metric's value from its bound.
    Slack(Metric, Bound),
}

impl Objective {
    pub fn all_of(expect: &Expect) -> Vec<Self> {
        let is_passive =
            expect.bounds().any(|(metric, _)| counts_being_hit(metric) || metric == Metric::AvoidableContacts);
        let mut objectives = Vec::new();
        for (metric, bound) in expect.bounds() {
            let of_family = match Family::of(metric) {
                Family::People => Some(Self::Gap { is_passive }),
                Family::Task => Some(Self::Delay),
                Family::Walls => Some(Self::WallGap),
                Family::Other => None,
            };
            let is_continuous = matches!(metric.unit(), MetricUnit::Real(_)) || of_family.is_none();
            for objective in of_family.into_iter().chain(is_continuous.then_some(Self::Slack(metric, bound))) {
                if !objectives.contains(&objective) {
                    objectives.push(objective);
                }
            }
        }
        objectives
    }

    /// How often it is chosen to guide a draw. Most of a planner's faults show as a gap.
    pub fn weight(&self) -> usize {
        if matches!(self, Self::Gap { .. }) { 6 } else { 1 }
    }

    /// The margin that one person left, and when they met the robot.
    pub fn of_mover(&self, mover: &Mover) -> Option<(f64, f64)> {
        let (gap, time) = mover.nearest;
        let margin = match self {
            Self::Gap { is_passive: false } => mover.nearest_when_approached,
            Self::Gap { .. } | Self::Slack(..) => (gap, time),
            Self::Delay => (-mover.held_for, time),
            Self::WallGap => (mover.wall_gap, time),
        };
        (margin.0.is_finite() && gap.is_finite()).then_some(margin)
    }

    pub fn of_trial(&self, trial: &Trial) -> Option<f64> {
        match self {
            Self::Delay => Some(-trial.summary.sim_time / trial.setting.duration()),
            Self::Slack(metric, bound) => {
                let value = trial.summary.value(*metric)?;
                bound.min.map(|min| value - min).into_iter().chain(bound.max.map(|max| max - value)).reduce(f64::min)
            }
            _ => trial.log.movers.values().filter_map(|mover| Some(self.of_mover(mover)?.0)).reduce(f64::min),
        }
    }
}
