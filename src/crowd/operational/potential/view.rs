//! Whom a person sees, and the sum of eq. 4 over them. It takes the others eight at a time.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Selection;
use crate::crowd::operational::avoidance::KEEP_RIGHT_M;
use crate::geometry::Vec2;
use crate::parallel::simd::{Flags, SIMD_WIDTH, Values, Vectors, either, inverse, only, single, total};
use crate::scenario::models::PotentialParameters;

/// No body counts as nearer than this. Chosen by trial.
pub const NEAREST_M: f64 = 0.05;
/// Only so many of the nearest in view are looked at; the rest are mostly hidden behind them.
const MOST_IN_VIEW: usize = 24;
/// Among more people than this, it pays to find those nearest ones before comparing everybody with everybody.
const MOST_COMPARED: usize = 48;

#[derive(Clone, Copy)]
pub struct View {
    /// Of half the angle of view, and of half that of the density sector.
    pub cos: f64,
    density_cos: f32,
    /// Of half the angle of view.
    sin: f32,
    distance: f32,
    density_distance: f32,
    charge: f32,
}

/// Room to work in.
#[derive(Default)]
pub struct InView {
    selection: Selection,
    people: Vec<Sighted>,
    distances: Vec<f32>,
}

/// Eight people in the view sector. A lane that holds nobody is endlessly far away.
#[derive(Clone, Copy)]
struct Sighted {
    /// The unit vector towards each.
    x: [f32; SIMD_WIDTH],
    y: [f32; SIMD_WIDTH],
    distance: [f32; SIMD_WIDTH],
    radius: [f32; SIMD_WIDTH],
    /// The cosine of half the angle that each one's body covers.
    cover: [f32; SIMD_WIDTH],
}

impl InView {
    /// Moves the nearest to the front, and drops the vectors that then hold none of them.
    #[inline(never)]
    fn keep_nearest(&mut self) {
        self.distances.clear();
        self.distances.extend(self.people.iter().flat_map(|eight| eight.distance));
        let (_, &mut beyond, _) = self.distances.select_nth_unstable_by(MOST_IN_VIEW, f32::total_cmp);
        let mut count = 0;
        for index in 0..self.distances.len() {
            let lane = index % SIMD_WIDTH;
            if self.people[index / SIMD_WIDTH].distance[lane] <= beyond {
                let from = self.people[index / SIMD_WIDTH];
                self.people[index / SIMD_WIDTH].distance[lane] = f32::INFINITY;
                let Sighted { x, y, distance, radius, cover } = &mut self.people[count / SIMD_WIDTH];
                let pairs =
                    [(x, from.x), (y, from.y), (distance, from.distance), (radius, from.radius), (cover, from.cover)];
                pairs.into_iter().for_each(|(to, from)| to[count % SIMD_WIDTH] = from[lane]);
                count += 1;
            } else {
                self.people[index / SIMD_WIDTH].distance[lane] = f32::INFINITY;
            }
        }
        self.people.truncate(count.div_ceil(SIMD_WIDTH));
    }
}

impl View {
    pub fn new(parameters: &PotentialParameters) -> Self {
        Self {
            cos: libm::cos(parameters.view_angle / 2.0),
            sin: libm::sin(parameters.view_angle / 2.0) as f32,
            density_cos: libm::cos(parameters.density_angle / 2.0) as f32,
            distance: parameters.view_distance as f32,
            density_distance: parameters.density_distance as f32,
            charge: parameters.person_charge as f32,
        }
    }

    /// The sum of eq. 4 over the people whom nobody and no wall hides, and how many people slow `me`.
    #[inline(always)]
    pub fn look<S: Simd>(&self, simd: S, me: &Agent, in_view: &mut InView, env: &Environment) -> (Vec2, usize) {
        self.gather(simd, me, in_view, env);
        let heading = Vectors::splat(simd, single(me.heading));
        let plain_sight = env.walls.sure_clearance(me.position) as f32;
        let mut force = Vectors::splat(simd, [0.0; 2]);
        let mut people_ahead = 0;
        for eight in &in_view.people {
            let towards = Vectors { x: Values::from_slice(simd, &eight.x), y: Values::from_slice(simd, &eight.y) };
            let distance = Values::from_slice(simd, &eight.distance);
            let (is_near, is_hidden) = rank_and_hide(towards, distance, &in_view.people);
            let is_dense = distance.simd_lt(self.density_distance) & towards.dot(heading).simd_ge(self.density_cos);
            let mut is_seen = is_near & distance.simd_lt(f32::INFINITY) & (is_dense | !is_hidden);
            if plain_sight < self.distance {
                let doubtful = (is_seen & distance.simd_gt(plain_sight)).to_bitmask();
                is_seen &= !Flags::from_bitmask(simd, behind_walls(doubtful, eight, me, env));
            }
            people_ahead += (is_seen & is_dense).to_bitmask().count_ones() as usize;
            let term = self.term(towards.times(distance), distance - Values::from_slice(simd, &eight.radius), heading);
            let repels = is_seen & !is_hidden;
            force = force.plus(Vectors { x: only(repels, term.x), y: only(repels, term.y) });
        }
        (Vec2::new(total(force.x), total(force.y)), people_ahead)
    }

    /// Lists the people in the view sector.
    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, me: &Agent, in_view: &mut InView, env: &Environment) {
        let at = env.people.local(me.position);
        let [x, y] = single(me.heading);
        let cos = self.cos as f32;
        // How far the sector reaches in a direction that has this cosine with the heading, and this sine.
        let extent = |along: f32, across: f32| {
            self.distance * if along >= cos { 1.0 } else { (along * cos + across.abs() * self.sin).max(0.0) }
        };
        env.people.select(
            simd,
            at,
            [[-extent(-x, y), -extent(-y, x)], [extent(x, y), extent(y, x)]],
            &mut in_view.selection,
            #[inline(always)]
            |offset| {
                let ahead = offset.x * x + offset.y * y;
                let square = offset.dot(offset);
                (ahead * ahead.abs()).simd_gt(square * (cos * cos.abs()))
                    & square.simd_lt(self.distance * self.distance)
            },
        );
        in_view.people.clear();
        for first in in_view.selection.vectors() {
            let (others, is_real) = env.people.load_selected(simd, &in_view.selection, first);
            let offset = others.at.minus(Vectors::splat(simd, at));
            let distance = offset.norm();
            let nearness = inverse(distance.max(f32::EPSILON));
            let sine = others.radius * nearness;
            in_view.people.push(Sighted {
                x: *(offset.x * nearness),
                y: *(offset.y * nearness),
                distance: *either(!is_real | others.index.simd_eq(me.slot), f32::INFINITY, distance),
                radius: *others.radius,
                cover: *(-(sine * sine) + 1.0).max(0.0).sqrt(),
            });
        }
        if in_view.people.len() * SIMD_WIDTH > MOST_COMPARED {
            in_view.keep_nearest();
        }
    }

    /// One term of eq. 4. As eq. 3 does for a wall, it takes the `gap` to a body's edge, so that a large one is felt in time.
    #[inline(always)]
    fn term<S: Simd>(&self, offset: Vectors<S>, gap: Values<S>, heading: Vectors<S>) -> Vectors<S> {
        let shift = KEEP_RIGHT_M as f32;
        let towards = Vectors { x: offset.x - heading.y * shift, y: offset.y + heading.x * shift };
        let divisor = towards.dot(towards).max(f32::EPSILON) * gap.max(NEAREST_M as f32);
        towards.times(towards.dot(heading) * -self.charge / divisor)
    }
}

/// For each lane, whether that person is among the nearest of `all`, and whether a nearer one hides them.
#[inline(always)]
fn rank_and_hide<S: Simd>(towards: Vectors<S>, distance: Values<S>, all: &[Sighted]) -> (Flags<S>, Flags<S>) {
    // A set flag is -1.
    let mut rank = i32x8::splat(distance.simd, 0);
    let mut is_hidden = Flags::splat(distance.simd, false);
    for others in all {
        for lane in 0..SIMD_WIDTH {
            let is_behind = distance.simd_gt(others.distance[lane]);
            rank -= is_behind.to_vector();
            is_hidden |=
                is_behind & (towards.x * others.x[lane] + towards.y * others.y[lane]).simd_gt(others.cover[lane]);
        }
    }
    (rank.simd_lt(MOST_IN_VIEW as i32), is_hidden)
}

/// Those of the `lanes` whose person a wall hides.
#[inline(never)]
fn behind_walls(lanes: u64, people: &Sighted, me: &Agent, env: &Environment) -> u64 {
    let is_hidden = |&lane: &usize| {
        let towards = Vec2::new(people.x[lane].into(), people.y[lane].into());
        env.walls.cast(me.position, towards, people.distance[lane].into()).is_some()
    };
    (0..SIMD_WIDTH).filter(|lane| lanes >> lane & 1 != 0).filter(is_hidden).map(|lane| 1 << lane).sum()
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use proptest::prelude::*;

    use super::*;
    use crate::crowd::operational::model::assert_near;
    use crate::crowd::testing::Fixture;
    use crate::geometry::direction;

    /// What the first of the people at `positions` sees.
    fn look(positions: &[[f64; 2]], heading: Vec2, view_angle: f64, overrides: &[&str]) -> (Vec2, usize) {
        let view = View::new(&PotentialParameters { person_charge: 3.0, view_angle, ..Default::default() });
        let Fixture { mut agents, snapshot } = Fixture::new(overrides, positions);
        agents[0].heading = heading;
        let env = snapshot.environment(&[]);
        dispatch!(env.level, simd => view.look(simd, &agents[0], &mut InView::default(), &env))
    }

    #[test]
    fn the_force_is_that_of_equation_4() {
        // Keeping right moves them to (3, 4), where cos is 0.6. Their edge is 4.9601 - 0.2 m away.
        let (force, _) = look(&[[0.0, 0.0], [3.0, 3.95]], Vec2::x(), 2.1, &[]);
        assert_near(force, -3.0 * 0.6 / 4.7601 * 0.6, -3.0 * 0.6 / 4.7601 * 0.8);
    }

    #[test]
    fn a_nearer_body_or_a_wall_hides_whoever_is_behind_it() {
        let ahead = |others: &[[f64; 2]], overrides| look(&[&[[0.0, 0.0]], others].concat(), Vec2::x(), 2.1, overrides);
        let one = ahead(&[[1.0, 0.0]], &[]);
        assert_eq!(ahead(&[[1.0, 0.0], [4.0, 0.7]], &[]), one);
        assert_ne!(ahead(&[[1.0, 0.0], [4.0, 0.9]], &[]), one);
        assert_eq!(ahead(&[[1.0, 0.0], [4.0, 0.9]], &["walls=[[[3, -1], [3, 2]]]"]), one);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn it_equals_a_plain_sum_over_the_nearest(
            cells in prop::collection::btree_set((-12..12, -12..12), 1..250),
            yaw in 0.0..6.3,
            view_angle in 0.5..6.2,
        ) {
            let place = |&(column, row): &(i32, i32)| [0.6 * f64::from(column) + 0.317, 0.61 * f64::from(row) + 0.331];
            let mut others: Vec<Vec2> = cells.iter().map(|cell| place(cell).into()).collect();
            let positions: Vec<[f64; 2]> = [Vec2::zeros()].iter().chain(&others).map(|&p| p.into()).collect();
            let heading = direction(yaw);
            others.retain(|p| p.norm() < 7.5 && p.angle(&heading) <= view_angle / 2.0);
            others.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
            others.truncate(MOST_IN_VIEW);
            let mut expected = Vec2::zeros();
            for (rank, p) in others.iter().enumerate() {
                if !others[..rank].iter().any(|near| near.dot(p) > 0.0 && near.perp(p).abs() < 0.2 * p.norm()) {
                    let towards = (p + Vec2::new(-heading.y, heading.x) * 0.05).normalize();
                    expected -= towards * 3.0 * towards.dot(&heading) / (p.norm() - 0.2);
                }
            }
            let (force, _) = look(&positions, heading, view_angle, &[]);
            prop_assert!((force - expected).norm() < 1e-3, "{force} {expected}");
        }
    }
}
