//! The `crowdloop` command.

fn main() -> std::process::ExitCode {
    crowdloop::cli::main()
}
