//! The tuned values that the built-in planners share, grouped by the part that uses them.
//!
//! None is measured or published, unless its comment says so: they were chosen by trial. A name ends in its unit
//! (`_M`, `_S`, `_M_S`, `_RAD`). A share, factor, cosine or count has none, and any other unit is in the comment.

/// Time, inputs and arrival.
pub mod pipeline {
    /// A robot at its goal turns unless it is within this share of the tolerance of its heading.
    pub const WELL_FACING_SHARE: f64 = 0.8;
    /// The control period that is assumed until one has been measured.
    pub const USUAL_PERIOD_S: f64 = 0.05;
    /// A longer control period is modelled as this long.
    pub const LONGEST_PERIOD_S: f64 = 0.5;
    /// After a longer gap between observations, the planner forgets all that it remembers.
    pub const LONGEST_GAP_S: f64 = 2.0;
    /// A goal that moves this far is a new goal. A pose that moves this much further than the drive allows has jumped.
    pub const JUMP_M: f64 = 0.5;
    /// Tracks are ignored beyond this distance, plus what the robot drives in [`NOTICE_S`].
    pub const NOTICE_M: f64 = 25.0;
    /// See [`NOTICE_M`].
    pub const NOTICE_S: f64 = 5.0;
    /// Any tracker is assumed to see a body that is this near, ahead of the robot, and not behind a wall.
    pub const PLAIN_SIGHT_M: f64 = 4.0;
    /// The robot drives on to this share of the goal's tolerance, because its pose may be wrong.
    pub const WELL_WITHIN_SHARE: f64 = 0.5;
    /// It stops trying to get nearer after this long within the tolerance.
    pub const SETTLING_S: f64 = 1.5;
    /// A smaller goal tolerance counts as this.
    pub const LEAST_TOLERANCE_M: f64 = 1e-3;
}

/// The model of the drive, and its steering law.
pub mod motion_model {
    /// A direction with less than this along an axis is not limited by the speed along that axis.
    pub const NEGLIGIBLE_SHARE: f64 = 1e-3;
    /// A twist cannot set a steering angle at a standstill, so a car creeps at this speed to turn its wheels.
    pub const CREEP_M_S: f64 = 0.002;
    /// Below this speed, a car's yaw rate says too little about its steering angle.
    pub const ROLLING_M_S: f64 = 0.05;
    /// A drive that can turn on the spot does so when its heading error is this large.
    pub const SPIN_RAD: f64 = 1.3;
    /// Planned braking uses this share of the largest deceleration.
    pub const GENTLE_BRAKING_SHARE: f64 = 0.7;
    /// A heading error is corrected over at least this time, plus twice the motor lag.
    pub const SHORTEST_STEERING_S: f64 = 0.2;
    /// A rate-limited quantity makes this share of a step's change, on average over the step.
    pub const MEAN_CHANGE_SHARE: f64 = 0.55;
}

/// The grids, and the margin to walls.
pub mod free_space {
    /// A footprint's gap to walls is worked out only up to this, and to within this share and this many metres.
    pub const AMPLE_GAP_M: f64 = 0.4;
    pub const OUTLINE_ERROR_SHARE: f64 = 0.2;
    pub const OUTLINE_ERROR_M: f64 = 0.005;
    /// The depth that each metre of a footprint's outline inside a wall counts as.
    pub const BURIED_SHARE: f64 = 0.05;
    /// Close to a wall, a moving footprint is tested each time that a corner has moved this far.
    pub const SWEEP_STEP_M: f64 = 0.04;
    /// The usual spacing of the clearance lattice.
    pub const LATTICE_M: f64 = 0.05;
    /// The fewest and the most lattice cells in the robot's radius.
    pub const LATTICE_CELLS_PER_RADIUS: (f64, f64) = (4.0, 12.0);
    /// The cost-to-go grid has a spacing of half the robot's radius. For a small robot it has this, or the whole radius
    /// if that is less.
    pub const GRID_M: f64 = 0.1;
    /// The gap that the robot keeps to walls.
    pub const WALL_MARGIN_M: f64 = 0.025;
    /// The gap that it keeps when only the fine grid finds a way.
    pub const FINE_WALL_MARGIN_M: f64 = 0.01;
    /// A map that would need more nodes gets a coarser grid.
    pub const MOST_NODES: f64 = 16e6;
    /// Walls further than this from the robot's edge make no difference to it.
    pub const WALL_RANGE_M: f64 = 1.0;
    /// A map that would need more lattice corners gets a coarser lattice.
    pub const MOST_CORNERS: f64 = 4e8;
    /// Small map cells are pooled into lattice cells of at most this share of the wanted spacing.
    pub const POOLING_SHARE: f64 = 0.7;
}

/// Fast marching. A slowness is the number of metres that driving one metre counts as.
pub mod cost_to_go {
    /// The width of a bucket of the queue, as a share of the grid's spacing. It costs less accuracy than the grid does.
    pub const BUCKET_SHARE: f64 = 0.4;
    /// The slowness that is added right beside a wall.
    pub const WALL_SLOWNESS: f64 = 1.5;
    /// The slowness that is added to that where there is no room to spare.
    pub const SQUEEZE_SLOWNESS: f64 = 4.0;
    /// The gap to a wall below which [`SQUEEZE_SLOWNESS`] begins.
    pub const SQUEEZE_M: f64 = 0.1;
    /// Each metre by which the robot would stop short of the goal counts as this many.
    pub const SHORTFALL_FACTOR: f64 = 4.0;
    /// A node this near to a wall is blocked for any robot, so that a coarse grid cannot step over a thin wall.
    pub const THIN_WALL_CELLS: f64 = 0.55;
    /// The least and the most reach of a search for an open node near a point.
    pub const NEARBY_CELLS: (f64, f64) = (1.5, 6.0);
    /// A point that the front has not reached counts as this far beyond it.
    pub const UNREACHED_M: f64 = 1.0;
}

/// When the cost-to-go is recomputed, and what bodies add to it.
pub mod global_planner {
    /// The most nodes of a first field that are settled in one period, which bounds the time of a cycle.
    pub const NODES_A_CYCLE: usize = 150_000;
    /// A goal that has moved less than this keeps its field.
    pub const SAME_GOAL_M: f64 = 0.02;
    /// A followed person who has moved less than this keeps their field.
    pub const SAME_PERSON_M: f64 = 0.4;
    /// The field is computed this far behind the robot, in units of the vehicle's length scale.
    pub const BEHIND_SCALES: f64 = 4.0;
    /// A body that has stood this long is an obstacle to plan round.
    pub const SETTLED_S: f64 = 0.8;
    /// A body that has stood since it was first seen is an obstacle after only this long.
    pub const FIRST_LOOK_S: f64 = 0.25;
    /// A walker is in a dense crowd when slower than this, with enough others nearby.
    pub const DENSE_CROWD_M_S: f64 = 0.9;
    /// How many others that takes.
    pub const DENSE_CROWD_COUNT: usize = 3;
    /// How near they must be.
    pub const DENSE_CROWD_M: f64 = 1.3;
    /// The slowness that is added round such a walker.
    pub const DENSE_CROWD_SLOWNESS: f64 = 2.5;
    /// The least time between two recomputations of the field.
    pub const REPLANNING_S: f64 = 1.0;
    /// A recomputation is spread over several control periods, at this rate.
    pub const NODES_A_SECOND: f64 = 40_000.0;
    /// It goes this many times as fast while the robot is stalled.
    pub const STALLED_BUDGET_FACTOR: f64 = 4.0;
    /// The field is recomputed when somebody stops this near to the robot's edge on its path.
    pub const NEAR_PATH_M: f64 = 1.0;
    /// How much of the path is watched for that, in units of the vehicle's length scale.
    pub const PATH_AHEAD_SCALES: f64 = 12.0;
    /// It is also recomputed when somebody leaves from within this many times that distance of the robot.
    pub const DEPARTURE_FACTOR: f64 = 3.0;
    /// Any other change waits for this long.
    pub const REVIEW_S: f64 = 8.0;
    /// A body that has moved less than this is no change.
    pub const SAME_PLACE_M: f64 = 0.12;
    /// The slowness that is added inside a standing body.
    pub const BODY_SLOWNESS: f64 = 20.0;
    /// The share of [`BODY_SLOWNESS`] that is left at the body's edge.
    pub const BODY_EDGE_SHARE: f64 = 0.4;
    /// The slowness that personal space adds at a body's edge.
    pub const PERSONAL_SPACE_SLOWNESS: f64 = 3.0;
    /// A smaller personal space counts as this.
    pub const LEAST_PERSONAL_SPACE_M: f64 = 0.01;
    /// The slowness that is added between two people who stand together.
    pub const BETWEEN_SLOWNESS: f64 = 16.0;
    /// People who stand nearer to each other than this are a queue or a group.
    pub const TOGETHER_M: f64 = 1.6;
    /// Each such time that the robot is stalled adds [`BODY_SLOWNESS`] again, so that in the end any detour is better.
    pub const DETOUR_PATIENCE_S: f64 = 2.0;
    /// The most times that [`BODY_SLOWNESS`] is counted.
    pub const MOST_BODY_FACTOR: f64 = 20.0;
    /// Seconds of stalling that are forgotten in a second. With more, the robot would turn back half way round a
    /// detour.
    pub const FORGETTING_SHARE: f64 = 0.05;
}

/// Whether the robot is stalled.
pub mod progress {
    /// A fall of the cost-to-go by this much is progress.
    pub const PROGRESS_M: f64 = 0.2;
    /// After this long without progress, the planner reports that it is waiting.
    pub const WAITING_S: f64 = 1.5;
}

/// What the rollouts of `dpc` and `reference` have in common.
pub mod rollouts {
    /// The direction of descent is read this far ahead, so that the robot turns in time.
    pub const LOOKAHEAD_S: f64 = 0.3;
    /// The weight of the direction ahead, against 1 for the direction at the robot.
    pub const LOOKAHEAD_WEIGHT: f64 = 2.0;
    /// This near to the goal the grid is too coarse, so the robot steers straight at the goal.
    pub const NEAR_GOAL_CELLS: f64 = 3.0;
    /// The cost-to-go divided by this is a cautious estimate of the metres that are left.
    pub const HIGH_SLOWNESS: f64 = 4.0;
    /// Seconds of cost for a second of turning at 1 rad/s.
    pub const TURNING_COST: f64 = 0.04;
    /// The cost of a heading error fades out within this distance of the goal.
    pub const TURNING_FADE_M: f64 = 1.0;
    /// The speed limit beside a wall that the robot almost touches.
    pub const WALL_SPEED_M_S: f64 = 0.2;
    /// After this long without progress, the room that people would like counts half.
    pub const PATIENCE_S: f64 = 4.0;
    /// Keeps a division by a distance finite.
    pub const LEAST_DISTANCE_M: f64 = 1e-9;
}

/// The last checks on a command.
pub mod safety_filter {
    /// The last share of its pace that a robot with a footprint tries before it stops.
    pub const CRAWLING_SHARE: f64 = 0.1;
    /// A footprint cannot turn away without a corner closing in. So within the safety margin, an edge may still close
    /// in at this speed, down to this gap.
    pub const EDGING_M_S: f64 = 0.08;
    pub const EDGING_GAP_M: f64 = 0.06;
    /// A person may close in on the robot's edge this much faster than they are seen to.
    pub const SURPRISE_M_S: f64 = 0.1;
    /// The time step at which braking is simulated.
    pub const BRAKING_STEP_S: f64 = 0.05;
    /// Simulated braking ends at this speed.
    pub const AT_REST_M_S: f64 = 0.005;
    /// It also ends after this many steps.
    pub const MOST_BRAKING_STEPS: usize = 2000;
    /// The shares of a command's speed that are tried before the robot brakes.
    pub const SPEED_SHARES: [f64; 3] = [1.0, 0.6, 0.3];
    /// A braking car goes on steering while it is this many times faster than its creep.
    pub const STEERING_CREEP_FACTOR: f64 = 10.0;
    /// A body is behind the robot when the cosine of its bearing from the direction of travel is below this.
    pub const BEHIND_COSINE: f64 = -0.1;
    /// A body beside the robot counts as at least this much ahead of it.
    pub const LEAST_COSINE: f64 = 0.1;
    /// A robot that is too near a wall may come this much nearer, so that rounding does not trap it.
    pub const GAP_SLACK_M: f64 = 1e-6;
}

/// Filtering and remembering tracks.
pub mod tracks {
    /// A body that drops out of the reports is extrapolated for this long.
    pub const COAST_S: f64 = 0.5;
    /// A body that stood, and is out of sight, is assumed to be there for this long.
    pub const RECALL_S: f64 = 90.0;
    /// It must have stood for this long.
    pub const STOOD_S: f64 = 1.0;
    /// A remembered body is forgotten after this long if its place is in plain sight.
    pub const ABSENT_S: f64 = 2.0;
    /// The time constant of the mean velocity that tells standing from walking, and the longest of any filter.
    pub const FILTER_S: f64 = 0.4;
    /// A slower person is standing.
    pub const STANDING_M_S: f64 = 0.2;
    /// A slower robot or obstacle is standing.
    pub const VEHICLE_STANDING_M_S: f64 = STANDING_M_S / 10.0;
    /// Standard deviations of noise that are allowed for in a standing body's mean speed.
    pub const MEAN_SPEED_SDS: f64 = 0.5;
    /// The same for its latest speed.
    pub const SPEED_SDS: f64 = 3.0;
    /// A change of velocity by this many standard deviations is real, and is not smoothed.
    pub const MANOEUVRE_SDS: f64 = 3.5;
    /// Seconds of smoothing for each metre, or metre a second, of noise in a person's track.
    pub const WALKER_SMOOTHING: f64 = 0.6;
    /// The same for the velocity of a robot or an obstacle.
    pub const VEHICLE_SMOOTHING: f64 = 2.0;
    /// An exact track that is further than this from where a body was expected is another body.
    pub const SAME_BODY_M: f64 = 0.25;
    /// Standard deviations of position by which that gate widens for noisy tracks.
    pub const SAME_BODY_SDS: f64 = 2.0;
    /// A hidden body's uncertainty is capped at this, or it would grow until it closed every way.
    pub const MOST_POSITION_SD_M: f64 = 0.2;
}

/// Following a person.
pub mod following {
    /// The robot may stay this much further back than it wants, where it cannot get nearer.
    pub const SLACK_M: f64 = 1.5;
    /// It wants at least this gap between itself and the person.
    pub const LEAST_GAP_M: f64 = 0.3;
    /// It heads for where the person will be after this time.
    pub const LEAD_S: f64 = 1.5;
    /// It drives faster by this many metres a second for each metre that it is behind its place.
    pub const CLOSING_RATE_PER_S: f64 = 1.5;
    /// A person out of sight is assumed to walk straight on for this long. Then the robot searches.
    pub const DEAD_RECKONING_S: f64 = 1.5;
    /// For this long, a new track near where the person should be is taken for them.
    pub const REIDENTIFY_S: f64 = 4.0;
    /// The new track must have lasted this long, because false tracks are brief.
    pub const CONFIRMED_S: f64 = 0.5;
    /// How near it must be at first.
    pub const GATE_M: f64 = 0.8;
    /// How fast that gate widens.
    pub const GATE_GROWTH_M_S: f64 = 0.4;
    /// A difference of velocity counts as the distance that it makes in this time.
    pub const VELOCITY_WEIGHT_S: f64 = 0.5;
    /// The person's direction is judged from where they were between one and two such distances ago.
    pub const TRAIL_M: f64 = 2.0;
    /// The tracker's range is estimated as this share of the furthest that it has seen anybody.
    pub const SIGHT_SHARE: f64 = 0.9;
    /// The least and the most of that estimate.
    pub const SIGHT_M: (f64, f64) = (3.0, 15.0);
}

/// Searching for a person who is out of sight. Costs are in metres.
pub mod person_search {
    /// The distance between the points that are searched.
    pub const SPACING_M: f64 = 0.8;
    /// How far they reach from where the person was lost.
    pub const RANGE_M: f64 = 40.0;
    /// The cost of each metre of detour that the person would have made to get to a point.
    pub const DETOUR_WEIGHT: f64 = 4.0;
    /// The cost of each metre by which a point is nearer or further than they should have walked.
    pub const TIMING_WEIGHT: f64 = 0.5;
    /// The cost of each metre from the robot to the point.
    pub const TRAVEL_WEIGHT: f64 = 0.7;
    /// The robot keeps its target unless another costs this much less.
    pub const HYSTERESIS_M: f64 = 2.0;
    /// It gives up a target that it has not seen after this long.
    pub const GIVE_UP_S: f64 = 30.0;
    /// The person is assumed to walk on for at most this long.
    pub const LONGEST_WALK_S: f64 = 15.0;
    /// The interval at which points in sight are struck off.
    pub const LOOK_S: f64 = 0.25;
    /// When every point has been seen, the search starts again after this long.
    pub const REST_S: f64 = 5.0;
}

/// The boids. Their weights and radii are the scenario's `dpc` parameters.
pub mod flock {
    /// Obstacles count within 135 degrees of straight ahead. Published by Espelosín, Acosta and Hamilton.
    pub const LEAST_COSINE_IN_VIEW: f64 = -std::f64::consts::FRAC_1_SQRT_2;
    /// Keeps the rules finite when two things are at one place. In length scales squared.
    pub const LEAST_SQUARED_DISTANCE: f64 = 1e-4;
    /// A boid this near to the target is removed. In units of the vehicle's length scale.
    pub const ARRIVAL_SCALES: f64 = 0.1;
    /// A boid that is too near a wall may come this much nearer, so that it can still move.
    pub const WALL_SLACK_M: f64 = 0.01;
    /// A wall takes this multiple of a boid's velocity into it: 1 would slide, and 2 would bounce.
    pub const REBOUND_FACTOR: f64 = 1.3;
}
