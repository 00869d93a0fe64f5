"""Surfaces from STL, OBJ and PLY files, sound, untidy and damaged."""

import struct

import numpy as np
import pytest

from harness import error_of, solve, write_input

INPUT = """
    species.u = {rate = 0, diffusion = 1, initial = "z"}
    time.end = 0.01
    """
CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
SQUARES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = [[CORNERS[corner] for corner in half]
             for a, b, c, d in SQUARES for half in ((a, b, c), (a, c, d))]


def words(numbers):
    return " ".join(map(str, numbers))


def text_stl(triangles):
    facets = ("facet normal 0 0 0\n outer loop\n"
              + "".join(f"  vertex {words(corner)}\n" for corner in triangle)
              + " endloop\nendfacet\n" for triangle in triangles)
    return f"solid cube\n{''.join(facets)}endsolid cube\n".encode()


def binary_stl(triangles):
    return b"solid, though binary".ljust(80) + struct.pack("<I", len(triangles)) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *np.ravel(triangle), 0) for triangle in triangles)


def obj(points, faces):
    return ("mtllib absent.mtl\n" + "".join(f"v {words(point)}\n" for point in points) + "".join(
        f"f {words(f'{corner + 1}//1' for corner in face)}\n" for face in faces)).encode()


def ply(form, order=None):
    header = (f"ply\nformat {form} 1.0\nelement vertex 8\nproperty uchar red\nproperty double x\n"
              "property float y\nproperty float z\nelement face 6\n"
              "property list uchar int vertex_indices\nend_header\n").encode()
    # In binary, the first byte after the header is that of a line end.
    rows = [("Bdff", 10, *point) for point in CORNERS] + [("B4i", 4, *face) for face in SQUARES]
    return header + b"".join(struct.pack(order + kinds, *row) if order
                             else words(row).encode() + b"\n" for kinds, *row in rows)


def surface_of(folder, name, content, **options):
    (folder / name).write_bytes(content)
    return solve(folder, f'mesh.file = "{name}"' + INPUT, **options)


def is_closed(frame):
    edges = np.sort(np.stack([frame.cells, np.roll(frame.cells, 1, axis=1)], axis=2), axis=2)
    return set(np.unique(edges.reshape(-1, 2), axis=0, return_counts=True)[1]) == {2}


CUBES = {
    "text.stl": text_stl(TRIANGLES),
    "windows.STL": text_stl(TRIANGLES).decode().upper().replace("\n", "\r\n").encode("utf-16"),
    "binary.stl": binary_stl(TRIANGLES),
    "rounded.stl": text_stl(TRIANGLES + np.random.default_rng(1).uniform(0, 1e-7, (12, 3, 3))),
    "squares.obj": obj(CORNERS, SQUARES),
    "untidy.obj": obj(CORNERS + [(1e9, 0, 0)], SQUARES + [(1, 0, 2, 3), (0, 0, 5)])
    + b"f -9 -8 -6 -7 # once more\n",
    "text.ply": ply("ascii"),
    "little.ply": ply("binary_little_endian", "<"),
    "big.ply": ply("binary_big_endian", ">"),
}


@pytest.mark.parametrize("name", CUBES)
def test_every_format_gives_a_closed_cube(name, tmp_path):
    result = surface_of(tmp_path, name, CUBES[name], ranks=2 if name == "binary.stl" else 1)
    frame = result.frames[0]
    assert (len(frame.points), len(frame.cells)) == (8, 12) and is_closed(frame)
    assert result.observables["size"] == pytest.approx(6)


def test_a_flat_triangle_leaves_no_crack(tmp_path):
    (a, b, c), middle = TRIANGLES[0], (0, 0, 0.5)
    triangles = [(a, middle, c), (middle, b, c), (a, b, middle), *TRIANGLES[1:]]
    result = surface_of(tmp_path, "a.stl", text_stl(triangles))
    assert is_closed(result.frames[0]) and result.observables["size"] == pytest.approx(6)


def test_faces_that_overlap_are_reported(tmp_path):
    result = surface_of(tmp_path, "a.obj", obj(CORNERS, SQUARES + [(0, 1, 3), (0, 1, 2)]))
    assert any("more than two faces" in text for text in result.summary["warnings"])


def test_a_polygon_need_not_be_convex(tmp_path):
    letter_u = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)]
    result = surface_of(tmp_path, "a.obj", obj([(x, 0, z) for x, z in letter_u], [range(8)]))
    assert result.observables["size"] == pytest.approx(5)


@pytest.mark.parametrize("name, content, phrase", [
    ("a.stl", CUBES["binary.stl"][:-50], "announces 12 triangles, and holds 11"),
    ("a.stl", CUBES["text.stl"][:-14], "cut short"),
    ("a.obj", CUBES["squares.obj"].replace(b"v 0 1 0", b"v 0 1,0 0"), "line 4: expected a number"),
    ("a.obj", obj(CORNERS[:-1], SQUARES), "face 2 uses a vertex that is not in the file"),
    ("a.obj", obj(CORNERS, []), "no faces"),
    ("a.ply", CUBES["text.ply"][:-10], "cut short"),
    ("a.ply", CUBES["big.ply"][:-17], "cut short"),
], ids=range(7))
def test_bad_surfaces_get_one_clear_error(name, content, phrase, tmp_path):
    (tmp_path / name).write_bytes(content)
    message = error_of("check", write_input(tmp_path, f'mesh.file = "{name}"' + INPUT))
    assert "mesh.file" in message and name in message and phrase in message
