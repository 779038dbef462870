"""The installed programs, the Debian package, pip, and the demo."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from examples import ROOT
from shell import library_folder, run


def check_command(pleat: Path, folder: Path, **variables: Path) -> None:
    (folder / "rows.csv").write_text("n,name\n10,a\n20,b\n30,c\n")
    run(pleat, "import", "rows.pleat", "rows.csv", "--key", "n", cwd=folder, **variables)
    near = run(pleat, "near", "rows.pleat", "24", "--delta", "5", cwd=folder, **variables)
    assert near == "n,name\n20,b\n"


def test_an_install_has_working_programs(static: Path, tmp_path: Path) -> None:
    check_command(static / "bin/pleat", tmp_path)
    assert "pleat-bench" in run(static / "bin/pleat-bench", "--help")


def test_the_package_has_the_command_with_its_manual(shared: Path, tmp_path: Path) -> None:
    check_command(shared / "bin/pleat", tmp_path, LD_LIBRARY_PATH=library_folder(shared))
    for program in (shared / "bin").iterdir():
        assert (shared / f"share/man/man1/{program.name}.1.gz").is_file()
    assert (shared / "share/bash-completion/completions/pleat").is_file()
    assert (shared / "share/zsh/vendor-completions/_pleat").is_file()


def test_the_package_depends_on_what_it_links_and_on_no_peer(deb: Path) -> None:
    depends = run("dpkg-deb", "--field", deb, "Depends")
    assert all(name in depends for name in ("libc6", "libstdc++6", "libspdlog"))
    assert not re.findall("rocksdb|lmdb|sqlite|tkrzw|absl|cmph|-dev|pleat", depends)
    run("apt-get", "install", "--simulate", deb)


@pytest.mark.skipif("CI" not in os.environ or os.geteuid() != 0,
                    reason="changes the system for a moment, so it runs only in CI, as root")
def test_the_package_runs_once_installed(deb: Path, tmp_path: Path) -> None:
    if subprocess.run(["dpkg", "--status", "pleat"], capture_output=True).returncode == 0:
        pytest.skip("a pleat package is installed already")
    try:
        run("dpkg", "--install", deb)
        check_command(Path("/usr/bin/pleat"), tmp_path)
    finally:
        run("dpkg", "--purge", "pleat")


def check_pip_installs(source: Path, tmp_path: Path) -> None:
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    # With the flags of build/release, the compiler's cache has all of it.
    run(python, "-m", "pip", "install", "--no-build-isolation", "--no-index", source,
        CMAKE_ARGS=f"-DPLEAT_WERROR={os.environ.get('PLEAT_WERROR', 'OFF')}")
    (tmp_path / "app.py").write_text(
        "import pleat\n"
        "table = pleat.open('a.pleat').write().table('t', 'i64')\n"
        "table.bulk_load([1, 5], ['a', 'b'])\n"
        "print(table.nearest([4]).found.all() and table.nearest(4))\n")
    assert run(python, "app.py", cwd=tmp_path) == "Record(key=5, value=b'b')\n"
    run(python, "-m", "mypy", "--strict", "app.py", cwd=tmp_path)


def test_pip_installs_the_module_with_its_types(tmp_path: Path) -> None:
    check_pip_installs(ROOT / "tools/python", tmp_path)


def test_pip_installs_the_source_distribution(repository: Path, tmp_path: Path) -> None:
    run(sys.executable, "-c", "import sys; from setuptools import build_meta; "
        "build_meta.build_sdist(sys.argv[1])", tmp_path, cwd=repository / "tools/python")
    (archive,) = tmp_path.glob("pleat-*.tar.gz")
    check_pip_installs(archive, tmp_path)


def test_the_demo_shows_rows_and_what_they_cost(tmp_path: Path) -> None:
    shown = run("bash", "-c", '"$0" demo 2>&1', ROOT / "tools/dev", cwd=tmp_path)
    assert "2024-03-01T12:00" in shown and "home_pages=" in shown
