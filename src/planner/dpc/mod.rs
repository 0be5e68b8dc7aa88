//! The Dynamic Particle Chain, made fit for walls, crowds and real drives.
//!
//! A few times a second the flock flies on, drawn along the map's true distance, and a chain is grown
//! through it. In every period the robot follows the chain's first link, within what the guards allow.

mod chain;
mod forecast;
mod link;
mod manoeuvre;

use super::PlannerStatus;
use super::field::Field;
use super::flock::Flock;
use super::guard::{self, Governor};
use super::model::{CREEP_M_S, Control, Model};
use super::pilot::{Situation, Strategy};
use super::route::Route;
use crate::body::Kind;
use crate::geometry::Vec2;
use chain::{CHAIN_STEPS, Search, Waypoint};
use forecast::{Mover, forecast};
use link::{Aim, Course, Link};
use manoeuvre::Manoeuvre;

/// A boid lives for this share of the horizon.
const LIFETIME: f64 = 0.8;
/// Getting this much nearer to the goal is headway.
const HEADWAY_M: f64 = 0.2;
/// After this long without any, the robot says that it waits.
const WAITING_S: f64 = 1.5;
/// After this long, it tries to recover.
const STUCK_S: f64 = 4.0;
/// After this long, walkers' personal space counts half.
const PATIENCE_S: f64 = 4.0;

#[derive(Default)]
pub struct Dpc {
    route: Route,
    flock: Flock,
    chain: Vec<Link>,
    path: Vec<Vec2>,
    /// Seconds since the chain was grown; `None` before the first.
    chain_age: Option<f64>,
    /// The distance to go when it last made headway, and the seconds since.
    best_distance: Option<f64>,
    held_up: f64,
    manoeuvre: Option<Manoeuvre>,
    since_recovery: f64,
}

/// How links are judged in this period.
fn course<'a>(situation: &Situation, field: &'a Field, held_up: f64) -> Course<'a> {
    let (vehicle, parameters, ground) = (situation.model.vehicle, situation.parameters, field.ground());
    let braking_time = vehicle.max_speed / vehicle.max_acceleration + vehicle.motor_lag;
    let step = (parameters.horizon.max(1.5 * braking_time) / CHAIN_STEPS as f64).max(situation.model.step);
    Course {
        model: Model::new(vehicle, step),
        governor: Governor::new(situation.model),
        field,
        ground,
        task: situation.task,
        least_gap: guard::least_gap(ground, situation.state.position, ground.margin),
        personal_space: parameters.personal_space,
        personal_space_weight: parameters.personal_space_weight / (1.0 + held_up / PATIENCE_S),
        steps: CHAIN_STEPS,
    }
}

impl Dpc {
    fn note_headway(&mut self, situation: &Situation) {
        let here = self.route.field().and_then(|field| field.sample(situation.state.position));
        let distance = here.map_or(0.0, |here| here.distance);
        let best = self.best_distance.map_or(f64::INFINITY, |best| best + self.route.shift);
        let is_with_person = situation.task.pace.is_some() && distance < 1.0;
        let headway = HEADWAY_M.min(situation.model.vehicle.max_speed / 2.0);
        if distance < best - headway || is_with_person {
            (self.best_distance, self.held_up) = (Some(distance), 0.0);
        } else {
            (self.best_distance, self.held_up) = (Some(best), self.held_up + situation.dt);
        }
    }
}

/// Lets the flock fly for one step of a link, drawn along the field.
fn fly(flock: &mut Flock, situation: &Situation, course: &Course) {
    let parameters = situation.parameters;
    let (boids, flights) = (parameters.boids as usize, LIFETIME * CHAIN_STEPS as f64);
    flock.breed(situation, boids as f64 / flights, boids);
    let attraction = |p| course.field.sample(p).map_or(Vec2::zeros(), |here| here.downhill * parameters.boid_speed);
    flock.fly(situation, course.ground, course.model.step, attraction);
}

/// The best chain through the flock, given what is left of the last, and the path that it makes.
fn relink(flock: &Flock, held: &[Link], situation: &Situation, course: &Course) -> (Vec<Link>, Vec<Vec2>) {
    let (parameters, state) = (situation.parameters, situation.state);
    let horizon = course.model.step * CHAIN_STEPS as f64;
    let movers = forecast(situation, course.model.vehicle.max_speed * horizon + parameters.personal_space, horizon);
    let waypoint = |position| Some(Waypoint { position, distance: course.field.sample(position)?.distance });
    let waypoints: Vec<Waypoint> = flock.positions().filter_map(waypoint).collect();
    let search_radius = parameters.search_radius * course.model.scale();
    let search =
        Search { course, movers: &movers, waypoints: &waypoints, search_radius, width: parameters.chains as usize };
    let chain = search.best(state, held);
    let mut path = vec![state.position];
    chain.iter().try_fold(course.start(state), |tip, link| {
        course.follow(tip, link, &movers, |tip| path.push(tip.state.position))
    });
    (chain, path)
}

/// What is left of `control` after the last checks, on people and then on walls.
fn checked(mut control: Control, situation: &Situation, course: &Course) -> Control {
    let present = situation.neighbours.iter().filter(|body| body.is_present() && body.kind != Kind::Obstacle);
    let people: Vec<Mover> = present.map(|body| Mover::new(body, situation)).collect();
    control.speed = course.govern(&course.start(situation.state), control.speed, &people);
    if control.speed.abs() < CREEP_M_S {
        // A car that is still rolling steers while it brakes.
        let speed = situation.state.speed;
        control.speed = if course.model.is_car && speed.abs() > 0.05 { CREEP_M_S.copysign(speed) } else { 0.0 };
    }
    guard::clear_of_walls(situation.model, course.ground, &situation.state, control)
}

impl Strategy for Dpc {
    fn steer(&mut self, situation: &Situation) -> (Control, PlannerStatus) {
        if let Err(status) = self.route.update(situation, Some(self.held_up)) {
            *self = Self { route: std::mem::take(&mut self.route), ..Self::default() };
            return (Control::default(), status);
        }
        self.note_headway(situation);
        let Some(field) = self.route.field() else { return (Control::default(), PlannerStatus::Unreachable) };
        let (course, state) = (course(situation, field, self.held_up), &situation.state);

        self.since_recovery += situation.dt;
        if course.model.is_car && self.manoeuvre.is_none() && self.held_up.min(self.since_recovery) > STUCK_S {
            (self.manoeuvre, self.since_recovery) = (Manoeuvre::find(&course, state), 0.0);
        }
        if let Some(manoeuvre) = &mut self.manoeuvre {
            (self.chain_age, self.since_recovery) = (None, 0.0);
            self.chain.clear();
            if let Some(control) = manoeuvre.control(&course, state, situation.dt) {
                self.path = manoeuvre.path().collect();
                return (checked(control, situation, &course), PlannerStatus::Recovering);
            }
            self.manoeuvre = None;
        }

        let age = self.chain_age.map(|age| age + situation.dt);
        self.chain_age = age;
        if age.is_none_or(|age| age > course.model.step - situation.model.step / 2.0) {
            for _ in 0..if age.is_none() { CHAIN_STEPS / 2 } else { 1 } {
                fly(&mut self.flock, situation, &course);
            }
            if let Some(first) = self.chain.first_mut() {
                first.steps -= 1;
            }
            self.chain.retain(|link| link.steps > 0);
            (self.chain, self.path) = relink(&self.flock, &self.chain, situation, &course);
            self.chain_age = Some(0.0);
        }
        let brake = Link { aim: Aim::Downhill, speed: 0.0, steps: 1 };
        let control = course.control(&course.start(*state), self.chain.first().unwrap_or(&brake), &[]);
        let status = if self.held_up > WAITING_S { PlannerStatus::Waiting } else { PlannerStatus::Driving };
        (checked(control, situation, &course), status)
    }

    fn path(&self) -> &[Vec2] {
        &self.path
    }

    fn flock(&self) -> impl Iterator<Item = Vec2> {
        self.flock.positions()
    }
}
