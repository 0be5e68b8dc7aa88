//! Dead reckoning: the true motion, added up step by step with errors.

use nalgebra::{Matrix3, Vector3};

use crate::geometry::{Pose, left_of, wrap_angle};
use crate::random::Stream;
use crate::robot::Motion;
use crate::scenario::sensors::OdometrySpec;

/// One step is a million times finer than any encoder, and a thousand times coarser than the rounding of a quaternion.
const YAW_STEPS_PER_RADIAN: f64 = (1u64 << 40) as f64;

/// Rounds a yaw so that it survives the trip through a quaternion: a planner gets the same bits with and without ROS.
pub fn snap_yaw(yaw: f64) -> f64 {
    (yaw * YAW_STEPS_PER_RADIAN).round() / YAW_STEPS_PER_RADIAN + 0.0
}

#[derive(Clone, Debug)]
pub struct Odometry {
    spec: OdometrySpec,
    stream: Stream,
    truth: Pose,
    believed: Motion,
    /// Of the believed x, y and yaw, from the noise alone: a robot does not know its biases.
    pub covariance: Matrix3<f64>,
}

impl Odometry {
    pub fn new(spec: OdometrySpec, stream: Stream, motion: &Motion) -> Self {
        Self { spec, stream, truth: motion.pose, believed: *motion, covariance: Matrix3::zeros() }
    }

    pub fn relocate(&mut self, motion: &Motion) {
        self.truth = motion.pose;
        self.believed = *motion;
    }

    pub fn follow(&mut self, motion: &Motion) {
        if self.spec == OdometrySpec::default() {
            return self.relocate(motion);
        }
        let OdometrySpec { distance_bias, yaw_bias, distance_noise, yaw_noise } = self.spec;
        let mut step = self.truth.to_local(motion.pose.position);
        let turn = wrap_angle(motion.pose.yaw - self.truth.yaw);
        let distance = step.norm();
        let veer = self.stream.normal(yaw_bias * step.x, yaw_noise * (distance + turn.abs()).sqrt());
        step *= 1.0 + distance_bias;
        step.x += self.stream.normal(0.0, distance_noise * distance.sqrt());
        let before = self.believed.pose;
        let position = Pose { yaw: before.yaw + veer / 2.0, ..before }.to_outer(step);
        // To first order, an error of yaw swings the step sideways, and the step's own veer half as far.
        let swing = left_of(position - before.position);
        let carried = Matrix3::new(1.0, 0.0, swing.x, 0.0, 1.0, swing.y, 0.0, 0.0, 1.0);
        let by_veer = Vector3::new(swing.x / 2.0, swing.y / 2.0, 1.0) * yaw_noise * (distance + turn.abs()).sqrt();
        let by_slip = before.heading().push(0.0) * distance_noise * distance.sqrt();
        self.covariance = carried * self.covariance * carried.transpose()
            + by_veer * by_veer.transpose()
            + by_slip * by_slip.transpose();
        self.truth = motion.pose;
        self.believed = Motion {
            pose: Pose { position, yaw: wrap_angle(before.yaw + turn + veer) },
            speed: self.measured_speed(motion.speed),
            yaw_rate: motion.yaw_rate + yaw_bias * motion.speed,
            steering: motion.steering,
        };
    }

    pub fn measured_speed(&self, speed: f64) -> f64 {
        speed * (1.0 + self.spec.distance_bias)
    }

    pub fn motion(&self) -> Motion {
        Motion { pose: Pose { yaw: snap_yaw(self.believed.pose.yaw), ..self.believed.pose }, ..self.believed }
    }

    /// Where the true map frame lies in the believed one, if they differ.
    pub fn error(&self) -> Option<Pose> {
        let believed = self.believed.pose;
        let position = || believed.to_outer(self.truth.to_local(Default::default()));
        (believed != self.truth).then(|| Pose { position: position(), yaw: believed.yaw - self.truth.yaw })
    }
}
