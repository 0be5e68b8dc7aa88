//! The `crowdloop` command, as scripts meet it: `run`, `check`, `list` and `replay`.

mod check;
mod files;
mod replay;
mod run;
mod shell;
