fn main() -> std::process::ExitCode {
    slotwise::run(std::env::args_os())
}
