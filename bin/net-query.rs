fn main() -> std::process::ExitCode {
    eprintln!("net-query: not implemented");
    std::process::ExitCode::from(2)
}
