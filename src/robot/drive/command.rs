//! What a planner tells a drive.

/// What a planner tells a drive. Every form works on every drive, but only an omni drive obeys a sideways speed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// As `geometry_msgs/Twist`.
    Twist {
        /// Metres a second, forward.
        speed: f64,
        /// Radians a second, anticlockwise.
        yaw_rate: f64,
    },
    /// As `ackermann_msgs/AckermannDrive`.
    Steer {
        /// Metres a second, forward.
        speed: f64,
        /// Radians, to the left.
        angle: f64,
        /// A lower limit than the drive's own, in metres a second squared; 0 for none.
        acceleration: f64,
        /// A lower limit than the drive's own, in radians a second; 0 for none.
        steering_rate: f64,
    },
    /// As `geometry_msgs/Twist` with a `linear.y`.
    Holonomic {
        /// Metres a second, forward.
        speed: f64,
        /// Metres a second, to the left.
        sideways: f64,
        /// Radians a second, anticlockwise.
        yaw_rate: f64,
    },
}

impl Command {
    /// Brakes to a standstill.
    pub const STOP: Self = Self::Twist { speed: 0.0, yaw_rate: 0.0 };

    /// The command of a `geometry_msgs/Twist`. It is [`Self::Holonomic`] only if it has a sideways part.
    pub fn twist(speed: f64, sideways: f64, yaw_rate: f64) -> Self {
        if sideways == 0.0 { Self::Twist { speed, yaw_rate } } else { Self::Holonomic { speed, sideways, yaw_rate } }
    }

    /// The speed to the left that it asks for, in metres a second.
    pub fn sideways_speed(self) -> f64 {
        if let Self::Holonomic { sideways, .. } = self { sideways } else { 0.0 }
    }

    /// The command as rounded by its ROS message, so that a planner drives the same with and without ROS.
    pub(crate) fn as_published(self) -> Self {
        let Self::Steer { speed, angle, acceleration, steering_rate } = self else { return self };
        let [speed, angle, acceleration, steering_rate] =
            [speed, angle, acceleration, steering_rate].map(|value| f64::from(value as f32));
        Self::Steer { speed, angle, acceleration, steering_rate }
    }

    /// Whether it asks for no motion at all.
    #[cfg(feature = "ros")]
    pub(crate) fn is_standstill(self) -> bool {
        match self {
            Self::Twist { speed, yaw_rate } => speed == 0.0 && yaw_rate == 0.0,
            Self::Steer { speed, .. } => speed == 0.0,
            Self::Holonomic { speed, sideways, yaw_rate } => [speed, sideways, yaw_rate] == [0.0; 3],
        }
    }

    /// False when it holds NaN or an infinity.
    pub fn is_finite(&self) -> bool {
        match *self {
            Self::Twist { speed, yaw_rate } => speed.is_finite() && yaw_rate.is_finite(),
            Self::Holonomic { speed, sideways, yaw_rate } => {
                [speed, sideways, yaw_rate].iter().all(|it| it.is_finite())
            }
            Self::Steer { speed, angle, acceleration, steering_rate } => {
                [speed, angle, acceleration, steering_rate].iter().all(|value| value.is_finite())
            }
        }
    }
}
