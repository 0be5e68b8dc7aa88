//! The simulation step, as a short list of stages.

mod fit;
mod setting;
mod timetable;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Error;
use crate::body::Body;
use crate::crowd::{Crowd, PeopleCounts};
use crate::geometry::{Pose, Vec2};
use crate::obstacles::{self, Obstacle};
use crate::planner::{self, Observation, Planner};
use crate::robot::sensors::Scan;
use crate::robot::{Command, DriveState, Goal, Motion, Robot, Round};
use crate::scenario::DEFAULT_GOAL_YAW_TOLERANCE_RAD;
use crate::scenario::OccupancyGrid;
use crate::world::Walls;
pub use setting::Setting;

/// One episode: a pure function of the setting, the seed and the commands given. A clone goes on just as the original
/// would.
///
/// ```
/// use crowdloop::{Scenario, Setting, Simulation};
/// let setting = Setting::new(Scenario::load("cafeteria", &["duration=5".into()])?)?;
/// let mut simulation = Simulation::new(&setting, 1)?;
/// let mut planners = simulation.scenario_planners();
/// while !simulation.is_over() {
///     simulation.consult(&mut planners);
///     simulation.step();
/// }
/// assert!(simulation.people().present > 0);
/// # Ok::<(), crowdloop::Error>(())
/// ```
#[derive(Clone)]
pub struct Simulation {
    setting: Setting,
    seed: u64,
    steps: u64,
    layout: usize,
    pub(crate) crowd: Crowd,
    obstacles: Vec<Obstacle>,
    robots: Vec<Robot>,
    /// The robots, then the obstacles: the bodies that people avoid.
    vehicles: Vec<Body>,
    /// The same a step ago.
    vehicles_before: Vec<Body>,
    /// Everybody as of the last step; kept only when there is a robot to sense them.
    bodies: Vec<Body>,
    /// For each robot that is to follow someone who has not come yet, the population.
    awaited: Vec<Option<usize>>,
    stepping: Duration,
}

impl Simulation {
    /// The episode at time 0. It fails when the people who start at once do not fit.
    pub fn new(setting: &Setting, seed: u64) -> Result<Self, Error> {
        let spec = &setting.scenario.spec;
        let world = &setting.prepared.world;
        let explain = |problem| setting.scenario.source.explain(problem);
        let layout = world.layout_at(0.0);
        let robots: Vec<Robot> = spec.robots.iter().zip(0..).map(|(robot, id)| Robot::new(id, robot, seed)).collect();
        let mut vehicles: Vec<Body> = robots.iter().map(Robot::body).collect();
        let obstacles = obstacles::place(spec, &world.layouts[layout], seed, &vehicles).map_err(explain)?;
        vehicles.extend(obstacles.iter().map(|obstacle| obstacle.body));
        let crowd = Crowd::new(setting.prepared.clone(), spec, seed, &vehicles).map_err(explain)?;
        let leader = |name: &String| spec.people.iter().position(|people| people.name.as_ref() == Some(name));
        let awaited = spec.robots.iter().map(|robot| robot.follow.as_ref().and_then(leader)).collect();
        let setting = setting.clone();
        let bodies = Vec::new();
        let stepping = Duration::ZERO;
        let mut simulation = Self {
            setting,
            seed,
            steps: 0,
            layout,
            crowd,
            obstacles,
            robots,
            vehicles_before: vehicles.clone(),
            vehicles,
            bodies,
            awaited,
            stepping,
        };
        simulation.score_and_sense();
        Ok(simulation)
    }

    /// This episode at time 0 with the robots taken out. Everybody else keeps their id and their place, and
    /// triggers fire when they did here.
    pub(crate) fn again_without_robots(&self) -> Result<Self, Error> {
        let mut again = Self::new(&self.setting, self.seed)?;
        again.vehicles.drain(..again.robots.len());
        again.robots.clear();
        again.awaited.clear();
        again.crowd.triggers.clone_from(&self.crowd.triggers);
        Ok(again)
    }

    /// Advances by one time step. People are stepped on the current rayon thread pool.
    pub fn step(&mut self) {
        let started = Instant::now();
        std::mem::swap(&mut self.vehicles, &mut self.vehicles_before);
        self.layout = self.setting.prepared.world.layout_at(self.time());
        self.move_vehicles();
        self.crowd.step(self.layout, &self.vehicles);
        self.steps += 1;
        self.score_and_sense();
        self.stepping += started.elapsed();
    }

    /// Advances only the robots and obstacles by one time step, among these `people` in place of the crowd.
    pub(crate) fn step_vehicles_among(&mut self, people: &[Body]) {
        self.bodies.clear();
        self.bodies.extend(self.vehicles.iter().chain(people));
        self.layout = self.setting.prepared.world.layout_at(self.time());
        self.move_vehicles();
        self.steps += 1;
    }

    fn move_vehicles(&mut self) {
        let time = self.time();
        let dt = self.time_step();
        let walls = &self.setting.prepared.world.layouts[self.layout];
        self.vehicles.clear();
        for (index, robot) in self.robots.iter_mut().enumerate() {
            robot.drive(time, dt, walls, &self.bodies);
            self.bodies[index] = robot.body();
            self.vehicles.push(robot.body());
        }
        for obstacle in &mut self.obstacles {
            obstacle.advance(dt, walls);
            self.vehicles.push(obstacle.body);
        }
    }

    fn score_and_sense(&mut self) {
        if self.robots.is_empty() {
            return;
        }
        self.bodies.clear();
        self.bodies.extend(self.vehicles.iter().copied().chain(self.crowd.bodies()));
        let time = self.time();
        let walls = &self.setting.prepared.world.layouts[self.layout];
        for ((robot, before), awaited) in self.robots.iter_mut().zip(&self.vehicles_before).zip(&mut self.awaited) {
            if let Some(id) = awaited.and_then(|population| self.crowd.first_of(population)) {
                robot.set_goal(Some(Goal::Person(id)), time);
                *awaited = None;
            }
            robot.score(time, before, walls, &self.bodies);
            let motion = *robot.motion();
            robot.sensors.sense(time, &motion, walls, &self.bodies);
        }
    }

    /// Whether the time is up, or every robot with a goal is there (or its person has left), or,
    /// with no such robot, everyone has left and no more will come.
    pub fn is_over(&self) -> bool {
        let is_done = |robot: &Robot| match robot.goal()? {
            Goal::Point(_) => Some(robot.time_to_goal().is_some()),
            Goal::Person(id) => Some(!self.crowd.holds(id)),
        };
        let awaiting = self.awaited.iter().flatten().map(|_| false);
        let all_done = self.robots.iter().filter_map(is_done).chain(awaiting).reduce(|a, b| a && b);
        self.is_time_up() || all_done.unwrap_or_else(|| self.crowd.has_left())
    }

    pub(crate) fn is_time_up(&self) -> bool {
        self.time() >= self.setting.duration() - 1e-9
    }

    /// The planner that the scenario names for each robot.
    pub fn scenario_planners(&self) -> Vec<Option<Box<dyn Planner>>> {
        self.setting
            .scenario
            .spec
            .robots
            .iter()
            .map(|robot| planner::build(robot.planner, robot.vehicle(), &robot.dpc))
            .collect()
    }

    /// Asks each robot's planner, if it has one, and gives the robot its command.
    pub fn consult(&mut self, planners: &mut [Option<Box<dyn Planner>>]) {
        let started = Instant::now();
        for (robot, planner) in planners.iter_mut().enumerate().take(self.robots.len()) {
            if let Some(planner) = planner {
                let observation =
                    if planner.uses_scan() { self.observation_with_scan(robot) } else { self.observation(robot) };
                let command = planner.plan(&observation);
                self.command(robot, command.as_published());
            }
        }
        self.stepping += started.elapsed();
    }

    /// What the robot with this index knows now, with the latest scans of its lidars, which scan at their own rates.
    ///
    /// ```
    /// use crowdloop::{Scenario, Setting, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Setting::new(Scenario::load("cafeteria", &[])?)?, 1)?;
    /// assert!(simulation.observation(0).scan.is_none());
    /// assert!(simulation.observation_with_scan(0).scan.is_some());
    /// # Ok::<(), crowdloop::Error>(())
    /// ```
    pub fn observation_with_scan(&mut self, robot: usize) -> Observation<'_> {
        let time = self.time();
        let walls = &self.setting.prepared.world.layouts[self.layout];
        let pose = self.robots[robot].motion().pose;
        self.robots[robot].sensors.refresh_scans(time, pose, walls, &self.bodies);
        let scans = self.robots[robot].sensors.latest_scans();
        Observation {
            scan: scans.first(),
            scan_delay: scans.first().map_or(0.0, |scan| scan.delay),
            scans,
            ..self.observation(robot)
        }
    }

    /// What the robot with this index knows now, without a scan.
    pub fn observation(&self, robot: usize) -> Observation<'_> {
        let robot = &self.robots[robot];
        let motion = robot.sensors.believed_motion();
        Observation {
            time: self.time(),
            pose: motion.pose,
            speed: motion.speed,
            yaw_rate: motion.yaw_rate,
            map: self.map(),
            tracks: robot.sensors.tracks(),
            tracks_delay: self.time() - robot.sensors.tracks_time(),
            scan: None,
            scan_delay: 0.0,
            scans: &[],
            sideways_speed: robot.sensors.believed_sideways_speed(robot.drive_state().sideways_speed),
            goal: robot.goal(),
            goal_yaw: robot.goal_yaw(),
            goal_yaw_tolerance: robot.round().map_or(DEFAULT_GOAL_YAW_TOLERANCE_RAD, Round::yaw_tolerance),
            goal_tolerance: robot.goal_tolerance(),
        }
    }

    /// What the first lidar of the robot with this index measures now. It is computed on demand, and changes nothing.
    pub fn scan(&self, robot: usize) -> Scan {
        self.scan_of(robot, 0)
    }

    /// The same for each of its lidars, in the scenario's order.
    pub fn scans(&self, robot: usize) -> impl Iterator<Item = Scan> {
        (0..self.robots[robot].sensors.lidar_count()).map(move |lidar| self.scan_of(robot, lidar))
    }

    pub(crate) fn scan_of(&self, robot: usize, lidar: usize) -> Scan {
        let robot = &self.robots[robot];
        robot.sensors.scan(lidar, self.time(), robot.motion().pose, self.walls(), &self.bodies)
    }

    /// Gives a robot the command that it obeys from now on. One that is not finite is ignored.
    pub fn command(&mut self, robot: usize, command: Command) {
        if command.is_finite() {
            let time = self.time();
            self.robots[robot].obey(command, time);
        }
    }

    /// Sets the goal that is scored, in place of any round, and starts its clock.
    pub fn set_goal(&mut self, robot: usize, goal: Option<Goal>) {
        let time = self.time();
        self.awaited[robot] = None;
        self.robots[robot].set_goal(goal, time);
    }

    /// Puts a robot down elsewhere; false, and nothing happens, if it does not fit there.
    /// A robot that is put down elsewhere on the way to a goal cannot pass with that goal.
    pub fn place_robot(&mut self, robot: usize, pose: Pose) -> bool {
        let fits = self.walls().has_room_for(&self.robots[robot].vehicle().body_at(pose), 0.0);
        if fits {
            let time = self.time();
            self.robots[robot].place(pose, time);
        }
        fits
    }

    /// From now on someone else moves this robot, and this is where it is.
    pub fn move_robot_externally(&mut self, robot: usize, motion: Motion) {
        self.move_robot_externally_to(robot, motion.into());
    }

    /// As [`Self::move_robot_externally`], for a robot that also moves sideways.
    pub fn move_robot_externally_to(&mut self, robot: usize, state: DriveState) {
        self.robots[robot].move_externally(state);
    }

    /// Adds a person of the population with this index, at or near `position`, or else where that
    /// population arrives. Returns the id, or `None` if there is no such population or no room.
    pub fn add_person(&mut self, population: usize, position: Option<Vec2>) -> Option<u32> {
        self.crowd.add(population, position, &self.vehicles)
    }

    /// Takes a person out of the world; false if there is nobody with this id.
    pub fn remove_person(&mut self, id: u32) -> bool {
        self.crowd.remove(id)
    }

    /// What it runs.
    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    /// The seed of this episode.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        // Rounded to nanoseconds, so that three steps of 0.05 print as 0.15.
        (self.steps as f64 * self.time_step() * 1e9).round() / 1e9
    }

    /// Seconds that a step lasts.
    pub fn time_step(&self) -> f64 {
        self.setting.scenario.spec.time_step
    }

    /// The robots, in the scenario's order, which is also that of their ids.
    pub fn robots(&self) -> &[Robot] {
        &self.robots
    }

    /// Everybody, in the order of their ids.
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        let obstacles = self.obstacles.iter().map(|obstacle| obstacle.body);
        self.robots.iter().map(Robot::body).chain(obstacles).chain(self.crowd.bodies())
    }

    /// How many have come, left, stayed and got stuck.
    pub fn people(&self) -> PeopleCounts {
        self.crowd.counts()
    }

    /// The map that a planner is given, with the walls and closed doors on it, except for the unmapped ones.
    pub fn map(&self) -> &Arc<OccupancyGrid> {
        self.walls().occupancy()
    }

    /// The sum over all steps of the people present.
    pub fn person_steps(&self) -> u64 {
        self.crowd.person_steps()
    }

    /// Wall-clock time spent in `step` and `consult`.
    pub fn stepping_time(&self) -> Duration {
        self.stepping
    }

    /// The index of the walls with the doors as they are now.
    #[cfg(feature = "ros")]
    pub(crate) fn layout(&self) -> usize {
        self.layout
    }

    pub(crate) fn walls(&self) -> &Walls {
        &self.setting.prepared.world.layouts[self.layout]
    }
}
