//! Builds the built-in planners.

use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use super::faulty::{FaultyPerception, PerceptionFault};
use super::local_planner::LocalPlanner;
use super::pipeline::Pipeline;
use super::reference::{Careful, NeverSteers, Reference, ShavesPast};
use super::with_lidar::WithLidar;
use super::{DpcParameters, Observation, Planner, PlannerStatus, dpc, follow_path, paper};
use crate::Error;
use crate::robot::Command;
use crate::scenario::planner::PlannerKind;
use crate::scenario::{Key, Vehicle};

/// The built-in planner that a scenario would call `name`, such as `dpc`, `follow_path` or `reference`.
///
/// It refuses an unknown name, and a vehicle or a parameter that is out of range.
///
/// ```
/// use std::sync::Arc;
/// use crowdloop::{Command, DpcParameters, Goal, Observation, OccupancyGrid, Pose, Vec2, Vehicle, builtin_planner};
///
/// let mut planner = builtin_planner("dpc", Vehicle::default(), &DpcParameters::default())?;
///
/// let cells = vec![OccupancyGrid::FREE; 100 * 100];
/// let map = Arc::new(OccupancyGrid { width: 100, height: 100, resolution: 0.1, origin: Pose::default(), cells });
/// let mut observation = Observation::new(0.0, Pose::new(1.0, 5.0, 0.0), &map);
/// observation.goal = Some(Goal::Point(Vec2::new(9.0, 5.0)));
/// assert!(matches!(planner.plan(&observation), Command::Twist { speed, .. } if speed > 0.0));
/// # Ok::<(), crowdloop::Error>(())
/// ```
pub fn builtin_planner(name: &str, vehicle: Vehicle, parameters: &DpcParameters) -> Result<Box<dyn Planner>, Error> {
    let kind = PlannerKind::deserialize(StrDeserializer::<value::Error>::new(name))
        .map_err(|cause| Error::new("planner", cause))?;
    let key = Key::root();
    let checked = vehicle.validate(&key.at("vehicle")).and_then(|()| parameters.validate(&key.at("dpc")));
    checked.map_err(|problem| Error::new(problem.key, problem.cause))?;
    Ok(build(kind, vehicle, parameters).unwrap_or_else(|| Box::new(StandStill)))
}

/// The planner called `none`.
struct StandStill;

impl Planner for StandStill {
    fn plan(&mut self, _: &Observation) -> Command {
        Command::STOP
    }

    fn status(&self) -> PlannerStatus {
        PlannerStatus::Idle
    }
}

/// The built-in planner of this kind; `None` for one that stands still.
pub(crate) fn build(kind: PlannerKind, vehicle: Vehicle, parameters: &DpcParameters) -> Option<Box<dyn Planner>> {
    fn boxed<S: LocalPlanner + 'static>(vehicle: Vehicle, parameters: &DpcParameters) -> Option<Box<dyn Planner>> {
        Some(Box::new(Pipeline::<S>::new(vehicle.with_footprint(vehicle.footprint), parameters.clone())))
    }
    let faulty = |sound: PlannerKind, fault: PerceptionFault| -> Option<Box<dyn Planner>> {
        Some(Box::new(FaultyPerception::new(build(sound, vehicle, parameters)?, fault)))
    };
    match kind {
        PlannerKind::Dpc => Some(Box::new(WithLidar::new(boxed::<dpc::Dpc>(vehicle, parameters)?, parameters))),
        PlannerKind::DpcPaper => boxed::<paper::PaperDpc>(vehicle, parameters),
        PlannerKind::FollowPath => boxed::<follow_path::FollowPath>(vehicle, parameters),
        PlannerKind::None => None,
        PlannerKind::Reference => boxed::<Reference<Careful>>(vehicle, parameters),
        PlannerKind::NeverSteers => boxed::<Reference<NeverSteers>>(vehicle, parameters),
        PlannerKind::ShavesPast => boxed::<Reference<ShavesPast>>(vehicle, parameters),
        PlannerKind::Blind => faulty(PlannerKind::FollowPath, PerceptionFault::Blind),
        PlannerKind::AssumesStatic => faulty(PlannerKind::Reference, PerceptionFault::Static),
        PlannerKind::ReactsLate => faulty(PlannerKind::Reference, PerceptionFault::Late),
    }
}
