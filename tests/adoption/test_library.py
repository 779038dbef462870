"""Each way to link the library that docs/install.md shows, with the files shown there."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from examples import ROOT, blocks_of
from shell import library_folder, run

LLVM = os.environ.get("PLEAT_LLVM", "16")
COMPILERS = {"gcc": {"CC": "gcc", "CXX": "g++"},
             "clang": {"CC": f"clang-{LLVM}", "CXX": f"clang++-{LLVM}"}}
SHOWN = {block.flag.removeprefix("file="): block.text
         for block in blocks_of(ROOT / "docs/install.md")}
PRINTS = {"main.cpp": "1000 a\n", "main.c": "180.064726 theophylline\n"}


def write_project(folder: Path, source: str, route: str = "") -> None:
    (folder / "main.cpp").write_text(SHOWN["main.cpp"])
    shutil.copy(ROOT / "docs/examples/masses.c", folder / "main.c")
    project = SHOWN["CMakeLists.txt"]
    if source == "main.c":
        project = project.replace("CXX", "C").replace("main.cpp", source)
    if route:
        project = re.sub(r"find_package\(.*\)", route, project)
    (folder / "CMakeLists.txt").write_text(project)


def check_app(app: Path, source: str, linkage: str, **variables: Path) -> None:
    assert run(app, cwd=app.parent, **variables).endswith(PRINTS[source])
    assert ("[libpleat.so.3]" in run("readelf", "--dynamic", app)) == (linkage == "shared")


@pytest.mark.parametrize("source", PRINTS)
@pytest.mark.parametrize("linkage", ["static", "shared"])
@pytest.mark.parametrize("compiler", COMPILERS)
class TestInstalled:
    def test_find_package_links_it(self, request: pytest.FixtureRequest, tmp_path: Path,
                                   compiler: str, linkage: str, source: str) -> None:
        write_project(tmp_path, source)
        # A shared library's user needs none of its dependencies' development files.
        hidden = ["Boost", "spdlog"] if linkage == "shared" else ["Boost"]
        run("cmake", "-S", tmp_path, "-B", tmp_path / "build",
            *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in hidden),
            CMAKE_PREFIX_PATH=request.getfixturevalue(linkage), **COMPILERS[compiler])
        run("cmake", "--build", tmp_path / "build")
        check_app(tmp_path / "build/app", source, linkage)

    def test_pkg_config_links_it(self, request: pytest.FixtureRequest, tmp_path: Path,
                                 compiler: str, linkage: str, source: str) -> None:
        write_project(tmp_path, source)
        libraries = library_folder(request.getfixturevalue(linkage))
        flags = run("pkg-config", "--cflags", "--libs", "pleat",
                    PKG_CONFIG_PATH=libraries / "pkgconfig").split()
        driver, standard = ("CC", "-std=c99") if source == "main.c" else ("CXX", "-std=c++20")
        run(COMPILERS[compiler][driver], standard, "-Wall", "-Wextra", "-Wpedantic", "-Wconversion",
            "-Werror", source, *flags, "-o", "app", cwd=tmp_path)
        check_app(tmp_path / "app", source, linkage, LD_LIBRARY_PATH=libraries)


@pytest.mark.parametrize("route, compiler, linkage, source", [
    ("fetch.cmake", "gcc", "static", "main.cpp"), ("fetch.cmake", "clang", "shared", "main.cpp"),
    ("vendor.cmake", "gcc", "shared", "main.cpp"), ("vendor.cmake", "clang", "static", "main.c")])
def test_inside_another_project_only_the_library_is_built_and_nothing_leaks(
        tmp_path: Path, repository: Path, route: str, compiler: str, linkage: str,
        source: str) -> None:
    write_project(tmp_path, source, SHOWN[route].replace("/path/to/pleat", str(repository)))
    build = tmp_path / "build"
    run("cmake", "-S", tmp_path, "-B", build, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        f"-DBUILD_SHARED_LIBS={linkage == 'shared'}", **COMPILERS[compiler])
    run("cmake", "--build", build)
    check_app(build / "app", source, linkage)

    cache = (build / "CMakeCache.txt").read_text()
    assert "CMAKE_BUILD_TYPE:STRING=\n" in cache
    assert not re.findall(r"(?im)^(?:GTest|benchmark|CLI11|pybind11|Python|lmdb|CPACK)\w*:", cache)
    units = json.loads((build / "compile_commands.json").read_text())
    (app,) = [unit["command"] for unit in units if "pleat_core.dir" not in unit["command"]]
    flags = [flag for flag in app.split() if flag.startswith("-")]
    assert [flag for flag in flags if not re.fullmatch(r"-[oc]|-I.*/include|-std=.*", flag)] == []
    run("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()


IMPORTER = """#include <iostream>
#include <pleat/ingest.hpp>

int main() {
    auto store = pleat::Store::temporary();
    auto txn = store.write();
    std::cout << pleat::import_file(txn, "t", "rows.csv", {.key = "k", .typed = true}).rows;
}
"""


def write_importer(folder: Path, route: str = "") -> None:
    write_project(folder, "main.cpp", route)
    (folder / "main.cpp").write_text(IMPORTER)
    (folder / "rows.csv").write_text("k,v\n1,2\n3,4\n")
    project = folder / "CMakeLists.txt"
    project.write_text(project.read_text().replace("pleat::pleat", "pleat::ingest"))


@pytest.mark.parametrize("linkage", ["static", "shared"])
def test_an_installed_ingest_is_linked_by_cmake_and_by_pkg_config(
        request: pytest.FixtureRequest, tmp_path: Path, linkage: str) -> None:
    write_importer(tmp_path)
    prefix = request.getfixturevalue(linkage)
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", CMAKE_PREFIX_PATH=prefix)
    run("cmake", "--build", tmp_path / "build")
    libraries = library_folder(prefix)
    flags = run("pkg-config", "--cflags", "--libs", "pleat-ingest",
                PKG_CONFIG_PATH=libraries / "pkgconfig").split()
    run("g++", "-std=c++20", "main.cpp", *flags, "-o", "app", cwd=tmp_path)
    for app in ("build/app", "app"):
        assert run(tmp_path / app, cwd=tmp_path, LD_LIBRARY_PATH=libraries) == "2"


def test_inside_another_project_ingest_is_built_on_request(tmp_path: Path,
                                                           repository: Path) -> None:
    write_importer(tmp_path, SHOWN["fetch.cmake"].replace("/path/to/pleat", str(repository)))
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", "-DPLEAT_BUILD_INGEST=ON",
        **COMPILERS["gcc"])
    run("cmake", "--build", tmp_path / "build")
    assert run(tmp_path / "build/app", cwd=tmp_path) == "2"


def test_the_shared_library_exports_the_public_interface_and_no_more(shared: Path) -> None:
    listing = run("nm", "--dynamic", "--defined-only", "--demangle", "--format=just-symbols",
                  library_folder(shared) / "libpleat.so.3").splitlines()
    headers = "".join(path.read_text() for path in (shared / "include").rglob("*.h*"))
    in_c = set(re.findall(r"PLEAT_API [^(;]*\b(pleat_\w+)\(", headers))
    assert "pleat_open" in in_c
    assert {symbol for symbol in listing if symbol.startswith("pleat_")} == in_c
    for symbol in set(listing) - in_c:
        name = re.sub(r"^(typeinfo( name)?|vtable) for |[(\[].*", "", symbol)
        # A function template is listed with its return type and its arguments.
        name = re.sub(r"^(?:bool|std::optional<.*>) (pleat::\w+::\w+)<.*", r"\1", name)
        assert name.startswith("pleat::") and not re.search(r"::(engine|storage|State)::", name)
        assert name.split("::")[-1].split("<")[0].lstrip("~") in headers, symbol


def test_the_installed_headers_need_no_other_library(static: Path) -> None:
    assert (static / "include/pleat/pleat.hpp").exists()
    for header in (static / "include").rglob("*.h*"):
        for name in re.findall(r'(?m)^#include [<"](.*)[>"]', header.read_text()):
            assert (static / "include" / name).exists() or re.fullmatch(r"\w+|std\w+\.h", name)
