//! Values that a recording and the simulator node must agree on.

// Three shapes and an action of `visualization_msgs/Marker`.
pub const CYLINDER: u32 = 3;
pub const LINE_STRIP: u32 = 4;
pub const CUBE_LIST: u32 = 6;
pub const DELETE_ALL: u32 = 3;
