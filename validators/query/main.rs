fn main() -> std::process::ExitCode {
    eprintln!("query-validate: not implemented");
    std::process::ExitCode::from(2)
}
