//! What the Python binding needs beyond the public API. It is not promised to stay as it is.

use std::path::PathBuf;

use crate::evaluation::{Job, LIBRARY_FILE, Sweep, SweepArgs};
pub use crate::geometry::{angle_of, wrap_angle};
pub use crate::harness::{Channel, Interrupt, PythonPlanner, describe_robot};
pub use crate::output::picture::Renderer;
pub use crate::random::Stream;
use crate::scenario::with_robot;
use crate::{EpisodeResult, Error, Evaluator, Scenario, Setting, Simulation};

/// Names the file that this code was loaded from, so that a journal is not taken up by another build.
pub fn set_library_file(path: PathBuf) {
    LIBRARY_FILE.get_or_init(|| path);
}

/// The keys of the robot in a file, as `--robot` reads it, as JSON. Without a file, it is the default robot.
pub fn read_robot(file: Option<PathBuf>) -> Result<String, Error> {
    let scenario = Scenario::parse("robot", "{robots: [{goal: [1, 0]}]}", &with_robot(file.as_deref(), &[]))?;
    Ok(serde_json::json!(scenario.spec.robots[0]).to_string())
}

/// Scenarios by crowd models, ready to run. Those without a robot are left out.
pub struct Cases {
    sweep: Sweep,
    jobs: Vec<Job>,
}

impl Cases {
    /// The arguments are those of `crowdloop test`.
    pub fn new(
        scenarios: Vec<PathBuf>,
        models: Vec<String>,
        set: Vec<String>,
        robot: Option<PathBuf>,
    ) -> Result<Self, Error> {
        let args = SweepArgs { scenarios, models, set, robot, seeds: Some(1), no_delay: true, ..SweepArgs::default() };
        let sweep = Sweep::prepare(&args)?;
        let all = (0..sweep.case_count()).map(|case| Job { case, seed: 0 });
        let jobs: Vec<Job> = all.filter(|&job| !sweep.setting(job).scenario().spec.robots.is_empty()).collect();
        if jobs.is_empty() {
            return Err(Error::new(
                args.scenarios.first().unwrap_or(&"scenario".into()).display(),
                "has no robot to drive",
            ));
        }
        Ok(Self { sweep, jobs })
    }

    /// How many there are; at least one.
    pub fn count(&self) -> usize {
        self.jobs.len()
    }

    /// The setting of a case.
    pub fn setting(&self, case: usize) -> &Setting {
        self.sweep.setting(self.jobs[case])
    }

    /// What names its scenario to `crowdloop run`, and the name of its crowd model.
    pub fn names(&self, case: usize) -> (&str, &str) {
        let case = self.sweep.case(self.jobs[case]);
        (&case.source, &case.model)
    }

    /// Seconds.
    pub fn time_step(&self, case: usize) -> f64 {
        self.setting(case).scenario().spec.time_step
    }

    /// How many steps its crowd makes before time 0.
    pub fn warm_up_steps(&self, case: usize) -> u64 {
        self.setting(case).scenario().spec.warm_up_steps()
    }

    /// The index of the first robot that has a task, or else of the first robot, with its vehicle.
    pub fn ego(&self, case: usize) -> (usize, crate::Vehicle) {
        let robots = &self.setting(case).scenario().spec.robots;
        let index = robots.iter().position(|robot| robot.has_task()).unwrap_or(0);
        (index, robots[index].vehicle())
    }

    /// As [`Evaluator::result`], but the shortest path is found only once for each case. An episode that is not over
    /// fails with `why_unfinished` as the reason.
    pub fn result(
        &self,
        case: usize,
        evaluator: &Evaluator,
        simulation: &Simulation,
        why_unfinished: &str,
    ) -> EpisodeResult {
        evaluator.result_against(simulation, self.sweep.reference_values(self.jobs[case]), why_unfinished)
    }
}
