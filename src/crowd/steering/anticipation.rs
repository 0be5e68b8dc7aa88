//! The default model. A few times a second, a person weighs a fan of directions: how fast each can be
//! walked while keeping a time gap, and how soon it leads to a collision. The velocity then relaxes
//! to the best.
//!
//! People take turns. Of two who go roughly the same way, exactly one leads; the other keeps the time
//! gap, so they merge like a zip and never wait for each other. The constants here and in the two
//! submodules were fitted together to the experiments of `docs/validation.md`.

mod fan;
mod throng;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::Steering;
use crate::crowd::neighbours::Near;
use crate::crowd::scene::Scene;
use crate::crowd::walker::{Gait, Walker};
use crate::geometry::{Segment, Vec2, direction, limit_length, rotate, unit_or};
use crate::scenario::models::AnticipationParameters;
use fan::{Fan, LANES};
use throng::Throng;

/// A vector in single precision; unless said otherwise, x is along the walker's course.
type Local = nalgebra::Vector2<f32>;

/// The fan, in degrees left of the course. A last lane holds the direction chosen before.
const FAN_DEG: [f64; LANES - 1] =
    [0.0, -4.0, 4.0, -9.0, 9.0, -16.0, 16.0, -26.0, 26.0, -40.0, 40.0, -58.0, 58.0, -82.0, 82.0];
/// From this far before a corner, the aim slides up to so far along the next leg.
const ROUNDING_FROM_M: f64 = 1.2;
const ROUNDING_M: f64 = 0.58;
/// Two people take turns if they are bound for one place or their courses have a cosine above this.
const FELLOW_COS: f32 = -0.5;
/// A leader is taken to be where they will be in so many seconds, and so many metres further across.
const LEADER_PREVIEW_S: f32 = 0.4;
const MERGING_PREVIEW_M: f32 = 0.32;
/// What a collision with a leader, a follower and a machine weighs against one with anyone else.
const LEADER_WEIGHT: f32 = 0.7;
const FOLLOWER_WEIGHT: f32 = 0.1;
const MACHINE_WEIGHT: f32 = 2.0;
const MACHINE_GAP_M: f64 = 0.03;
const MACHINE_GAP_S: f32 = 0.6;
/// Nearer than this, someone oncoming is passed on whichever side is open, not the customary one.
const CUSTOM_REACH_M: f32 = 2.0;
/// Walls further than this are left to the route.
const WALL_REACH_M: f64 = 0.9;
/// Up to so many of them hide the people behind, if they are at least this long.
const MOST_SCREENS: usize = 4;
const SHORTEST_SCREEN_M: f32 = 0.5;
/// Between two near walls that run on for this far, there is no door to press for, and the time gap
/// is at least this share of the usual one. The effect fades in over a metre.
const PASSAGE_M: f32 = 2.0;
const PASSAGE_GAP_SHARE: f32 = 1.2;
/// Even a packed queue shuffles on.
const SHUFFLING_M_S: f32 = 0.06;
/// Facing the course is worth this much where nobody can move.
const FACING_WORTH: f32 = 0.55;
/// The cost of changing one's mind, for each unit of (1 - cosine).
const FICKLENESS_COST: f32 = 0.31;
/// How much a danger that no direction avoids slows a person.
const BRAKING: f32 = 0.1;
/// Collisions are foreseen for a walk of at least this share of the wished speed.
const LEAST_FORESEEN_PACE: f32 = 0.33;
/// Someone who stands minds this share of the view distance, and more as they gather speed.
const STANDING_VIEW: f32 = 0.4;
/// A trace of speed keeps the chosen direction in memory.
const TRACE_M_S: f32 = 1e-4;

pub struct Anticipation {
    parameters: AnticipationParameters,
    level: Level,
    cos: [f32; LANES],
    sin: [f32; LANES],
    steps_between_looks: usize,
    response: f64,
    /// By slot.
    bearings: Vec<Bearing>,
}

/// What others can tell of a person's intent. Someone who means to stand has a course of zero.
#[derive(Clone, Copy, Default)]
struct Bearing {
    /// In the map frame.
    course: Local,
    speed: f32,
    place: Option<u32>,
}

/// Another person, as a walker sees them.
struct Other {
    at: Local,
    velocity: Local,
    distance: f32,
    /// The sum of the two radii.
    touching: f32,
    /// Whether they take turns with the walker, and if so whether they go first.
    is_fellow: bool,
    leads: bool,
}

/// One look round.
struct Look<S: Simd> {
    /// In the map frame.
    course: Local,
    /// Metres beyond which nothing is in the way, since the walker stops before.
    range: f32,
    fan: Fan<S>,
    throng: Throng,
    screens: [[Local; 2]; MOST_SCREENS],
    screen_count: usize,
    /// How far ahead a near wall runs on, to the right and to the left.
    flanks: [f32; 2],
}

/// `way`, bent so as to round the next corner.
#[inline]
fn course_of(me: &Walker, way: Vec2) -> Vec2 {
    let Segment { start: corner, end } = me.intent.aim;
    let offset = corner - me.position;
    if corner != end || me.intent.roams || offset.norm_squared() > ROUNDING_FROM_M * ROUNDING_FROM_M {
        return way;
    }
    let distance = offset.norm();
    let beyond = limit_length(me.intent.onward - corner, ROUNDING_M * (1.0 - distance / ROUNDING_FROM_M));
    unit_or(way * distance + beyond, way)
}

impl Bearing {
    fn of(walker: &Walker) -> Self {
        let (course, speed) = match walker.intent.gait {
            Gait::Walk | Gait::Edge => {
                let way = if walker.intent.roams { walker.heading } else { walker.way() };
                (course_of(walker, way), walker.speed * walker.intent.pace)
            }
            Gait::Replay { .. } if walker.velocity.norm() > 0.2 => (walker.heading, walker.velocity.norm()),
            _ => (Vec2::zeros(), 0.0),
        };
        Self { course: course.cast(), speed: speed as f32, place: walker.intent.place }
    }
}

/// `v` in the frame whose x axis is `course`.
#[inline(always)]
fn along(course: Local, v: Local) -> Local {
    Local::new(course.dot(&v), course.perp(&v))
}

impl<S: Simd> Look<S> {
    #[inline(always)]
    fn local(&self, v: Vec2) -> Local {
        along(self.course, v.cast())
    }

    #[inline(always)]
    fn mind_wall(&mut self, me: &Walker, wall: &Segment, nearest: Vec2) {
        let ends = [self.local(wall.start - me.position), self.local(wall.end - me.position)];
        let at = self.local(nearest - me.position);
        self.fan.mind_wall(at, ends, me.radius as f32 - 0.01);
        let flank = &mut self.flanks[usize::from(at.y > 0.0)];
        *flank = flank.max(ends[0].x).max(ends[1].x);
        if self.screen_count < MOST_SCREENS && (ends[1] - ends[0]).norm() > SHORTEST_SCREEN_M {
            self.screens[self.screen_count] = ends;
            self.screen_count += 1;
        }
    }

    #[inline(always)]
    fn is_hidden(&self, at: Local) -> bool {
        self.screens[..self.screen_count]
            .iter()
            .any(|[a, b]| at.perp(a) * at.perp(b) < 0.0 && a.perp(b) * (a - at).perp(&(b - at)) < 0.0)
    }

    #[inline(always)]
    fn mind_machine(&mut self, machine: &Near, touching: f32, space: f32) {
        let at = self.local(machine.offset);
        if at.norm() < self.range + touching {
            self.fan.keep_clear(at, touching, MACHINE_GAP_S);
            self.fan.foresee(at, self.local(machine.velocity), touching + space, MACHINE_WEIGHT);
        }
    }
}

impl Anticipation {
    pub fn new(parameters: AnticipationParameters, dt: f64) -> Self {
        let fan: [Vec2; LANES] =
            std::array::from_fn(|lane| direction(FAN_DEG.get(lane).map_or(0.0, |angle| angle.to_radians())));
        Self {
            parameters,
            level: Level::new(),
            cos: fan.map(|way| way.x as f32),
            sin: fan.map(|way| way.y as f32),
            steps_between_looks: ((parameters.reaction_time / dt).round() as usize).max(1),
            response: 1.0 - libm::exp(-dt / parameters.relaxation_time),
            bearings: Vec::new(),
        }
    }

    #[inline(always)]
    fn mind_people<S: Simd>(&self, look: &mut Look<S>, me: &Walker, speed: f32, view: f32, scene: &Scene) {
        let (space, keep_right) = (self.parameters.personal_space as f32, self.parameters.keep_right as f32);
        let free_headway = speed * (self.parameters.time_gap as f32 + LEADER_PREVIEW_S);
        let (own_speed, per_view) = ((me.speed * me.intent.pace) as f32, 1.0 / view);
        scene.people_near(
            me,
            view.into(),
            #[inline(always)]
            |near| {
                let (at, touching) = (look.local(near.offset), (me.radius + near.radius) as f32);
                let (is_close, is_in_front) = (at.norm_squared() < throng::REACH_M * throng::REACH_M, at.x > -touching);
                if !(is_close | is_in_front) || look.is_hidden(at) {
                    return;
                }
                let bearing = self.bearings[near.index];
                let (course, velocity) = (along(look.course, bearing.course), look.local(near.velocity));
                let is_bound_alike = bearing.place.is_some() & (bearing.place == me.intent.place);
                let is_fellow = ((course.x > FELLOW_COS) | is_bound_alike) & (bearing.speed > 0.0);
                // Both work out the same sum with opposite signs, so they agree on who leads.
                let leads = is_fellow & (at.x + at.dot(&course) > 0.0);
                let distance = at.norm().max(1e-3);
                if is_close {
                    let faster = if scene.are_companions(me, &near) { 0.0 } else { bearing.speed - own_speed };
                    look.throng.count(&Other { at, velocity, distance, touching, is_fellow, leads }, faster);
                }
                if !is_in_front || distance > look.range + touching {
                    return;
                }
                if distance < free_headway + touching {
                    if leads {
                        let merged = (at.y + course.y * MERGING_PREVIEW_M).clamp(at.y.min(0.0), at.y.max(0.0));
                        let receding = (velocity.dot(&at) / distance).max(0.0);
                        look.fan.follow(Local::new(at.x, merged), distance + receding * LEADER_PREVIEW_S, touching);
                    } else {
                        look.fan.brush_past(at, touching);
                    }
                }
                // Someone oncoming is seen a little to the left, and so is passed on the right.
                let against = if (at.x > 0.0) & !is_fellow {
                    ((FELLOW_COS - course.x) * (1.0 / (1.0 + FELLOW_COS))).max(0.0)
                } else {
                    0.0
                };
                let left = at.y + keep_right * against * (at.x * (1.0 / CUSTOM_REACH_M)).min(1.0);
                look.throng.count_oncoming(left, against * (1.0 - distance * per_view));
                let weight = match (leads, is_fellow) {
                    (true, _) => LEADER_WEIGHT,
                    (false, true) => FOLLOWER_WEIGHT,
                    (false, false) => 1.0,
                };
                look.fan.foresee(Local::new(at.x, left), velocity, touching + space, weight);
            },
        );
    }

    #[inline(always)]
    fn mind_machines<S: Simd>(&self, look: &mut Look<S>, me: &Walker, scene: &Scene) {
        let AnticipationParameters { view_distance, horizon, personal_space, robot_space, .. } = self.parameters;
        scene.machines_near(
            me,
            view_distance + scene.machine_grid.fastest * horizon,
            #[inline(always)]
            |machine, is_courteous| {
                let space = if is_courteous { robot_space } else { personal_space / 2.0 };
                look.mind_machine(&machine, (me.radius + machine.radius + MACHINE_GAP_M) as f32, space as f32);
            },
        );
    }

    /// The best velocity of the fan.
    #[inline(always)]
    fn look<S: Simd>(&self, simd: S, me: &Walker, earlier: Vec2, scene: &Scene) -> Vec2 {
        let (parameters, wish) = (&self.parameters, me.wish(scene));
        let (course, wished) = (course_of(me, wish.way), (wish.speed as f32).max(TRACE_M_S));
        let held = Some(along(course.cast(), unit_or(earlier, course).cast())).filter(|held| held.x > 0.0);
        let (held, mut cos, mut sin) = (held.unwrap_or(Local::x()), self.cos, self.sin);
        (cos[LANES - 1], sin[LANES - 1]) = (held.x, held.y);
        let pace = (me.velocity.norm() as f32 / wished).clamp(LEAST_FORESEEN_PACE, 1.0);
        let range = if me.intent.stops { wish.distance } else { f64::INFINITY };
        let mut look = Look {
            course: course.cast(),
            range: range as f32,
            fan: Fan::new(simd, &cos, &sin, pace * wished, parameters.horizon as f32),
            throng: Throng::default(),
            screens: Default::default(),
            screen_count: 0,
            flanks: [0.0; 2],
        };
        scene.walls.for_each_within(
            me.position,
            WALL_REACH_M.min(range + me.radius),
            #[inline(always)]
            |wall, nearest| look.mind_wall(me, wall, nearest),
        );
        let view = (parameters.view_distance as f32 * (STANDING_VIEW + pace).min(1.0)).max(throng::REACH_M);
        self.mind_people(&mut look, me, wished, view, scene);
        self.mind_machines(&mut look, me, scene);

        let Look { fan, throng, flanks, .. } = look;
        let in_passage = (flanks[0].min(flanks[1]) - PASSAGE_M).clamp(0.0, 1.0);
        let gap_share = throng.gap_share().max(in_passage * PASSAGE_GAP_SHARE);
        let (speed, splat) = (throng.speed(wished), |value: f32| f32x16::splat(simd, value));
        let following = fan.headway * (1.0 / (parameters.time_gap as f32 * gap_share + LEADER_PREVIEW_S));
        let speeds = following.max(splat(SHUFFLING_M_S)).min(fan.speed).min(splat(speed));
        let progress = fan.cos * (speeds * (1.0 / speed) + FACING_WORTH);
        let constancy = (fan.cos * held.x + fan.sin * held.y) * FICKLENESS_COST;
        let lean = fan.sin * throng.lean(speed, parameters.keep_right as f32);
        let score = progress + constancy + lean - fan.danger * (parameters.caution as f32 * pace) - fan.discomfort;
        let best = score.simd_ge(splat(score.reduce_max())).to_bitmask().trailing_zeros() as usize % LANES;
        let speed = speeds[best].min(speed / (1.0 + BRAKING * fan.danger[best])).max(TRACE_M_S);
        rotate((Local::new(cos[best], sin[best]) * speed + throng.yielding()).cast(), course)
    }
}

impl Steering for Anticipation {
    /// People notice a change of intent as seldom as they look round, so a step renews only some.
    fn prepare(&mut self, _index: u8, walkers: &[Walker], scene: &Scene) {
        let period = self.steps_between_looks;
        for (bearing, walker) in
            self.bearings.iter_mut().zip(walkers).skip(scene.step as usize % period).step_by(period)
        {
            *bearing = Bearing::of(walker);
        }
        self.bearings.extend(walkers.iter().skip(self.bearings.len()).map(Bearing::of));
    }

    fn velocity(&self, me: &Walker, memory: &mut Option<Vec2>, scene: &Scene) -> Vec2 {
        let chosen = match *memory {
            Some(chosen) if !scene.is_turn_of(me, self.steps_between_looks as u32) => chosen,
            earlier => dispatch!(self.level, simd => self.look(simd, me, earlier.unwrap_or(me.velocity), scene)),
        };
        *memory = Some(chosen);
        me.velocity + (chosen - me.velocity) * self.response
    }
}
