"""Has the project's CMake files build the native part, in a checkout or a source distribution."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# A source distribution carries in this folder the parts of the checkout that the build needs.
CARRIED = "library"
CARRIED_PARTS = ["CMakeLists.txt", "LICENSE", "include", "engine", "storage",
                 "tools/python/CMakeLists.txt", "tools/python/native"]
ROOT = HERE / CARRIED if (HERE / CARRIED).is_dir() else HERE.parents[1]
CMAKE_ARGS = shlex.split(os.environ.get("CMAKE_ARGS", ""))


def numpy_requirement() -> str:
    """A module built with pybind11 before 2.12 misreads the arrays of NumPy 2."""
    with tempfile.TemporaryDirectory() as folder:
        # Asking for a version that cannot exist lists those at hand, and runs none of their files.
        Path(folder, "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.22)\nproject(probe NONE)\n"
            "find_package(pybind11 9999 CONFIG QUIET)\n"
            'message(STATUS "pybind11 ${pybind11_CONSIDERED_VERSIONS}")\n')
        printed = subprocess.run(["cmake", "-S", folder, "-B", folder, *CMAKE_ARGS],
                                 capture_output=True, text=True).stdout
    first = re.search(r"-- pybind11 (\d+)\.(\d+)", printed)
    reads_numpy_2 = first is not None and (int(first[1]), int(first[2])) >= (2, 12)
    return "numpy>=1.21" if reads_numpy_2 else "numpy>=1.21,<2"


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        build = ROOT / "build" / "wheel"
        # What CMake found for another interpreter would not do for this one.
        (build / "CMakeCache.txt").unlink(missing_ok=True)
        unwanted = [f"-DPLEAT_{part}=OFF"
                    for part in ("BUILD_TOOLS", "BUILD_BENCH", "BUILD_TESTS", "INSTALL")]
        subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DPLEAT_BUILD_PYTHON=ON", *unwanted,
                        f"-DPython_EXECUTABLE={sys.executable}", *CMAKE_ARGS], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "pleat_python"], check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python" / "pleat" / module.name, module)


class SourcesWithLibrary(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for part in CARRIED_PARTS:
            copy = Path(base_dir, CARRIED, part)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if (ROOT / part).is_dir():
                shutil.copytree(ROOT / part, copy)
            else:
                shutil.copy(ROOT / part, copy)


if shutil.which("cmake") is None:
    sys.exit("building pleat needs CMake 3.22 or later, and the packages in docs/install.md")

setup(
    version=re.findall(r"project\(pleat VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    install_requires=[numpy_requirement()],
    ext_modules=[Extension("pleat._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake, "sdist": SourcesWithLibrary},
)
