fn main() -> std::process::ExitCode {
    eprintln!("pleach-run: not implemented");
    std::process::ExitCode::from(2)
}
