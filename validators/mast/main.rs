fn main() -> std::process::ExitCode {
    eprintln!("mast-validate: not implemented");
    std::process::ExitCode::from(2)
}
