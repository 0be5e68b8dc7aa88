//! The colours of pictures. Those of people's activities stay apart for colour-blind eyes.

use crate::output::scenery::Role;
use crate::{Kind, OccupancyGrid, State};

/// Red, green, blue and opacity.
pub type Rgba = [u8; 4];

pub const WHITE: Rgba = [255, 255, 255, 255];
pub const INK: Rgba = [32, 38, 48, 255];
pub const AXIS: Rgba = [110, 118, 130, 255];
pub const GRID: Rgba = [110, 118, 130, 36];
pub const UNKNOWN: Rgba = [214, 218, 224, 255];
pub const LABEL_BACKING: Rgba = [255, 255, 255, 200];
pub const BLUE: Rgba = [0, 114, 178, 255];
pub const SKY: Rgba = [86, 180, 233, 255];
pub const ORANGE: Rgba = [230, 159, 0, 255];
pub const PINK: Rgba = [204, 121, 167, 255];
pub const GREEN: Rgba = [0, 158, 115, 255];
pub const BROWN: Rgba = [140, 100, 60, 255];
pub const RED: Rgba = [214, 40, 40, 255];

/// Every hue that is drawn with.
pub const HUES: [Rgba; 9] = [INK, AXIS, BLUE, SKY, ORANGE, PINK, GREEN, BROWN, RED];

pub const fn faint([red, green, blue, _]: Rgba, opacity: u8) -> Rgba {
    [red, green, blue, opacity]
}

pub fn of_cell(cell: i8) -> Rgba {
    match cell {
        OccupancyGrid::OCCUPIED.. => INK,
        OccupancyGrid::FREE.. => [255 - cell as u8, 255 - cell as u8, 255 - cell as u8, 255],
        _ => UNKNOWN,
    }
}

pub fn of_body(kind: Kind, state: Option<State>) -> Rgba {
    match (kind, state) {
        (Kind::Robot, _) => RED,
        (Kind::Obstacle, _) => BROWN,
        (_, Some(State::Waiting)) => SKY,
        (_, Some(State::Queuing)) => ORANGE,
        (_, Some(State::Served)) => PINK,
        (_, Some(State::Seated)) => GREEN,
        _ => BLUE,
    }
}

pub fn of_role(role: Role) -> Rgba {
    match role {
        Role::Wall => INK,
        Role::Wrap => AXIS,
        Role::Arrivals => BLUE,
        Role::Avoid => PINK,
        Role::Ramp | Role::Unmapped => BROWN,
        Role::Exit | Role::Seat => GREEN,
        Role::Point => SKY,
        Role::Queue => ORANGE,
    }
}
