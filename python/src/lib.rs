//! The module `crowdloop._native`. Arrays cross the boundary as bytes, so it does not depend on NumPy's version.
//!
//! `python/crowdloop/_native.pyi` has the signatures as Python sees them.

mod action;
mod batch;
mod commands;
mod environment;
mod episode;
mod errors;
mod features;
mod planner_support;
mod starts;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("InputError", module.py().get_type::<errors::InputError>())?;
    module.add_function(wrap_pyfunction!(commands::main, module)?)?;
    module.add_function(wrap_pyfunction!(commands::call, module)?)?;
    module.add_function(wrap_pyfunction!(commands::set_library_file, module)?)?;
    module.add_function(wrap_pyfunction!(planner_support::describe_robot, module)?)?;
    module.add_function(wrap_pyfunction!(planner_support::read_robot, module)?)?;
    module.add_class::<planner_support::Router>()?;
    module.add_class::<planner_support::Encoder>()?;
    module.add_class::<batch::Batch>()
}
