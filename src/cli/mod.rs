//! The `crowdloop` command.
