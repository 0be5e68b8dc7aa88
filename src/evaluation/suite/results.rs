//! The results of a test, as `test --json` writes them, and their verdict.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::case_verdict::{CaseVerdict, JudgedCase};
use super::episode_record::EpisodeRecord;
use super::sweep::{Case, Job, LeftOut, MOST_EPISODES, Shard, Sweep};
use super::{dependence, names};
use crate::Error;
use crate::evaluation::{Fault, FileVersion, Scorecard, Summary};
use crate::scenario::expect::Expect;
use crate::scenario::planner::PlannerKind;
use crate::scenario::text;

const FILE_BYTES: u64 = 1 << 30;
const MOST_COLUMNS: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    #[serde(flatten)]
    pub version: FileVersion,
    pub passed: bool,
    /// What drove the robots from outside; `None` for the scenarios' own planners.
    pub external_planner: Option<String>,
    pub standard_suite_version: Option<u32>,
    pub shard: Option<Shard>,
    /// A sentence for each scenario whose verdict depends on the crowd model.
    pub model_dependent: Vec<String>,
    /// A sentence for each case that the blind control passes.
    #[serde(skip_deserializing)]
    pub control_warnings: Vec<String>,
    /// How many episodes point first to each fault of a planner, the most frequent at the top.
    #[serde(skip_deserializing)]
    pub faults: IndexMap<Fault, usize>,
    #[serde(skip_deserializing)]
    pub scorecard: Option<Scorecard>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<LeftOut>,
    pub cases: Vec<JudgedCase>,
    /// By case, then by seed.
    pub episodes: Vec<EpisodeRecord>,
}

impl Results {
    /// With no episode yet.
    pub fn new(sweep: &Sweep, external_planner: Option<String>) -> Self {
        let unjudged = |case: &Case| JudgedCase { case: case.clone(), verdict: CaseVerdict::default() };
        Self {
            version: FileVersion::current(),
            passed: false,
            external_planner,
            standard_suite_version: sweep.cases.iter().filter_map(|case| names::suite_version(&case.source)).max(),
            shard: sweep.shard,
            model_dependent: Vec::new(),
            control_warnings: Vec::new(),
            faults: IndexMap::new(),
            scorecard: None,
            left_out: sweep.left_out.clone(),
            cases: sweep.cases.iter().map(unjudged).collect(),
            episodes: Vec::new(),
        }
    }

    pub fn add(&mut self, job: Job, summary: Summary, repeat: String) -> &EpisodeRecord {
        let summary = Summary { encounters: Vec::new(), ..summary };
        self.episodes.push_mut(EpisodeRecord { summary, case: job.case, repeat })
    }

    /// The episodes of the sweep that have not been added yet, in order.
    pub fn missing_jobs(&self, sweep: &Sweep) -> Vec<Job> {
        let done: BTreeSet<Job> = self.episodes.iter().map(EpisodeRecord::job).collect();
        sweep.jobs().into_iter().filter(|job| !done.contains(job)).collect()
    }

    /// Puts the episodes in order, and gives each case and the whole its verdict.
    pub fn judge(&mut self) {
        self.episodes.sort_by_key(EpisodeRecord::job);
        for index in 0..self.cases.len() {
            self.cases[index].verdict = CaseVerdict::of(&self.cases[index].case, self.episodes_of(index));
        }
        self.passed = self.cases.iter().all(|judged| judged.verdict.passed);
        self.model_dependent = dependence::sentences(&self.cases);
        self.control_warnings = (0..self.cases.len()).filter_map(|index| self.control_warning(index)).collect();
        self.faults = self.count_faults();
        self.scorecard = self.make_scorecard();
    }

    fn count_faults(&self) -> IndexMap<Fault, usize> {
        let mut counts: BTreeMap<Fault, usize> = BTreeMap::new();
        for episode in &self.episodes {
            if let Some(fault) = episode.summary.failures.iter().find_map(|failure| failure.fault) {
                *counts.entry(fault).or_default() += 1;
            }
        }
        let mut counts: IndexMap<Fault, usize> = counts.into_iter().collect();
        counts.sort_by(|_, a, _, b| b.cmp(a));
        counts
    }

    fn control_warning(&self, case: usize) -> Option<String> {
        let baselines = self.episodes_of(case).iter().flat_map(|episode| &episode.summary.baselines);
        let controls: Vec<_> = baselines.filter(|it| it.planner == PlannerKind::Blind.name()).collect();
        let passes = controls.iter().filter(|control| control.passed).count();
        let name = self.cases[case].case.name();
        (passes > 0)
            .then(|| format!("a robot that sees nobody passes {name} in {passes} of {} episodes", controls.len()))
    }

    /// A few swept values get a column each.
    fn make_scorecard(&self) -> Option<Scorecard> {
        let titles: Vec<String> = self.cases.iter().map(|judged| judged.case.swept.join(" ")).collect();
        let has_columns = (2..=MOST_COLUMNS).contains(&titles.iter().collect::<BTreeSet<_>>().len());
        let title = |case: usize| if has_columns { titles[case].as_str() } else { "this test" };
        Scorecard::new(self.episodes.iter().map(|episode| (title(episode.case), &episode.summary)))
    }

    pub fn has_scenario_of_first_suite(&self) -> bool {
        self.cases.iter().any(|judged| names::suite_version(&judged.case.source) == Some(1))
    }

    /// The episodes of one case. `judge` must have sorted them.
    pub fn episodes_of(&self, case: usize) -> &[EpisodeRecord] {
        let start_of = |case| self.episodes.partition_point(|episode| episode.case < case);
        &self.episodes[start_of(case)..start_of(case + 1)]
    }

    /// The episodes most worth watching: failures first, and each case's worst before any case's second worst.
    pub fn worst(&self, count: usize) -> Vec<&EpisodeRecord> {
        let mut episodes: Vec<&EpisodeRecord> = self.episodes.iter().collect();
        episodes.sort_by(|a, b| b.badness().partial_cmp(&a.badness()).unwrap_or(std::cmp::Ordering::Equal));
        let mut seen = vec![0; self.cases.len()];
        let ranks = episodes.into_iter().map(|episode| {
            seen[episode.case] += 1;
            (seen[episode.case], episode)
        });
        let mut ranked: Vec<(usize, &EpisodeRecord)> = ranks.collect();
        ranked.sort_by_key(|&(rank, episode)| (episode.summary.passed, rank));
        ranked.into_iter().take(count).map(|(_, episode)| episode).collect()
    }

    /// Reads a file that `test` or `merge` wrote, and judges it afresh.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let text = text::decode(&name, &text::read_bytes(path, FILE_BYTES)?, &mut Vec::new())?;
        let refuse = |cause: String| Error::new(&name, format!("is not a result of `crowdloop test`: {cause}"));
        serde_json::from_slice::<FileVersion>(text.as_bytes())
            .map_err(|fault| refuse(fault.to_string()))?
            .check(&name)?;
        let mut results: Self = serde_json::from_slice(text.as_bytes()).map_err(|fault| refuse(fault.to_string()))?;
        results.check_consistent().map_err(refuse)?;
        results.judge();
        match results.episodes.windows(2).find(|pair| pair[0].job() == pair[1].job()) {
            Some(pair) => Err(refuse(format!("seed {} of case {} is there twice", pair[0].summary.seed, pair[0].case))),
            None => Ok(results),
        }
    }

    fn check_consistent(&self) -> Result<(), String> {
        let mut total: u64 = 0;
        for JudgedCase { case, .. } in &self.cases {
            Expect::deserialize(&case.resolved_scenario["expect"])
                .map_err(|fault| format!("{}: {fault}", case.name()))?;
            total = total.saturating_add(case.seeds);
            if total > MOST_EPISODES || case.first_seed.checked_add(case.seeds.wrapping_sub(1)).is_none() {
                return Err(format!("the seeds of {} are out of range", case.name()));
            }
        }
        let belongs = |episode: &&EpisodeRecord| {
            let case = self.cases.get(episode.case).map(|judged| &judged.case);
            case.is_some_and(|case| episode.summary.seed.checked_sub(case.first_seed).is_some_and(|n| n < case.seeds))
        };
        let stray = self.episodes.iter().find(|episode| !belongs(episode));
        stray.map_or(Ok(()), |stray| Err(format!("no case {} has the seed {}", stray.case, stray.summary.seed)))
    }
}
