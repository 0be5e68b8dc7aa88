//! Running scenes, side by side.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::ProgressBar;

use super::motion_log::{INVOLVED_M, MotionLog, Mover};
use super::scene::Scene;
use crate::evaluation::{ReferenceValues, Summary};
use crate::harness::{Interrupt, Planners, play, thread_pool};
use crate::output::{FrameLog, Plan, Replay};
use crate::scenario::planner::PlannerKind;
use crate::{Error, Setting, Simulation, Touched};

pub struct Played {
    pub summary: Summary,
    pub log: MotionLog,
    pub replay: Option<Replay>,
}

/// Runs episodes with the planner under test.
pub trait Player: Sync {
    /// With the scenario's seed. `None` if it is interrupted.
    fn play(&self, setting: &Setting, wants_replay: bool) -> Result<Option<Played>, Error>;

    /// What results give as `external_planner`.
    fn external_name(&self) -> Option<String>;

    /// How to run this scenario file with the planner.
    fn how_to_repeat(&self, file: &str, seed: u64) -> String;

    /// The file that holds the planner, if that is known.
    fn planner_file(&self) -> Option<&Path> {
        None
    }
}

/// For a planner that the harness can call.
pub struct InProcess<'a> {
    pub planners: &'a Planners,
    pub interrupt: &'a Interrupt,
}

impl Player for InProcess<'_> {
    fn play(&self, setting: &Setting, wants_replay: bool) -> Result<Option<Played>, Error> {
        let mut simulation = Simulation::new(setting, setting.scenario().seed())?;
        let mut log = MotionLog::new(&simulation);
        let mut frame_log = wants_replay.then(|| FrameLog::new(&simulation));
        frame_log.iter_mut().for_each(|frame_log| frame_log.observe(&simulation, &|_| Plan::default()));
        let observe = |simulation: &Simulation, plans: &dyn Fn(usize) -> Plan| {
            log.observe(simulation);
            frame_log.iter_mut().for_each(|frame_log| frame_log.observe(simulation, plans));
            Ok(())
        };
        let played =
            play(&mut simulation, self.planners, &ReferenceValues::new(setting, false), &[], self.interrupt, observe)?;
        Ok(played.map(|(scorer, summary)| {
            let replay = frame_log.map(|frame_log| Replay::new(&simulation, &scorer, frame_log));
            Played { summary, log, replay }
        }))
    }

    fn external_name(&self) -> Option<String> {
        self.planners.external_name()
    }

    fn how_to_repeat(&self, file: &str, seed: u64) -> String {
        // A built-in planner is written into the scene.
        let planners =
            if matches!(self.planners, Planners::BuiltIn(_)) { &Planners::OfScenario } else { self.planners };
        planners.how_to_repeat(file, &[], seed)
    }

    fn planner_file(&self) -> Option<&Path> {
        self.planners.file()
    }
}

pub fn run_reference(setting: &Setting, interrupt: &Interrupt) -> Result<Summary, Stop> {
    let player = InProcess { planners: &Planners::BuiltIn(PlannerKind::Reference), interrupt };
    Ok(player.play(setting, false).map_err(Stop::Error)?.ok_or(Stop::Interrupted)?.summary)
}

/// A scene, and how it went.
pub struct Trial {
    pub scene: Scene,
    pub setting: Setting,
    pub summary: Summary,
    pub log: MotionLog,
    reference: OnceLock<Summary>,
}

impl Trial {
    /// How the reference planner does in the scene. It is run when this is first asked.
    pub fn reference(&self, interrupt: &Interrupt) -> Result<&Summary, Stop> {
        if let Some(summary) = self.reference.get() {
            return Ok(summary);
        }
        let summary = run_reference(&self.setting, interrupt)?;
        Ok(self.reference.get_or_init(|| summary))
    }

    /// Whom a robot touched at `time`, or else whoever was nearest to it, if they were near enough to matter. It is
    /// nobody if it touched another robot.
    pub fn involved(&self, robot: usize, time: f64) -> Option<&Mover> {
        for contact in self.log.robots[robot].contacts.iter().filter(|contact| contact.time == time) {
            if let Touched::Body(_, id) = contact.touched {
                return self.log.movers.get(&id);
            }
        }
        let (distance, mover) = self.log.present_at(robot, time).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let radius = self.scene.stage.robots[robot].vehicle().radius;
        (distance - radius - mover.body.radius < INVOLVED_M).then_some(mover)
    }
}

/// Why the work ends early.
pub enum Stop {
    Interrupted,
    Error(Error),
}

pub struct Trials<'a> {
    pub player: &'a dyn Player,
    /// One pool of one thread for each episode that can run at once.
    pools: Vec<rayon::ThreadPool>,
    pub progress: ProgressBar,
}

impl<'a> Trials<'a> {
    pub fn new(player: &'a dyn Player, threads: usize, progress: ProgressBar) -> Result<Self, Error> {
        Ok(Self { player, pools: (0..threads).map(|_| thread_pool(1)).collect::<Result<_, _>>()?, progress })
    }

    pub fn width(&self) -> usize {
        self.pools.len()
    }

    /// The results are in the order of `items`, on any number of threads.
    pub fn each<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        let next = AtomicUsize::new(0);
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
        let work_through = || std::iter::from_fn(take).map(|index| (index, work(&items[index]))).collect::<Vec<_>>();
        let mut results: Vec<(usize, R)> = std::thread::scope(|scope| {
            let pools = self.pools.iter().take(items.len());
            let threads: Vec<_> = pools.map(|pool| scope.spawn(|| pool.install(work_through))).collect();
            threads
                .into_iter()
                .flat_map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// `None` for a scene that cannot start, such as one whose people do not fit.
    pub fn run(&self, scene: &Scene) -> Result<Option<Trial>, Stop> {
        let Some(setting) = scene.setting().ok().filter(can_start) else { return Ok(None) };
        let Played { summary, log, .. } = self.play(&setting, false)?;
        Ok(Some(Trial { scene: scene.clone(), setting, summary, log, reference: OnceLock::new() }))
    }

    pub fn play(&self, setting: &Setting, wants_replay: bool) -> Result<Played, Stop> {
        self.progress.tick();
        self.player.play(setting, wants_replay).map_err(Stop::Error)?.ok_or(Stop::Interrupted)
    }
}

/// Only the placing at the start can fail, so the warm-up is left out.
fn can_start(setting: &Setting) -> bool {
    let mut scenario = setting.scenario().clone();
    scenario.spec.warm_up = 0.0;
    Simulation::new(&setting.with_same_world(scenario), setting.scenario().seed()).is_ok()
}
