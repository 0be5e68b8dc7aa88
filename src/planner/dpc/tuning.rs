//! The tuned values of `dpc`, grouped by the part that uses them. Those that a user may set are in `DpcParameters`.
//!
//! None is measured or published, unless its comment says so: they were chosen by trial. A name ends in its unit
//! (`_M`, `_S`, `_M_S`, `_RAD`). A share, factor, cosine or count has none, and any other unit is in the comment.

/// The horizon and when to recover.
pub mod chain_planner {
    /// The horizon is at least this many times the time that the robot needs to brake.
    pub const HORIZON_BRAKING_FACTOR: f64 = 1.5;
    /// Behind a person, the horizon is this share of the usual one. A longer chain overshoots the point that it heads for.
    pub const FOLLOWING_HORIZON_SHARE: f64 = 0.75;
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
    /// The speed from which gentle changes are made may be this far from the measured one.
    pub const WIND_UP_M_S: f64 = 0.1;
    /// The robot loses patience while it gains less than this share of its top speed, up to so many lost seconds.
    pub const USUAL_PACE_SHARE: f64 = 0.3;
    pub const MOST_LATENESS_S: f64 = 12.0;
    /// A delay counts this many times over when the robot has to keep up with a person.
    pub const FOLLOWING_DELAY_FACTOR: f64 = 2.0;
    /// It counts this many times more once the robot has fallen so far behind its place.
    pub const LAGGING_DELAY_FACTOR: f64 = 30.0;
    pub const LAGGING_M: f64 = 1.0;
}

/// The search over chains of motion primitives. A speed share is of the robot's top speed.
pub mod beam_search {
    /// The directions in which the robot tries to veer from its way, as cosine and sine.
    pub const VEERS: [[f64; 2]; 4] = [[0.8, 0.6], [0.8, -0.6], [0.28, 0.96], [0.28, -0.96]];
    /// The directions in which an omni drive tries to slide.
    pub const SLIDES: [[f64; 2]; 5] = [[1.0, 0.0], [0.8, 0.6], [0.8, -0.6], [0.0, 1.0], [0.0, -1.0]];
    /// The time steps of each primitive of a chain. The short ones come first, where prediction is best.
    pub const PRIMITIVE_STEPS: [usize; 5] = [2, 3, 4, 5, 6];
    /// The sum of [`PRIMITIVE_STEPS`].
    pub const CHAIN_STEPS: usize = 20;
    /// This many primitives at the start of a chain are chosen from a larger set.
    pub const EARLY_DEPTH: usize = 2;
    /// For this many at its end the beam is half as wide. They only have to show that there is a way on.
    pub const NARROW_DEPTHS: usize = 2;
    /// A primitive may steer for this many of the best boids, within this multiple of the search radius.
    pub const LINKED_BOIDS: usize = 2;
    pub const FURTHEST_BOID_FACTOR: f64 = 1.5;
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
    /// A walker who would reach the standing robot within this time may be fled from backwards, at these shares of the
    /// sharpest turn.
    pub const THREAT_S: f64 = 2.0;
    pub const ESCAPE_TURN_SHARES: [f64; 4] = [-1.0, -0.4, 0.4, 1.0];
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
    /// The most seconds of time to go that a second of driving is assumed to gain.
    pub const BEST_GAIN: f64 = 1.3;
    /// The cost of a second of reversing at top speed, for a car.
    pub const REVERSING_COST: f64 = 0.7;
    /// The same for a drive that could turn on the spot instead.
    pub const NEEDLESS_REVERSING_COST: (f64, f64) = (2.0, 0.5);
    /// Each metre of gap to a wall raises the speed limit by this many metres a second.
    pub const WALL_SPEED_PER_S: f64 = 5.0;
    /// However near the robot is to the person whom it follows, it may move aside this fast.
    pub const ASIDE_M_S: f64 = 0.4;
    /// A primitive that veers by more than the angle of this cosine moves aside.
    pub const ASIDE_COSINE: f64 = 0.9;
    /// Keeps the speed limit finite for somebody who is abreast of the robot.
    pub const LEAST_COSINE: f64 = 0.01;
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

/// What counts as a crowd. A pair of values in this file is for a robot among a few, and for one in a dense crowd.
pub mod crowding {
    /// So few walkers within this distance are no crowd.
    pub const FEW_COUNT: f64 = 4.0;
    pub const CROWD_M: f64 = 4.0;
    /// The crowding grows by 1 for so many more.
    pub const CROWD_COUNT: f64 = 3.0;
}

/// Constant-velocity prediction of bodies.
pub mod prediction {
    /// A walker may approach this much faster than predicted.
    pub const WALKER_SURPRISE_M_S: (f64, f64) = (0.25, 0.05);
    /// The same for somebody who stands.
    pub const STANDING_SURPRISE_M_S: f64 = 0.1;
    /// Both grow by this much for each metre of uncertainty in a track's position.
    pub const SURPRISE_PER_S: f64 = 1.0;
    /// A standing body keeps what velocity it has for this long.
    pub const STANDING_DRIFT_S: f64 = 0.5;
    /// The margin that each bounce adds, because the point of the bounce is known only to the map's resolution.
    pub const BOUNCE_MARGIN_M: f64 = 0.1;
    /// How many bounces of an obstacle are predicted.
    pub const MOST_BOUNCES: usize = 2;
    /// The robot can always stop this far short of somebody who stands, if `safety_margin` is less.
    pub const STANDING_MARGIN_M: f64 = 0.2;
    /// The same for a walker, whose own approach is allowed for on top.
    pub const WALKER_MARGIN_M: (f64, f64) = (0.2, 0.05);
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

/// The room that people are given. Costs are in seconds of delay.
pub mod social_cost {
    /// The least gap that the robot keeps to a person, if `safety_margin` is less.
    pub const MARGIN_M: f64 = 0.3;
    /// The gap to a walker that it keeps grows by this much for each second ahead, since they may swerve.
    pub const MARGIN_GROWTH_M_S: f64 = 0.08;
    /// The cost of a second at a person's edge, for being inside that gap.
    pub const MARGIN_COST: f64 = 60.0;
    /// The weight of a standing person at 1 m/s. It is low because the field already avoids them.
    pub const STANDING_SHARE: f64 = 0.25;
    /// The weight of the social cost at time 0. It halves with each `HALF_LIFE_S` ahead.
    pub const PRESENT_WEIGHT: f64 = 1.6;
    pub const HALF_LIFE_S: f64 = 1.5;
    /// In a dense crowd the robot keeps this gap to walls, and a second right beside one has this cost.
    pub const DODGING_ROOM_M: f64 = 0.7;
    pub const CORNERED_COST: f64 = 2.0;
    /// The cost of each metre of relative travel that is sure to be through somebody who does not give way.
    pub const CONTACT_COST_S_M: f64 = 200.0;
    /// Somebody who keeps pace with the robot counts as passing it at this speed.
    pub const LEAST_RELATIVE_M_S: f64 = 0.5;
    /// A contact is as likely as not at this predicted gap, which is uncertain by this much, and by this much more for
    /// each second ahead.
    pub const CONTACT_GAP_M: f64 = 0.03;
    pub const GAP_SD_M: f64 = 0.06;
    pub const GAP_SD_GROWTH_M_S: f64 = 0.07;
    /// The risk of a contact counts half at this time ahead, because the robot will have planned again.
    pub const RISK_HALF_S: f64 = 2.0;
    /// Somebody who looks needs about this long to get out of the way.
    pub const GIVING_WAY_S: f64 = 1.0;
    /// Until then, a contact with them has this weight.
    pub const ATTENTIVE_WEIGHT: f64 = 0.02;
    /// The cost of a second at 1 m/s more than the safety filter would allow. It fades out over this time ahead.
    pub const SPEEDING_COST: f64 = 90.0;
    pub const SPEEDING_HORIZON_S: f64 = 1.6;
    /// The robot should pass no faster than this for each metre of gap beyond this margin, or else creep.
    pub const PASSING_PER_S: f64 = 5.0;
    pub const PASSING_MARGIN_M: f64 = 0.23;
    /// The cost of a second at 1 m/s more than that. It falls with the crowding to this power.
    pub const PASSING_COST: f64 = 18.0;
    pub const PASSING_CROWD_EXPONENT: f64 = 0.8;
    /// The cost of driving between two people who are together.
    pub const CUTTING_COST_S: f64 = 6.0;
    /// They are together if they are nearer than this, and this alike in velocity.
    pub const TOGETHER_M: f64 = 1.7;
    pub const TOGETHER_M_S: f64 = 0.3;
}

/// How the robot drives among people.
pub mod comfort {
    /// It drives gently while a person is within this distance.
    pub const COMPANY_M: f64 = 8.0;
    /// It then changes its speed with this time constant, and with at most this acceleration.
    pub const SPEED_TIME_S: f64 = 0.65;
    pub const ACCELERATION_M_S2: f64 = 0.7;
    /// The most sideways jerk, and the yaw rate for each radian off course.
    pub const SIDEWAYS_JERK_M_S3: f64 = 1.5;
    pub const STEERING_GAIN_PER_S: f64 = 1.5;
    /// The delay that a change of acceleration by 1 m/s² is worth. In a crowd most alarms are false.
    pub const JERK_COST: (f64, f64) = (0.4, 1.0);
    /// It slows to this share of the speed limit that people set, so as not to run into that limit.
    pub const LIMIT_SHARE: f64 = 0.85;
    /// The same for a refined trajectory.
    pub const TRAJECTORY_LIMIT_SHARE: f64 = 0.92;
    /// The speed is limited as if people were this much nearer than they are.
    pub const GAP_UNCERTAINTY_M: f64 = 0.03;
    /// The robot may close in on a person at this speed, as long as the gap is larger than that.
    pub const CREEPING_M_S: f64 = 0.2;
    /// It stops doing so this long, plus the motors' lag, before they close that gap.
    pub const STOP_CREEPING_S: f64 = 0.15;
}

/// The speed at which the robot passes a person.
pub mod passing {
    /// Over this time ahead, the gap must stay above the least one plus the way that the robot covers in `GAP_S`.
    pub const LOOKAHEAD_S: f64 = 0.3;
    pub const LEAST_GAP_M: f64 = 0.2;
    pub const GAP_S: f64 = 0.2;
    /// The shares of the wanted speed that are tried.
    pub const SHARES: [f64; 5] = [1.0, 0.85, 0.7, 0.55, 0.4];
}

/// The random search that refines a trajectory.
pub mod refinement {
    /// The changes that are tried on the trajectory that the robot follows, and on one from the beam search.
    pub const TRIALS: usize = 70;
    pub const NEW_TRIALS: usize = 30;
    /// The beam is searched once in so many renewals of the trajectory.
    pub const RENEWALS_A_SEARCH: u64 = 4;
    /// A trajectory from the beam must be better than the refined last one by this much.
    pub const SWITCHING_COST_S: f64 = 0.5;
    /// The same while the robot follows a person.
    pub const FOLLOWING_SWITCHING_COST_S: f64 = 0.1;
    /// The standard deviations of the largest changes, to the yaw rate and to the share of the top speed.
    pub const YAW_RATE_SD_RAD_S: f64 = 1.0;
    pub const SPEED_SD_SHARE: f64 = 0.65;
    /// The smallest change, as a share of the largest, in the first and in the second half of the trials.
    pub const EARLY_SMALLEST_SHARE: f64 = 0.2;
    pub const LATE_SMALLEST_SHARE: f64 = 0.05;
    /// The chance that a trial makes two changes.
    pub const SECOND_CHANGE_CHANCE: f64 = 0.35;
    /// A change begins within this share of the horizon, and takes between so many steps.
    pub const LATEST_CHANGE_SHARE: f64 = 0.9;
    pub const CHANGE_STEPS: (f64, f64) = (2.0, 14.0);
    /// Changes are taken to move the robot by at most this share of the way that it can cover.
    pub const LEEWAY_SHARE: f64 = 0.6;
    /// The share of its last turn with which a trajectory is extended.
    pub const STRAIGHTENING_SHARE: f64 = 0.5;
}

/// The flight of the flock through space and time.
pub mod flight {
    /// The time step of a flight.
    pub const FLIGHT_STEP_S: f64 = 0.5;
    /// The flock flies again after this many renewals of the plan.
    pub const RENEWALS_A_FLIGHT: u64 = 4;
    /// Boids set off within this angle of the way, and lean to that side for so long.
    pub const FAN_RAD: f64 = 1.2;
    pub const LEANING_S: f64 = 3.0;
    /// The delay that one expected meeting with a person is worth.
    pub const MEETING_COST_S: f64 = 1.0;
    /// A predicted position is uncertain by this much, and by this much more for each second ahead.
    pub const SPREAD_M: f64 = 0.45;
    pub const SPREAD_GROWTH_M_S: f64 = 0.08;
    /// Others will come where a walker is now. Their lane reaches this far along their way, and has this weight.
    pub const LANE_M: f64 = 3.0;
    pub const LANE_WEIGHT: f64 = 1.0;
    /// It is this wide, and lies this far to the side that the crowd keeps to.
    pub const LANE_WIDTH_M: f64 = 0.7;
    pub const LANE_SHIFT_M: f64 = 0.8;
    /// The share of a boid's own delay that counts against its way.
    pub const DELAY_SHARE: f64 = 0.3;
    /// The delay that each metre between the robot and a boid is worth.
    pub const STRAYING_COST_S_M: f64 = 0.7;
    /// The weight of the flock's advice in the choice of a chain.
    pub const ADVICE_WEIGHT: (f64, f64) = (1.0, 5.0);
    /// Two people walk against each other if the cosine between their ways is below this.
    pub const OPPOSITE_COSINE: f64 = -0.7;
    /// The crowd keeps left if more of such pairs pass on that side, by this share of them and this many more.
    pub const LEFTWARD_SHARE: f64 = 0.3;
    pub const LEFTWARD_PAIRS: f64 = 4.0;
}

/// Telling who does not give way.
pub mod attention {
    /// Somebody who looks leaves a course on which they would pass within this gap, within this time.
    pub const USUAL_GAP_M: f64 = 0.25;
    pub const USUAL_NOTICE_S: f64 = 2.4;
    /// Their course is predicted for this long.
    pub const COURSE_S: f64 = 3.4;
    /// A course counts in full when its gap is smaller by this much.
    pub const FULL_DEPTH_M: f64 = 0.4;
    /// The odds that a stranger neither looks nor shows that in time.
    pub const PRIOR_ODDS: f64 = 0.03;
    /// A second on such a course, just before the contact, adds this much to the logarithm of those odds.
    pub const EVIDENCE_PER_S: f64 = 4.0;
    /// The most that is added in all, and the time constant with which that is forgotten.
    pub const MOST_EVIDENCE: f64 = 5.0;
    pub const FORGETTING_S: f64 = 4.0;
}

/// Slowing where somebody could step out unseen.
pub mod blind_spots {
    /// The robot looks along so many rays, for edges within this range that hide floor to this depth.
    pub const RAYS: u32 = 72;
    pub const RANGE_M: f64 = 3.0;
    pub const DEPTH_M: f64 = 0.8;
    /// Somebody of this radius may be at the first of these distances behind the edge at which they fit.
    pub const SPOT_DEPTHS_M: [f64; 3] = [0.4, 0.6, 0.8];
    pub const PERSON_RADIUS_M: f64 = 0.2;

    /// Each metre of gap to somebody in such a spot allows this speed, and the robot may always pass at the second.
    pub const SPEED_PER_S: f64 = 0.75;
    pub const LEAST_SPEED_M_S: f64 = 0.5;
}
