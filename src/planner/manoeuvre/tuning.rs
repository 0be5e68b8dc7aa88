//! The tuned values of manoeuvres. None is measured or published: they were chosen by trial.

pub mod search {
    /// Arcs are planned at this share of the sharpest curvature, which leaves some steering for corrections.
    pub const CURVATURE_SHARE: f64 = 0.95;
    /// No arc turns further than this.
    pub const MOST_ARC_TURN_RAD: f64 = 0.5;
    /// An arc is usually the robot's radius divided by this.
    pub const ARCS_PER_RADIUS: f64 = 2.5;
    /// It is longer if it would otherwise turn through fewer heading bins than this.
    pub const LEAST_ARC_BINS: f64 = 1.3;
    /// The number of headings that the search tells apart.
    pub const HEADING_BINS: f64 = 96.0;
    /// The number of cells that it tells apart along an arc.
    pub const CELLS_PER_ARC: f64 = 1.5;
    /// The factors by which arcs are shortened, in turn, until a way out is found.
    pub const REFINEMENTS: [f64; 2] = [1.0, 3.0];
    /// The factor for a car that has no room even for those, and must rock round a few centimetres at a time.
    pub const WEDGED_REFINEMENT: f64 = 8.0;
    /// The search keeps this share of the wall margin, and as much again divided by the refinement.
    pub const WALL_MARGIN_SHARE: f64 = 0.75;
    /// After this many poses, the search takes the most promising one.
    pub const MOST_POSES: usize = 25_000;
    /// The factor on the cost-to-go in weighted A*.
    pub const HEURISTIC_WEIGHT: f64 = 1.6;
    /// The turning radii that each radian of heading error adds to the cost-to-go.
    pub const HEADING_ERROR_RADII: f64 = 0.5;
    /// The cost of a change between forwards and reverse.
    pub const GEAR_CHANGE_COST_M: f64 = 0.6;
    /// The cost of steering from straight to the sharpest arc.
    pub const STEERING_COST_M: f64 = 0.1;
    /// The extra cost of a metre in reverse, in metres.
    pub const REVERSING_COST: f64 = 0.3;
    /// A turn is complete when it ends this many turning radii, plus [`ADVANCE_M`], nearer to the goal.
    pub const ADVANCE_RADII: f64 = 2.0;
    /// See [`ADVANCE_RADII`].
    pub const ADVANCE_M: f64 = 2.0;
    /// It must also end this well aligned with the way on.
    pub const ON_COURSE_COSINE: f64 = 0.9;
    /// It is also complete within this share of the goal's tolerance.
    pub const ARRIVAL_SHARE: f64 = 0.8;
    /// The refinements for a robot with a footprint, and the poses that each of its searches may try.
    pub const FOOTPRINT_REFINEMENTS: [f64; 3] = [1.0, 2.0, 3.5];
    pub const MOST_FOOTPRINT_POSES: usize = 60_000;
    /// The poses that are tried in one period, which bounds the time of a cycle.
    pub const POSES_A_CYCLE: usize = 12_000;
    pub const FOOTPRINT_POSES_A_CYCLE: usize = 3_000;
    /// A turn on the spot goes through this many heading bins.
    pub const SPIN_BINS: f64 = 1.5;
    /// The cost of having to stop between two kinds of move, such as driving and turning on the spot.
    pub const STOPPING_COST_M: f64 = 0.3;
    /// What a metre counts as in addition when a footprint touches a wall. It fades out at this gap.
    pub const TIGHTNESS_COST: f64 = 2.0;
    pub const TIGHT_M: f64 = 0.1;
    /// A manoeuvre to a heading ends within this share of the tolerance.
    pub const HEADING_SHARE: f64 = 0.4;
    /// The gap that is kept to bodies that stand, beyond the safety margin.
    pub const BODY_GAP_M: f64 = 0.08;
}

pub mod tracking {
    /// The least and the most speed along the arcs.
    pub const SPEED_M_S: (f64, f64) = (0.03, 0.5);
    /// An arc with less than this left has been driven.
    pub const ARC_DONE_M: f64 = 0.01;
    /// Tracking errors are corrected over about this many arcs.
    pub const SETTLING_ARCS: f64 = 2.0;
    /// A shorter arc counts as this long for that.
    pub const SHORTEST_SETTLING_ARC_M: f64 = 0.15;
    /// The speed falls by this many times the steering error's share of the sharpest turn.
    pub const STEERING_ERROR_FACTOR: f64 = 2.0;
    /// The turn is abandoned when the robot is this far off its path.
    pub const ASTRAY_M: f64 = 0.3;
    /// A slower robot is standing.
    pub const STOPPED_M_S: f64 = 0.01;
    /// The turn is also abandoned when the robot has stood for this long.
    pub const BLOCKED_S: f64 = 3.0;
    /// A footprint's edge moves at this speed beside a wall, and this much faster for each metre of gap.
    pub const TIGHT_M_S: f64 = 0.04;
    pub const TIGHT_PER_S: f64 = 3.0;
    /// A turn on the spot is done within this angle, and is no slower than this until then.
    pub const SPIN_DONE_RAD: f64 = 0.01;
    pub const SLOWEST_SPIN_RAD_S: f64 = 0.04;
    /// The robot has stopped for its next kind of move once its edge is slower than this.
    pub const SETTLED_M_S: f64 = 0.03;
    /// The rate at which a sideways move undoes a drift off its line or its heading.
    pub const CORRECTION_PER_S: f64 = 2.0;
}

pub mod supervisor {
    /// A search begins once no edge of the robot is faster than this.
    pub const AT_REST_M_S: f64 = 0.05;
    /// A robot is stuck when it has stayed within what it drives in this time, or this distance, for this long.
    pub const STUCK_TRAVEL_S: f64 = 0.5;
    pub const STUCK_M: f64 = 0.3;
    pub const STUCK_S: f64 = 1.5;
    /// It is also stuck when it has come no nearer for this long. Among people, it must have stood for this long.
    pub const NO_PROGRESS_S: f64 = 8.0;
    /// Walls and people matter to it within this gap of the disc round it.
    pub const NEAR_M: f64 = 0.5;
    /// A robot may be waiting for anybody who walks within this distance.
    pub const TRAFFIC_M: f64 = 6.0;
    /// Bodies that stand within this distance are obstacles to the search.
    pub const BODY_REACH_M: f64 = 6.0;
    /// The wait after a search that failed doubles each time, up to this.
    pub const LONGEST_WAIT_S: f64 = 30.0;
    /// A barrier is put this far beyond the furthest pose that could be reached.
    pub const BARRIER_AHEAD_M: f64 = 0.3;
}
