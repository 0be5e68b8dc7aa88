//! The exceptions that the module raises.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, create_exception};

create_exception!(
    crowdloop,
    InputError,
    PyValueError,
    "A scenario, a planner or an option cannot be used, or a file cannot be written."
);

pub fn input_error(error: impl Display) -> PyErr {
    InputError::new_err(error.to_string())
}
