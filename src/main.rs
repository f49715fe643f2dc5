//! The `hotline` command. All of it is in the library, so that the two share their set-up.

fn main() -> std::process::ExitCode {
    hotline::cli::main()
}
