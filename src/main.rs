fn main() -> std::process::ExitCode {
    olympack::main()
}
