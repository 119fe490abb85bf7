fn main() -> std::process::ExitCode {
    eprintln!("tw-exact: not implemented");
    std::process::ExitCode::from(2)
}
