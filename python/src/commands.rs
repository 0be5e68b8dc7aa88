//! The `crowdloop` command, and its subcommands as functions.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crowdloop::cli::{self, Caller, OwnPlanner};
use crowdloop::embedding::{self, Channel, Interrupt, PythonPlanner};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::input_error;

/// How often the calling thread lets Python handle signals.
const SIGNAL_POLL: Duration = Duration::from_millis(50);
/// As much as a main thread has, for which the limits on nesting in files are set.
const STACK_BYTES: usize = 8 << 20;

#[pyfunction]
pub fn set_library_file(path: PathBuf) {
    embedding::set_library_file(path);
}

#[pyfunction]
pub fn main(py: Python<'_>, words: Vec<OsString>, python: OsString) -> u8 {
    py.detach(|| cli::exit_status_of(words, &Caller { python: Some(python), ..Caller::default() }))
}

/// A request for the planner, with the way back for its reply.
type Request = (Vec<u8>, Sender<Vec<u8>>);

/// The planner runs on the thread that called, where Ctrl-C, debuggers and thread-local state work as usual.
struct ToCallingThread(Sender<Request>);

impl Channel for ToCallingThread {
    fn exchange(&mut self, request: &[u8], _: &Interrupt) -> Result<Vec<u8>, String> {
        let (way_back, reply) = mpsc::channel();
        let sent = self.0.send((request.into(), way_back)).ok();
        sent.and_then(|()| reply.recv().ok()).ok_or_else(|| "the planner was interrupted".into())
    }
}

/// Answers requests with `host` until nobody can send any more.
fn serve(
    py: Python<'_>,
    requests: Receiver<Request>,
    host: Option<&Bound<'_, PyAny>>,
    interrupt: &Interrupt,
) -> PyResult<()> {
    let requests = Mutex::new(requests);
    // The command must know of the interrupt before it finds the planner gone.
    let stop = |_: &PyErr| interrupt.raise();
    loop {
        py.check_signals().inspect_err(stop)?;
        let next = py.detach(|| requests.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(SIGNAL_POLL));
        match (next, host) {
            (Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
            (Ok((request, way_back)), Some(host)) => {
                let reply = host.call1((PyBytes::new(py, &request),)).and_then(|reply| reply.extract::<Vec<u8>>());
                // It fails only if the command has ended.
                let _ = way_back.send(reply.inspect_err(stop)?);
            }
            _ => {}
        }
    }
}

/// Runs a subcommand, and returns its result as JSON and as text. A planner is a name with either a `host` in this
/// interpreter or a `source` for workers.
#[pyfunction]
#[pyo3(signature = (words, python, name=String::new(), host=None, source=None))]
pub fn call(
    py: Python<'_>,
    words: Vec<OsString>,
    python: OsString,
    name: String,
    host: Option<Bound<'_, PyAny>>,
    source: Option<&[u8]>,
) -> PyResult<(String, String)> {
    let interrupt = Interrupt::default();
    let (sender, requests) = mpsc::channel();
    let channel = Box::new(ToCallingThread(sender.clone()));
    let loaded = host.as_ref().map(|_| OwnPlanner::Loaded(Arc::new(PythonPlanner::behind(&name, channel))));
    let planner = loaded.or_else(|| Some(OwnPlanner::ForWorkers(name, source?.into())));
    let caller = Caller { python: Some(python), planner, interrupt: Some(interrupt.clone()) };
    let command = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let _keeps_the_caller_waiting = sender;
        cli::answer_to(words, &caller)
    })?;
    let served = serve(py, requests, host.as_ref(), &interrupt);
    let answer = py.detach(|| command.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    served?;
    let answer = answer.map_err(input_error)?.ok_or_else(|| PyKeyboardInterrupt::new_err(()))?;
    Ok((answer.json, answer.text))
}
