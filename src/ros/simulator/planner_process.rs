//! The user's planner, as a process group that a test starts and stops.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::Error;

/// How long a planner may take to end after SIGINT. A launch file needs a few seconds.
const GRACE: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(10);

/// Dropping it ends the planner, with everything that it started.
pub struct PlannerProcess(Child);

impl PlannerProcess {
    pub fn start(command_line: &str) -> Result<Self, Error> {
        let mut shell = Command::new("sh");
        // Standard output is kept for the results.
        shell.args(["-c", command_line]).stdin(Stdio::null()).stdout(std::io::stderr()).process_group(0);
        shell.spawn().map(Self).map_err(|cause| Error::new(command_line, cause))
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.0.try_wait().ok().flatten()
    }

    /// The standard library can only kill, and only one process; the shell can signal a group.
    fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} -- -{}", self.0.id());
        // It fails when the group has gone already.
        let _ = Command::new("sh").args(["-c", &kill]).stderr(Stdio::null()).status();
    }
}

impl Drop for PlannerProcess {
    fn drop(&mut self) {
        self.signal("INT");
        let asked = Instant::now();
        while self.exit_status().is_none() && asked.elapsed() < GRACE {
            std::thread::sleep(POLL);
        }
        self.signal("KILL");
        let _ = self.0.wait();
    }
}
