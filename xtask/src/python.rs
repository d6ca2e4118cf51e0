//! Building, checking and timing the Python package, in a virtual environment under `target/`.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs, thread};

use crate::Result;
use crate::process::{cargo_command, run, workspace_root};

const PACKAGE: &str = "crates/jp-python";
const ENGINES: &str = "duckdb polars pyspark[sql]";

/// Lints the package, and tests an unoptimised wheel that is built from its source distribution.
pub(crate) fn check() -> Result {
    create()?;
    // The engines are large, so they download while the crate compiles.
    thread::scope(|scope| -> Result {
        let install = format!("pip install --quiet --no-compile {ENGINES} mypy pytest ruff");
        let download = scope.spawn(move || python_module(&install).map_err(|it| it.to_string()));
        lint_crate()?;
        build("--sdist --profile dev")?;
        Ok(download.join().map_err(|_| "pip's thread panicked")??)
    })?;
    install("dev")?;
    let checks = ["ruff format --check", "ruff check", "mypy", "pytest"];
    checks.into_iter().try_for_each(python_module)
}

pub(crate) fn bench() -> Result {
    create()?;
    let is_recent = "import sys; sys.exit(sys.version_info < (3, 12))";
    run(python().args(["-c", is_recent])).map_err(
        |_| "the peer needs Python 3.12 or later: delete target/python, and name one in JP_PYTHON",
    )?;
    build("--release")?;
    install("bench")?;
    let script = |name| run(python().arg(format!("benches/{name}.py")));
    ["objects", "columns", "spark"].into_iter().try_for_each(script)
}

fn lint_crate() -> Result {
    ["fmt --check", "clippy --locked -- -D warnings"].into_iter().try_for_each(|arguments| {
        run(in_package(&mut cargo_command(arguments)).env("PYO3_PYTHON", interpreter()))
    })
}

fn create() -> Result {
    if !interpreter().exists() {
        let base = env::var_os("JP_PYTHON").unwrap_or_else(|| "python3".into());
        run(Command::new(base).args(["-m", "venv"]).arg(scratch("venv")))?;
    }
    python_module("pip install --quiet maturin")
}

fn build(options: &str) -> Result {
    _ = fs::remove_dir_all(scratch("dist"));
    let arguments = format!("-m maturin build {options} --out");
    run(python().args(arguments.split(' ')).arg(scratch("dist")).env("PYO3_PYTHON", interpreter()))
}

/// Installs the wheel in place of any earlier one, with an extra.
fn install(extra: &str) -> Result {
    let mut files = fs::read_dir(scratch("dist"))?.filter_map(|entry| Some(entry.ok()?.path()));
    let wheel =
        files.find(|file| file.extension().is_some_and(|it| it == "whl")).ok_or("no wheel")?;
    python_module("pip uninstall --quiet --yes jp-query")?;
    run(python()
        .args(["-m", "pip", "install", "--quiet"])
        .arg(format!("{}[{extra}]", wheel.display())))
}

fn python_module(arguments: &str) -> Result {
    eprintln!("$ python -m {arguments}");
    run(python().arg("-m").args(arguments.split(' ')))
}

fn python() -> Command {
    let mut command = Command::new(interpreter());
    in_package(&mut command);
    command
}

fn in_package(command: &mut Command) -> &mut Command {
    command.current_dir(workspace_root().join(PACKAGE)).env("CARGO_TARGET_DIR", scratch("cargo"))
}

fn interpreter() -> PathBuf {
    scratch(if cfg!(windows) { "venv/Scripts/python.exe" } else { "venv/bin/python" })
}

fn scratch(name: &str) -> PathBuf {
    workspace_root().join("target/python").join(name)
}
