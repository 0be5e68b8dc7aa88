//! A scenario that is ready to run.

use std::sync::{Arc, OnceLock};

use super::fit;
use super::timetable::Timetable;
use crate::Error;
use crate::crowd::PreparedWorld;
use crate::geometry::Rect;
use crate::scenario::{Key, Scenario};
use crate::world::World;

/// A scenario that is checked against its walls and ready to run. It is the same for every seed,
/// and cheap to clone, so a sweep prepares it once.
#[derive(Clone, Debug)]
pub struct Setting {
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) prepared: Arc<PreparedWorld>,
    pub(crate) timetable: Arc<Timetable>,
    /// It is slow to find, and is needed only once a robot has failed.
    misfits: Arc<OnceLock<Vec<String>>>,
}

impl Setting {
    /// Refuses a start inside a wall and a place that cannot be reached. It also refuses a robot that was put in with
    /// `robot=FILE` and is too large or too slow for its task.
    pub fn new(scenario: Scenario) -> Result<Self, Error> {
        let prepare = || PreparedWorld::new(&scenario.spec, World::new(&scenario.spec, scenario.map.as_ref())?);
        let prepared = prepare().map_err(|problem| scenario.source.explain(problem))?;
        if scenario.has_replaced_robot {
            fit::check(&scenario.spec, &prepared.world)
                .map_err(|problem| Error::new(&scenario.source.name, problem.cause))?;
        }
        let timetable = Arc::new(Timetable::new(&scenario.spec, &prepared.world));
        Ok(Self { scenario: Arc::new(scenario), prepared: Arc::new(prepared), timetable, misfits: Arc::default() })
    }

    /// For a scenario that differs from its own only in keys on which walls and routes do not depend.
    pub(crate) fn with_same_world(&self, scenario: Scenario) -> Self {
        Self { scenario: Arc::new(scenario), ..self.clone() }
    }

    /// Seconds after which an episode is over at the latest: `duration`, or `time_limit` if that comes sooner.
    pub fn duration(&self) -> f64 {
        self.scenario.spec.duration.min(self.timetable.time_limit.unwrap_or(f64::INFINITY))
    }

    /// A sentence for each robot with a footprint that no planner could bring to its goal.
    pub(crate) fn misfits(&self) -> &[String] {
        self.misfits.get_or_init(|| {
            let shaped = self.scenario.spec.robots.iter().filter(|robot| robot.footprint.is_some());
            let problems = shaped.filter_map(|robot| fit::check_ways(robot, &self.prepared.world, &Key::root()).err());
            problems.map(|problem| format!("{}, so no planner could succeed", problem.cause)).collect()
        })
    }

    /// The scenario that it was made from.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The part of the map frame that holds everything in the scenario.
    pub fn bounds(&self) -> Rect {
        self.prepared.world.bounds
    }
}
