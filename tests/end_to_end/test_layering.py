"""The rules of docs/architecture.md on what may include what."""

import re

from harness import SOURCE

LAYERS = ["core", "fem", "lattice", "measure", "models", "io", "insitu", "run", "farm"]
LIBRARIES = {r"petsc": ("fem/", "models/"), r"hdf5\.h": ("io/",), r"vtk": ("insitu/paraview/",)}


def sources():
    paths = sorted((SOURCE / "src").rglob("*.?pp"))
    return [(path.relative_to(SOURCE / "src").as_posix(), path.read_text()) for path in paths]


def may_include(name, header):
    own, other = name.split("/"), header.split("/")
    if own[0] == other[0] == "models" and len(own) > 2:
        return own[1] == other[1]
    return LAYERS.index(other[0]) <= LAYERS.index(own[0])


def test_a_folder_includes_only_those_before_it():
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
