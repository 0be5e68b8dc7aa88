//! The names of the metrics. They are words of the scenario format; `evaluation` measures them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What kind of value a metric has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MetricUnit {
    /// True or false, held as 1 or 0.
    Flag,
    Count,
    Real(&'static str),
}

/// Which way a planner should move a metric.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Better {
    Higher,
    Lower,
    Neither,
}

/// What a metric is measured of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Robot,
    Episode,
}

macro_rules! metrics {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal, $subject:ident, $unit:expr, $better:ident;)*) => {
        /// Something that is measured of an episode.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        #[non_exhaustive]
        pub enum Metric {
            $($(#[doc = $doc])+ #[serde(rename = $name)] $variant,)*
        }

        impl Metric {
            /// Every metric. Later releases may add more.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name under `expect` and in JSON.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn subject(self) -> Subject {
                match self { $(Self::$variant => Subject::$subject,)* }
            }

            pub(crate) fn unit(self) -> MetricUnit {
                use MetricUnit::{Count, Flag, Real};
                match self { $(Self::$variant => $unit,)* }
            }

            pub(crate) fn better(self) -> Better {
                match self { $(Self::$variant => Better::$better,)* }
            }

            pub(crate) fn meaning(self) -> &'static str {
                match self { $(Self::$variant => concat!($($doc),+).trim(),)* }
            }
        }
    };
}

metrics! {
    /// It reached its goal, made its round, or stayed within 3 m of its person for 90 % of the time.
    Success = "success", Robot, Flag, Higher;
    /// It succeeded with no contact of any kind.
    CleanSuccess = "clean_success", Robot, Flag, Higher;
    /// The time ran out before it reached its goal.
    TimedOut = "timed_out", Robot, Flag, Lower;
    /// Time from the setting of its goal to its arrival.
    TimeToGoal = "time_to_goal", Robot, Real("s"), Lower;
    /// Distance driven.
    PathLength = "path_length", Robot, Real("m"), Neither;
    /// Success weighted by path length: the shortest way over the way driven, or 0 on failure.
    Spl = "spl", Robot, Real(""), Higher;
    /// Straight distance to the goal at the end.
    FinalGoalDistance = "final_goal_distance", Robot, Real("m"), Neither;
    /// Least straight distance to the goal.
    MinGoalDistance = "min_goal_distance", Robot, Real("m"), Neither;
    /// Share of the time with its centre within 3 m of the centre of the person whom it follows.
    FollowingShare = "following_share", Robot, Real(""), Higher;
    /// Failures to progress: times that it stayed within 0.5 m of one spot for 10 s on its way to a goal.
    Stalls = "stalls", Robot, Count, Lower;
    /// Contacts with people, obstacles and other robots.
    Contacts = "contacts", Robot, Count, Lower;
    /// Those contacts in which the robot was moving towards the other.
    RobotCausedContacts = "robot_caused_contacts", Robot, Count, Lower;
    /// Contacts with walls.
    WallContacts = "wall_contacts", Robot, Count, Lower;
    /// Contacts with people in which the robot was moving towards the person.
    RobotOnPersonContacts = "robot_on_person_contacts", Robot, Count, Lower;
    /// Contacts with people in which the robot stood or was moving away.
    PersonOnRobotContacts = "person_on_robot_contacts", Robot, Count, Lower;
    /// Contacts with moving obstacles.
    ObstacleContacts = "obstacle_contacts", Robot, Count, Lower;
    /// Times that a body came within 0.2 m and left without a contact.
    NearMisses = "near_misses", Robot, Count, Lower;
    /// Least distance to a person.
    MinPersonDistance = "min_person_distance", Robot, Real("m"), Higher;
    /// Mean distance to the nearest person.
    MeanPersonDistance = "mean_person_distance", Robot, Real("m"), Higher;
    /// Least distance to a wall or a moving obstacle.
    MinClearance = "min_clearance", Robot, Real("m"), Higher;
    /// Mean distance to the nearest wall or moving obstacle, counted as at most 5 m.
    MeanClearance = "mean_clearance", Robot, Real("m"), Neither;
    /// Least time until it would have touched a body, had both kept their velocities.
    MinTimeToCollision = "min_time_to_collision", Robot, Real("s"), Higher;
    /// Time within 0.45 m of a person.
    IntimateTime = "intimate_time", Robot, Real("s"), Lower;
    /// Time within 1.2 m of a person.
    PersonalTime = "personal_time", Robot, Real("s"), Lower;
    /// Time within 3.6 m of a person.
    SocialTime = "social_time", Robot, Real("s"), Lower;
    /// Time within 0.45 m of a group's members or of the space between them.
    GroupIntimateTime = "group_intimate_time", Robot, Real("s"), Lower;
    /// Time within 1.2 m of a group.
    GroupPersonalTime = "group_personal_time", Robot, Real("s"), Lower;
    /// Time within 3.6 m of a group.
    GroupSocialTime = "group_social_time", Robot, Real("s"), Lower;
    /// The social forces on the robot and from it, integrated over time.
    SocialWork = "social_work", Robot, Real("m/s"), Lower;
    /// Mean speed of whoever is nearest to it.
    NearestPersonSpeed = "nearest_person_speed", Robot, Real("m/s"), Neither;
    /// Contacts that it saw coming, and could have avoided by braking or by moving aside.
    AvoidableContacts = "avoidable_contacts", Robot, Count, Lower;
    /// Highest closing speed at a contact with a person.
    MaxContactSpeed = "max_contact_speed", Robot, Real("m/s"), Lower;
    /// Times that it drove at a person, whom it had seen coming, too fast to stop in time.
    SeparationViolations = "separation_violations", Robot, Count, Lower;
    /// Least gap to a person whom it drove at, less the distance that it needed to stop.
    MinSeparationMargin = "min_separation_margin", Robot, Real("m"), Higher;
    /// Times that it drove past a person, whom it had seen coming, within 0.2 m.
    ClosePasses = "close_passes", Robot, Count, Lower;
    /// Times that it was on a collision course with a person.
    Encounters = "encounters", Robot, Count, Neither;
    /// Its share of the avoiding, over all encounters.
    AvoidingShare = "avoiding_share", Robot, Real(""), Higher;
    /// Its least share of the avoiding in an encounter that gave it time to take one.
    MinAvoidingShare = "min_avoiding_share", Robot, Real(""), Higher;
    /// The furthest that a person went sideways from their course in an encounter.
    MaxForcedDetour = "max_forced_detour", Robot, Real("m"), Lower;
    /// The most speed that a person gave up in an encounter.
    MaxForcedBraking = "max_forced_braking", Robot, Real("m/s"), Lower;
    /// Times that it drove between two neighbours in a queue.
    QueueCuts = "queue_cuts", Robot, Count, Lower;
    /// Times that it drove between companions who were walking.
    GroupCuts = "group_cuts", Robot, Count, Lower;
    /// Times that it drove between companions who were standing together.
    ConversationCuts = "conversation_cuts", Robot, Count, Lower;
    /// Time for which it stood in a door or a passage and held somebody up.
    DoorBlockingTime = "door_blocking_time", Robot, Real("s"), Lower;
    /// Time for which it stood on a place in a queue's line that somebody needed.
    QueueBlockingTime = "queue_blocking_time", Robot, Real("s"), Lower;
    /// Time at under 0.05 m/s.
    TimeNotMoving = "time_not_moving", Robot, Real("s"), Lower;
    /// The sum of its turns, left and right alike.
    HeadingChange = "heading_change", Robot, Real("rad"), Lower;
    /// Distance driven over time.
    MeanSpeed = "mean_speed", Robot, Real("m/s"), Neither;
    /// Heading change over time.
    MeanYawRate = "mean_yaw_rate", Robot, Real("rad/s"), Lower;
    /// Mean length of its acceleration vector.
    MeanAcceleration = "mean_acceleration", Robot, Real("m/s²"), Lower;
    /// Mean length of its jerk vector.
    MeanJerk = "mean_jerk", Robot, Real("m/s³"), Lower;
    /// How long the episode lasted.
    SimTime = "sim_time", Episode, Real("s"), Neither;
    /// People who appeared.
    Spawned = "spawned", Episode, Count, Neither;
    /// People who left.
    Exited = "exited", Episode, Count, Neither;
    /// People who are still there at the end.
    Present = "present", Episode, Count, Neither;
    /// People who made no headway for a minute, outside a queue or a wait.
    Stuck = "stuck", Episode, Count, Lower;
    /// Mean speed of the people present, standing ones included.
    PeopleSpeed = "people_speed", Episode, Real("m/s"), Neither;
    /// Time that people lost, all together, against the same seed without robots.
    CrowdDelay = "crowd_delay", Episode, Real("s"), Lower;
    /// The crowd's delay over the number of people who appeared.
    DelayPerPerson = "delay_per_person", Episode, Real("s"), Lower;
    /// Stops of its round that it reached and waited at.
    Deliveries = "deliveries", Robot, Count, Higher;
    /// Its deliveries over the time that they took, waits included.
    DeliveriesPerHour = "deliveries_per_hour", Robot, Real("/h"), Higher;
    /// The longest time that it took from one stop to the next, without the wait.
    LongestLegTime = "longest_leg_time", Robot, Real("s"), Lower;
    /// Legs of its round that took longer than their time limit.
    LateLegs = "late_legs", Robot, Count, Lower;
    /// Contacts that it caused or could have avoided, separation violations, close passes, and cuts through queues and groups.
    Incidents = "incidents", Robot, Count, Lower;
    /// Its incidents over the distance that it drove.
    IncidentsPerKm = "incidents_per_km", Robot, Real("/km"), Lower;
}

impl Metric {
    /// The metric with this name.
    ///
    /// ```
    /// use crowdloop::Metric;
    /// assert_eq!(Metric::named("time_to_goal"), Some(Metric::TimeToGoal));
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|metric| metric.name() == name)
    }

    /// The least and the greatest value that it can have.
    pub(crate) fn range(self) -> [f64; 2] {
        use Metric::*;
        match self {
            _ if self.unit() == MetricUnit::Flag => [0.0, 1.0],
            Spl | FollowingShare | AvoidingShare | MinAvoidingShare => [0.0, 1.0],
            // A gap is negative during a contact, and a robot can speed a crowd up.
            MinPersonDistance | MeanPersonDistance | MinClearance | MeanClearance | MinSeparationMargin
            | CrowdDelay | DelayPerPerson => [f64::NEG_INFINITY, f64::INFINITY],
            _ => [0.0, f64::INFINITY],
        }
    }

    /// A value of this metric for people to read, with its unit.
    pub(crate) fn show(self, value: Option<f64>) -> String {
        match (value, self.unit()) {
            (None, _) => "undefined".into(),
            (Some(value), MetricUnit::Flag) => (value != 0.0).to_string(),
            (Some(value), MetricUnit::Count) => value.to_string(),
            (Some(value), MetricUnit::Real(unit)) => format!("{value:.2} {unit}").trim_end().into(),
        }
    }
}
