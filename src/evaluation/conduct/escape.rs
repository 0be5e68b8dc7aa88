//! Whether a contact could have been avoided: a search of the last seconds for an evasive manoeuvre.
//!
//! A contact is avoidable if the robot saw the other on a collision course, and after its response time could
//! still have braked, or driven to a place nearby, without touching them, anybody else or a wall.

use std::f64::consts::TAU;

use super::history::{PastStep, RESPONSE_S, SNAPSHOT_S};
use super::step::{STANDING_M_S, Step};
use crate::geometry::{Vec2, angle_of, direction, unit, wrap_angle};
use crate::robot::Kinematics;
use crate::{Body, Command, Motion, Vehicle};

/// A prediction that comes this near to where the robot really went is a collision course.
const COLLISION_COURSE_M: f64 = 0.1;
/// A collision course must last this long, so that it is not just a sway or a tracker's noise.
const CONFIRMATION_S: f64 = 0.3;
/// The least gaps that an escape keeps, since no planner drives to the millimetre.
const BODY_MARGIN_M: f64 = 0.05;
const WALL_MARGIN_M: f64 = 0.02;
/// An escape must hold for this long after the contact.
const AFTERMATH_S: f64 = 1.5;
/// The places that are tried lie in so many directions, at these distances or as far as walls allow.
const DIRECTIONS: u32 = 16;
const DISTANCES_M: [f64; 4] = [0.4, 0.8, 1.5, 3.0];
const WALL_SEARCH_STEP_M: f64 = 0.02;
/// An escape is tried from one in this many snapshots.
const SNAPSHOTS_APART: usize = 2;
/// Yaw rate for each radian off course, and the distance from the place at which the robot brakes.
const STEERING_GAIN_PER_S: f64 = 4.0;
const THERE_M: f64 = 0.03;

pub struct Escape {
    pub manoeuvre: &'static str,
    /// Seconds before the contact at which it had to begin.
    pub lead: f64,
}

#[derive(Clone, Copy)]
enum EvasiveManoeuvre {
    Brake,
    /// To a place, forwards (1) or backwards (-1).
    Drive(Vec2, f64),
    /// To a place without turning, as an omni drive can.
    Slide(Vec2),
}

/// The last escape from the contact that has just begun with the body `id`.
pub fn latest(step: &Step, id: u32) -> Option<Escape> {
    let history = step.history;
    history.snapshots.iter().enumerate().rev().step_by(SNAPSHOTS_APART).find_map(|(index, start)| {
        let sighting = history.at(start.time - RESPONSE_S)?;
        let first_sighting = history.at(sighting.time - CONFIRMATION_S)?;
        if first_sighting.time > start.time - RESPONSE_S - CONFIRMATION_S + SNAPSHOT_S / 2.0 {
            return None;
        }
        // The other body as predicted from a snapshot, if that prediction meets the robot's real path. Its position is
        // extrapolated back to time 0.
        let threat_in = |snapshot: &PastStep| {
            let threat = history.seen(snapshot, id, step.simulation.walls())?.after(-snapshot.time);
            let driven = history.snapshots.range(index..).map(|snapshot| (snapshot.time, &snapshot.robot));
            let mut driven = driven.chain([(step.time, &step.ego.body)]);
            driven.any(|(time, robot)| robot.gap(&threat.after(time)) < COLLISION_COURSE_M).then_some(threat)
        };
        let threat = threat_in(first_sighting).and_then(|_| threat_in(sighting))?;
        let found = manoeuvres(step, start).into_iter().find(|&it| is_clear(step, start, it, &threat))?;
        let manoeuvre = if matches!(found, EvasiveManoeuvre::Brake) { "braking" } else { "moving aside" };
        Some(Escape { manoeuvre, lead: step.time - start.time })
    })
}

fn manoeuvres(step: &Step, start: &PastStep) -> Vec<EvasiveManoeuvre> {
    let vehicle = step.robot.vehicle();
    let from = start.robot.position;
    let room = vehicle.inner_radius() + WALL_MARGIN_M + THERE_M;
    let mut all = vec![EvasiveManoeuvre::Brake];
    for turn in 0..DIRECTIONS {
        let way = direction(start.state.motion.pose.yaw + TAU * f64::from(turn) / f64::from(DIRECTIONS));
        let mut free = 0.0;
        for distance in DISTANCES_M {
            while free < distance && step.simulation.walls().fits(from + way * (free + WALL_SEARCH_STEP_M), room) {
                free += WALL_SEARCH_STEP_M;
            }
            all.push(EvasiveManoeuvre::Drive(from + way * free, 1.0));
            all.extend((vehicle.max_reverse_speed > 0.0).then_some(EvasiveManoeuvre::Drive(from + way * free, -1.0)));
            all.extend(vehicle.sideways_limits().map(|_| EvasiveManoeuvre::Slide(from + way * free)));
            if free < distance {
                break;
            }
        }
    }
    all
}

fn command(vehicle: &Vehicle, motion: &Motion, manoeuvre: EvasiveManoeuvre) -> Command {
    let (place, gear) = match manoeuvre {
        EvasiveManoeuvre::Brake => return Command::STOP,
        EvasiveManoeuvre::Drive(place, gear) => (place, gear),
        EvasiveManoeuvre::Slide(place) => return slide(vehicle, motion.pose.to_local(place)),
    };
    let offset = place - motion.pose.position;
    let off_course = wrap_angle(angle_of(offset * gear) - motion.pose.yaw);
    let left = offset.norm() - motion.speed.abs() * (vehicle.motor_lag + SNAPSHOT_S);
    if left < THERE_M {
        return Command::STOP;
    }
    // A car cannot turn without rolling.
    let alignment = if vehicle.turns_on_the_spot() { libm::cos(off_course).max(0.0).powi(2) } else { 1.0 };
    let speed = (vehicle.max_acceleration * left).sqrt().min(vehicle.max_speed) * alignment;
    Command::Twist { speed: gear * speed, yaw_rate: STEERING_GAIN_PER_S * off_course }
}

/// Towards `place`, which is in the robot's frame.
fn slide(vehicle: &Vehicle, place: Vec2) -> Command {
    let Some(limits) = vehicle.sideways_limits().filter(|_| place.norm() > THERE_M) else { return Command::STOP };
    let acceleration = vehicle.max_acceleration.min(limits.acceleration);
    let velocity = unit(place) * (acceleration * place.norm()).sqrt().min(vehicle.max_speed).min(limits.speed);
    Command::twist(velocity.x, velocity.y, 0.0)
}

/// Whether a manoeuvre clears the walls, everybody as they really moved, and the `threat` as it was predicted.
/// The threat's position is that of time 0.
fn is_clear(step: &Step, start: &PastStep, manoeuvre: EvasiveManoeuvre, threat: &Body) -> bool {
    let vehicle = step.robot.vehicle();
    let walls = step.simulation.walls();
    let wall_margin = walls.gap(&start.robot, WALL_MARGIN_M) - 1e-9;
    let mut state = start.state;
    let mut time = start.time;
    while time < step.time + AFTERMATH_S {
        let pose = state.motion.pose;
        let next = vehicle.advance_state(&state, command(vehicle, &state.motion, manoeuvre), SNAPSHOT_S);
        let velocity = (next.motion.pose.position - pose.position) / SNAPSHOT_S;
        let robot = Body { velocity, ..vehicle.body_at(pose) };
        let touches = |other: Body| robot.predicted_gap(&other, SNAPSHOT_S) < BODY_MARGIN_M;
        let Some(snapshot) = step.history.at(time) else { return false };
        if touches(threat.after(time))
            || snapshot.others.iter().any(|other| touches(other.after(time - snapshot.time)))
            || !walls.has_room_for(&vehicle.body_at(next.motion.pose), wall_margin)
        {
            return false;
        }
        state = next;
        time += SNAPSHOT_S;
    }
    // Backing away down somebody's path only puts the contact off.
    let at_rest = vehicle.body_at(state.motion.pose);
    let is_standing = threat.velocity.norm() < STANDING_M_S;
    is_standing || at_rest.predicted_gap(&threat.after(time), f64::INFINITY) >= BODY_MARGIN_M
}
