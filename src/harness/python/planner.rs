//! A Python planner as a [`Planner`] for each robot of an episode.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::channel::Channel;
use super::protocol;
use super::worker::{Worker, WorkerCommand};
use crate::harness::interrupt::Interrupt;
use crate::{Command, Error, Observation, OccupancyGrid, Planner, PlannerFailure, Simulation, Vec2};

/// A planner that is written in Python, with the interpreters that hold it.
pub struct PythonPlanner {
    name: String,
    is_named: bool,
    file: Option<PathBuf>,
    /// How to start another worker, and what tells it of the planner. `None` if the caller's interpreter holds it.
    workers: Option<(WorkerCommand, Vec<u8>)>,
    idle: Mutex<Vec<Connection>>,
}

struct Connection {
    channel: Box<dyn Channel>,
    /// The map that the other side has.
    map: Option<Arc<OccupancyGrid>>,
}

/// The connection that the robots of one episode share. It goes back to the pool unless it broke.
struct Lease {
    owner: Arc<PythonPlanner>,
    connection: Result<Connection, PlannerFailure>,
    interrupt: Interrupt,
}

struct RobotPlanner {
    lease: Arc<Mutex<Lease>>,
    robot: usize,
    uses_scan: bool,
    path: Vec<Vec2>,
    failure: Option<PlannerFailure>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn failure(cause: String) -> PlannerFailure {
    PlannerFailure { cause, details: Vec::new() }
}

impl PythonPlanner {
    /// The planner `FILE.py:NAME` or `MODULE:NAME`, in worker processes.
    pub fn named(name: &str, command: WorkerCommand, interrupt: &Interrupt) -> Result<Self, Error> {
        let planner = Self::in_workers(name, &[b"N", name.as_bytes()].concat(), command, interrupt)?;
        Ok(Self { is_named: true, ..planner })
    }

    /// The planner that `source` describes to `crowdloop._host`, in worker processes. It is loaded once to check it.
    pub fn in_workers(name: &str, source: &[u8], command: WorkerCommand, interrupt: &Interrupt) -> Result<Self, Error> {
        let workers = Some((command, protocol::load(source)));
        let planner = Self { name: name.into(), is_named: false, file: None, workers, idle: Mutex::default() };
        let (first, file) = planner.start_worker(interrupt).map_err(|PlannerFailure { cause, details }| {
            Error::new(name, [cause].into_iter().chain(details).collect::<Vec<_>>().join("\n"))
        })?;
        lock(&planner.idle).push(first);
        Ok(Self { file, ..planner })
    }

    /// A planner that is already loaded behind `channel`. It serves one episode at a time.
    pub fn behind(name: &str, channel: Box<dyn Channel>) -> Self {
        let idle = Mutex::new(vec![Connection { channel, map: None }]);
        Self { name: name.into(), is_named: false, file: None, workers: None, idle }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_named_on_command_line(&self) -> bool {
        self.is_named
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    fn connect(&self, interrupt: &Interrupt) -> Result<Connection, PlannerFailure> {
        if let Some(connection) = lock(&self.idle).pop() {
            return Ok(connection);
        }
        self.start_worker(interrupt).map(|(connection, _)| connection)
    }

    /// Also returns the file that the worker has loaded the planner from.
    fn start_worker(&self, interrupt: &Interrupt) -> Result<(Connection, Option<PathBuf>), PlannerFailure> {
        let (command, load) = self.workers.as_ref().ok_or_else(|| failure("the planner is in use".into()))?;
        let hint = |cause: String| PlannerFailure {
            cause,
            details: vec![format!(
                "`{}` must be able to import crowdloop and the planner. Set CROWDLOOP_PYTHON to use another interpreter.",
                command.python.display()
            )],
        };
        let mut worker = Worker::start(command).map_err(|fault| hint(format!("Python cannot be started ({fault})")))?;
        let body = protocol::body_of(worker.exchange(load, interrupt).map_err(hint)?)?;
        let file = String::from_utf8(body).ok().filter(|path| !path.is_empty()).map(PathBuf::from);
        Ok((Connection { channel: Box::new(worker), map: None }, file))
    }

    /// A planner for each robot. If the planner breaks down as the episode begins, their first command fails.
    pub(crate) fn begin(
        self: &Arc<Self>,
        simulation: &Simulation,
        interrupt: &Interrupt,
    ) -> Result<Vec<Box<dyn Planner>>, Error> {
        let mut lease =
            Lease { owner: self.clone(), connection: self.connect(interrupt), interrupt: interrupt.clone() };
        let reply = lease.exchange(&protocol::begin(simulation));
        if let Some(cause) = reply.as_deref().ok().and_then(protocol::refusal_of) {
            return Err(Error::new(&self.name, cause));
        }
        let begun = reply.and_then(protocol::body_of);
        let lease = Arc::new(Mutex::new(lease));
        let planner = |robot: usize| -> Box<dyn Planner> {
            let uses_scan = begun.as_ref().is_ok_and(|flags| flags.get(robot) == Some(&1));
            let failure = begun.clone().err();
            Box::new(RobotPlanner { lease: lease.clone(), robot, uses_scan, path: Vec::new(), failure })
        };
        Ok((0..simulation.robots().len()).map(planner).collect())
    }
}

impl Lease {
    fn exchange(&mut self, request: &[u8]) -> Result<Vec<u8>, PlannerFailure> {
        let connection = self.connection.as_mut().map_err(|earlier| earlier.clone())?;
        let reply = connection.channel.exchange(request, &self.interrupt).map_err(failure);
        reply.inspect_err(|broken| self.connection = Err(broken.clone()))
    }

    fn ask(&mut self, request: &[u8]) -> Result<Vec<u8>, PlannerFailure> {
        protocol::body_of(self.exchange(request)?)
    }

    fn plan(&mut self, robot: usize, observation: &Observation) -> Result<(Command, Vec<Vec2>), PlannerFailure> {
        if let Ok(Connection { map, .. }) = &mut self.connection
            && map.replace(observation.map.clone()).is_none_or(|old| !Arc::ptr_eq(&old, observation.map))
        {
            self.ask(&protocol::map(observation.map))?;
        }
        let body = self.ask(&protocol::observation(robot, observation))?;
        protocol::command_of(&body).ok_or_else(|| failure("the planner's process sent no command".into()))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let connection = std::mem::replace(&mut self.connection, Err(failure(String::new())));
        lock(&self.owner.idle).extend(connection);
    }
}

impl Planner for RobotPlanner {
    fn plan(&mut self, observation: &Observation) -> Command {
        let answer = self.failure.take().map_or_else(|| lock(&self.lease).plan(self.robot, observation), Err);
        match answer {
            Ok((command, path)) => {
                self.path = path;
                command
            }
            Err(failure) => {
                self.failure = Some(failure);
                Command::STOP
            }
        }
    }

    fn uses_scan(&self) -> bool {
        self.uses_scan
    }

    fn path(&self) -> &[Vec2] {
        &self.path
    }

    fn failure(&self) -> Option<&PlannerFailure> {
        self.failure.as_ref()
    }
}
