//! What the DPC node publishes.

use std::time::{Duration, Instant};

use r2r::ackermann_msgs::msg::{AckermannDrive, AckermannDriveStamped};
use r2r::crowdloop_msgs::msg::TrackedObstacles;
use r2r::geometry_msgs::msg::{PoseStamped, Twist, TwistStamped};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::{Header, String as Text};
use r2r::visualization_msgs::msg::MarkerArray;

use super::settings::DpcSettings;
use crate::geometry::{Pose, angle_of};
use crate::ros::convert::{self, Stamp};
use crate::ros::markers::{MarkerBuilder, Shape};
use crate::ros::node::{Node, Publisher};
use crate::{Command, Error, Planner};

/// If nobody subscribes to cmd_vel with one type for this long, the other is tried.
const TYPE_TRIAL: Duration = Duration::from_secs(2);
/// In lockstep, plans come far faster than a screen shows them.
const DRAWING_INTERVAL: Duration = Duration::from_millis(40);
const DRAWING_HEIGHT_M: f64 = 0.1;

enum CommandPublisher {
    Twist(Publisher<Twist>),
    TwistStamped(Publisher<TwistStamped>),
    Ackermann(Publisher<AckermannDriveStamped>),
}

pub struct Outputs {
    commands: Option<CommandPublisher>,
    /// When the present type of cmd_vel last had a subscriber, or was chosen.
    heard_at: Instant,
    plan: Publisher<Path>,
    flock: Publisher<MarkerArray>,
    lidar_tracks: Publisher<TrackedObstacles>,
    drawn_at: Option<Instant>,
    status: Publisher<Text>,
    last_status: &'static str,
}

impl Outputs {
    pub fn open(node: &mut Node, settings: &DpcSettings) -> Result<Self, Error> {
        let mut outputs = Self {
            commands: None,
            heard_at: Instant::now(),
            plan: node.advertise(settings.topics.get("plan"))?,
            flock: node.advertise(settings.topics.get("flock"))?,
            lidar_tracks: node.advertise(settings.topics.get("lidar_tracks"))?,
            drawn_at: None,
            status: node.advertise(settings.topics.get("planner_status"))?,
            last_status: "",
        };
        if settings.ackermann_output {
            outputs.commands = Some(CommandPublisher::Ackermann(node.advertise(settings.topics.get("ackermann_cmd"))?));
        } else if let Some(is_stamped) = settings.enable_stamped_cmd_vel {
            outputs.advertise(node, settings, is_stamped)?;
        }
        Ok(outputs)
    }

    fn advertise(&mut self, node: &mut Node, settings: &DpcSettings, is_stamped: bool) -> Result<(), Error> {
        match self.commands.take() {
            Some(CommandPublisher::Twist(publisher)) => node.withdraw(publisher),
            Some(CommandPublisher::TwistStamped(publisher)) => node.withdraw(publisher),
            _ => {}
        }
        let topic = settings.topics.get("cmd_vel");
        self.commands = Some(if is_stamped {
            CommandPublisher::TwistStamped(node.advertise(topic)?)
        } else {
            CommandPublisher::Twist(node.advertise(topic)?)
        });
        self.heard_at = Instant::now();
        Ok(())
    }

    /// Finds the type of cmd_vel that has a subscriber, unless a parameter sets it. With a simulator it tries
    /// TwistStamped first, since stamps make lockstep exact.
    pub fn find_subscriber(
        &mut self,
        node: &mut Node,
        settings: &DpcSettings,
        is_simulated: bool,
    ) -> Result<(), Error> {
        let (has_subscribers, is_stamped) = match &self.commands {
            None => return self.advertise(node, settings, is_simulated),
            Some(CommandPublisher::Twist(publisher)) => (publisher.has_subscribers(), false),
            Some(CommandPublisher::TwistStamped(publisher)) => (publisher.has_subscribers(), true),
            Some(CommandPublisher::Ackermann(_)) => return Ok(()),
        };
        if has_subscribers || settings.enable_stamped_cmd_vel.is_some() {
            self.heard_at = Instant::now();
        } else if self.heard_at.elapsed() > TYPE_TRIAL {
            self.advertise(node, settings, !is_stamped)?;
        }
        Ok(())
    }

    pub fn command(&mut self, command: Command, stamp: Stamp, wheelbase: f64) {
        let header = convert::header(stamp, "");
        let (speed, yaw_rate, angle) = match command {
            Command::Twist { speed, yaw_rate } | Command::Holonomic { speed, yaw_rate, .. } => {
                (speed, yaw_rate, if speed == 0.0 { 0.0 } else { libm::atan(wheelbase * yaw_rate / speed) })
            }
            Command::Steer { speed, angle, .. } => (speed, speed * libm::tan(angle) / wheelbase, angle),
        };
        let twist = convert::twist(speed, command.sideways_speed(), yaw_rate);
        match &mut self.commands {
            Some(CommandPublisher::Twist(publisher)) => publisher.send(&twist),
            Some(CommandPublisher::TwistStamped(publisher)) => publisher.send(&TwistStamped { header, twist }),
            Some(CommandPublisher::Ackermann(publisher)) => {
                let drive =
                    AckermannDrive { speed: speed as f32, steering_angle: angle as f32, ..AckermannDrive::default() };
                publisher.send(&AckermannDriveStamped { header, drive });
            }
            None => {}
        }
    }

    /// Returns whether it differs from the last one.
    pub fn status(&mut self, status: &'static str) -> bool {
        let is_news = std::mem::replace(&mut self.last_status, status) != status;
        if is_news {
            self.status.send(&Text { data: status.into() });
        }
        is_news
    }

    pub fn lidar_tracks(&mut self, planner: &dyn Planner, header: &Header) {
        if planner.uses_scan() {
            let obstacles = || planner.lidar_tracks().iter().map(convert::tracked).collect();
            self.lidar_tracks.send_if_wanted(|| TrackedObstacles { header: header.clone(), obstacles: obstacles() });
        }
    }

    /// Takes the plan of an episode that is over off the screen.
    pub fn erase(&mut self, header: &Header) {
        if self.drawn_at.take().is_some() {
            self.plan.send_if_wanted(|| Path { header: header.clone(), poses: Vec::new() });
            self.flock.send_if_wanted(|| MarkerBuilder::new(header.clone()).finish());
        }
    }

    pub fn draw(&mut self, planner: &dyn Planner, header: &Header) {
        if self.drawn_at.is_some_and(|then| then.elapsed() < DRAWING_INTERVAL) {
            return;
        }
        self.drawn_at = Some(Instant::now());
        let chain = planner.path();
        self.plan.send_if_wanted(|| {
            let pose = |index: usize| {
                let ahead = (index + 1).min(chain.len() - 1);
                let yaw = angle_of(chain[ahead] - chain[ahead.saturating_sub(1)]);
                PoseStamped { header: header.clone(), pose: convert::pose(Pose { position: chain[index], yaw }) }
            };
            Path { header: header.clone(), poses: (0..chain.len()).map(pose).collect() }
        });
        self.flock.send_if_wanted(|| {
            let mut markers = MarkerBuilder::new(header.clone());
            markers.list("flock", Shape::SphereList, DRAWING_HEIGHT_M, [0.1; 3], 0x606060c0, planner.flock());
            markers.list(
                "chain",
                Shape::LineStrip,
                DRAWING_HEIGHT_M,
                [0.05, 0.0, 0.0],
                0xd01070ff,
                chain.iter().copied(),
            );
            markers.finish()
        });
    }
}
