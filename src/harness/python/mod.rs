//! Planners that are written in Python. They are reached through a channel of bytes, so nothing here links to Python.

mod channel;
mod planner;
mod protocol;
mod worker;

pub use channel::Channel;
pub use planner::PythonPlanner;
pub use protocol::describe_robot;
pub use worker::WorkerCommand;
