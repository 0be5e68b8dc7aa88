//! The episodes that a test has finished so far, a line each, so that it can resume.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::UNIX_EPOCH;

use super::episode_record::EpisodeRecord;
use super::fingerprint::Fingerprint;
use super::sweep::Sweep;
use crate::Error;

const HEADER: &str = "crowdloop journal ";

pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// A file in the user's cache that only the same test by the same build would find.
    pub fn usual_path(sweep: &Sweep, external_planner: Option<&str>) -> Option<PathBuf> {
        let given = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
        let folder = given.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("crowdloop");
        fs::create_dir_all(&folder).ok()?;
        Some(folder.join(format!("{}.journal", identity(sweep, external_planner))))
    }

    /// Begins a journal, or takes up one of the same test and returns its episodes.
    pub fn open(
        path: &Path,
        sweep: &Sweep,
        external_planner: Option<&str>,
    ) -> Result<(Self, Vec<EpisodeRecord>), Error> {
        let refuse = |cause: &str| Error::new(path.display(), cause);
        let fail = |fault: io::Error| Error::new(path.display(), format!("cannot be used as a journal: {fault}"));
        if path.exists() && !path.is_file() {
            return Err(refuse("cannot be used as a journal: it is not a plain file"));
        }
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(fail)?;
        // Some network file systems have no locks; that is no reason to stop.
        if matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Err(refuse("is in use by a test that is still running"));
        }
        let header = format!("{HEADER}{}\n", identity(sweep, external_planner));
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(fail)?;
        if bytes.is_empty() {
            file.write_all(header.as_bytes()).map_err(fail)?;
            bytes.extend(header.bytes());
        }
        let other = "is not the journal of this test by this build of crowdloop; delete it or name another";
        let lines = bytes.strip_prefix(header.as_bytes()).ok_or_else(|| refuse(other))?;
        let mut episodes = Vec::new();
        let mut sound = header.len();
        let mut awaited: std::collections::BTreeSet<_> = sweep.jobs().into_iter().collect();
        // A line that was cut off by a kill or a full disk is dropped, and its episode is run again.
        for line in lines.split_inclusive(|&byte| byte == b'\n').take_while(|line| line.ends_with(b"\n")) {
            let Ok(episode) = serde_json::from_slice::<EpisodeRecord>(line) else { break };
            sound += line.len();
            episodes.extend(awaited.remove(&episode.job()).then_some(episode));
        }
        file.set_len(sound as u64).map_err(fail)?;
        Ok((Self { path: path.into(), file }, episodes))
    }

    pub fn append(&mut self, episode: &EpisodeRecord) -> Result<(), Error> {
        let written = serde_json::to_string(episode)
            .map_err(io::Error::from)
            .and_then(|line| self.file.write_all((line + "\n").as_bytes()));
        written.map_err(|fault| Error::new(self.path.display(), format!("cannot be written: {fault}")))
    }

    /// Call it once the results are safe. One that stays behind does no harm.
    pub fn discard(self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// The file that holds this code, if that is a library and not the program.
pub static LIBRARY_FILE: OnceLock<PathBuf> = OnceLock::new();

/// A rebuilt planner has the same version number, so the program's size and date count too.
fn identity(sweep: &Sweep, external_planner: Option<&str>) -> String {
    let program = LIBRARY_FILE.get().cloned().map_or_else(std::env::current_exe, Ok).and_then(fs::metadata).ok();
    let build =
        program.map(|file| (file.len(), file.modified().ok().and_then(|at| at.duration_since(UNIX_EPOCH).ok())));
    let test =
        (env!("CARGO_PKG_VERSION"), build, external_planner, sweep.shard, sweep.no_delay, sweep.control, &sweep.cases);
    Fingerprint::new().with_json(&test).text()
}
