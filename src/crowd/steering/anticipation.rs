//! The default model. A few times a second, a person weighs a fan of directions: how fast each can be
//! walked while keeping a time gap, and how soon it leads to a collision. The velocity then relaxes
//! to the best. The fan is one vector of lanes, with no fused or reordered arithmetic, so every
//! instruction set gives the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::{Steering, Wish};
use crate::crowd::bodies::SQUEEZE;
use crate::crowd::neighbours::Near;
use crate::crowd::scene::Scene;
use crate::crowd::walker::Walker;
use crate::geometry::{Segment, Vec2, direction, rotate};
use crate::scenario::models::AnticipationParameters;

/// The fan, in degrees left of the way. A last lane holds the direction chosen before.
const FAN_DEG: [f64; 15] =
    [0.0, -5.0, 5.0, -11.0, 11.0, -19.0, 19.0, -30.0, 30.0, -44.0, 44.0, -62.0, 62.0, -85.0, 85.0];
const LANES: usize = 16;
/// Walls further than this are left to the route.
const WALL_REACH_M: f64 = 0.9;
/// Seconds kept to a wall ahead.
const WALL_TIME_GAP_S: f32 = 0.35;
/// Nearer than this to a wall, people lean away from it, with this weight at a touch.
const WALL_SPACE_M: f32 = 0.2;
const WALL_AVERSION: f32 = 0.15;
/// Facing the way is worth this much even where nobody can move.
const FACING_WORTH: f32 = 0.2;
/// The cost of changing one's mind, for each unit of (1 - cosine).
const FICKLENESS_COST: f32 = 0.25;
/// People brake when a collision is nearer than this.
const BRAKING_TIME_S: f32 = 0.6;
/// Collisions are foreseen for a walk of at least this share of the wished speed.
const LEAST_FORESEEN_PACE: f64 = 0.5;

pub struct Anticipation {
    parameters: AnticipationParameters,
    level: Level,
    cos: [f32; LANES],
    sin: [f32; LANES],
    steps_between_looks: u32,
    response: f64,
}

/// What is known of each direction, in a frame whose x axis is the way.
struct Fan<S: Simd> {
    way: Vec2,
    /// Metres beyond which nothing matters.
    range: f64,
    per_time_gap: f32,
    cos: f32x16<S>,
    sin: f32x16<S>,
    /// The speed at which collisions are foreseen.
    pace: f32,
    /// The fastest that keeps every time gap.
    speed: f32x16<S>,
    /// Seconds to the first collision.
    collision: f32x16<S>,
    discomfort: f32x16<S>,
}

/// `v` in the frame whose x axis is `way`.
#[inline(always)]
fn along(way: Vec2, v: Vec2) -> [f32; 2] {
    [v.dot(&way) as f32, way.perp(&v) as f32]
}

impl<S: Simd> Fan<S> {
    /// How far each direction is free of a disc of radius `reach` at (`x`, `y`).
    #[inline(always)]
    fn free_of_disc(&self, x: f32, y: f32, reach: f32) -> f32x16<S> {
        let (along, aside) = (self.cos * x + self.sin * y, self.cos * y - self.sin * x);
        let (zero, depth) = (f32x16::splat(along.simd, 0.0), -(aside * aside) + reach * reach);
        let is_hit = along.simd_gt(zero) & depth.simd_gt(zero);
        is_hit.select((along - depth.max(zero).sqrt()).max(zero), zero + f32::MAX.sqrt())
    }

    #[inline(always)]
    fn keep_gap(&mut self, [x, y]: [f32; 2], reach: f32, per_time_gap: f32) {
        self.speed = self.speed.min(self.free_of_disc(x, y, reach) * per_time_gap);
    }

    #[inline(always)]
    fn foresee(&mut self, [x, y]: [f32; 2], [vx, vy]: [f32; 2], reach: f32) {
        let (wx, wy) = (self.cos * self.pace - vx, self.sin * self.pace - vy);
        let squared = x * x + y * y;
        // Inside the space already, only a course that cuts much deeper counts.
        let outside = (squared - reach * reach).max(0.15 * squared);
        let closing = wx * x + wy * y;
        let (zero, discriminant) = (f32x16::splat(wx.simd, 0.0), closing * closing - (wx * wx + wy * wy) * outside);
        let time = (zero + outside) / (closing + discriminant.max(zero).sqrt());
        self.collision =
            (closing.simd_gt(zero) & discriminant.simd_gt(zero)).select(self.collision.min(time), self.collision);
    }

    /// `touching` is the distance between centres at a touch, and `space` what is liked beyond it.
    #[inline(always)]
    fn mind_body(&mut self, other: &Near, touching: f64, space: f64) {
        let at = along(self.way, other.offset);
        if at[0] > -touching as f32 && other.offset.norm_squared() < (self.range + touching) * (self.range + touching) {
            self.keep_gap(at, touching as f32, self.per_time_gap);
            self.foresee(at, along(self.way, other.velocity), (touching + space) as f32);
        }
    }

    /// The wall's nearest point is at (`x`, `y`); `ends` are how far it runs on from there, right and left.
    #[inline(always)]
    fn mind_wall(&mut self, [x, y]: [f32; 2], ends: [f32; 2], radius: f32) {
        let distance = (x * x + y * y).sqrt().max(1e-6);
        let (towards, sideways) = ((self.cos * x + self.sin * y) / distance, (self.sin * x - self.cos * y) / distance);
        let (zero, gap) = (f32x16::splat(towards.simd, 0.0), (distance - radius).max(0.0));
        let travel = (zero + gap) / towards.max(zero + 1e-6);
        let meets = towards.simd_gt(zero + 0.02)
            & (travel * sideways).simd_gt(zero - ends[0])
            & (travel * sideways).simd_lt(zero + ends[1]);
        self.speed = meets.select(self.speed.min(travel * (1.0 / WALL_TIME_GAP_S)), self.speed);
        self.keep_gap([x, y], radius, 1.0 / WALL_TIME_GAP_S);
        self.discomfort = self.discomfort.max((towards + 0.3) * (WALL_AVERSION * (1.0 - gap / WALL_SPACE_M).max(0.0)));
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
            steps_between_looks: ((parameters.reaction_time / dt).round() as u32).max(1),
            response: 1.0 - libm::exp(-dt / parameters.relaxation_time),
        }
    }

    /// The best velocity of the fan.
    #[inline(always)]
    fn look<S: Simd>(&self, simd: S, me: &Walker, earlier: Vec2, scene: &Scene) -> Vec2 {
        let AnticipationParameters {
            time_gap,
            horizon,
            view_distance,
            personal_space,
            robot_space,
            caution,
            keep_right,
            ..
        } = self.parameters;
        let Wish { way, speed, distance } = me.wish(scene);
        let local = |v: Vec2| along(way, v);
        let held =
            Some(crate::geometry::unit_or(earlier, way)).filter(|held| held.dot(&way) > 0.0).map_or([1.0, 0.0], local);
        let (mut cos, mut sin) = (self.cos, self.sin);
        [cos[LANES - 1], sin[LANES - 1]] = held;
        let pace = me.velocity.norm().clamp(LEAST_FORESEEN_PACE * speed, speed);
        // Whatever stands beyond the spot where one will stop is not in the way.
        let range = if me.intent.stops { distance } else { f64::INFINITY };
        let mut fan = Fan {
            way,
            range,
            per_time_gap: (1.0 / time_gap) as f32,
            cos: f32x16::from_slice(simd, &cos),
            sin: f32x16::from_slice(simd, &sin),
            pace: pace as f32,
            speed: f32x16::splat(simd, speed as f32),
            collision: f32x16::splat(simd, horizon as f32),
            discomfort: f32x16::splat(simd, 0.0),
        };
        let squeezed = (1.0 + SQUEEZE) / 2.0;
        scene.people_near(
            me,
            view_distance,
            #[inline(always)]
            |other| fan.mind_body(&other, squeezed * (me.radius + other.radius), personal_space),
        );
        let machine_view = view_distance + scene.machine_grid.fastest * horizon;
        scene.machines_near(
            me,
            machine_view,
            #[inline(always)]
            |machine, is_courteous| {
                fan.mind_body(
                    &machine,
                    me.radius + machine.radius + 0.03,
                    if is_courteous { robot_space } else { personal_space / 2.0 },
                );
            },
        );
        scene.walls.for_each_within(
            me.position,
            WALL_REACH_M.min(range + me.radius),
            #[inline(always)]
            |wall: &Segment, point: Vec2| {
                let normal = crate::geometry::unit(point - me.position);
                let [a, b] = [wall.start, wall.end].map(|end| normal.perp(&(end - point)) as f32);
                fan.mind_wall(local(point - me.position), [-a.min(b), a.max(b)], (me.radius - 0.01) as f32);
            },
        );

        let calm = -(fan.collision * (1.0 / horizon as f32)) + 1.0;
        let progress = fan.cos * (fan.speed * (1.0 / speed.max(1e-3) as f32) + FACING_WORTH);
        let constancy = (fan.cos * held[0] + fan.sin * held[1]) * FICKLENESS_COST;
        let danger = calm * (caution * pace / speed.max(1e-3)) as f32;
        let score = progress + constancy - danger * calm.sqrt() - fan.discomfort - fan.sin * keep_right as f32;
        let best =
            score.simd_ge(f32x16::splat(simd, score.reduce_max())).to_bitmask().trailing_zeros() as usize % LANES;
        let braked = (speed as f32 * fan.collision[best] / BRAKING_TIME_S).max(0.3 * speed as f32);
        // A trace of speed keeps the direction in memory.
        rotate(Vec2::new(cos[best].into(), sin[best].into()), way) * f64::from(fan.speed[best].min(braked).max(1e-4))
    }
}

impl Steering for Anticipation {
    fn velocity(&self, me: &Walker, memory: &mut Option<Vec2>, scene: &Scene) -> Vec2 {
        let chosen = match *memory {
            Some(chosen) if !scene.is_turn_of(me, self.steps_between_looks) => chosen,
            earlier => dispatch!(self.level, simd => self.look(simd, me, earlier.unwrap_or(me.velocity), scene)),
        };
        *memory = Some(chosen);
        me.velocity + (chosen - me.velocity) * self.response
    }
}
