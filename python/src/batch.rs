//! Environments that are stepped together, on several threads and without the interpreter's lock.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use crowdloop::embedding::{Cases, Renderer};
use crowdloop::{Drive, Error};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use rayon::prelude::*;

use crate::action;
use crate::environment::{Environment, Event, Options};
use crate::errors::input_error;

/// The observations as singles, the terms of the rewards as doubles, and the events with their environments' indices.
type Step<'py> = (Bound<'py, PyByteArray>, Bound<'py, PyByteArray>, Vec<(usize, Bound<'py, PyAny>)>);

#[pyclass]
pub struct Batch {
    cases: Cases,
    /// Python demands `Sync`, which planners are not. `&mut self` gives access without locking.
    environments: Vec<Mutex<Environment>>,
    /// `None` for one thread, which is then the caller's.
    pool: Option<rayon::ThreadPool>,
    /// For the case that was drawn last.
    renderer: Option<(usize, Renderer)>,
    #[pyo3(get)]
    action_size: usize,
}

fn open(environment: &mut Mutex<Environment>) -> &mut Environment {
    environment.get_mut().unwrap_or_else(PoisonError::into_inner)
}

#[pymethods]
impl Batch {
    /// `scenarios` holds the arguments of [`Cases::new`]. There is one environment for each of `seeds`.
    #[new]
    fn new(
        py: Python<'_>,
        scenarios: (Vec<PathBuf>, Vec<String>, Vec<String>, Option<PathBuf>),
        options: Options,
        seeds: Vec<u64>,
        threads: usize,
    ) -> PyResult<Self> {
        let (names, models, set, robot) = scenarios;
        let cases = py.detach(|| Cases::new(names, models, set, robot)).map_err(input_error)?;
        let has_omni = (0..cases.count()).any(|case| cases.ego(case).1.drive == Drive::Omni);
        let threads = threads.min(seeds.len());
        let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        Ok(Self {
            cases,
            environments: seeds.into_iter().map(|seed| Environment::new(options, seed).into()).collect(),
            pool: pool.transpose().map_err(|fault| PyRuntimeError::new_err(fault.to_string()))?,
            renderer: None,
            action_size: 2 + usize::from(has_omni),
        })
    }

    /// The scenario, the crowd model and the time step of each case.
    fn cases(&self) -> Vec<(&str, &str, f64)> {
        let describe = |case| {
            let (scenario, model) = self.cases.names(case);
            (scenario, model, self.cases.time_step(case))
        };
        (0..self.cases.count()).map(describe).collect()
    }

    /// Resets the environments that are `chosen`, each to its seed if it has one.
    fn reset<'py>(
        &mut self,
        py: Python<'py>,
        seeds: Vec<Option<u64>>,
        chosen: Vec<bool>,
        allowed: Vec<usize>,
    ) -> PyResult<Step<'py>> {
        let count = self.environments.len();
        let are_cases = !allowed.is_empty() && allowed.iter().all(|&case| case < self.cases.count());
        if seeds.len() != count || chosen.len() != count || !are_cases {
            return Err(PyValueError::new_err(format!("expected a seed and a flag for each of {count} environments")));
        }
        self.each(py, |cases, index, environment| {
            if !chosen[index] && environment.current.is_some() {
                return Ok(None);
            }
            environment.allowed.clone_from(&allowed);
            environment.reset(cases, seeds[index]).map(Some)
        })
    }

    /// `actions` is a row of doubles for each environment.
    fn step<'py>(&mut self, py: Python<'py>, actions: &[u8]) -> PyResult<Step<'py>> {
        let actions: Vec<f64> = actions.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
        let size = self.action_size;
        if actions.len() != size * self.environments.len() {
            return Err(PyValueError::new_err(format!("expected {size} numbers for each environment")));
        }
        action::check(&actions)?;
        if self.environments.iter_mut().any(|environment| open(environment).current.is_none()) {
            return Err(PyRuntimeError::new_err("call reset() before step()"));
        }
        self.each(py, |cases, index, environment| environment.step(cases, &actions[index * size..][..size]))
    }

    /// The width of an environment's picture, and its RGBA bytes.
    fn render<'py>(&mut self, py: Python<'py>, index: usize, side: f64) -> PyResult<(usize, Bound<'py, PyByteArray>)> {
        let current = self.environments.get_mut(index).and_then(|environment| open(environment).current.as_ref());
        let (start, episode) = current.ok_or_else(|| PyRuntimeError::new_err("call reset() before render()"))?;
        self.renderer.take_if(|(case, _)| *case != start.case);
        let (_, renderer) =
            self.renderer.get_or_insert_with(|| (start.case, Renderer::new(self.cases.setting(start.case), side)));
        let (width, pixels) = renderer.draw(&episode.simulation);
        Ok((width, PyByteArray::new(py, &pixels)))
    }
}

impl Batch {
    fn each<'py>(
        &mut self,
        py: Python<'py>,
        work: impl Fn(&Cases, usize, &mut Environment) -> Result<Option<Event>, Error> + Sync,
    ) -> PyResult<Step<'py>> {
        let Self { cases, environments, pool, .. } = self;
        let one = |(index, environment)| work(cases, index, open(environment));
        let events: Result<Vec<_>, _> = py.detach(|| match pool {
            Some(pool) => pool.install(|| environments.par_iter_mut().enumerate().map(one).collect()),
            None => environments.iter_mut().enumerate().map(one).collect(),
        });
        let events = events.map_err(input_error)?.into_iter().enumerate().filter_map(|(index, event)| {
            let parts = match event? {
                Event::Began(start) => (start.case, start.seed).into_bound_py_any(py),
                Event::Ended { is_truncated, json, text } => (is_truncated, json, text).into_bound_py_any(py),
            };
            Some(parts.map(|parts| (index, parts)))
        });
        let mut observations = Vec::new();
        let mut terms = Vec::new();
        for environment in self.environments.iter_mut().map(open) {
            observations.extend(environment.observation.iter().flat_map(|value| value.to_ne_bytes()));
            terms.extend(environment.terms.to_array().map(f64::to_ne_bytes).as_flattened());
        }
        Ok((PyByteArray::new(py, &observations), PyByteArray::new(py, &terms), events.collect::<PyResult<_>>()?))
    }
}
