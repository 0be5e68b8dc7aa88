//! Bodies are solid, whatever the model wants.
//!
//! Each wall and body near a person bounds their stride by a half-plane. Two people each get half of
//! the gap between them, so all may move at once from one snapshot and still cannot overlap.

use fearless_simd::Simd;

use super::neighbours::NOBODY;
use crate::body::Kind;
use crate::crowd::agents::{Agent, Gait};
use crate::crowd::environment::Environment;
use crate::geometry::{PlacedFootprint, Vec2, left_of, limit_length, unit_or};

/// Two people's centres never come nearer than this share of the sum of their radii.
pub const SQUEEZE: f64 = 0.8;
/// Somebody who shuffles can press this far into a wall. A rigid disc never gets through a gap of exactly its own width.
pub const WALL_SQUEEZE_M: f64 = 2e-3;
/// The rate at which a squeeze eases.
const EASING_PER_S: f64 = 1.5;
/// The gap that people leave to a vehicle; the inattentive leave none, and bump into a robot if they
/// cannot stop in time.
pub const VEHICLE_GAP_M: f64 = 0.03;
const BUMP_M: f64 = 0.02;
/// Someone at rest is moved by a door that overlaps them by more than this.
const WALL_OVERLAP_M: f64 = 0.01;
/// The share of an overlap with a vehicle or a wall that is undone in a step.
const SHOVE_SHARE: f64 = 0.5;
const FASTEST_SHOVE_M_S: f64 = 3.0;
/// Against the rounding of the single-precision snapshot.
const ROUNDING_M: f64 = 2e-4;
/// A push may lengthen a stride by this much.
const SPARE_STRIDE_M: f64 = 0.01;
/// Against the rounding of a stride that lies on a limit.
const ON_LIMIT_M: f64 = 1e-12;
const MOST_LIMITS: usize = 16;

/// The half-planes that a stride must keep to: each a unit normal and how far one may go along it.
struct Limits {
    planes: [(Vec2, f64); MOST_LIMITS],
    count: usize,
    /// A bound on the stride's length, which stands in for half-planes beyond the capacity.
    longest: f64,
}

impl Limits {
    const NONE: Self = Self { planes: [(Vec2::new(0.0, 0.0), 0.0); MOST_LIMITS], count: 0, longest: f64::INFINITY };

    fn add(&mut self, normal: Vec2, room: f64) {
        let mut plane = (normal, room.max(0.0));
        if self.count < MOST_LIMITS {
            self.planes[self.count] = plane;
            self.count += 1;
            return;
        }
        if let Some(loosest) =
            self.planes.iter_mut().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|loosest| loosest.1 > plane.1)
        {
            std::mem::swap(loosest, &mut plane);
        }
        self.longest = self.longest.min(plane.1);
    }

    /// The allowed stride that is nearest to `wanted`. There always is one, since standing breaks no limit.
    fn apply(&self, wanted: Vec2) -> Vec2 {
        let planes = &self.planes[..self.count];
        let mut stride = wanted;
        let breaks = |stride: Vec2, &(normal, room): &(Vec2, f64)| stride.dot(&normal) > room + ON_LIMIT_M;
        for (index, plane @ &(normal, room)) in planes.iter().enumerate() {
            if !breaks(stride, plane) {
                continue;
            }
            // The answer so far moves onto this edge, to the stretch that the earlier planes leave.
            let foot = normal * room;
            let along = left_of(normal);
            let mut slide = wanted.dot(&along);
            for earlier @ (other, other_room) in &planes[..index] {
                if breaks(foot + along * slide, earlier) && along.dot(other).abs() > ON_LIMIT_M {
                    slide = (other_room - foot.dot(other)) / along.dot(other);
                }
            }
            stride = foot + along * slide;
        }
        // Between nearly parallel edges, rounding can leave one broken.
        let shares =
            planes.iter().filter(|plane| breaks(stride, plane)).map(|(normal, room)| room / stride.dot(normal));
        limit_length(stride * shares.fold(1.0, f64::min), self.longest)
    }
}

/// Whether someone at rest is being pushed by a vehicle or a closing door.
#[inline]
pub fn is_disturbed(me: &Agent, env: &Environment) -> bool {
    let mut is_pushed =
        env.world.layouts.len() > 1 && env.walls.nearest(me.position, me.radius - WALL_OVERLAP_M).is_some();
    env.vehicle_grid.for_each_within(me.position, me.radius + env.vehicle_grid.widest, NOBODY, |vehicle| {
        let vehicle = env.nearest_part(vehicle);
        is_pushed |= vehicle.offset.norm() < me.radius + vehicle.radius;
    });
    is_pushed
}

/// No `stride` is longer, even with a push.
#[inline(always)]
pub fn longest(stride: Vec2) -> f64 {
    stride.x.abs() + stride.y.abs() + SPARE_STRIDE_M
}

/// True only if no wall or vehicle can hinder a stride, which is the usual case and quick to tell.
#[inline(always)]
pub fn is_in_the_clear<S: Simd>(simd: S, me: &mut Agent, longest_stride: f64, env: &Environment) -> bool {
    if me.wall_room < longest_stride {
        me.wall_room = env.walls.sure_clearance(me.position) - me.radius;
    }
    me.wall_room -= longest_stride;
    let vehicles = env.vehicle_grid;
    (me.wall_room >= 0.0)
        & (vehicles.is_empty() || vehicles.is_clear(simd, me.position, reach_of_vehicles(me, longest_stride, env)))
}

/// No vehicle further away can be met within the step.
#[inline(always)]
fn reach_of_vehicles(me: &Agent, longest_stride: f64, env: &Environment) -> f64 {
    me.radius + env.vehicle_grid.widest + VEHICLE_GAP_M + longest_stride + FASTEST_SHOVE_M_S * env.dt
}

/// Nobody further away can be touched within the step.
#[inline(always)]
pub fn reach_of_people(me: &Agent, longest_stride: f64, env: &Environment) -> f64 {
    let touching = me.radius + env.people.widest;
    let closing = SQUEEZE * touching + 2.0 * longest_stride + ROUNDING_M;
    // Quicker than `max`, which minds NaN.
    if closing > touching { closing } else { touching }
}

/// As much of the `wanted` stride as is possible, with the push of whatever presses on `me`.
pub fn allowed_stride(me: &Agent, wanted: Vec2, env: &Environment) -> Vec2 {
    let mut longest = wanted.norm() + SPARE_STRIDE_M;
    let mut push = Vec2::zeros();
    let mut limits = None;
    let mut add = |normal: Vec2, room: f64| {
        limits.get_or_insert(Limits::NONE).add(normal, room);
    };
    env.vehicle_grid.for_each_within(me.position, reach_of_vehicles(me, longest, env), NOBODY, |whole| {
        let body = &env.vehicles[whole.index];
        let bumps = me.reaction.is_inattentive() && body.kind == Kind::Robot;
        let room = |gap: f64| if bumps { gap + BUMP_M } else { gap - VEHICLE_GAP_M };
        // In a hollow of a footprint, the nearest edge is not the only one that a stride can meet.
        for edge in body.outline().into_iter().flat_map(PlacedFootprint::edges) {
            let eye = body.position - whole.offset;
            let offset = edge.nearest(eye) - eye;
            if offset.perp(&(edge.end - edge.start)) < 0.0 && room(offset.norm() - me.radius) < longest {
                add(unit_or(offset, me.heading), room(offset.norm() - me.radius));
            }
        }
        let vehicle = env.nearest_part(whole);
        let normal = unit_or(vehicle.offset, me.heading);
        let gap = vehicle.offset.norm() - me.radius - vehicle.radius;
        add(normal, room(gap));
        // What their own stride undoes needs no shove.
        let gap = gap - wanted.dot(&normal).min(0.0);
        if gap < 0.0 {
            // Whoever is run into is also pushed aside, or they would be carried along for good.
            let is_rammed = normal.dot(&vehicle.velocity) < 0.0;
            let aside = left_of(normal) * normal.perp(&vehicle.velocity).signum() * f64::from(is_rammed);
            // The overlap lasts as long as the ramming, so that the contact shows in the trajectories.
            let depth = if is_rammed { -gap } else { VEHICLE_GAP_M - gap };
            push += limit_length((aside / 2.0 - normal) * depth * SHOVE_SHARE, FASTEST_SHOVE_M_S * env.dt);
        }
    });
    if push != Vec2::zeros() {
        longest += push.norm();
    }
    let wall_squeeze = if me.intent.gait == Gait::Shuffle { WALL_SQUEEZE_M } else { 0.0 };
    env.walls.for_each_within(me.position, me.radius + longest, |wall, point| {
        let normal = unit_or(point - me.position, left_of(wall.end - wall.start).normalize());
        let gap = (point - me.position).norm() - me.radius;
        add(normal, gap + wall_squeeze);
        push += normal * gap.min(0.0) * SHOVE_SHARE;
    });

    let easing = if me.intent.gait == Gait::Stand { 0.0 } else { EASING_PER_S * env.dt };
    env.people_near(me, reach_of_people(me, longest, env), |other| {
        let distance = other.offset.norm();
        let touching = me.radius + other.radius;
        let normal = unit_or(other.offset, if me.slot() < other.index { Vec2::x() } else { -Vec2::x() });
        add(normal, (distance - SQUEEZE * touching - ROUNDING_M) / 2.0);
        push += normal * (distance - touching).min(0.0) * easing;
    });
    // Nothing further away was looked for, so the stride may be no longer than was assumed.
    limits.map_or(wanted, |limits: Limits| limits.apply(limit_length(wanted + push, longest)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::direction;
    use crate::random::Stream;

    fn limits(planes: &[(Vec2, f64)]) -> Limits {
        let mut limits = Limits::NONE;
        planes.iter().for_each(|&(normal, room)| limits.add(normal, room));
        limits
    }

    #[test]
    fn one_can_back_out_of_a_narrow_wedge_but_not_go_further_in() {
        // Touching someone on the left and a post on the right, which leave ten degrees open upwards.
        let wedge = limits(&[(-Vec2::x(), 0.0), (direction(-10f64.to_radians()), 0.0)]);
        let edge = direction(80f64.to_radians());
        assert!((wedge.apply(direction(30f64.to_radians())) - edge * 50f64.to_radians().cos()).norm() < 1e-9);
        assert!(wedge.apply(-Vec2::y()).norm() < 1e-9);
    }

    #[test]
    fn no_allowed_stride_is_nearer_to_the_wanted_one() {
        let mut stream = Stream::new(1, "limits", &[]);
        let mut draw =
            |longest: f64| (direction(stream.uniform(0.0, 6.3)), stream.uniform(-0.2 * longest, longest).max(0.0));
        for count in (1..=6).cycle().take(600) {
            let planes: Vec<(Vec2, f64)> = (0..count).map(|_| draw(0.05)).collect();
            let is_allowed = |stride: Vec2| planes.iter().all(|(normal, room)| stride.dot(normal) <= room + 1e-9);
            let wanted = draw(1.0).0 * 0.08;
            let stride = limits(&planes).apply(wanted);
            let mut rivals =
                (0..200).map(|_| draw(0.08)).map(|(way, length)| way * length).filter(|&rival| is_allowed(rival));
            assert!(
                is_allowed(stride) && rivals.all(|rival| (rival - wanted).norm() > (stride - wanted).norm() - 1e-9)
            );
        }
    }
}
