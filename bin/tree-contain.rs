fn main() -> std::process::ExitCode {
    eprintln!("tree-contain: not implemented");
    std::process::ExitCode::from(2)
}
