"""The rules of docs/architecture.md on what may include what."""

import re
from collections import Counter

from harness import SOURCE

# Each folder may include itself, those listed, and whatever they may include.
ALLOWED = {
    "core": [],
    "data": ["core"],
    "mesh": ["data"],
    "petsc": ["core"],
    "lattice": ["core"],
    "optimise": ["petsc"],
    "io": ["core"],
    "insitu": ["core"],
    "kinetics": ["mesh"],
    "measure": ["mesh", "lattice"],
    "fem": ["mesh", "petsc"],
    "solvers": ["fem"],
    "pde": ["solvers", "kinetics"],
    "stability": ["pde"],
    "models": ["stability", "measure", "io"],
    "run": ["io", "insitu"],
    "converge": ["run"],
    "farm": ["run"],
    "evolve": ["farm", "optimise", "measure"],
    "ensemble": ["evolve"],
}
LIBRARIES = {r"petsc": ("petsc/", "fem/", "solvers/", "pde/", "stability/", "models/"),
             r"hdf5\.h": ("io/",), r"vtk": ("insitu/paraview/",),
             r"(png\.h|jpeglib|tiffio|libexif)": ("data/",)}
MOST_UNITS = 20


def sources():
    paths = sorted((SOURCE / "src").rglob("*.?pp"))
    return [(path.relative_to(SOURCE / "src").as_posix(), path.read_text()) for path in paths]


def reach(folder):
    return {folder}.union(*map(reach, ALLOWED[folder]))


def may_include(name, header):
    own, other = name.split("/"), header.split("/")
    if own[0] == other[0] == "models" and len(own) > 2:
        return own[1] == other[1]
    if own[0] == "models" and other[0] == "io":
        return header == "io/frame_reader.hpp"  # a model may read a frame, but writes no file
    return other[0] in reach(own[0])


def test_the_table_keeps_apart_what_must_not_meet():
    assert not may_include("io/files.cpp", "models/model_list.hpp")
    assert not may_include("models/ulam/ulam.cpp", "io/files.hpp")
    assert not may_include("models/ulam/ulam.cpp", "models/young/rule.hpp")


def test_no_folder_is_crowded():
    units = {name.rsplit(".", 1)[0] for name, _ in sources()}
    counts = Counter(unit.rsplit("/", 1)[0] for unit in units)
    assert {folder: count for folder, count in counts.items() if count > MOST_UNITS} == {}


def test_a_folder_includes_only_what_the_table_allows():
    assert [(name, header) for name, text in sources()
            for header in re.findall(r'#include "(.+)"', text)
            if not may_include(name, header)] == []


def test_each_library_stays_in_its_folder():
    assert [(name, library) for name, text in sources() for library, homes in LIBRARIES.items()
            if re.search(f"#include <{library}", text) and not name.startswith(homes)] == []


def test_nothing_in_src_uses_the_world_communicator():
    assert [name for name, text in sources() if re.search(r"\b(MPI|PETSC)_COMM_WORLD", text)] == []


def test_no_two_headers_define_the_same_type():
    # The linker would silently mix up their inline functions.
    types = [(re.search(r"^namespace ([\w:]+)", text, re.MULTILINE)[1], found)
             for name, text in sources() if name.endswith(".hpp")
             for found in re.findall(r"(?m)^(?:struct|class|enum class) (\w+) [{:]", text)]
    assert {one for one in types if types.count(one) > 1} == set()
