fn main() -> std::process::ExitCode {
    eprintln!("spr-validate: not implemented");
    std::process::ExitCode::from(2)
}
