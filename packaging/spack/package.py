"""A recipe for Spack 1. It is UNTESTED: it has never been run through Spack.

Copy it to packages/morphogen/ in a Spack repository. It names no download, so build it from a
checkout, with `spack dev-build morphogen@0.2.0`.
"""

from __future__ import annotations

from spack_repo.builtin.build_systems.cmake import CMakePackage

from spack.package import depends_on, variant, version


class Morphogen(CMakePackage):
    """Grows biological forms from local rules, over MPI."""

    has_code = False
    version("0.2.0")
    variant("catalyst", default=False, description="Build the module for ParaView Catalyst")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("boost@1.71:", type="build")
    depends_on("mpi")
    depends_on("lapack")
    depends_on("petsc@3.18: +mpi +suite-sparse ~complex")
    depends_on("hdf5@1.10.2: +mpi")
    for library in ("cli11", "fmt", "highway", "nlohmann-json", "random123", "tomlplusplus"):
        depends_on(library)
    for library in ("jpeg", "libexif", "libpng@1.6.32:", "libtiff", "tinyobjloader"):
        depends_on(library)
    for module in ("py-numpy", "py-h5py", "py-matplotlib"):
        depends_on(module, type=("build", "run"))
    depends_on("paraview@5.11: +python +mpi", when="+catalyst")

    def cmake_args(self) -> list[str]:
        return [self.define("MORPHOGEN_TESTS", False),
                self.define_from_variant("MORPHOGEN_CATALYST", "catalyst")]
