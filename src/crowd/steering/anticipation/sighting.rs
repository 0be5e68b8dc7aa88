//! The people round a walker, eight at a time: where each is, and who goes first.
//!
//! Vector code must be inlined into the function that is compiled for the instruction set, so it uses
//! no closure or `map` that the compiler could leave out of line.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};

use super::{Bearing, FELLOW_COS, Local};
use crate::crowd::neighbours::Entry;

pub const BATCH: usize = 8;
/// Fills a batch's spare lanes, too far behind to matter.
const NOWHERE_M: f32 = 1e4;

pub type Values<S> = f32x8<S>;
pub type Flags<S> = mask32x8<S>;

/// A batch of other people. Vectors have their x axis along the walker's course.
pub struct Others<S: Simd> {
    pub x: Values<S>,
    pub y: Values<S>,
    pub vx: Values<S>,
    pub vy: Values<S>,
    pub course_x: Values<S>,
    pub course_y: Values<S>,
    pub distance: Values<S>,
    /// The sum of the two radii.
    pub touching: Values<S>,
    /// The speed at which they mean to walk; zero for a companion, who sets no pace.
    pub wished: Values<S>,
    /// Whether they take turns with the walker, and if so whether they go first.
    pub is_fellow: Flags<S>,
    pub leads: Flags<S>,
}

/// Who looks, and what is needed to make out the others. Vectors are in the map frame.
pub struct Observer<'a> {
    /// In the frame of the snapshot.
    pub at: [f32; 2],
    pub course: Local,
    pub radius: f32,
    pub slot: u32,
    /// The place that they are bound for, or a value that nobody's is.
    pub place: f32,
    pub bearings: &'a [Bearing],
    /// Each slot's group, if the observer is in one.
    pub groups: Option<&'a [u32]>,
    /// Walls that hide people, as their ends along the course.
    pub screens: &'a [[Local; 2]],
}

/// Turns eight rows of four values into four vectors of eight.
#[inline(always)]
fn columns<S: Simd>(simd: S, rows: [[f32; 4]; BATCH]) -> [Values<S>; 4] {
    let flat = rows.as_flattened();
    let (a, b) = (f32x8::from_slice(simd, &flat[..8]), f32x8::from_slice(simd, &flat[8..16]));
    let (c, d) = (f32x8::from_slice(simd, &flat[16..24]), f32x8::from_slice(simd, &flat[24..]));
    let ((even_low, odd_low), (even_high, odd_high)) = (a.deinterleave(b), c.deinterleave(d));
    let ((first, third), (second, fourth)) = (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [first, second, third, fourth]
}

impl Observer<'_> {
    #[inline(always)]
    fn along_course<S: Simd>(&self, x: Values<S>, y: Values<S>) -> (Values<S>, Values<S>) {
        (x * self.course.x + y * self.course.y, y * self.course.x - x * self.course.y)
    }

    /// The people at these places of the snapshot; the first `count` lanes are real.
    #[inline(always)]
    pub fn sight<S: Simd>(&self, simd: S, entries: &[Entry], found: &[u32; BATCH], count: usize) -> Others<S> {
        let (mut motions, mut intents, mut radii) = ([[0.0; 4]; BATCH], [[0.0; 4]; BATCH], [0.0; BATCH]);
        let mut unseen = u64::MAX << count;
        let mut companions = 0;
        for lane in 0..BATCH {
            let entry = &entries[found[lane] as usize];
            let slot = entry.index as usize;
            motions[lane] = [entry.position[0], entry.position[1], entry.velocity[0], entry.velocity[1]];
            (intents[lane], radii[lane]) = (self.bearings[slot].0, entry.radius);
            unseen |= u64::from(entry.index == self.slot) << lane;
        }
        if let Some(groups) = self.groups {
            for (lane, &index) in found.iter().enumerate() {
                companions |=
                    u64::from(groups[entries[index as usize].index as usize] == groups[self.slot as usize]) << lane;
            }
        }
        let ([x, y, vx, vy], [course_x, course_y, speed, place]) = (columns(simd, motions), columns(simd, intents));
        let (x, y) = self.along_course(x - self.at[0], y - self.at[1]);
        let ((vx, vy), (course_x, course_y)) = (self.along_course(vx, vy), self.along_course(course_x, course_y));
        let mut is_unseen = mask32x8::from_bitmask(simd, unseen & 0xff);
        for [a, b] in self.screens {
            let is_between = ((x * a.y - y * a.x) * (x * b.y - y * b.x)).simd_lt(0.0);
            is_unseen |= is_between & (((x - a.x) * (y - b.y) - (y - a.y) * (x - b.x)) * a.perp(b)).simd_lt(0.0);
        }
        let x = is_unseen.select(f32x8::splat(simd, -NOWHERE_M), x);
        let is_fellow = (course_x.simd_gt(FELLOW_COS) | place.simd_eq(self.place)) & speed.simd_gt(0.0);
        Others {
            x,
            y,
            vx,
            vy,
            course_x,
            course_y,
            distance: (x * x + y * y).sqrt().max(1e-3),
            touching: f32x8::from_slice(simd, &radii) + self.radius,
            wished: mask32x8::from_bitmask(simd, companions).select(f32x8::splat(simd, 0.0), speed),
            is_fellow,
            // Both work out the same sum with opposite signs, so they agree on who leads.
            leads: is_fellow & (x + (x * course_x + y * course_y)).simd_gt(0.0),
        }
    }
}

/// The lanes whose flag is set.
#[inline(always)]
pub fn lanes<S: Simd>(flags: Flags<S>) -> impl Iterator<Item = usize> {
    let mut bits = flags.to_bitmask();
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % BATCH);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// `values` where the flag is set, and zero elsewhere.
#[inline(always)]
pub fn only<S: Simd>(flags: Flags<S>, values: Values<S>) -> Values<S> {
    flags.select(values, f32x8::splat(values.simd, 0.0))
}
