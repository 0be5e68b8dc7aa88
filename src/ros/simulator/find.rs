//! `crowdloop find` for a planner on ROS. The search has a thread of its own, and asks the node for each episode.

use std::num::NonZeroU16;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use indicatif::ProgressBar;
use serde_json::Value;

use super::episode_runner::{EpisodeRunner, planner_name, repeat_command};
use super::scoring::path;
use super::settings::SimulatorSettings;
use crate::evaluation::ReferenceValues;
use crate::harness::Interrupt;
use crate::output::exit_status::INTERRUPTED;
use crate::output::{OutputFile, print};
use crate::search::{FindArgs, MotionLog, Played, Player, search};
use crate::{Error, Setting};

/// How often the node looks for a signal while the search is busy.
const POLL: Duration = Duration::from_millis(50);

type Answer = Result<Option<Played>, Error>;
/// An episode, whether its replay is wanted, and the way back.
type Request = (Setting, bool, Sender<Answer>);

struct OverRos {
    requests: Sender<Request>,
    name: String,
    given: Vec<(String, Value)>,
}

impl Player for OverRos {
    fn play(&self, setting: &Setting, wants_replay: bool) -> Answer {
        let (way_back, answer) = mpsc::channel();
        let sent = self.requests.send((setting.clone(), wants_replay, way_back)).ok();
        sent.and_then(|()| answer.recv().ok()).unwrap_or(Ok(None))
    }

    fn external_name(&self) -> Option<String> {
        Some(self.name.clone())
    }

    fn how_to_repeat(&self, file: &str, seed: u64) -> String {
        repeat_command(&self.given, file, &[], seed)
    }
}

fn arguments(settings: &SimulatorSettings) -> Result<FindArgs, Error> {
    let SimulatorSettings { find, test, .. } = settings;
    let [scenario] = &test.scenarios[..] else {
        return Err(Error::new("test.scenarios", "a search takes one scenario"));
    };
    if !settings.lockstep {
        return Err(Error::new("find.budget", "a search needs lockstep, or a failure could not be repeated"));
    }
    let vary = find.vary.iter().map(|range| range.parse().map_err(|cause| Error::new("find.vary", cause)));
    Ok(FindArgs {
        scenario: scenario.into(),
        budget: find.budget,
        shrink_budget: find.shrink_budget,
        failures: find.failures,
        seed: settings.seed,
        robot: None,
        set: settings.all_overrides(),
        vary: vary.collect::<Result<_, _>>()?,
        threads: Some(NonZeroU16::MIN),
        output: path(&find.output),
        report: path(&settings.report),
    })
}

pub async fn run(mut runner: EpisodeRunner) -> Result<ExitCode, Error> {
    let settings = &runner.parameters.settings;
    let args = arguments(settings)?;
    let mut json = OutputFile::optional(&path(&settings.json))?;
    let (sender, requests) = mpsc::channel();
    // The scene has the robot in it.
    let given = runner.given().into_iter().filter(|(name, _)| name != "robot").collect();
    let player = OverRos { requests: sender, name: planner_name(settings), given };
    let interrupt = Interrupt::default();
    let shared = interrupt.clone();
    let thread = std::thread::spawn(move || search(&args, &player, None, &shared, ProgressBar::hidden()));
    serve(&mut runner, requests, &interrupt).await;
    let (result, warnings) = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    warnings.iter().for_each(|text| warning!("{text}"));
    json.iter_mut().try_for_each(|file| file.put(format!("{}\n", result.to_json()).as_bytes()))?;
    OutputFile::commit(json)?;
    print(&result.to_string())?;
    Ok(ExitCode::from(if result.interrupted { INTERRUPTED } else { u8::from(!result.passed) }))
}

/// Until the search ends, or a signal comes.
async fn serve(runner: &mut EpisodeRunner, requests: Receiver<Request>, interrupt: &Interrupt) {
    let mut count = 0;
    while !runner.shutdown.is_requested().await {
        let (setting, wants_replay, way_back) = match requests.recv_timeout(POLL) {
            Ok(request) => request,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let answer = play(runner, &setting, wants_replay).await;
        count += 1;
        match &answer {
            Ok(Some(Played { summary, log, .. })) => {
                info!(
                    "episode {count}, with {} people: {}",
                    log.movers.len(),
                    if summary.passed { "passed" } else { "failed" }
                );
            }
            Ok(None) => interrupt.raise(),
            Err(_) => {}
        }
        // It fails only if the search has ended.
        let _ = way_back.send(answer);
    }
    interrupt.raise();
}

async fn play(runner: &mut EpisodeRunner, setting: &Setting, wants_replay: bool) -> Answer {
    let episode = &mut runner.begin(setting, runner.settings_for(setting, setting.scenario().seed()))?.episode;
    episode.scoring.motion_log = Some(MotionLog::new(&episode.simulation));
    if wants_replay {
        episode.scoring.start_frame_log(&episode.simulation);
    }
    let Some((summary, simulator)) = runner.finish(&ReferenceValues::new(setting, false), &[]).await? else {
        return Ok(None);
    };
    let episode = &mut simulator.episode;
    let replay = episode.scoring.replay(&episode.simulation).map(|make| make());
    let log = episode.scoring.motion_log.take();
    // A planner that does not come up says nothing of any scene.
    if let Some(failure) = summary.failures.first().filter(|_| runner.silent_episodes > 0) {
        return Err(Error::new(planner_name(&runner.parameters.settings), failure.sentence()));
    }
    Ok(log.map(|log| Played { summary, log, replay }))
}
