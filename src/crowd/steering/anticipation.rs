//! The default model. A few times a second, a person weighs a fan of directions: how fast each can be
//! walked while keeping a time gap, and how soon it leads to a collision. The velocity then relaxes
//! to the best.
//!
//! People take turns. Of two who go roughly the same way, exactly one leads; the other keeps the time
//! gap, so they merge like a zip and never wait for each other. The constants here and in the
//! submodules were fitted together to the experiments of `docs/validation.md`.

mod fan;
mod sighting;
mod throng;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use rayon::prelude::*;

use super::Steering;
use crate::crowd::neighbours::Near;
use crate::crowd::scene::{ALONE, Scene};
use crate::crowd::walker::{Gait, Walker};
use crate::geometry::{Segment, Vec2, direction, limit_length, rotate, unit_or};
use crate::scenario::models::AnticipationParameters;
use fan::{Fan, LANES};
use sighting::{BATCH, Observer, Others, lanes, only};
use throng::Tally;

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
const LOOKS_AT_ONCE: usize = 8;
/// Bearings that one thread renews at a time.
const BEARINGS_A_TASK: usize = 2048;
/// For fewer, waking another thread costs more than it saves.
const FEWEST_TO_SHARE: usize = 4096;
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

/// What others can tell of a person's intent: the x and y of their course in the map frame, their
/// speed, and the index of their place or -1. Someone who means to stand has a course of zero.
#[derive(Clone, Copy)]
struct Bearing([f32; 4]);

/// What a walker brings to a look.
#[derive(Clone, Copy, Default)]
struct Outset {
    /// In the map frame.
    course: Vec2,
    /// The direction chosen before.
    held: Local,
    wished: f32,
    /// The share of the wished speed for which collisions are foreseen.
    pace: f32,
    /// Metres beyond which nothing is in the way.
    range: f64,
}

impl Outset {
    #[inline(always)]
    fn of(me: &Walker, memory: Option<Vec2>, scene: &Scene) -> Self {
        let wish = me.wish(scene);
        let (course, wished) = (course_of(me, wish.way), (wish.speed as f32).max(TRACE_M_S));
        let held = along(single(course), single(unit_or(memory.unwrap_or(me.velocity), course)));
        Self {
            course,
            held: if held.x > 0.0 { held } else { Local::new(1.0, 0.0) },
            wished,
            pace: (me.velocity.norm() as f32 / wished).clamp(LEAST_FORESEEN_PACE, 1.0),
            range: if me.intent.stops { wish.distance } else { f64::INFINITY },
        }
    }
}

/// One look round.
struct Look<S: Simd> {
    /// In the map frame.
    course: Local,
    /// Metres beyond which nothing is in the way, since the walker stops before.
    range: f32,
    fan: Fan<S>,
    tally: Tally<S>,
    /// How far ahead a near wall runs on, to the right and to the left.
    flanks: [f32; 2],
}

/// The ends of the walls that hide people, along the course.
#[derive(Default)]
struct Screens {
    ends: [[Local; 2]; MOST_SCREENS],
    count: usize,
}

/// `way`, bent so as to round the next corner.
#[inline(always)]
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
    #[inline]
    fn of(walker: &Walker) -> Self {
        let (course, speed) = match walker.intent.gait {
            Gait::Walk | Gait::Edge => {
                let way = if walker.intent.roams { walker.heading } else { walker.way() };
                (course_of(walker, way), walker.speed * walker.intent.pace)
            }
            Gait::Replay { .. } if walker.velocity.norm() > 0.2 => (walker.heading, walker.velocity.norm()),
            _ => (Vec2::zeros(), 0.0),
        };
        Self([course.x as f32, course.y as f32, speed as f32, walker.intent.place.map_or(-1.0, |place| place as f32)])
    }
}

#[inline(always)]
fn single(v: Vec2) -> Local {
    Local::new(v.x as f32, v.y as f32)
}

/// `v` in the frame whose x axis is `course`.
#[inline(always)]
fn along(course: Local, v: Local) -> Local {
    Local::new(course.dot(&v), course.perp(&v))
}

impl<S: Simd> Look<S> {
    #[inline(always)]
    fn local(&self, v: Vec2) -> Local {
        along(self.course, single(v))
    }

    #[inline(always)]
    fn mind_wall(&mut self, me: &Walker, wall: &Segment, nearest: Vec2, screens: &mut Screens) {
        let ends = [self.local(wall.start - me.position), self.local(wall.end - me.position)];
        let at = self.local(nearest - me.position);
        self.fan.mind_wall(at, ends, me.radius as f32 - 0.01);
        let flank = &mut self.flanks[usize::from(at.y > 0.0)];
        *flank = flank.max(ends[0].x).max(ends[1].x);
        if screens.count < MOST_SCREENS && (ends[1] - ends[0]).norm() > SHORTEST_SCREEN_M {
            screens.ends[screens.count] = ends;
            screens.count += 1;
        }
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

    /// Minds those within `view` in front, and those close behind.
    #[inline(always)]
    fn mind_people<S: Simd>(
        &self,
        look: &mut Look<S>,
        me: &Walker,
        speed: f32,
        view: f32,
        screens: &Screens,
        scene: &Scene,
    ) {
        let (simd, course) = (look.fan.cos.simd, look.course);
        let observer = Observer {
            at: scene.people.local(me.position),
            course,
            radius: me.radius as f32,
            slot: me.slot,
            place: me.intent.place.map_or(-2.0, |place| place as f32),
            bearings: &self.bearings,
            groups: (scene.groups[me.slot()] != ALONE).then_some(scene.groups),
            screens: &screens.ends[..screens.count],
        };
        let abreast = (me.radius + scene.people.widest) as f32;
        // How far the half disc in front reaches along an axis whose cosine with the course is `cos`.
        let reach = |cos: f32, sin: f32| {
            if cos > 0.0 { view } else { (view * sin.abs() + abreast).max(throng::REACH_M).min(view) }
        };
        let window = [
            [-reach(-course.x, course.y), -reach(-course.y, course.x)],
            [reach(course.x, course.y), reach(course.y, course.x)],
        ];
        scene.people.for_each_batch(
            simd,
            observer.at,
            window,
            #[inline(always)]
            |dx, dy| {
                let (squared, is_in_front) = (dx * dx + dy * dy, (dx * course.x + dy * course.y).simd_gt(-abreast));
                squared.simd_lt(throng::REACH_M * throng::REACH_M) | (is_in_front & squared.simd_lt(view * view))
            },
            #[inline(always)]
            |entries, found: &[u32; BATCH], count| {
                let others = observer.sight(simd, entries, found, count);
                look.tally.count(&others, (me.speed * me.intent.pace) as f32);
                self.mind_others(look, &others, speed, view);
            },
        );
    }

    #[inline(always)]
    fn mind_others<S: Simd>(&self, look: &mut Look<S>, others: &Others<S>, speed: f32, view: f32) {
        let &Others { x, y, vx, vy, distance, touching, is_fellow, leads, .. } = others;
        let (space, keep_right) = (self.parameters.personal_space as f32, self.parameters.keep_right as f32);
        let matters = x.simd_gt(-touching) & distance.simd_le(touching + look.range);
        let is_near =
            matters & distance.simd_lt(touching + speed * (self.parameters.time_gap as f32 + LEADER_PREVIEW_S));
        let merged = (y + others.course_y * MERGING_PREVIEW_M).max(y.min(0.0)).min(y.max(0.0));
        let previewed = distance + ((vx * x + vy * y) / distance).max(0.0) * LEADER_PREVIEW_S;
        for lane in lanes(is_near & leads) {
            look.fan.follow(Local::new(x[lane], merged[lane]), previewed[lane], touching[lane]);
        }
        for lane in lanes(is_near & !leads & fan::may_brush(distance, touching, throng::fastest(speed))) {
            look.fan.brush_past(Local::new(x[lane], y[lane]), touching[lane]);
        }
        // Someone oncoming is seen a little to the left, and so is passed on the right.
        let against = ((-others.course_x + FELLOW_COS) * (1.0 / (1.0 + FELLOW_COS))).max(0.0);
        let against = only(matters & x.simd_gt(0.0) & !is_fellow, against);
        let left = y + against * keep_right * (x * (1.0 / CUSTOM_REACH_M)).min(1.0);
        look.tally.count_oncoming(left, against * (-(distance * (1.0 / view)) + 1.0));
        let weight = is_fellow.select(f32x8::splat(x.simd, FOLLOWER_WEIGHT), f32x8::splat(x.simd, 1.0));
        let weight = leads.select(f32x8::splat(x.simd, LEADER_WEIGHT), weight);
        look.fan.foresee_each(matters, [x, left], [vx, vy], touching + space, weight);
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

    #[inline(always)]
    fn is_due_to_look(&self, me: &Walker, memory: Option<Vec2>, scene: &Scene) -> bool {
        memory.is_none() | scene.is_turn_of(me, self.steps_between_looks as u32)
    }

    #[inline(always)]
    fn relax(&self, me: &Walker, chosen: Vec2) -> Vec2 {
        me.velocity + (chosen - me.velocity) * self.response
    }

    /// Apart from the steps between looks, which it would slow down.
    #[inline(never)]
    fn look_round(&self, me: &Walker, outset: &Outset, scene: &Scene) -> Vec2 {
        dispatch!(self.level, simd => self.look(simd, me, outset, scene))
    }

    /// The best velocity of the fan.
    #[inline(always)]
    fn look<S: Simd>(&self, simd: S, me: &Walker, outset: &Outset, scene: &Scene) -> Vec2 {
        let (parameters, &Outset { course, held, wished, pace, range }) = (&self.parameters, outset);
        let (mut cos, mut sin) = (self.cos, self.sin);
        (cos[LANES - 1], sin[LANES - 1]) = (held.x, held.y);
        let mut look = Look {
            course: single(course),
            range: range as f32,
            fan: Fan::new(simd, &cos, &sin, pace * wished, parameters.horizon as f32),
            tally: Tally::new(simd),
            flanks: [0.0; 2],
        };
        let mut screens = Screens::default();
        if me.wall_room + me.radius < WALL_REACH_M {
            scene.walls.for_each_within(
                me.position,
                WALL_REACH_M.min(range + me.radius),
                #[inline(always)]
                |wall, nearest| look.mind_wall(me, wall, nearest, &mut screens),
            );
        }
        let view = (parameters.view_distance as f32 * (STANDING_VIEW + pace).min(1.0)).max(throng::REACH_M);
        self.mind_people(&mut look, me, wished, view, &screens, scene);
        if !scene.machines.is_empty() {
            self.mind_machines(&mut look, me, scene);
        }

        let (fan, throng) = (look.fan, look.tally.total());
        let in_passage = (look.flanks[0].min(look.flanks[1]) - PASSAGE_M).clamp(0.0, 1.0);
        let (speed, gap_share) = (throng.speed(wished), throng.gap_share().max(in_passage * PASSAGE_GAP_SHARE));
        let following = fan.headway * (1.0 / (parameters.time_gap as f32 * gap_share + LEADER_PREVIEW_S));
        let speeds = following.max(SHUFFLING_M_S).min(fan.speed).min(speed);
        let progress = fan.cos * (speeds * (1.0 / speed) + FACING_WORTH);
        let constancy = (fan.cos * held.x + fan.sin * held.y) * FICKLENESS_COST;
        let lean = fan.sin * throng.lean(speed, parameters.keep_right as f32);
        let score = progress + constancy + lean - fan.danger * (parameters.caution as f32 * pace) - fan.discomfort;
        let best = score.simd_ge(score.reduce_max()).to_bitmask().trailing_zeros() as usize % LANES;
        let speed = speeds[best].min(speed / (1.0 + BRAKING * fan.danger[best])).max(TRACE_M_S);
        let chosen = Local::new(cos[best], sin[best]) * speed + throng.yielding();
        rotate(Vec2::new(chosen.x.into(), chosen.y.into()), course)
    }
}

impl Steering for Anticipation {
    /// People notice a change of intent as seldom as they look round, so a step renews only some.
    fn prepare(&mut self, _index: u8, walkers: &[Walker], scene: &Scene) {
        let period = self.steps_between_looks;
        let renew = |(bearings, walkers): (&mut [Bearing], &[Walker])| {
            for index in (scene.step as usize % period..bearings.len()).step_by(period) {
                bearings[index] = Bearing::of(&walkers[index]);
            }
        };
        let task = BEARINGS_A_TASK.next_multiple_of(period);
        if self.bearings.len() > FEWEST_TO_SHARE && rayon::current_num_threads() > 1 {
            self.bearings.par_chunks_mut(task).zip(walkers.par_chunks(task)).for_each(renew);
        } else {
            renew((&mut self.bearings, walkers));
        }
        self.bearings.extend(walkers.iter().skip(self.bearings.len()).map(Bearing::of));
    }

    fn velocity(&self, me: &Walker, memory: &mut Option<Vec2>, scene: &Scene) -> Vec2 {
        let kept = memory.filter(|_| !self.is_due_to_look(me, *memory, scene));
        let chosen = kept.unwrap_or_else(|| self.look_round(me, &Outset::of(me, *memory, scene), scene));
        self.relax(me, *memory.insert(chosen))
    }

    /// The same in stages, so that the processor overlaps the square roots and divisions of several people.
    fn steer(&self, index: u8, batch: &mut [Walker], velocities: &mut [Vec2; super::BATCH], scene: &Scene) {
        let (mut due, mut count) = ([0_u8; super::BATCH + 1], 0);
        for (me, place) in batch.iter().zip(0..) {
            due[count] = place;
            count += usize::from(me.is_steered_by(index) & self.is_due_to_look(me, me.memory, scene));
        }
        for due in due[..count].chunks(LOOKS_AT_ONCE) {
            let mut outsets = [Outset::default(); LOOKS_AT_ONCE];
            for (outset, &place) in outsets.iter_mut().zip(due) {
                let me = &batch[usize::from(place)];
                *outset = Outset::of(me, me.memory, scene);
            }
            for (outset, &place) in outsets.iter().zip(due) {
                let me = &mut batch[usize::from(place)];
                me.memory = Some(self.look_round(me, outset, scene));
            }
        }
        for (me, velocity) in batch.iter().zip(velocities) {
            if let Some(chosen) = me.memory.filter(|_| me.is_steered_by(index)) {
                *velocity = self.relax(me, chosen);
            }
        }
    }
}
