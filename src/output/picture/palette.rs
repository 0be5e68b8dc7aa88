//! The colours of pictures. Those of people's activities stay apart for colour-blind eyes.

use crate::output::scenery::Role;
use crate::{Kind, OccupancyGrid, State};

/// Red, green, blue and opacity.
pub type Colour = [u8; 4];

pub const WHITE: Colour = [255, 255, 255, 255];
pub const INK: Colour = [32, 38, 48, 255];
pub const AXIS: Colour = [110, 118, 130, 255];
pub const GRID: Colour = [110, 118, 130, 36];
pub const UNKNOWN: Colour = [214, 218, 224, 255];
pub const LABEL_BACKING: Colour = [255, 255, 255, 200];
pub const BLUE: Colour = [0, 114, 178, 255];
pub const SKY: Colour = [86, 180, 233, 255];
pub const ORANGE: Colour = [230, 159, 0, 255];
pub const PINK: Colour = [204, 121, 167, 255];
pub const GREEN: Colour = [0, 158, 115, 255];
pub const BROWN: Colour = [140, 100, 60, 255];
pub const RED: Colour = [214, 40, 40, 255];

/// Every hue that is drawn with.
pub const HUES: [Colour; 9] = [INK, AXIS, BLUE, SKY, ORANGE, PINK, GREEN, BROWN, RED];

pub const fn faint([red, green, blue, _]: Colour, opacity: u8) -> Colour {
    [red, green, blue, opacity]
}

pub fn of_cell(cell: i8) -> Colour {
    match cell {
        OccupancyGrid::OCCUPIED.. => INK,
        OccupancyGrid::FREE.. => [255 - cell as u8, 255 - cell as u8, 255 - cell as u8, 255],
        _ => UNKNOWN,
    }
}

pub fn of_body(kind: Kind, state: Option<State>) -> Colour {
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

pub fn of_role(role: Role) -> Colour {
    match role {
        Role::Wall => INK,
        Role::Wrap => AXIS,
        Role::Arrivals => BLUE,
        Role::Avoid => PINK,
        Role::Ramp => BROWN,
        Role::Exit | Role::Seat => GREEN,
        Role::Point => SKY,
        Role::Queue => ORANGE,
    }
}
