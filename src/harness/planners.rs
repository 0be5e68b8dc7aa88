//! Who drives the robots: the planners that the scenario names, or the user's own.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::json;

use super::interrupt::Interrupt;
use super::python::PythonPlanner;
use crate::evaluation::Driven;
use crate::output::text::shell_quote;
use crate::scenario::RobotSpec;
use crate::scenario::planner::PlannerKind;
use crate::{Error, Planner, Simulation, planner};

/// Makes the planner of the robot with an index, given the episode at time 0.
type PlannerFactory = dyn Fn(&Simulation, usize) -> Box<dyn Planner> + Send + Sync;

#[derive(Clone)]
pub enum Planners {
    OfScenario,
    /// This one in place of those that the scenario names.
    BuiltIn(PlannerKind),
    Python(Arc<PythonPlanner>),
    External {
        name: String,
        factory: Arc<PlannerFactory>,
    },
}

impl Planners {
    /// A new planner for each robot; `None` for a robot that stands still.
    pub fn build(
        &self,
        simulation: &Simulation,
        interrupt: &Interrupt,
    ) -> Result<Vec<Option<Box<dyn Planner>>>, Error> {
        let robots = &simulation.setting().scenario().spec.robots;
        Ok(match self {
            Self::OfScenario => simulation.scenario_planners(),
            Self::BuiltIn(kind) => {
                robots.iter().map(|robot: &RobotSpec| planner::build(*kind, robot.vehicle(), &robot.dpc)).collect()
            }
            Self::Python(python) => python.begin(simulation, interrupt)?.into_iter().map(Some).collect(),
            Self::External { factory, .. } => (0..robots.len()).map(|robot| Some(factory(simulation, robot))).collect(),
        })
    }

    /// The file of a Python planner that was given by its name.
    pub fn file(&self) -> Option<&Path> {
        if let Self::Python(python) = self { python.file() } else { None }
    }

    /// What results give as `external_planner`.
    pub fn external_name(&self) -> Option<String> {
        match self {
            Self::OfScenario => None,
            Self::BuiltIn(kind) => Some(kind.name().into()),
            Self::Python(python) => Some(python.name().into()),
            Self::External { name, .. } => Some(name.clone()),
        }
    }

    pub fn driven(&self) -> Driven {
        match self {
            Self::OfScenario => Driven::ByScenario,
            _ => Driven::Externally,
        }
    }

    /// How to run one episode again. For a planner that `crowdloop run` cannot name, it is Rust or Python code.
    pub fn how_to_repeat(&self, source: &str, overrides: &[String], seed: u64) -> String {
        if let Self::External { name, .. } = self {
            let overrides: Vec<String> = overrides.iter().map(|one| format!("{one:?}.into()")).collect();
            let scenario = format!("Scenario::load({source:?}, &[{}])?", overrides.join(", "));
            return format!("Episode::new(&Setting::new({scenario})?, {seed}).planner({name:?}, factory).run()");
        }
        if let Self::Python(python) = self
            && !python.is_named_on_command_line()
        {
            let [source, overrides] = [json!(source), json!(overrides)];
            return format!("crowdloop.run({source}, planner, seed={seed}, set={overrides})");
        }
        let source = if source.starts_with('-') { format!("./{source}") } else { source.into() };
        let overrides: String = overrides.iter().map(|one| format!(" --set {}", shell_quote(one))).collect();
        format!("crowdloop run {} --seed {seed}{overrides}{}", shell_quote(&source), self.option())
    }

    /// What names it on the command line, with a space in front.
    fn option(&self) -> String {
        self.external_name().map_or_else(String::new, |name| format!(" --planner {}", shell_quote(&name)))
    }
}

impl fmt::Debug for Planners {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Planners").field("external", &self.external_name()).finish()
    }
}
