//! The elliptical repulsion of the people round somebody, eight at a time. The model's `repulsion` is the same for one.

use fearless_simd::prelude::*;

use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Selection;
use crate::crowd::operational::avoidance::{KEEP_RIGHT_M, USUAL_RADIUS_M};
use crate::geometry::Vec2;
use crate::parallel::simd::{Flags, SIMD_WIDTH, Values, Vectors, decay, either, only, single, total};
use crate::scenario::models::SocialForceParameters;

/// So many ranges away, a potential has fallen below a thousandth and is left out.
pub const RANGES: f64 = 7.0;
/// Keeps divisions by a length finite.
const LEAST_M: f32 = 1e-5;

pub struct Elliptical<'a> {
    pub parameters: &'a SocialForceParameters,
    pub view_cos: f64,
    /// By slot, whom each person follows; empty if nobody follows anybody.
    pub leaders: &'a [Option<u32>],
}

/// Room to work in. Each stage is a short loop of its own, so that the processor overlaps the long chains of several vectors.
#[derive(Default)]
pub struct Workspace {
    selection: Selection,
    terms: Vec<Term>,
}

/// The pushes of eight people, without the factor by which they decay.
#[derive(Clone, Copy, Default)]
struct Term {
    x: [f32; SIMD_WIDTH],
    y: [f32; SIMD_WIDTH],
    /// How far they are, in multiples of the potential's range.
    ranges: [f32; SIMD_WIDTH],
}

impl Elliptical<'_> {
    /// The sum of the pushes of the people whom `me` sees while walking along `way`.
    #[inline(always)]
    pub fn push<S: Simd>(&self, simd: S, me: &Agent, way: Vec2, work: &mut Workspace, env: &Environment) -> Vec2 {
        let Workspace { selection, terms } = work;
        let at = env.people.local(me.position);
        let view = self.parameters.view_distance as f32;
        env.people.select(
            simd,
            at,
            [[-view; 2], [view; 2]],
            selection,
            #[inline(always)]
            |offset| offset.dot(offset).simd_lt(view * view),
        );
        let at = Vectors::splat(simd, at);
        let way = Vectors::splat(simd, single(way));
        let extra = (me.radius - 2.0 * USUAL_RADIUS_M) as f32;
        // Within this distance, nobody needs a second look.
        let plain_sight = if self.leaders.is_empty() { env.walls.sure_clearance(me.position) as f32 } else { 0.0 };
        terms.clear();
        for first in selection.vectors() {
            let (others, is_real) = env.people.load_selected(simd, selection, first);
            let offset = others.at.minus(at);
            let (push, ranges) = self.term(offset, others.velocity, way, others.radius + extra);
            let mut is_felt = is_real & ranges.simd_le(RANGES as f32) & !others.index.simd_eq(me.slot);
            if plain_sight < view {
                let doubtful = (is_felt & offset.dot(offset).simd_ge(plain_sight * plain_sight)).to_bitmask();
                is_felt &=
                    !Flags::from_bitmask(simd, self.ignored(doubtful, me, [*offset.x, *offset.y], *others.index, env));
            }
            terms.push(Term { x: *only(is_felt, push.x), y: *only(is_felt, push.y), ranges: *only(is_felt, ranges) });
        }
        let mut sum = Vectors::splat(simd, [0.0; 2]);
        for Term { x, y, ranges } in terms {
            let push = Vectors { x: Values::from_slice(simd, x), y: Values::from_slice(simd, y) };
            sum = sum.plus(push.times(decay(Values::from_slice(simd, ranges))));
        }
        Vec2::new(total(sum.x), total(sum.y)) * (-self.parameters.person_strength / self.parameters.person_range / 4.0)
    }

    /// The gradient of each ellipse's semi-minor axis, times -4 and its weight; and that axis less `extra`, in ranges.
    #[inline(always)]
    fn term<S: Simd>(
        &self,
        offset: Vectors<S>,
        velocity: Vectors<S>,
        way: Vectors<S>,
        extra: Values<S>,
    ) -> (Vectors<S>, Values<S>) {
        let &SocialForceParameters { person_range, step_time, behind_weight, .. } = self.parameters;
        let now = Vectors { x: offset.x - way.y * KEEP_RIGHT_M as f32, y: offset.y + way.x * KEEP_RIGHT_M as f32 };
        let next = now.plus(velocity.times(Values::splat(extra.simd, step_time as f32)));
        let near = now.norm().max(LEAST_M);
        let far = next.norm().max(LEAST_M);
        // It halves the angle between the foci. The semi-minor axis follows from it without a cancellation.
        let bisector = now.times(far).plus(next.times(near));
        let product = near * far;
        let minor_axis = ((bisector.dot(bisector) / product).sqrt() * 0.5).max(LEAST_M);
        let is_behind = now.dot(way).simd_lt(near * self.view_cos as f32);
        let weight = either(is_behind, behind_weight as f32, Values::splat(extra.simd, 1.0));
        let ranges = (minor_axis - extra).max(0.0) * (1.0 / person_range) as f32;
        (bisector.times(weight * (near + far) / (minor_axis * product)), ranges)
    }

    /// Those of the `lanes` whose person is behind a wall, or follows `me`.
    #[inline(never)]
    fn ignored(
        &self,
        lanes: u64,
        me: &Agent,
        [x, y]: [[f32; SIMD_WIDTH]; 2],
        others: [u32; SIMD_WIDTH],
        env: &Environment,
    ) -> u64 {
        let is_ignored = |&lane: &usize| {
            self.leaders.get(others[lane] as usize) == Some(&Some(me.slot))
                || !env.walls.sees(me.position, me.position + Vec2::new(x[lane].into(), y[lane].into()))
        };
        (0..SIMD_WIDTH).filter(|lane| lanes >> lane & 1 != 0).filter(is_ignored).map(|lane| 1 << lane).sum()
    }
}
