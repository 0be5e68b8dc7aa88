//! Eight values at once, one in each lane of a vector.
//!
//! Vector code must be inlined into the function that is compiled for the instruction set, so it uses
//! no closure or `map` that the compiler could leave out of line. No arithmetic is fused or reordered,
//! so every instruction set gives the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, mask32x8};

use crate::geometry::Vec2;

pub const SIMD_WIDTH: usize = 8;

pub type Values<S> = f32x8<S>;
pub type Flags<S> = mask32x8<S>;

/// For each byte, the positions of its set bits.
pub static SET_BITS: [[u8; SIMD_WIDTH]; 256] = {
    let mut table = [[0; SIMD_WIDTH]; 256];
    let mut byte = 0_usize;
    while byte < 256 {
        let mut bits = byte;
        let mut count = 0;
        while bits != 0 {
            table[byte][count] = bits.trailing_zeros() as u8;
            bits = bits & (bits - 1);
            count = count + 1;
        }
        byte += 1;
    }
    table
};

/// The same, ready to be loaded into a vector.
pub static WIDE_SET_BITS: [[u32; SIMD_WIDTH]; 256] = {
    let mut table = [[0; SIMD_WIDTH]; 256];
    let mut index = 0;
    while index < 256 * SIMD_WIDTH {
        table[index / SIMD_WIDTH][index % SIMD_WIDTH] = SET_BITS[index / SIMD_WIDTH][index % SIMD_WIDTH] as u32;
        index += 1;
    }
    table
};

/// A point or direction of the plane in each lane.
#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: Values<S>,
    pub y: Values<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, [x, y]: [f32; 2]) -> Self {
        Self { x: Values::splat(simd, x), y: Values::splat(simd, y) }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Values<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn perp(self, other: Self) -> Values<S> {
        self.x * other.y - self.y * other.x
    }

    #[inline(always)]
    pub fn norm(self) -> Values<S> {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }

    #[inline(always)]
    pub fn times(self, factor: Values<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }

    /// In the frame whose x axis is the unit vector `axis`.
    #[inline(always)]
    pub fn along(self, axis: Self) -> Self {
        Self { x: axis.dot(self), y: axis.perp(self) }
    }

    /// Back from the frame whose x axis is the unit vector `axis`.
    #[inline(always)]
    pub fn turned_by(self, axis: Self) -> Self {
        self.along(Self { x: axis.x, y: -axis.y })
    }
}

/// Vectors that are filled in lane by lane.
#[derive(Default)]
pub struct Column([[f32; SIMD_WIDTH]; 2]);

impl Column {
    #[inline(always)]
    pub fn set(&mut self, lane: usize, [x, y]: [f32; 2]) {
        self.0[0][lane] = x;
        self.0[1][lane] = y;
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vectors<S> {
        Vectors { x: Values::from_slice(simd, &self.0[0]), y: Values::from_slice(simd, &self.0[1]) }
    }
}

#[inline(always)]
pub fn single(v: Vec2) -> [f32; 2] {
    [v.x as f32, v.y as f32]
}

/// `values` where the flag is set, and zero elsewhere.
#[inline(always)]
pub fn only<S: Simd>(flags: Flags<S>, values: Values<S>) -> Values<S> {
    (values.to_bits() & flags.to_vector().cast_unsigned()).bitcast()
}

/// `yes` where the flag is set, and `no` elsewhere.
#[inline(always)]
pub fn either<S: Simd>(flags: Flags<S>, yes: f32, no: Values<S>) -> Values<S> {
    flags.select(f32x8::splat(no.simd, yes), no)
}

#[inline(always)]
pub fn inverse<S: Simd>(values: Values<S>) -> Values<S> {
    f32x8::splat(values.simd, 1.0) / values
}

/// The exponential of minus `values`, which lie from 0 to 8, to three digits.
#[inline(always)]
pub fn decay<S: Simd>(values: Values<S>) -> Values<S> {
    // The Taylor series for a sixteenth, squared four times. Its last term also stands for those that follow.
    let x = values * (-1.0 / 16.0);
    let square = x * x;
    let mut power = (x + 1.0) + square * ((x * (1.0 / 6.0) + 0.5) + square * (x * (1.0 / 128.0) + 1.0 / 24.0));
    for _ in 0..4 {
        power = power * power;
    }
    power
}

/// The sum of the lanes, in an order that is the same on every instruction set.
#[inline(always)]
pub fn total<S: Simd>(values: Values<S>) -> f64 {
    let [a, b, c, d, e, f, g, h] = *values;
    (((a + e) + (c + g)) + ((b + f) + (d + h))).into()
}

/// Falls from one where `values` is zero, to zero where it is `end` or more.
#[inline(always)]
pub fn fading<S: Simd>(values: Values<S>, end: f32) -> Values<S> {
    (values * (-1.0 / end) + 1.0).max(0.0)
}

/// Turns four rows of four values into columns.
#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let (ac_low, ac_high) = a.interleave(c);
    let (bd_low, bd_high) = b.interleave(d);
    let (first, second) = ac_low.interleave(bd_low);
    let (third, fourth) = ac_high.interleave(bd_high);
    [first, second, third, fourth]
}

/// Turns eight rows of four values into four vectors of eight.
#[inline(always)]
pub fn columns<S: Simd>([a, b, c, d, e, f, g, h]: [f32x4<S>; SIMD_WIDTH]) -> [Values<S>; 4] {
    let low = transposed([a, b, c, d]);
    let high = transposed([e, f, g, h]);
    [low[0].combine(high[0]), low[1].combine(high[1]), low[2].combine(high[2]), low[3].combine(high[3])]
}
