fn main() -> std::process::ExitCode {
    eprintln!("tw-heuristic: not implemented");
    std::process::ExitCode::from(2)
}
