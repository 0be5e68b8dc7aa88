//! The tuned values of `dpc`, grouped by the part that uses them. Those that a user may set are in `DpcParameters`.
//!
//! None is measured or published, unless its comment says so: they were chosen by trial. A name ends in its unit
//! (`_M`, `_S`, `_M_S`, `_RAD`). A share, factor, cosine or count has none, and any other unit is in the comment.

/// The flock, the horizon and when to recover.
pub mod chain_planner {
    /// A boid lives for this share of the horizon.
    pub const LIFETIME_SHARE: f64 = 0.8;
    /// The horizon is at least this many times the time that the robot needs to brake.
    pub const HORIZON_BRAKING_FACTOR: f64 = 1.5;
    /// For a slow robot, what it drives in this time is enough to count as progress.
    pub const PROGRESS_AT_TOP_SPEED_S: f64 = 0.5;
    /// A robot whose cost-to-go to a moving goal is below this is not stalled.
    pub const KEEPING_UP_M: f64 = 1.0;
    /// After this long without progress, a car plans a multi-point turn.
    pub const STUCK_S: f64 = 3.0;
    /// It waits this long if bodies are moving nearby, because such a turn avoids none of them.
    pub const STUCK_IN_TRAFFIC_S: f64 = 12.0;
    /// How near they must be, in units of the vehicle's length scale.
    pub const TRAFFIC_SCALES: f64 = 3.0;
    /// A delay counts this many times over when the robot has to keep up with a person.
    pub const FOLLOWING_DELAY_FACTOR: f64 = 2.0;
}

/// The search over chains of motion primitives. A speed share is of the robot's top speed.
pub mod beam_search {
    /// The directions in which an omni drive tries to slide, as cosine and sine from its way.
    pub const SLIDES: [[f64; 2]; 5] = [[1.0, 0.0], [0.8, 0.6], [0.8, -0.6], [0.0, 1.0], [0.0, -1.0]];
    /// The time steps of each primitive of a chain. The short ones come first, where prediction is best.
    pub const PRIMITIVE_STEPS: [usize; 5] = [2, 3, 4, 5, 6];
    /// The sum of [`PRIMITIVE_STEPS`].
    pub const CHAIN_STEPS: usize = 20;
    /// This many primitives at the start of a chain are chosen from a larger set.
    pub const EARLY_DEPTH: usize = 2;
    /// For this many at its end the beam is half as wide. They only have to show that there is a way on.
    pub const NARROW_DEPTHS: usize = 2;
    /// The cosines of the edges of the sectors on each side. Each sector offers one boid to steer for.
    pub const SECTOR_EDGES: [f64; 4] = [0.98, 0.9, 0.65, 0.0];
    /// A boid nearer than the search radius divided by this is not steered for.
    pub const NEAREST_BOID_DIVISOR: f64 = 5.0;
    /// The speed of a slow primitive, and the most in reverse.
    pub const HALF_SPEED_SHARE: f64 = 0.5;
    /// The speed of the slowest primitive that moves.
    pub const CRAWL_SPEED_SHARE: f64 = 0.2;
    /// A robot below this speed is offered more slow primitives.
    pub const SLOW_SPEED_SHARE: f64 = 0.55;
    /// The speed at which such a robot swerves.
    pub const SWERVE_SPEED_SHARE: f64 = 0.35;
    /// The share of its sharpest turn at which a drive that can turn on the spot reverses.
    pub const REVERSE_TURN_SHARE: f64 = 0.4;
    /// The beam's width divided by these is the room for fast, slow, standing and reversing chains.
    pub const BEAM_DIVISORS: [usize; 4] = [2, 4, 8, 8];
    /// Two chains are duplicates if their ends are within this share of the distance that they could have covered, and
    /// alike in heading and speed.
    pub const DUPLICATE_DISTANCE_SHARE: f64 = 0.1;
    /// How alike their headings must be.
    pub const DUPLICATE_COSINE: f64 = 0.985;
    /// How alike their speeds must be.
    pub const DUPLICATE_SPEED_SHARE: f64 = 0.15;
    /// The last chain is kept unless a new one is better by this much, so that the robot does not dither.
    pub const HYSTERESIS_S: f64 = 0.03;
    /// There is no search if bodies change the cost of the direct way by less than this.
    pub const UNHINDERED_S: f64 = 0.1;
    /// That way must also gain this many seconds of time to go in each second.
    pub const LEAST_EFFICIENCY: f64 = 0.9;
    /// The cost of each step by which a chain ends early because every way on runs into a wall.
    pub const DEAD_END_COST_S: f64 = 10.0;
}

/// Following and pricing a motion primitive. Costs are in seconds of delay.
pub mod rollout {
    /// A footprint's turning is limited for people who are within this gap of the disc round it.
    pub const SWING_REACH_M: f64 = 0.6;
    /// An omni drive need not face a goal that is nearer than this.
    pub const SLIDING_FADE_M: f64 = 4.0;
    /// The weight of the estimated cost during each second of a chain, against 1 at its end. It favours early progress.
    pub const URGENCY_PER_S: f64 = 0.4;
    /// The share of the field's extra slowness that is charged. It is below 1 so that going on always pays.
    pub const SLOWNESS_SHARE: f64 = 0.8;
    /// The cost of a second of overlap with a body that does not give way, for each unit of relative depth.
    pub const COLLISION_COST: f64 = 150.0;
    /// The relative depth that is added to any such overlap.
    pub const COLLISION_DEPTH_SHARE: f64 = 0.2;
    /// The same cost for a body that gives way.
    pub const OBSTRUCTION_COST: f64 = 4.0;
    /// The weight of a standing body's personal space at 1 m/s. It is low because the field already avoids them.
    pub const STANDING_WEIGHT: f64 = 0.1;
    /// The weight of a walker's personal space while the robot stands, against 1 at 1 m/s.
    pub const AT_REST_SHARE: f64 = 0.4;
    /// A walker's personal space counts half this far ahead, because walkers steer too.
    pub const DISCOUNT_S: f64 = 3.0;
    /// The cost of a second of reversing at top speed, for a car.
    pub const REVERSING_COST: f64 = 0.7;
    /// The same for a drive that could turn on the spot instead.
    pub const NEEDLESS_REVERSING_COST: f64 = 2.0;
    /// Each metre of gap to a wall raises the speed limit by this many metres a second.
    pub const WALL_SPEED_PER_S: f64 = 5.0;
    /// However near the robot is to the person whom it follows, it may move aside this fast.
    pub const ASIDE_M_S: f64 = 0.4;
    /// The least speed limit on the approach to a goal.
    pub const LEAST_APPROACH_M_S: f64 = 0.05;
    /// A boid that is less than this far ahead has been passed.
    pub const BOID_PASSED_M: f64 = 0.1;
    /// The spacing of the checks for walls within a step, in radii of the robot.
    pub const WALL_CHECK_RADII: f64 = 0.4;
    /// The cost of not yet being within the goal's tolerance.
    pub const ARRIVAL_COST_S: f64 = 1.0;
    /// Within this share of the tolerance's square, that cost is dropped.
    pub const ARRIVAL_SQUARED_SHARE: f64 = 0.8;
    /// There, only this share of the remaining time counts.
    pub const ARRIVED_SHARE: f64 = 0.3;
    /// The time lost to a heading error, over the time to turn it at the top yaw rate, for a drive that turns on the
    /// spot.
    pub const SPOT_TURN_FACTOR: f64 = 0.8;
    /// The same for a car.
    pub const ROLLING_TURN_FACTOR: f64 = 1.3;
}

/// Constant-velocity prediction of bodies.
pub mod prediction {
    /// A walker may approach this much faster than predicted.
    pub const WALKER_SURPRISE_M_S: f64 = 0.25;
    /// The same for somebody who stands.
    pub const STANDING_SURPRISE_M_S: f64 = 0.1;
    /// A standing body keeps what velocity it has for this long.
    pub const STANDING_DRIFT_S: f64 = 0.5;
    /// The margin that each bounce adds, because the point of the bounce is known only to the map's resolution.
    pub const BOUNCE_MARGIN_M: f64 = 0.1;
    /// How many bounces of an obstacle are predicted.
    pub const MOST_BOUNCES: usize = 2;
    /// Standard deviations of a track's position that are kept free.
    pub const MARGIN_SDS: f64 = 1.0;
    /// A body that already overlaps a wall meets it only when it comes this much nearer.
    pub const WALL_SLACK_M: f64 = 0.01;
}

/// When the robot gives way to people who block it.
pub mod standoff {
    /// After this long without progress, the robot makes room for whoever is in its way.
    pub const STANDOFF_S: f64 = 3.0;
    /// If nobody is, it looks again at this interval.
    pub const RETRY_S: f64 = 0.5;
    /// Each retreat that has not helped doubles the wait, at most this many times.
    pub const MOST_DOUBLINGS: u32 = 3;
    /// A standoff this far from the last one is a new one.
    pub const NEW_STANDOFF_M: f64 = 2.0;
    /// Of two robots, the one that heads this way has priority. It is askew so that no usual corridor is square to it.
    pub const RIGHT_OF_WAY: crate::geometry::Vec2 = crate::geometry::Vec2::new(1.0, 0.37);
    /// The robot with priority waits this much longer.
    pub const PRIORITY_WAIT_S: f64 = 2.0 * STANDOFF_S;
}

/// Backing off to a passing place. Costs are in metres of driving.
pub mod retreat {
    /// Only a body slower than this can be in the robot's way.
    pub const HALTED_M_S: f64 = 0.3;
    /// It must also be ahead, with a smaller gap than this.
    pub const IN_THE_WAY_M: f64 = 0.7;
    /// The direction of the robot's path is taken over this distance.
    pub const ONWARD_M: f64 = 1.0;
    /// The spacing of the grid on which a passing place is sought.
    pub const SPOT_SPACING_M: f64 = 0.4;
    /// The least distance to a passing place.
    pub const NEAREST_M: f64 = 1.2;
    /// The most, along each axis.
    pub const FURTHEST_M: f64 = 15.0;
    /// The highest cost-to-go of a passing place.
    pub const MOST_COST_M: f64 = 3.0 * FURTHEST_M;
    /// The least gap to a wall at a passing place.
    pub const LEAST_WALL_GAP_M: f64 = 0.1;
    /// The room that it should leave beside the robot, and beside the robot's path.
    pub const PASSING_ROOM_M: f64 = 0.7;
    /// The cost of each metre of room that is lacking beside the robot.
    pub const CRAMPED_COST: f64 = 30.0;
    /// The cost of each metre that is lacking beside its path.
    pub const IN_LINE_COST: f64 = 3.0;
    /// This near to the passing place, the robot has arrived.
    pub const TOLERANCE_M: f64 = 0.4;
    /// It waits there for this long if the others stand.
    pub const SHORTEST_WAIT_S: f64 = 1.5;
    /// It waits for up to this long while they move.
    pub const LONGEST_WAIT_S: f64 = 10.0;
    /// It watches the bodies within this distance of its way back.
    pub const WATCH_M: f64 = 1.5;
    /// A retreat ends after this long without progress.
    pub const GIVE_UP_S: f64 = 7.0;
}
