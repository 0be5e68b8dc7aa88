//! The parameters of the controller that drives, and of the velocity smoother behind it.

use super::parameters::{Parameter, Parameters, number};

pub const SERVER: &str = "controller_server";
const SMOOTHER: &str = "velocity_smoother";

/// A value, and the parameter that gives it.
pub type Found = (f64, String);

/// A place in the smoother's lists.
#[derive(Clone, Copy)]
pub enum Axis {
    Forward,
    Sideways,
    Yaw,
}

/// The first of the controller server's plug-ins.
pub struct Controller<'a> {
    pub parameters: &'a Parameters,
    pub name: String,
}

impl<'a> Controller<'a> {
    /// A rotation shim has the parameters of its primary controller beside its own, or under that name.
    pub fn get(&self, dotted: &str) -> Option<&'a Parameter> {
        let at = |infix: &str| self.parameters.get(SERVER, &format!("{}.{infix}{dotted}", self.name));
        at("primary_controller.").or_else(|| at(""))
    }

    pub fn has_rotation_shim(&self) -> bool {
        self.parameters.text(SERVER, &format!("{}.plugin", self.name)).is_some_and(|it| it.contains("RotationShim"))
    }

    pub fn number(&self, name: &str) -> Option<Found> {
        self.get(name).and_then(|parameter| Some((parameter.number()?, parameter.name())))
    }

    /// The size of the first of these parameters that has one.
    pub fn first_size(&self, names: &[&str]) -> Option<Found> {
        names.iter().find_map(|name| self.number(name).and_then(size))
    }

    pub fn in_smoother(&self, list: &str, axis: Axis) -> Option<Found> {
        let list = self.parameters.get(SMOOTHER, list)?;
        let place = match axis {
            Axis::Forward => 0,
            Axis::Sideways => 1,
            // The smoother can also have all six axes, of which yaw is the last.
            Axis::Yaw if list.value.get(5).is_some() => 5,
            Axis::Yaw => 2,
        };
        Some((number(list.value.get(place)?)?, list.name()))
    }
}

/// Without its sign; a zero tells nothing.
pub fn size((value, name): Found) -> Option<Found> {
    (value != 0.0).then_some((value.abs(), name))
}
