//! A Python process that holds a planner. Each thread of a test has one, since Python runs one thread at a time.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::channel::Channel;
use crate::harness::interrupt::Interrupt;

/// How often a wait for the worker looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);
/// How long an idle worker has to end by itself, which lets it close its files.
const GRACE: Duration = Duration::from_secs(2);
const EXIT_POLL: Duration = Duration::from_millis(2);
/// The workers already fill the cores, so their numerical libraries get one thread unless the user says otherwise.
const THREAD_COUNT_VARIABLES: [&str; 3] = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

/// How workers are started.
#[derive(Clone, Debug)]
pub struct WorkerCommand {
    /// An interpreter that can import `crowdloop`.
    pub python: OsString,
    /// A worker that does not answer for so long is ended.
    pub timeout: Duration,
}

pub struct Worker {
    child: Child,
    socket: UnixStream,
    timeout: Duration,
    is_idle: bool,
}

impl Worker {
    pub fn start(WorkerCommand { python, timeout }: &WorkerCommand) -> io::Result<Self> {
        let (socket, other_end) = UnixStream::pair()?;
        socket.set_read_timeout(Some(POLL))?;
        let mut command = Command::new(python);
        let unset = THREAD_COUNT_VARIABLES.into_iter().filter(|name| std::env::var_os(name).is_none());
        command.args(["-u", "-m", "crowdloop._worker"]).envs(unset.map(|name| (name, "1")));
        // Standard output is kept for results. In a group of its own, a worker is not hit by the terminal's Ctrl-C,
        // which would count as its crash.
        command.stdin(OwnedFd::from(other_end)).stdout(io::stderr()).process_group(0);
        Ok(Self { child: command.spawn()?, socket, timeout: *timeout, is_idle: true })
    }

    fn fill(&mut self, mut buffer: &mut [u8], asked: Instant, interrupt: &Interrupt) -> io::Result<()> {
        while !buffer.is_empty() {
            match self.socket.read(buffer) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(count) => buffer = &mut buffer[count..],
                Err(fault) if !matches!(fault.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                    return Err(fault);
                }
                Err(_) if interrupt.is_raised() || asked.elapsed() > self.timeout => {
                    return Err(ErrorKind::TimedOut.into());
                }
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// Each message has its length in front.
    fn ask(&mut self, request: &[u8], interrupt: &Interrupt) -> io::Result<Vec<u8>> {
        let asked = Instant::now();
        self.socket.write_all(&[&(request.len() as u64).to_le_bytes(), request].concat())?;
        let mut length = [0; 4];
        self.fill(&mut length, asked, interrupt)?;
        let mut reply = vec![0; u32::from_le_bytes(length) as usize];
        self.fill(&mut reply, asked, interrupt)?;
        Ok(reply)
    }

    fn wait_a_moment(&mut self) -> Option<std::process::ExitStatus> {
        let asked = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && asked.elapsed() < GRACE {
            std::thread::sleep(EXIT_POLL);
        }
        self.child.try_wait().ok().flatten()
    }
}

impl Channel for Worker {
    fn exchange(&mut self, request: &[u8], interrupt: &Interrupt) -> Result<Vec<u8>, String> {
        let reply = self.ask(request, interrupt);
        self.is_idle = reply.is_ok();
        reply.map_err(|fault| match fault.kind() {
            ErrorKind::TimedOut => format!("the planner did not answer within {} s", self.timeout.as_secs_f64()),
            _ => match self.wait_a_moment() {
                Some(status) => format!("the planner's process ended ({status})"),
                None => format!("the planner's process cannot be reached ({fault})"),
            },
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.is_idle && self.socket.shutdown(std::net::Shutdown::Both).is_ok() {
            self.wait_a_moment();
        }
        // Both fail only if it has gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
