//! Recorded people: they keep to their paths, or step out of a robot's way and then rejoin them.

use crate::body::State;
use crate::crowd::agents::{Agent, Agents, Gait, Intent, WALKING_M_S};
use crate::crowd::arrivals::Arrivals;
use crate::crowd::environment::Environment;
use crate::geometry::{Vec2, left_of, limit_length, unit_or};

/// A robot is given way to from this long before it would pass, and by this much.
const FORESIGHT_S: f64 = 3.0;
const CLEARANCE_M: f64 = 0.3;
/// The fastest that people leave their path and return to it, and how briskly that speed changes.
const SIDESTEP_M_S: f64 = 0.8;
const SIDESTEP_RESPONSE_S: f64 = 0.25;
/// The rate at which what is left of a sidestep is undone, and where it ends.
const REJOINING_PER_S: f64 = 1.0;
const REJOINED_M: f64 = 0.005;
/// Within this gap to a robot, someone who gives way is as solid as anyone.
const SOLID_M: f64 = 0.6;

/// Sets the position for the coming step of someone who follows the trajectory with this index.
/// Returns `None` once the trajectory has ended.
pub fn follow_recording(
    slot: usize,
    index: usize,
    agents: &mut Agents,
    arrivals: &Arrivals,
    env: &Environment,
) -> Option<()> {
    let population = agents.status[slot].population;
    let spec = &env.prepared.populations[population].spec;
    let recording = spec.recording.as_ref()?;
    let path = &recording.trajectories[index];
    let time = arrivals.elapsed(population, env.time()) - spec.start;
    let dt = env.dt;
    if time > path.end() + 1e-6 {
        return None;
    }
    let me = &agents.all[slot];
    let here = path.at(time);
    let next = path.at(time + dt);
    let stride = next - here;
    let is_new = me.intent.gait == Gait::Stand;
    let mut target = next;
    let mut is_solid = false;
    if recording.give_way && !is_new {
        let offset = me.position - here;
        let sidestep = me.velocity - (here - path.at(time - dt)) / dt;
        let (dodge, is_near) = dodge(me, stride / dt, env);
        if dodge.is_some() || offset.norm() > REJOINED_M {
            let wanted = limit_length(dodge.unwrap_or(-offset * REJOINING_PER_S), SIDESTEP_M_S);
            target += offset + sidestep.lerp(&wanted, (dt / SIDESTEP_RESPONSE_S).min(1.0)) * dt;
        }
        is_solid = is_near || (target != next && !env.walls.fits(target, me.radius) && dodge.is_some());
    }
    let me = &mut agents.all[slot];
    if is_new {
        me.velocity = stride / dt;
        me.heading = unit_or(stride, Vec2::x());
    }
    me.intend(Intent { gait: Gait::Replay { is_solid }, ..Intent::walk(target) });
    agents.status[slot].state = if me.velocity.norm() > WALKING_M_S { State::Walking } else { State::Waiting };
    agents.status[slot].decide_within(0.0);
    Some(())
}

/// The sidestep that clears the robots in sight, if one matters, and whether one is very near.
fn dodge(me: &Agent, velocity: Vec2, env: &Environment) -> (Option<Vec2>, bool) {
    let mut dodge = None;
    let mut is_near = false;
    for robot in env.robots().map(|robot| robot.part_nearest(me.position)) {
        let offset = robot.position - me.position;
        let closing = velocity - robot.velocity;
        is_near |= offset.norm() < me.radius + robot.radius + SOLID_M;
        let time = (offset.dot(&closing) / closing.norm_squared().max(1e-9)).clamp(0.0, FORESIGHT_S);
        let miss = offset - closing * time;
        let lack = me.radius + robot.radius + CLEARANCE_M - miss.norm();
        // Just outside that clearance they hold their course, so as not to swing back into it.
        if lack > -CLEARANCE_M / 2.0 && env.walls.sees(me.position, robot.position) {
            let across = left_of(unit_or(closing, unit_or(offset, Vec2::x())));
            let away = if time > 0.0 { across * -across.dot(&miss).signum() } else { -unit_or(miss, across) };
            *dodge.get_or_insert(Vec2::zeros()) += away * lack.max(0.0) / (time / 2.0).max(SIDESTEP_RESPONSE_S);
        }
    }
    (dodge, is_near)
}
