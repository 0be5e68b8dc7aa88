//! The frames of an episode, for pictures and replays. Their total size is bounded, so a long episode keeps fewer each
//! second.

use super::Scenery;
use crate::evaluation::CLEARANCE_REACH_M;
use crate::geometry::Vec2;
use crate::{Body, Goal, Kind, Simulation, State, Track};

/// Past either limit, every second frame is dropped.
const MOST_FRAMES: usize = 2400;
const MOST_FIGURES: usize = 2_000_000;
/// Thinning stops here, however large the crowd.
const FEWEST_FRAMES: usize = 8;
/// The shortest time between frames.
const FRAME_S: f64 = 0.1;
/// The most points of a plan or a scan, and the most tracks, that a frame keeps for one robot.
const MOST_POINTS: usize = 120;
const MOST_TRACKS: usize = 80;

/// A planner's path and particles, for display, in the map frame.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub path: Vec<Vec2>,
    pub flock: Vec<Vec2>,
}

/// A body as it is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub position: Vec2,
    pub id: u32,
    pub yaw: f32,
    pub radius: f32,
    pub kind: Kind,
    pub state: Option<State>,
}

#[derive(Clone, Debug)]
pub struct RobotView {
    pub speed: f64,
    /// The least distances to a body and to a wall since the frame before.
    pub gaps: [f64; 2],
    /// The point, or where the person is.
    pub goal: Option<Vec2>,
    pub plan: Plan,
    pub tracks: Vec<Track>,
    /// Where lidar rays ended.
    pub hits: Vec<Vec2>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub time: f64,
    /// In the order of ids.
    pub figures: Vec<Figure>,
    pub robots: Vec<RobotView>,
}

#[derive(Clone, Debug)]
pub struct FrameLog {
    pub frames: Vec<Frame>,
    steps_a_frame: u64,
    steps: u64,
    figures: usize,
    /// Each robot's least distances since the last frame.
    gaps: Vec<[f64; 2]>,
}

impl FrameLog {
    pub fn new(simulation: &Simulation) -> Self {
        let steps_a_frame = (FRAME_S / simulation.time_step()).round().max(1.0) as u64;
        let gaps = vec![[CLEARANCE_REACH_M; 2]; simulation.robots().len()];
        Self { frames: Vec::new(), steps_a_frame, steps: 0, figures: 0, gaps }
    }

    /// Call it at time 0 and after every step. `plans` gives the plan of the robot with an index.
    pub fn observe(&mut self, simulation: &Simulation, plans: &dyn Fn(usize) -> Plan) {
        for (gaps, robot) in self.gaps.iter_mut().zip(simulation.robots()) {
            let robot = robot.body();
            let others = simulation.bodies().filter(|other| other.id != robot.id);
            gaps[0] = others.fold(gaps[0], |least, other| least.min(robot.gap(&other)));
            gaps[1] = simulation.walls().gap(&robot, gaps[1]);
        }
        if self.steps.is_multiple_of(self.steps_a_frame) {
            self.capture(simulation, plans);
            // With an odd count the newest frame stays, and the rest are evenly spaced up to it.
            let count = self.frames.len();
            if count % 2 == 1 && (count > MOST_FRAMES || (self.figures > MOST_FIGURES && count > 2 * FEWEST_FRAMES)) {
                self.thin();
            }
        }
        self.steps += 1;
    }

    /// Adds the last moment, if it fell between frames.
    pub(super) fn end(&mut self, simulation: &Simulation) {
        if self.frames.last().is_none_or(|frame| frame.time < simulation.time()) {
            self.capture(simulation, &|_| Plan::default());
        }
    }

    /// The scenery, with a view that holds every person and robot. Obstacles are left out, since they may leave for
    /// good.
    pub(super) fn scenery(&self, simulation: &Simulation) -> Scenery {
        let figures = self.frames.iter().flat_map(|frame| &frame.figures).filter(|it| it.kind != Kind::Obstacle);
        Scenery::of(simulation.setting()).showing(figures.map(|figure| figure.position))
    }

    fn capture(&mut self, simulation: &Simulation, plans: &dyn Fn(usize) -> Plan) {
        let figure = |body: Body| {
            let Body { id, kind, position, state, .. } = body;
            Figure { position, id, yaw: body.yaw() as f32, radius: body.radius as f32, kind, state }
        };
        let figures: Vec<Figure> = simulation.bodies().map(figure).collect();
        let view = |(index, gaps): (usize, &mut [f64; 2])| {
            view(simulation, index, std::mem::replace(gaps, [CLEARANCE_REACH_M; 2]), plans(index), &figures)
        };
        let robots: Vec<RobotView> = self.gaps.iter_mut().enumerate().map(view).collect();
        self.frames.push(Frame { time: simulation.time(), figures, robots });
        self.figures += self.frames.last().map_or(0, Frame::weight);
    }

    fn thin(&mut self) {
        let mut frames = std::mem::take(&mut self.frames).into_iter();
        self.frames.extend(frames.next());
        while let (Some(dropped), Some(mut kept)) = (frames.next(), frames.next()) {
            for (kept, dropped) in kept.robots.iter_mut().zip(&dropped.robots) {
                kept.gaps = [0, 1].map(|which| kept.gaps[which].min(dropped.gaps[which]));
            }
            self.frames.push(kept);
        }
        self.figures = self.frames.iter().map(Frame::weight).sum();
        self.steps_a_frame *= 2;
    }
}

impl Frame {
    pub fn figure(&self, id: u32) -> Option<&Figure> {
        self.figures.binary_search_by_key(&id, |figure| figure.id).ok().map(|index| &self.figures[index])
    }

    /// Its size, in figures.
    fn weight(&self) -> usize {
        self.figures.len() + self.robots.len() * (MOST_TRACKS + MOST_POINTS)
    }
}

fn view(simulation: &Simulation, index: usize, gaps: [f64; 2], plan: Plan, figures: &[Figure]) -> RobotView {
    let robot = &simulation.robots()[index];
    let pose = robot.motion().pose;
    let goal = robot.goal().and_then(|goal| match goal {
        Goal::Point(point) => Some(point),
        Goal::Person(id) => figures.iter().find(|figure| figure.id == id).map(|figure| figure.position),
    });
    let mut tracks = simulation.observation(index).tracks.to_vec();
    if tracks.len() > MOST_TRACKS {
        let distance = |track: &Track| (track.position - pose.position).norm_squared();
        tracks.select_nth_unstable_by(MOST_TRACKS, |a, b| distance(a).total_cmp(&distance(b)));
        tracks = tracks[..MOST_TRACKS].to_vec();
    }
    let hits: Vec<Vec2> = simulation.scans(index).flat_map(|scan| scan.points().collect::<Vec<_>>()).collect();
    let hits = thinned(&hits).into_iter().map(|hit| pose.to_outer(hit)).collect();
    let plan = Plan { path: thinned(&plan.path), flock: thinned(&plan.flock) };
    let speed = libm::hypot(robot.motion().speed, robot.drive_state().sideways_speed).copysign(robot.motion().speed);
    RobotView { speed, gaps, goal, plan, tracks, hits }
}

fn thinned(points: &[Vec2]) -> Vec<Vec2> {
    let kept = points.iter().step_by(points.len().div_ceil(MOST_POINTS).max(1));
    kept.filter(|p| p.iter().all(|value| value.is_finite())).copied().collect()
}
