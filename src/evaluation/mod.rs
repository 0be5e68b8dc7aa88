//! Metrics, expectations and suites.
