//! The local potential fields of Grebennikov. A few times a second, each person solves the eikonal
//! equation over what they can see, and sets off down its gradient.

mod equations;
mod window;

use std::cell::RefCell;

use super::avoidance::{USUAL_RADIUS_M, keeping_right};
use super::model::{BATCH, OperationalModel, response, steer_each};
use super::route_ahead::{RouteAhead, drifted, is_at_bottleneck};
use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Segment, Vec2, limit_length, rotate, unit_or};
use crate::routing::{FastMarching, SIDES};
use crate::scenario::models::ContinuumParameters;
use window::{Seen, Window};

// The values that a scenario can set are in `scenario/models/continuum.rs`. Those below are fixed, and were chosen by trial
// unless their comment names the paper.
/// A wall's discomfort fades over this gap.
const WALL_GAP_M: f64 = 0.3;
/// A cell is open if this share of a body's radius is clear round it: cells are too coarse to ask for all.
const FITTING_SHARE: f64 = 0.8;
/// So many cells round the goal get their exact distance from it.
const GOAL_CELLS: f64 = 1.5;
/// Meetings are foreseen for a walk of at least this speed.
const SLOWEST_FORESEEN_M_S: f64 = 0.5;
/// A bottleneck is too narrow for the cells. There people follow their route closely, at no more than this speed.
const BOTTLENECK_M_S: f64 = 0.9;
const BOTTLENECK_RESPONSE_S: f64 = 0.15;

thread_local! {
    /// Only memory: nothing in it outlives one solution.
    static SCRATCH: RefCell<(Window, FastMarching)> = RefCell::default();
}

#[derive(Clone)]
pub struct Continuum {
    parameters: ContinuumParameters,
    steps_between_solutions: u32,
    response: f64,
}

/// One person's point of view.
struct View<'a> {
    model: &'a ContinuumParameters,
    me: &'a Agent,
    env: &'a Environment<'a>,
    course: RouteAhead,
    /// The window's x axis.
    way: Vec2,
    level_speed: f64,
}

impl View<'_> {
    fn local(&self, v: Vec2) -> Vec2 {
        Vec2::new(v.dot(&self.way), self.way.perp(&v))
    }

    fn global(&self, p: Vec2) -> Vec2 {
        self.me.position + rotate(p, self.way)
    }

    /// Eq. 1, 3 and 4, and the discomfort projected ahead.
    fn look(&self, window: &mut Window) {
        let Self { model, me, env, .. } = self;
        let pace = 1.0 / self.level_speed.max(SLOWEST_FORESEEN_M_S);
        window.reset((model.view_distance / model.cell_size).round() as usize, model.cell_size as f32);
        let seen = |other: &Neighbour| Seen {
            at: self.local(keeping_right(other.offset, self.way)).cast().into(),
            velocity: self.local(other.velocity).cast().into(),
        };
        env.people_near(me, model.view_distance, |other| {
            if env.sees(me, &other) {
                let room = model.density_radius + me.radius + other.radius - 2.0 * USUAL_RADIUS_M;
                window.add_density(seen(&other), model.density_radius as f32);
                let room = room.max(model.cell_size) as f32;
                window.foresee_person(seen(&other), room, pace as f32, model.foresight_weight as f32);
            }
        });
        env.vehicles_near(me, model.view_distance * (1.0 + env.vehicle_grid.fastest * pace), |vehicle, _| {
            let touching = (me.radius + vehicle.radius) as f32;
            let weight = model.machine_discomfort as f32 / 2.0;
            // Half where it is and half where it will be, since it may stop.
            window.foresee_vehicle(seen(&vehicle), touching, 0.0, weight);
            window.foresee_vehicle(seen(&vehicle), touching, pace as f32, weight);
        });
    }

    /// The goal field, as a distance: on the goal if that is in view, or else on the window's rim.
    fn seed(&self, window: &Window, marching: &mut FastMarching) {
        let cell_size = self.model.cell_size;
        let RouteAhead { aim, onward } = self.course;
        let rim = (window.reach as f64 - 0.5) * cell_size;
        // Once a corner is in view, the fields find the way round it.
        let (goal, to_beat) = match onward.filter(|_| aim.distance(self.me.position) < rim) {
            Some(onward) => (Segment::new(onward, onward), aim.distance(onward)),
            None => (aim, aim.distance(self.me.position)),
        };
        let distance = goal.distance(self.me.position);
        let free_cost = self.model.cost(self.level_speed, 0.0);
        for cell in (0..window.side()).flat_map(|row| (0..window.side()).map(move |column| [column, row])) {
            let from_middle = f64::from(window.distances[window.index(cell)]);
            if from_middle > rim + cell_size || from_middle < distance.min(rim) - GOAL_CELLS * cell_size {
                continue;
            }
            let p = self.global(window.point(cell));
            let to_go = goal.distance(p);
            // A rim cell that is no nearer to the goal would offer a way out of a jam that leads nowhere.
            let is_way_out = from_middle > rim && distance > rim && to_go < to_beat;
            if (to_go < GOAL_CELLS * cell_size || is_way_out) && self.env.walls.sees(p, goal.nearest(p)) {
                // Only differences matter, and small values keep their precision.
                let base = (distance - rim - 2.0 * cell_size).max(0.0);
                marching.seed(cell, ((to_go - base) * free_cost) as f32);
            }
        }
    }

    /// Eq. 5 to 7, along the unit vector `way` of the window's frame, with the crowd as it is at `ahead`.
    #[inline(always)]
    fn speed(&self, window: &Window, ahead: usize, slope: Vec2, way: Vec2) -> f64 {
        let flux = Vec2::new(window.flux[0][ahead].into(), window.flux[1][ahead].into());
        let topographic = self.model.topographic_speed(self.level_speed, slope.dot(&way));
        self.model.speed(topographic, window.density[ahead].into(), flux.dot(&way))
    }

    /// Eq. 8 and 10: the cost of leaving a cell by each side.
    fn costs(&self, window: &Window, cell: [usize; 2]) -> Option<[f32; 4]> {
        let Self { model, me, env, .. } = self;
        let index = window.index(cell);
        if f64::from(window.distances[index]) > (window.reach as f64 + 0.5) * model.cell_size {
            return None;
        }
        let p = self.global(window.point(cell));
        // With half a cell's clearance, no wall can run between two open neighbours.
        let needed = (FITTING_SHARE * me.radius).max(model.cell_size / 2.0);
        let clearance = env.walls.clearance(p, (me.radius + WALL_GAP_M).max(needed));
        let is_tight = clearance < needed;
        if is_tight && cell != [window.reach; 2] {
            return None;
        }
        let wall = model.wall_discomfort * (1.0 - (clearance - me.radius) / WALL_GAP_M).max(0.0);
        let discomfort = wall + f64::from(window.density[index] + window.foreseen[index]);
        let slope = self.local(env.world.terrain.slope(p));
        let felt_size = env.world.terrain.cost(p) * model.cell_size;
        let look_ahead = (model.look_ahead / model.cell_size + 0.5) as isize;
        Some(SIDES.map(|side| {
            let way = Vec2::new(side[0] as f64, side[1] as f64);
            if is_tight && !env.walls.sees(p, self.global(way * model.cell_size)) {
                return f32::INFINITY;
            }
            let ahead =
                [0, 1].map(|axis| cell[axis].saturating_add_signed(side[axis] * look_ahead).min(2 * window.reach));
            (model.cost(self.speed(window, window.index(ahead), slope, way), discomfort) * felt_size) as f32
        }))
    }

    /// Eq. 11 and 12. Where the cells show no way, the route is followed.
    fn solve(&self, window: &mut Window, marching: &mut FastMarching) -> Vec2 {
        self.look(window);
        marching.reset(window.side());
        self.seed(window, marching);
        let middle = [window.reach; 2];
        let found = marching.march(middle, |cell| self.costs(window, cell));
        let descent = found.map_or(Vec2::x(), |_| unit_or(marching.descent(middle), Vec2::x()));
        let way = drifted(self.me, rotate(descent, self.way));
        let local = self.local(way);
        let slope = self.local(self.env.world.terrain.slope(self.me.position));
        way * self.speed(window, window.index(window.cell(local * self.model.look_ahead)), slope, local)
    }
}

impl Continuum {
    pub fn new(parameters: ContinuumParameters, dt: f64, _seed: u64) -> Self {
        let steps_between_solutions = ((parameters.update_period / dt).round() as u32).max(1);
        Self { parameters, steps_between_solutions, response: response(dt, parameters.inertia) }
    }

    fn velocity(&self, me: &mut Agent, env: &Environment) -> Vec2 {
        let mut chosen = match me.chosen_velocity {
            Some(chosen) if !env.is_turn_of(me, self.steps_between_solutions) => chosen,
            _ => {
                let course = RouteAhead::of(me);
                let level_speed = (me.speed * me.intent.pace).max(1e-3);
                let way = unit_or(course.aim.nearest(me.position) - me.position, me.heading);
                let view = View { model: &self.parameters, me, env, course, way, level_speed };
                SCRATCH.with_borrow_mut(|(window, marching)| view.solve(window, marching))
            }
        };
        me.chosen_velocity = Some(chosen);
        if is_at_bottleneck(me, env) {
            let through = me.way() * chosen.norm().min(BOTTLENECK_M_S).min(env.desired_velocity(me).speed);
            return me.velocity.lerp(&through, self.response.max(response(env.dt, BOTTLENECK_RESPONSE_S)));
        }
        if me.intent.stops {
            chosen = limit_length(chosen, env.desired_velocity(me).speed);
        }
        me.velocity.lerp(&chosen, self.response)
    }
}

impl OperationalModel for Continuum {
    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        steer_each(index, batch, velocities, |me| self.velocity(me, env));
    }
}
