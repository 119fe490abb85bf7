fn main() -> std::process::ExitCode {
    eprintln!("spr-graph: not implemented");
    std::process::ExitCode::from(2)
}
