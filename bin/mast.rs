fn main() -> std::process::ExitCode {
    eprintln!("mast: not implemented");
    std::process::ExitCode::from(2)
}
