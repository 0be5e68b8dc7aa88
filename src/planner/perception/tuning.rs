//! The tuned values of the lidar tracker. None is measured or published: they were chosen by trial.

/// The spacing of the distances to the map's walls.
pub const LATTICE_M: f64 = 0.05;
/// Two scans of a lidar that are nearer in time than this are the same one.
pub const SAME_SCAN_S: f64 = 1e-3;
/// A longer gap between two updates, or a stride that is this much longer than this speed explains, is a jump.
pub const LONGEST_GAP_S: f64 = 2.0;
pub const JUMP_M: f64 = 0.5;
pub const FASTEST_M_S: f64 = 10.0;
/// Returns from further away are not used.
pub const RANGE_M: f64 = 15.0;
/// A return is of a wall on the map within this distance, plus this share of its range for an error of heading.
pub const ON_WALL_M: f64 = 0.1;
pub const ON_WALL_SHARE: f64 = 0.005;
/// A return or a track is of a body that another tracker reports within this gap.
pub const SAME_BODY_M: f64 = 0.35;

/// Neighbouring returns are of one thing within this distance, plus this many times the spacing of the rays.
pub const CLUSTER_GAP_M: f64 = 0.1;
pub const CLUSTER_GAP_RAYS: f64 = 2.0;
/// A ray passes a place if it ends this far beyond it.
pub const PAST_M: f64 = 0.3;

pub const PERSON_RADIUS_M: f64 = 0.2;
/// Returns within this gap of a fitted disc belong to it, and two discs are at least this far apart.
pub const ON_DISC_M: f64 = 0.09;
pub const DISCS_APART_M: f64 = 0.28;
pub const FITTING_ROUNDS: usize = 4;
/// The standard deviation of a centre that is fitted to at least so many returns of a body in full view, and of any other.
pub const WELL_SEEN_RETURNS: usize = 4;
pub const WELL_SEEN_SD_M: f64 = 0.03;
pub const POORLY_SEEN_SD_M: f64 = 0.09;
/// A narrower cluster is a leg, unless something that is this much nearer hides a part of it.
pub const LEG_WIDTH_M: f64 = 0.17;
pub const OTHER_LEG_M: f64 = 0.5;
/// Two legs are of one person within this distance.
pub const STRIDE_M: f64 = 0.65;
/// A wider cluster is more than one person. It is a round body if a circle with a radius in this range fits it this
/// well, and if it bulges by this much.
pub const WIDE_M: f64 = 0.5;
pub const ROUND_RADIUS_M: (f64, f64) = (0.26, 2.0);
pub const ROUND_RMS_M: f64 = 0.028;
pub const ROUND_BULGE_M: f64 = 0.15;
/// It is flat if a part of this length keeps this near to a straight line.
pub const FLAT_M: f64 = 0.6;
pub const STRAIGHT_M: f64 = 0.075;
/// Something flat that is nearer than this to a wall of the map is that wall, seen from a pose that is a little wrong.
pub const MISPLACED_WALL_M: f64 = 0.25;

/// The variance that each coordinate of a velocity gains in a second, in m²/s³, and that of a new track's, in m²/s².
pub const MANOEUVRE_DENSITY: f64 = 0.5;
pub const NEW_VELOCITY_VARIANCE: f64 = 1.0;
/// A detection can be of a track within so many standard deviations plus the first distance, and within the second.
pub const GATE_SDS: f64 = 3.0;
pub const GATE_M: (f64, f64) = (0.12, 0.9);
/// A detection this near to a track starts no other.
pub const TRACKS_APART_M: f64 = 0.33;
/// A track is reported from this many detections on.
pub const CONFIRMING_HITS: u32 = 2;
/// It is dropped after this long without one, or after the second time if the lidar sees that nobody is there.
pub const COASTING_S: f64 = 1.0;
pub const ABSENT_S: f64 = 0.25;
/// The ids of tracks begin here, so that they differ from those of another tracker.
pub const FIRST_ID: u32 = 1 << 29;

/// Unmapped walls are kept in cells of this size, as far away as this.
pub const CELL_M: f64 = 0.1;
pub const WALL_RANGE_M: f64 = 8.0;
/// A return is of such a wall within this distance of a cell's own return, which may lie in its far corner.
pub const ON_UNMAPPED_WALL_M: f64 = 1.6 * CELL_M;
/// A cell is a wall after so many scans, and is forgotten if it has not become one within this many.
pub const CONFIRMING_SCANS: u8 = 4;
pub const PATIENCE_SCANS: u8 = 10;
/// The map is drawn again at most this often, because each new map costs the planner its plan.
pub const REDRAWING_S: f64 = 0.5;
/// A range this near to the lidar's maximum is a miss.
pub const MISS_MARGIN_M: f64 = 0.05;
