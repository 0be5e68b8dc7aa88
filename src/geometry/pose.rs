use super::{Vec2, direction, rotate};

/// A position and a heading.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// Metres.
    pub position: Vec2,
    /// Radians, anticlockwise from the x axis.
    pub yaw: f64,
}

impl Pose {
    /// The pose at (`x`, `y`) that faces `yaw`.
    pub fn new(x: f64, y: f64, yaw: f64) -> Self {
        Self { position: Vec2::new(x, y), yaw }
    }

    /// The unit vector straight ahead.
    pub fn heading(&self) -> Vec2 {
        direction(self.yaw)
    }

    /// Where a point of this pose's own frame lies in the outer frame.
    ///
    /// ```
    /// use crowdloop::{Pose, Vec2};
    /// let ahead = Pose::new(1.0, 1.0, std::f64::consts::FRAC_PI_2).to_outer(Vec2::new(2.0, 0.0));
    /// assert!((ahead - Vec2::new(1.0, 3.0)).norm() < 1e-12);
    /// ```
    pub fn to_outer(&self, local: Vec2) -> Vec2 {
        self.position + rotate(local, self.heading())
    }

    /// Where a point of the outer frame lies in this pose's own frame.
    pub fn to_local(&self, outer: Vec2) -> Vec2 {
        rotate(outer - self.position, direction(-self.yaw))
    }
}
