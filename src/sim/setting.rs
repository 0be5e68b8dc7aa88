//! A scenario that is ready to run.

use std::sync::Arc;

use super::timetable::Timetable;
use crate::Error;
use crate::crowd::PreparedWorld;
use crate::geometry::Rect;
use crate::scenario::Scenario;
use crate::world::World;

/// A scenario that is checked against its walls and ready to run. It is the same for every seed,
/// and cheap to clone, so a sweep prepares it once.
#[derive(Clone, Debug)]
pub struct Setting {
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) prepared: Arc<PreparedWorld>,
    pub(crate) timetable: Arc<Timetable>,
}

impl Setting {
    /// Refuses a start inside a wall and a place that cannot be reached.
    pub fn new(scenario: Scenario) -> Result<Self, Error> {
        let prepare = || PreparedWorld::new(&scenario.spec, World::new(&scenario.spec, scenario.map.as_ref())?);
        let prepared = prepare().map_err(|problem| scenario.source.explain(problem))?;
        let timetable = Arc::new(Timetable::new(&scenario.spec, &prepared.world));
        Ok(Self { scenario: Arc::new(scenario), prepared: Arc::new(prepared), timetable })
    }

    /// Seconds after which an episode is over at the latest: `duration`, or `time_limit` if that comes sooner.
    pub fn duration(&self) -> f64 {
        self.scenario.spec.duration.min(self.timetable.time_limit.unwrap_or(f64::INFINITY))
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

