//! Keeping together: walking abreast, waiting for each other, standing in a circle, and herding in an alarm.

use std::f64::consts::TAU;

use super::group::Group;
use super::plans::Plans;
use super::waiting::Spot;
use crate::body::State;
use crate::crowd::agents::schedule::ALERT_INTERVAL_S;
use crate::crowd::agents::{Activity, Agent, Agents, Gait, Intent};
use crate::crowd::environment::{ALONE, Environment};
use crate::crowd::tactical::{COASTING_S, Navigator};
use crate::geometry::{Vec2, angle_of, direction, left_of, limit_length, unit};
use crate::world::Walls;

/// Fitted to recorded pairs: from one companion's centre to the next, side by side.
const ABREAST_M: f64 = 0.89;
/// More than this many walk in rows.
const MOST_ABREAST: usize = 4;
/// How briskly companions take their places, and the most that they swerve for it.
const FORMING_PER_S: f64 = 1.8;
const MOST_SWERVE_M_S: f64 = 0.35;
/// The change of pace for each metre that they lag behind the others, and its bounds.
const PACE_PER_M: f64 = 0.35;
const PACE_RANGE: (f64, f64) = (0.45, 1.2);
/// Whoever is this far ahead of the last stops until half of that is made up, unless they have been stalled for this long.
const WAITING_LEAD_M: f64 = 3.0;
const STALLED_S: f64 = 1.0;
/// With less room than this beside the body, or this near to a waypoint, companions fall into single file.
const FILE_ROOM_M: f64 = 0.35;
const FILE_WAYPOINT_M: f64 = 1.0;
/// In an alarm, people drift with those within this distance.
const HERD_REACH_M: f64 = 2.5;
/// In a circle, neighbours stand this much further apart than abreast, and keep this gap to walls.
const CIRCLE_EXTRA_M: f64 = 0.15;
const CIRCLE_WALL_GAP_M: f64 = 0.05;
/// How many times a circle is moved off the nearest wall.
const CIRCLE_MOVES: usize = 4;

/// How far from a group's first member its last may stand.
pub fn spread(group: &Group) -> f64 {
    ABREAST_M * ((group.members.len() - 1) as f64).sqrt()
}

/// Adjusts a walking person's intent to stay with their group and, in an alarm, with the herd.
pub fn keep_company(slot: usize, plans: &Plans, navigator: &mut Navigator) {
    let env = navigator.env;
    let me = &mut navigator.agents[slot];
    if me.intent.gait != Gait::Walk {
        return;
    }
    if let Some((alarm, _)) = env.prepared.alarm.as_ref().filter(|_| plans.is_evacuating(slot)) {
        go_with_herd(me, alarm.herding, &env);
    }
    if env.groups[slot] != ALONE {
        navigator.decide_within(slot, ALERT_INTERVAL_S);
        keep_formation(slot, plans, navigator);
    }
}

/// Makes someone who walks drift with those round them.
pub fn go_with_herd(me: &mut Agent, herding: f64, env: &Environment) {
    if me.intent.gait != Gait::Walk {
        return;
    }
    let mut velocities = Vec2::zeros();
    let mut count = 1.0;
    env.people_near(me, HERD_REACH_M, |other| {
        velocities += other.velocity;
        count += 1.0;
    });
    me.intent.drift = velocities * herding / count;
}

/// Where the walking members of someone's group are, relative to that person. The counts include the person.
struct Companions {
    count: f64,
    /// Metres ahead: the sum, and the least.
    ahead_sum: f64,
    least_ahead: f64,
    /// Of those who are near and in sight: how many, the sum of their metres to the left, and how many are to the right.
    beside: f64,
    left_sum: f64,
    to_the_right: f64,
}

impl Companions {
    fn of(slot: usize, plans: &Plans, navigator: &Navigator) -> Self {
        let Navigator { env, agents, .. } = navigator;
        let me = &agents[slot];
        let way = me.way();
        let remaining = |member: usize| navigator.route(member).map(|route| route.length(agents[member].position));
        let mine = remaining(slot).filter(|_| matches!(plans.activity(slot), Activity::Going(_)));
        let is_walking =
            |&member: &usize| matches!(plans.activity(member), Activity::Going(_) | Activity::Walking { .. });
        let mut all =
            Self { count: 1.0, ahead_sum: 0.0, least_ahead: 0.0, beside: 1.0, left_sum: 0.0, to_the_right: 0.0 };
        for member in plans.companions(slot).filter(is_walking) {
            let mut offset = agents[member].position - me.position;
            if let Some(wrap) = env.world.wrap {
                offset -= offset.zip_map(&wrap.size(), |along, side| (along / side).round() * side);
            }
            let is_beside = offset.norm() < WAITING_LEAD_M && env.walls.sees(me.position, me.position + offset);
            let ahead = match (mine, remaining(member)) {
                (Some(mine), Some(theirs)) if !is_beside => (mine - theirs).clamp(-offset.norm(), offset.norm()),
                _ => offset.dot(&way),
            };
            all.count += 1.0;
            all.ahead_sum += ahead;
            all.least_ahead = all.least_ahead.min(ahead);
            if is_beside {
                let left = way.perp(&offset);
                all.beside += 1.0;
                all.left_sum += left;
                all.to_the_right += f64::from(left < 0.0);
            }
        }
        all
    }
}

fn keep_formation(slot: usize, plans: &Plans, navigator: &mut Navigator) {
    let Companions { count, ahead_sum, least_ahead, beside, left_sum, to_the_right } =
        Companions::of(slot, plans, navigator);
    let is_stalled = navigator.stalled_for(slot) >= STALLED_S;
    let me = &mut navigator.agents[slot];
    let rows = (count / MOST_ABREAST as f64).ceil();
    let longest_lead = if me.velocity == Vec2::zeros() { WAITING_LEAD_M / 2.0 } else { WAITING_LEAD_M };
    if -least_ahead > rows * ABREAST_M + longest_lead && !is_stalled {
        me.intend(Intent::stand(me.position + me.velocity * COASTING_S, Vec2::zeros()));
        navigator.agents.status[slot].state = State::Waiting;
        return navigator.rest(slot);
    }
    let has_room = navigator.env.walls.fits(me.position, me.radius + FILE_ROOM_M)
        && me.intent.aim.distance(me.position) > FILE_WAYPOINT_M;
    let slack = if has_room { (rows - 1.0) * ABREAST_M } else { count * ABREAST_M / 2.0 };
    let lag = ahead_sum / count;
    me.intent.pace *= (1.0 + PACE_PER_M * (lag - lag.clamp(-slack, slack))).clamp(PACE_RANGE.0, PACE_RANGE.1);
    if has_room && !plans.model_shapes_groups[usize::from(me.model)] {
        let to_the_left = left_sum / beside + (to_the_right - (beside - 1.0) / 2.0) * ABREAST_M / rows;
        me.intent.drift += limit_length(left_of(me.way()) * to_the_left * FORMING_PER_S, MOST_SWERVE_M_S);
    }
}

/// Gives each member of a group who is not seated a spot on a circle, facing its middle.
pub fn form_circle(slot: usize, plans: &mut Plans, agents: &Agents, walls: &Walls) {
    let mut members = plans.group(slot).members.clone();
    members.retain(|&member| plans.commitments.seat_of(member).is_none());
    if members.len() < 2 {
        return;
    }
    let count = members.len() as f64;
    let radius = (ABREAST_M + CIRCLE_EXTRA_M) / 2.0 / libm::sin(TAU / 2.0 / count);
    let mut middle = members.iter().map(|&member| agents[member].position).sum::<Vec2>() / count;
    if !walls.sees(agents[slot].position, middle) {
        middle = agents[slot].position;
    }
    let room = radius + agents[slot].radius + CIRCLE_WALL_GAP_M;
    for _ in 0..CIRCLE_MOVES {
        if let Some(wall) = walls.nearest(middle, room) {
            middle += unit(middle - wall) * (room - (middle - wall).norm()).min(radius);
        }
    }
    let bearing = |member: usize| angle_of(agents[member].position - middle);
    members.sort_by(|&a, &b| bearing(a).total_cmp(&bearing(b)));
    let first = bearing(members[0]);
    for (member, index) in members.into_iter().zip(0..) {
        let outward = direction(first + TAU * f64::from(index) / count);
        plans.people[member].spot = Some(Spot { at: middle + outward * radius, facing: -outward });
    }
}
