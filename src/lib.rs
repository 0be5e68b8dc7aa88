//! A crowd in the loop of a robot's planner.
