use super::Vec2;

/// An axis-aligned rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    /// The corner with the least x and y.
    pub min: Vec2,
    /// The corner with the greatest x and y.
    pub max: Vec2,
}

impl Rect {
    /// The smallest rectangle that holds the points; `None` when there are none.
    pub(crate) fn around(points: impl IntoIterator<Item = Vec2>) -> Option<Self> {
        let mut points = points.into_iter();
        let first = points.next()?;
        Some(points.fold(Self::square(first, 0.0), |rect, p| Self { min: rect.min.inf(&p), max: rect.max.sup(&p) }))
    }

    pub(crate) fn square(centre: Vec2, half_side: f64) -> Self {
        Self { min: centre, max: centre }.grown(half_side)
    }

    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    /// Width and height.
    pub fn size(&self) -> Vec2 {
        self.max - self.min
    }

    pub(crate) fn centre(&self) -> Vec2 {
        (self.min + self.max) / 2.0
    }

    #[inline]
    pub(crate) fn contains(&self, p: Vec2) -> bool {
        self.min.x <= p.x && p.x <= self.max.x && self.min.y <= p.y && p.y <= self.max.y
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The point of the rectangle, inside included, that is nearest to `p`.
    pub(crate) fn nearest(&self, p: Vec2) -> Vec2 {
        p.sup(&self.min).inf(&self.max)
    }
}
