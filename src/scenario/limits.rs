//! The largest input that is accepted. Each is well above real use.

pub const FILE_BYTES: u64 = 32 << 20;
pub const IMAGE_BYTES: u64 = 400 << 20;
pub const RECORDING_BYTES: u64 = 256 << 20;
pub const MAP_CELLS: u64 = 100_000_000;
pub const YAML_DEPTH: usize = 32;
pub const YAML_NODES: usize = 4_000_000;
pub const PEOPLE: usize = 1_000_000;
pub const OBSTACLES: usize = 100_000;
pub const ROBOTS: usize = 100;
pub const PLACES: usize = 100_000;
pub const WALL_SEGMENTS: usize = 2_000_000;
pub const DOOR_STATES: usize = 64;
pub const STEPS: f64 = 1e8;
pub const COORDINATE_M: f64 = 1e7;
pub const EXTENT_M: f64 = 5_000.0;
pub const AREA_M2: f64 = 4e6;
pub const SPEED_M_S: f64 = 50.0;
pub const TIME_S: f64 = 1e9;
