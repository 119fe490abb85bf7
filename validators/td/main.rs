fn main() -> std::process::ExitCode {
    eprintln!("td-validate: not implemented");
    std::process::ExitCode::from(2)
}
