//! The episodes of a test: scenarios by swept values by models by seeds.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::fingerprint::Fingerprint;
use super::names;
use crate::evaluation::{BASELINES, ReferenceValues};
use crate::scenario::models::Model;
use crate::scenario::planner::PlannerKind;
use crate::scenario::{Folder, Source, Spec, robot_file, suggestion, with_robot};
use crate::{Error, Scenario, Setting, Simulation};

const DEFAULT_SEEDS: u64 = 10;
const MOST_CASES: usize = 10_000;
/// The built-in planners run the first seeds of each case, enough for about so many episodes in all.
const BASELINE_EPISODES: usize = 50;
pub const MOST_EPISODES: u64 = 500_000;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SweepArgs {
    /// Scenario files, folders of them, built-in names, or `standard@2` for the standard suite
    #[arg(required = true, value_name = "SCENARIO")]
    pub scenarios: Vec<PathBuf>,
    /// How many seeds to run of each case [default: 10]
    #[arg(long, value_name = "N")]
    pub seeds: Option<u64>,
    /// The first seed; by default the scenario's own
    #[arg(long, alias = "seed", value_name = "N")]
    pub first_seed: Option<u64>,
    /// Crowd models, or `all`; by default the scenario's own
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub models: Vec<String>,
    /// Use your own robot, from a file of its keys, a scenario or Nav2's parameters
    #[arg(long, value_name = "F.yaml")]
    pub robot: Option<PathBuf>,
    /// Change a value of every scenario; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Try each of these values; repeatable, for every combination
    #[arg(long, value_name = "KEY=A,B")]
    pub sweep: Vec<String>,
    /// Run only the Ith of N parts, from 1, for `crowdloop merge` to join
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Leave out what takes further runs: `crowd_delay`, and the built-in planners' figures in the scorecard
    #[arg(long)]
    pub no_delay: bool,
    /// Also run every episode with a robot that sees nobody, and warn where it passes
    #[arg(long)]
    pub control: bool,
}

/// Every `count`th episode, from the `index`th on, so that each part gets some of every case.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = parsed.map(|(index, count)| Self { index, count });
        shard.filter(|shard| (1..=shard.count).contains(&shard.index)).ok_or("expected I/N with I from 1 to N")
    }
}

/// One scenario under one model and one choice of the swept values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    /// The scenario's name, or its path if another has that name too.
    pub scenario: String,
    pub model: String,
    /// Its own values of `--sweep`, as `KEY=VALUE`.
    pub swept: Vec<String>,
    /// With `overrides`, what `crowdloop run` takes to repeat it.
    pub source: String,
    pub overrides: Vec<String>,
    pub first_seed: u64,
    pub seeds: u64,
    /// Of the resolved scenario and the files that it reads.
    pub fingerprint: String,
    pub resolved_scenario: Value,
}

impl Case {
    /// The scenario with its swept values.
    pub fn row(&self) -> String {
        [&self.scenario].into_iter().chain(&self.swept).map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    pub fn name(&self) -> String {
        format!("{} ({})", self.row(), self.model)
    }

    /// Its setting, if the scenario can still be read and is as it was.
    pub fn reload(&self) -> Result<Setting, Error> {
        let scenario = Scenario::load(&self.source, &self.overrides)?;
        if fingerprint(&scenario) != self.fingerprint {
            return Err(Error::new(&self.source, "has changed since it was tested"));
        }
        Setting::new(scenario)
    }
}

/// A scenario that is not run, because the user's robot does not fit it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeftOut {
    pub scenario: String,
    pub cause: String,
}

/// One episode to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Job {
    pub case: usize,
    pub seed: u64,
}

/// Every case, checked and ready to run.
pub struct Sweep {
    pub(super) cases: Vec<Case>,
    pub(super) left_out: Vec<LeftOut>,
    pub(super) shard: Option<Shard>,
    pub(super) no_delay: bool,
    pub(super) control: bool,
    prepared: Vec<(Setting, ReferenceValues)>,
    /// Of all scenarios, each once.
    pub warnings: Vec<String>,
}

impl Sweep {
    pub fn prepare(args: &SweepArgs) -> Result<Self, Error> {
        let mut sources: Vec<PathBuf> = Vec::new();
        for name in &args.scenarios {
            let new: Vec<_> = names::expand(name)?.into_iter().filter(|path| !sources.contains(path)).collect();
            sources.extend(new);
        }
        let choices = choices(&args.sweep)?;
        let models = models(&args.models)?;
        let seeds = args.seeds.unwrap_or(DEFAULT_SEEDS);
        let cases = sources.len().saturating_mul(choices.len()).saturating_mul(models.len());
        if seeds == 0 || cases > MOST_CASES || seeds.saturating_mul(cases as u64) > MOST_EPISODES {
            let limits = format!("a test has from 1 to {MOST_EPISODES} episodes, in at most {MOST_CASES} cases");
            return Err(Error::new(format_args!("--seeds {seeds} for {cases} cases"), limits));
        }
        let SweepArgs { shard, no_delay, control, .. } = *args;
        let mut sweep = Self {
            cases: Vec::new(),
            left_out: Vec::new(),
            shard,
            no_delay,
            control,
            prepared: Vec::new(),
            warnings: Vec::new(),
        };
        let set = with_robot(args.robot.as_deref(), &args.set);
        for source in &sources {
            let has_namesake = sources.iter().any(|other| other != source && other.file_stem() == source.file_stem());
            for (swept, model) in choices.iter().flat_map(|swept| models.iter().map(move |model| (swept, model))) {
                let model = model.map(|model| format!("model={}", model.name()));
                let overrides: Vec<String> = set.iter().chain(swept).cloned().chain(model).collect();
                let scenario = Scenario::load(source, &overrides)?;
                let first_seed = args.first_seed.unwrap_or(scenario.seed());
                if first_seed.checked_add(seeds - 1).is_none() {
                    return Err(Error::new(
                        source.display(),
                        format!("{seeds} seeds from {first_seed} are out of range"),
                    ));
                }
                let source = source.to_string_lossy().into_owned();
                let case = Case {
                    scenario: if has_namesake { source.clone() } else { scenario.name().into() },
                    model: scenario.spec.model.name().into(),
                    swept: swept.clone(),
                    source,
                    overrides,
                    first_seed,
                    seeds,
                    fingerprint: fingerprint(&scenario),
                    resolved_scenario: json!(scenario.spec),
                };
                sweep.add(case, scenario)?;
            }
        }
        match sweep.left_out.first() {
            Some(first) if sweep.cases.is_empty() => Err(Error::new("the robot fits no scenario", &first.cause)),
            _ => Ok(sweep),
        }
    }

    fn add(&mut self, case: Case, mut scenario: Scenario) -> Result<(), Error> {
        let is_lax = scenario.spec.expect.bounds().next().is_none();
        let lax = is_lax.then(|| format!("{}: has nothing under `expect`, so every episode passes", case.source));
        let all = scenario.warnings().iter().cloned().chain(lax);
        let new: Vec<String> = all.filter(|warning| !self.warnings.contains(warning)).collect();
        self.warnings.extend(new);
        let wanted = world_keys(&scenario.spec);
        let siblings = self.cases.iter().zip(&self.prepared).rev().take_while(|(other, _)| other.source == case.source);
        let mut siblings = siblings.map(|(_, (setting, _))| setting).peekable();
        if let Some(last) = siblings.peek().filter(|last| last.scenario.spec.map == scenario.spec.map) {
            scenario.map.clone_from(&last.scenario.map);
        }
        let setting =
            match siblings.take(Model::all().len()).find(|other| world_keys(&other.scenario.spec) == wanted).cloned() {
                Some(setting) => setting.with_same_world(scenario),
                None if scenario.has_replaced_robot => match start(scenario, case.first_seed) {
                    Ok(setting) => setting,
                    Err(error) => return self.leave_out(&case, error),
                },
                None => Setting::new(scenario)?,
            };
        self.prepared.push((setting.clone(), ReferenceValues::new(&setting, !self.no_delay)));
        self.cases.push(case);
        Ok(())
    }

    /// Notes a case that cannot start with the user's robot. If it cannot start with its own either, that is an error.
    fn leave_out(&mut self, case: &Case, error: Error) -> Result<(), Error> {
        let own: Vec<String> = case.overrides.iter().filter(|it| robot_file(it).is_none()).cloned().collect();
        start(Scenario::load(&case.source, &own)?, case.first_seed)?;
        let left_out = LeftOut { scenario: case.row(), cause: error.reason().into() };
        if !self.left_out.contains(&left_out) {
            self.left_out.push(left_out);
        }
        Ok(())
    }

    /// The episodes of this shard, in order.
    pub fn jobs(&self) -> Vec<Job> {
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 1, count: 1 });
        all_jobs(self.cases.iter()).skip(index - 1).step_by(count).collect()
    }

    pub fn case_count(&self) -> usize {
        self.cases.len()
    }

    pub fn case(&self, job: Job) -> &Case {
        &self.cases[job.case]
    }

    pub fn setting(&self, job: Job) -> &Setting {
        &self.prepared[job.case].0
    }

    pub fn reference_values(&self, job: Job) -> &ReferenceValues {
        &self.prepared[job.case].1
    }

    /// The built-in planners that are to run this episode too. Swept values are set beside each other instead.
    pub fn baselines(&self, job: Job) -> Vec<PlannerKind> {
        let case = self.case(job);
        let is_sampled = job.seed - case.first_seed < BASELINE_EPISODES.div_ceil(self.cases.len()) as u64;
        let usual = BASELINES.into_iter().filter(|_| is_sampled && !self.no_delay && case.swept.is_empty());
        usual.chain(self.control.then_some(PlannerKind::Blind)).collect()
    }

    /// The files of the scenarios and of the robot, which no output may replace.
    pub fn inputs(&self) -> Vec<&Path> {
        let robots = self.cases.iter().take(1).flat_map(|case| &case.overrides).filter_map(|it| robot_file(it));
        self.cases.iter().map(|case| Path::new(&case.source)).chain(robots).collect()
    }
}

fn start(scenario: Scenario, seed: u64) -> Result<Setting, Error> {
    let setting = Setting::new(scenario)?;
    Simulation::new(&setting, seed).map(|_| setting)
}

pub fn all_jobs<'a>(cases: impl Iterator<Item = &'a Case>) -> impl Iterator<Item = Job> {
    cases
        .enumerate()
        .flat_map(|(index, case)| (0..case.seeds).map(move |n| Job { case: index, seed: case.first_seed + n }))
}

fn fingerprint(scenario: &Scenario) -> String {
    Fingerprint::new().with_json(&scenario.spec).with_files_of(scenario).text()
}

/// A scenario less the keys on which walls and routes do not depend, so that cases can share those.
fn world_keys(spec: &Spec) -> Value {
    let mut tree = json!(spec);
    ["model", "models", "expect", "duration", "seed"].into_iter().for_each(|key| tree[key] = Value::Null);
    for robot in tree["robots"].as_array_mut().into_iter().flatten() {
        ["planner", "dpc", "sensors"].into_iter().for_each(|key| robot[key] = Value::Null);
    }
    tree
}

/// Every combination of the swept values, as assignments.
fn choices(sweeps: &[String]) -> Result<Vec<Vec<String>>, Error> {
    let mut choices = vec![Vec::new()];
    for sweep in sweeps {
        let name = format!("--sweep {sweep}");
        let (key, list) = sweep.split_once('=').ok_or_else(|| Error::new(&name, "expected KEY=A,B"))?;
        if sweeps.iter().filter(|other| other.split('=').next() == Some(key)).count() > 1 {
            return Err(Error::new(name, format!("`{key}` is swept twice")));
        }
        if matches!(key.trim(), "model" | "seed") {
            return Err(Error::new(name, format!("use --{}s for that", key.trim())));
        }
        let mut assignments: Vec<String> = Vec::new();
        for value in Source::new(&name, &format!("[{list}]"), Folder::BuiltIn).value()?.as_array().into_iter().flatten()
        {
            let is_bare =
                |word: &&str| Source::new(&name, word, Folder::BuiltIn).value().is_ok_and(|read| read == *value);
            let assignment =
                format!("{key}={}", value.as_str().filter(is_bare).map_or(value.to_string(), String::from));
            if !assignments.contains(&assignment) {
                assignments.push(assignment);
            }
        }
        if assignments.is_empty() || choices.len() * assignments.len() > MOST_CASES {
            return Err(Error::new(name, format!("a sweep has from 1 to {MOST_CASES} combinations")));
        }
        let extended = |choice: &Vec<String>| {
            assignments.iter().map(|one| [choice, std::slice::from_ref(one)].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(extended).collect();
    }
    Ok(choices)
}

/// `None` stands for the scenario's own.
fn models(words: &[String]) -> Result<Vec<Option<Model>>, Error> {
    let mut models = Vec::new();
    for word in words.iter().map(|word| word.trim()) {
        let named: Vec<_> = Model::all().into_iter().filter(|model| word == "all" || word == model.name()).collect();
        if named.is_empty() {
            let names = crate::scenario::models::crowd_models();
            let cause = format!(
                "unknown model `{word}`{} (valid: all, {})",
                suggestion(word, names.iter().copied()),
                names.join(", ")
            );
            return Err(Error::new("--models", cause));
        }
        let new: Vec<_> = named.into_iter().map(Some).filter(|model| !models.contains(model)).collect();
        models.extend(new);
    }
    Ok(if models.is_empty() { vec![None] } else { models })
}
