"""Gmsh files of every format and kind, sound and damaged."""

import itertools
import random
import re
import struct

import numpy as np
import pytest

from contracts import assert_identical, check_opens_in_paraview, check_rank_counts
from harness import error_of, morphogen, plot, run, sets

TYPES = {1: 15, 2: 1, 3: 2, 4: 4}  # by the number of corners


def box(dimension, pieces):
    """A unit box of simplices, with its faces x = 0 and x = 1 as groups."""
    grid = list(itertools.product(range(pieces + 1), repeat=dimension))
    node = {position: index for index, position in enumerate(grid)}
    points = np.zeros((len(grid), 3))
    points[:, :dimension] = np.array(grid) / pieces
    cells = []
    for corner in itertools.product(range(pieces), repeat=dimension):
        for order in itertools.permutations(range(dimension)):
            path = np.cumsum([corner, *np.eye(dimension, dtype=int)[list(order)]], axis=0)
            cells.append([node[tuple(step)] for step in path])
    sides = [list(side) for cell in cells for side in itertools.combinations(cell, dimension)]
    return points, {"tissue": cells,
                    "inlet": [side for side in sides if all(points[side, 0] == 0)],
                    "far end": [side for side in sides if all(points[side, 0] == 1)]}


def gmsh_bytes(points, groups, version="2.2", binary=False, periodic=(), sign=1,
               quadrilaterals=False):
    """Node tags are 10, 20, ...; `kinds` has a struct letter for each number.

    `periodic` has a list of pairs of nodes for each link. `sign` is that of the physical tags.
    """
    def row(kinds, *numbers):
        if binary:
            return struct.pack("=" + kinds, *numbers)
        return " ".join(map(repr, numbers)).encode() + b"\n"

    def section(name, *parts):
        return b"$%s\n%s%s$End%s\n" % (name, b"".join(parts), b"\n" * binary, name)

    types, highest = ({**TYPES, 4: 3}, 2) if quadrilaterals else (TYPES, 3)
    blocks = [(min(len(cells[0]) - 1, highest), number, name,
               [[10 * n + 10 for n in cell] for cell in cells])
              for number, (name, cells) in enumerate(groups.items(), 1)]
    count = sum(len(block[3]) for block in blocks)
    tags = itertools.count(1)
    text = section(b"MeshFormat", f"{version} {int(binary)} 8\n".encode(), row("i", 1) * binary)
    text += section(b"PhysicalNames", f"{len(blocks)}\n".encode(),
                    *(f'{d} {number} "{name}"\n'.encode() for d, number, name, _ in blocks))
    links = [[(10 * copy + 10, 10 * source + 10) for copy, source in link] for link in periodic]
    matrix = np.eye(4).ravel().tolist()
    if version == "2.2":
        lines = [f"{len(links)}"]
        for link in links:
            lines += ["1 2 3", "Affine " + " ".join(map(str, matrix)), f"{len(link)}"]
            lines += [f"{copy} {source}" for copy, source in link]
        ending = section(b"Periodic", "\n".join(lines).encode(), b"\n") if links else b""
        text += section(b"Nodes", b"%d\n" % len(points),
                        *(row("iddd", 10 * n + 10, *p) for n, p in enumerate(points.tolist())))
        elements = []
        for d, number, _, cells in blocks:
            kind = types[len(cells[0])]
            elements.append(row("iii", kind, len(cells), 2) * binary)
            for cell in cells:
                head = [next(tags), *([] if binary else [kind, 2]), sign * number, 1]
                elements.append(row("i" * (len(head) + len(cell)), *head, *cell))
        return text + section(b"Elements", b"%d\n" % count, *elements) + ending

    entities = [row("QQQQ", *(sum(block[0] == d for block in blocks) for d in range(4)))]
    for d, number, _, _ in sorted(blocks):
        entities.append(row("idddQi", number, 0.0, 0.0, 0.0, 1, sign * number) if d == 0
                        else row("iddddddQiQ", number, *[0.0] * 6, 1, sign * number, 0))
    text += section(b"Entities", *entities)
    text += section(b"Nodes", row("QQQQ", 1, len(points), 10, 10 * len(points)),
                    row("iiiQ", blocks[0][0], 1, 0, len(points)),
                    *(row("Q", 10 * n + 10) for n in range(len(points))),
                    *(row("ddd", *p) for p in points.tolist()))
    elements = [row("QQQQ", len(blocks), count, 1, count)]
    for d, number, _, cells in blocks:
        elements.append(row("iiiQ", d, number, types[len(cells[0])], len(cells)))
        elements += [row("Q" * (len(cell) + 1), next(tags), *cell) for cell in cells]
    rows = [row("Q", len(links))]
    for link in links:
        rows += [row("iii", 1, 2, 3), row("Q" + "d" * 16, 16, *matrix), row("Q", len(link))]
        rows += [row("QQ", *pair) for pair in link]
    return text + section(b"Elements", *elements) + section(b"Periodic", *rows) * bool(links)


def with_mesh(folder, content, extra=""):
    """Diffusion from an inlet at 1 to a far end at 0."""
    folder.mkdir(exist_ok=True)
    (folder / "my mesh.msh").write_bytes(content)
    (folder / "in.toml").write_text("""
        model = "reaction_diffusion"
        mesh.file = "my mesh.msh"
        species.c = {rate = 0, initial = 0}
        boundary = [{where = "Inlet", value = 1}, {where = "far end", value = 0}]
        time = {end = 5, tolerance = 1e-3}
        """ + extra)
    return folder / "in.toml"


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_every_format_gives_the_exact_steady_profile(dimension, tmp_path):
    results = []
    for version, binary in itertools.product(["2.2", "4.1"], [False, True]):
        path = with_mesh(tmp_path, gmsh_bytes(*box(dimension, 3), version, binary))
        results.append(run(path, tmp_path / f"{version}{binary}"))
        assert_identical(results[0], results[-1])
    frame = results[0].frames[-1]
    np.testing.assert_allclose(frame.fields["c"], 1 - frame.points[:, 0], atol=1e-6)
    plot(results[0].path)


def test_a_volume_stretched_along_two_axes_keeps_its_amount_on_any_ranks(tmp_path):
    path = with_mesh(tmp_path, gmsh_bytes(*box(3, 3)),
                     'growth = {x = "x*(1 + t)", z = "z + t*z^2"}')
    result = check_rank_counts(path, tmp_path, *sets("boundary=[]", "species.c.initial=1 + x*y"),
                               tolerance=1e-3, counts=(4,))
    assert result.observables["size"] == pytest.approx(36)
    amount = result.series["mean_c"] * result.series["size"]
    np.testing.assert_allclose(amount, amount[0], rtol=1e-10)
    check_opens_in_paraview(result)


@pytest.mark.parametrize("dimension, size", [(1, 2**0.5), (2, 2**0.5)])
def test_a_tilted_mesh_is_not_flattened(dimension, size, tmp_path):
    points, groups = box(dimension, 4)
    points[:, 2] = points[:, 0]
    result = run(with_mesh(tmp_path, gmsh_bytes(points, groups)), tmp_path / "out", ranks=2)
    assert result.observables["size"] == pytest.approx(size)
    plot(result.path)


@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_a_reversed_curve_stays_in_its_group(version, tmp_path):
    forward, backward = (
        run(with_mesh(tmp_path, gmsh_bytes(*box(2, 2), version, sign=sign)), tmp_path / str(sign))
        for sign in (1, -1))
    assert_identical(forward, backward)


def test_a_curve_and_a_surface_may_have_the_same_number(tmp_path):
    content = re.sub(rb"(?s)\$PhysicalNames.*\$EndPhysicalNames\n", b"", gmsh_bytes(*box(2, 4)))
    path = with_mesh(tmp_path, re.sub(rb"(?m)^(\d+ 1 2) 2 ", rb"\1 1 ", content))
    for where, held in [("1", 5), ("surface 1", 25)]:
        result = run(path, tmp_path / where, *sets(f"boundary=[{{where='{where}', value=1}}]"))
        assert result.frames[0].fields["c"].sum() == held


def periodic_box(dimension, pieces, axes, *form):
    points, groups = box(dimension, pieces)
    links = [list(zip(np.flatnonzero(points[:, axis] == 1).tolist(),
                      np.flatnonzero(points[:, axis] == 0).tolist())) for axis in axes]
    return gmsh_bytes(points, groups, *form, periodic=links)


WAVE = sets("boundary=[]", "species.c.initial=sin(2*pi*x)", "time.end=0.02", "time.tolerance=1e-5")


def test_periodic_sides_are_joined_in_every_format(tmp_path):
    results = []
    for version, binary in itertools.product(["2.2", "4.1"], [False, True]):
        path = with_mesh(tmp_path, periodic_box(2, 20, [0], version, binary))
        results.append(run(path, tmp_path / f"{version}{binary}", *WAVE))
        assert_identical(results[0], results[-1])
    # Without flux through the sides it would be 0.61.
    assert results[0].observables["max_c"] == pytest.approx(np.exp(-0.08 * np.pi**2), rel=0.01)
    plot(results[0].path)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_box_that_is_periodic_all_round_has_no_special_place(dimension, tmp_path):
    path = with_mesh(tmp_path, periodic_box(dimension, 8, range(dimension)))
    result = run(path, tmp_path / "out", *WAVE, *sets("species.c.initial=sin(2*pi*(x + y + z))"),
                 ranks=3)
    assert result.observables["size"] == pytest.approx(1)
    first, last = (result.frames[index].fields["c"] for index in (0, -1))
    assert len(first) == 8**dimension and 0.01 < last.max() < 0.5
    np.testing.assert_allclose(last / last.max(), first, atol=1e-3)


def test_periodic_sides_can_be_kept_apart(tmp_path):
    plain = run(with_mesh(tmp_path, gmsh_bytes(*box(2, 4))), tmp_path / "plain")
    apart = run(with_mesh(tmp_path, periodic_box(2, 4, [0])), tmp_path / "apart",
                *sets("mesh.periodic=false"))
    assert_identical(plain, apart)
    assert apart.summary["warnings"] == []


@pytest.mark.parametrize("dimension, axes, options, warns", [
    (1, [0], [], True),
    (2, [0], [], True),
    (2, [0], ["mesh.periodic=true"], False),
    (3, [1, 2], [], False),  # the named faces only touch the joined ones
])
def test_named_sides_are_not_joined_silently(dimension, axes, options, warns, tmp_path):
    path = with_mesh(tmp_path, periodic_box(dimension, 4, axes))
    result = run(path, tmp_path / "out", *sets("time.end=0.01", *options), ranks=2)
    assert len(result.frames[0].points) == 4**len(axes) * 5**(dimension - len(axes))
    about_sides = [text for text in result.summary["warnings"] if "mesh.periodic = false" in text]
    assert len(about_sides) == warns
    assert all("(far end, inlet)" in text for text in about_sides)


def test_periodic_is_refused_for_a_file_without_such_sides(tmp_path):
    path = with_mesh(tmp_path, gmsh_bytes(*box(2, 4)))
    message = error_of("check", path, *sets("mesh.periodic=true"), ranks=2)
    assert "my mesh.msh" in message and "mesh.periodic is true" in message


def test_a_run_that_began_with_its_sides_apart_can_be_resumed(tmp_path):
    # As earlier versions left it: with an open mesh, and no mesh.periodic in the stored input.
    path = with_mesh(tmp_path, gmsh_bytes(*box(2, 4)))
    whole = run(path, tmp_path / "whole")
    run(path, tmp_path / "out", "--stop-after", 5, expect=75)
    with_mesh(tmp_path, periodic_box(2, 4, [0]))
    message = error_of("run", path, "--out", tmp_path / "out", "--resume")
    assert "not the mesh" in message and "--set mesh.periodic=false" in message
    assert_identical(whole, run(path, tmp_path / "out", "--resume", *sets("mesh.periodic=false")))


def test_joined_sides_cannot_be_parted_between_legs(tmp_path):
    path = with_mesh(tmp_path, periodic_box(2, 4, [0]))
    run(path, tmp_path / "out", *WAVE, "--stop-after", 5, expect=75)
    message = error_of("run", path, "--out", tmp_path / "out", "--resume", *WAVE,
                       *sets("mesh.periodic=false"))
    assert message.endswith("not the mesh that the run began with")


@pytest.mark.parametrize("name, content, phrase", [
    ("a.stl", b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    ("a.gif", b"GIF89a\0\0", "save it as PNG"),
    ("a.msh", b"solid cube\n", "an STL surface"),
    ("a.msh", b"# vtk DataFile Version 2.0\n", "a VTK file"),
    ("a.dat", b"v 0 0 0\n", "an OBJ surface"),
    ("a.dat", b"ply\nformat binary_little_endian 1.0\n\0\0", "a PLY surface"),
    ("a.txt", b"*Heading\n*Node\n", "an Abaqus input"),
    ("a.msh", b" MeshVersionFormatted 2\n", "a Medit mesh"),
    ("a.msh", b"CDF\2\0\0\0\0", "an Exodus mesh"),
    ("a.msh", b'(0 "Grid:")\n', "a Fluent mesh"),
    ("a.msh", b"$NOD\n4\n", "version 1"),
    ("a.geo", b"Point(1) = {0, 0, 0};\n", "a Gmsh script"),
])
def test_another_format_is_named(name, content, phrase, tmp_path):
    (tmp_path / name).write_bytes(content)
    message = error_of("check", with_mesh(tmp_path, b""), *sets(f"mesh.file={tmp_path / name}"))
    assert name in message and phrase in message


@pytest.mark.parametrize("version, binary", [("2.2", False), ("2.2", True), ("4.1", False)])
def test_quadrilaterals_are_split(version, binary, tmp_path):
    points, groups = box(2, 2)
    points[4] = [0.2, 0.2, 0]  # the first is then not convex
    groups["tissue"] = [[1, 0, 3, 4], [1, 4, 5, 2], [3, 6, 7, 4], [4, 7, 8, 5]]
    content = gmsh_bytes(points, groups, version, binary, quadrilaterals=True)
    result = run(with_mesh(tmp_path, content), tmp_path / "out")
    frame = result.frames[-1]
    assert frame.cells.shape == (8, 3) and result.observables["size"] == pytest.approx(1)
    np.testing.assert_allclose(frame.fields["c"], 1 - frame.points[:, 0], atol=1e-6)


def test_boundary_is_known_without_a_name(tmp_path):
    path = with_mesh(tmp_path, gmsh_bytes(*box(2, 4)))
    start = run(path, tmp_path / "out", *sets("boundary=[{where='boundary', value=1}]")).frames[0]
    assert start.fields["c"].sum() == 16


@pytest.mark.parametrize("resave", [lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
                                    lambda text: text.encode("utf-16")])
def test_files_saved_on_windows(resave, tmp_path):
    clean = gmsh_bytes(*box(2, 2), "4.1")
    assert_identical(run(with_mesh(tmp_path, clean), tmp_path / "a"),
                     run(with_mesh(tmp_path, resave(clean.decode())), tmp_path / "b"))


SQUARE = gmsh_bytes(*box(2, 1))


@pytest.mark.parametrize("ranks, content, phrase", [
    (3, SQUARE[:-30], "cut short"),
    (2, gmsh_bytes(*box(2, 1), "4.1", True)[:-60], "cut short"),
    (2, SQUARE.replace(b"1 2 2 1 1 10 30 40", b"1 7 2 1 1 10 30 40 20 10"), "pyramids"),
    (1, SQUARE.replace(b"1 2 2 1 1 10", b"1 9 2 1 1 10"), "ElementOrder"),
    (4, SQUARE.replace(b"40 1.0 1.0", b"40 0.5 0.0"), "element 1 is degenerate"),
    (1, SQUARE.replace(b"10 30 40", b"10 30 99"), "node 99"),
    (1, SQUARE.replace(b"40 1.0 1.0", b"40 1,0 1,0"), "line 15: expected a number"),
    (1, SQUARE.replace(b"2.2 0", b"4 0"), "version 4.0"),
    (2, SQUARE.replace(b"inlet", b"apex"), "it has apex, boundary, far end, tissue"),
    (1, b"solid cube\n", "not a Gmsh mesh"),
    (1, b"", "not a Gmsh mesh"),
])
def test_bad_files_get_one_clear_error(ranks, content, phrase, tmp_path):
    message = error_of("check", with_mesh(tmp_path, content), ranks=ranks)
    assert "in.toml" in message and phrase in message


def test_damaged_files_never_crash(tmp_path):
    chance = random.Random(1)
    for version, binary in itertools.product(["2.2", "4.1"], [False, True]):
        for _ in range(5):
            content = bytearray(gmsh_bytes(*box(2, 2), version, binary))
            content[chance.randrange(len(content))] = chance.choice(b"09-\xff\x7f")
            path = with_mesh(tmp_path, bytes(content))
            assert morphogen("check", path, expect=None).returncode in (0, 2)


def test_a_mesh_may_move_between_legs_but_not_change(tmp_path):
    points, groups = box(2, 3)
    first = with_mesh(tmp_path / "first", gmsh_bytes(points, groups))
    run(first, tmp_path / "out", "--stop-after", 5, expect=75)
    changed = with_mesh(tmp_path / "changed", gmsh_bytes(2 * points, groups))
    assert "not the mesh" in error_of("run", changed, "--out", tmp_path / "out", "--resume")
    moved = with_mesh(tmp_path / "moved", gmsh_bytes(points, groups))
    assert run(moved, tmp_path / "out", "--resume", ranks=2).status == "finished"
