fn main() -> std::process::ExitCode {
    eprintln!("contain-validate: not implemented");
    std::process::ExitCode::from(2)
}
