"""Domains that are the bright part of a picture."""

import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from harness import error_of, morphogen, run, sets, solve, write_input

INPUT = """
    mesh.file = "shape.png"
    species.u = {rate = 0, diffusion = 1, initial = 1}
    boundary = [{where = "boundary", value = 0}]
    time.end = 1e-9
    """


def drawn(is_inside, pixels, samples=1):
    """A square picture of [-1, 1] x [-1, 1]. With several samples to a pixel its edges are soft."""
    along = (np.arange(pixels * samples) + 0.5) / (pixels * samples) * 2 - 1
    fine = is_inside(*np.meshgrid(along, -along)).reshape(pixels, samples, pixels, samples)
    return Image.fromarray(np.uint8(np.round(255 * fine.mean(axis=(1, 3)))))


def saved(picture, kind="PNG", **options):
    content = io.BytesIO()
    picture.save(content, kind, **options)
    return content.getvalue()


def domain_of(folder, content, *changes, **options):
    (folder / "shape.png").write_bytes(content)
    return solve(folder, INPUT, *changes, **options)


def perimeter_of(frame):
    edges = np.sort(np.stack([frame.cells, np.roll(frame.cells, 1, axis=1)], axis=2), axis=2)
    edges, counts = np.unique(edges.reshape(-1, 2), axis=0, return_counts=True)
    return np.linalg.norm(np.diff(frame.points[edges[counts == 1]], axis=1), axis=2).sum()


def assert_no_slivers(frame, spacing):
    corners = frame.points[frame.cells]
    sides = corners - np.roll(corners, 1, axis=1)
    twice_the_area = np.cross(sides[:, 0], sides[:, 1])[:, 2]
    assert (twice_the_area / np.linalg.norm(sides, axis=2).max(axis=1)).min() > 0.15 * spacing


def letter_l(x, y):
    return (x < 0) | (y < 0)


@pytest.mark.parametrize("pixels, cells", [(4, 100), (200, 75)])
def test_an_l_has_its_known_eigenvalue(pixels, cells, tmp_path):
    result = domain_of(tmp_path, saved(drawn(letter_l, pixels)), f"mesh.cells={cells}",
                       "time={end=0.8, tolerance=1e-5}", ranks=2)
    series = result.series
    rate = -np.diff(np.log(series["mean_u"]))[-1] / np.diff(series["time"])[-1]
    assert rate == pytest.approx(9.6397238, rel=0.005)
    assert result.observables["size"] == pytest.approx(3) and result.summary["warnings"] == []
    assert all(letter_l(*result.frames[0].points.T[:2] - 1e-9))


@pytest.mark.parametrize("pixels, samples, radius", [(32, 8, 0.8), (64, 1, 0.9), (64, 1, 1),
                                                     (1000, 1, 0.7)])
def test_a_disc_has_its_area_and_perimeter(pixels, samples, radius, tmp_path):
    picture = drawn(lambda x, y: np.hypot(x, y) < radius, pixels, samples)
    result = domain_of(tmp_path, saved(picture))
    assert result.observables["size"] == pytest.approx(np.pi * radius**2, rel=0.005)
    assert perimeter_of(result.frames[0]) == pytest.approx(2 * np.pi * radius, rel=0.01)
    assert_no_slivers(result.frames[0], 0.02)


def test_slanting_corners_survive(tmp_path):
    turn = np.exp(0.4j)
    picture = drawn(lambda x, y: np.maximum(abs(((x + 1j * y) / turn).real),
                                            abs(((x + 1j * y) / turn).imag)) < 0.6, 50)
    frame = domain_of(tmp_path, saved(picture)).frames[0]
    for quarter in range(4):
        corner = 0.6 * (1 + 1j) * turn * 1j**quarter
        assert abs(frame.points @ [1, 1j, 0] - corner).min() < 0.02  # half a pixel
    assert perimeter_of(frame) == pytest.approx(4.8, rel=0.01)


def test_holes_islands_and_the_edge(tmp_path):
    picture = drawn(lambda x, y: (abs(np.hypot(x + 0.3, y) - 0.45) < 0.15)
                    | (np.hypot(x - 1, y) < 0.5), 120, 4)
    result = domain_of(tmp_path, saved(picture), "mesh.width=20")
    assert result.observables["size"] == pytest.approx(np.pi * (36 - 9 + 12.5), rel=0.005)
    assert perimeter_of(result.frames[0]) == pytest.approx(np.pi * (12 + 6 + 5) + 10, rel=0.01)
    assert not any("thinner than a cell" in text for text in result.summary["warnings"])


def test_a_ragged_picture_gives_no_slivers_and_a_warning(tmp_path):
    noise = Image.fromarray(np.random.default_rng(1).integers(0, 256, (40, 40), dtype=np.uint8))
    result = domain_of(tmp_path, saved(noise.resize((160, 160), Image.BICUBIC)), "mesh.cells=50")
    assert_no_slivers(result.frames[0], 0.04)
    assert any("thinner than a cell" in text for text in result.summary["warnings"])


FLAG = drawn(lambda x, y: (x < 0) & (y > 0.5), 32).crop((0, 0, 32, 16))
DEEP = Image.fromarray(np.where(np.array(FLAG) > 0, 32768, 32767).astype(np.uint16))
CLEAR = Image.merge("LA", [FLAG.point(lambda _: 255), FLAG])


def turned(orientation, kind):
    exif = Image.Exif()
    exif[0x0112] = orientation
    stored = FLAG.copy()
    stored.getexif()[0x0112] = {6: 8, 8: 6}.get(orientation, orientation)  # the way back
    stored.info["exif"] = stored.getexif().tobytes()
    return saved(Image.fromarray(np.array(ImageOps.exif_transpose(stored))), kind, exif=exif)


KINDS = {
    "1-bit png": saved(FLAG.convert("1")),
    "palette png": saved(FLAG.convert("RGB").quantize(2)),
    "16-bit png": saved(DEEP),
    "clear png": saved(CLEAR),
    "colour jpeg": saved(FLAG.convert("RGB"), "JPEG", progressive=True),
    "fax tiff": saved(FLAG.convert("1"), "TIFF", compression="group4"),
    "palette tiff": saved(FLAG.convert("RGB").quantize(2), "TIFF"),
    "16-bit tiff": saved(DEEP, "TIFF"),
    "clear tiff": saved(CLEAR.convert("RGBA"), "TIFF", compression="tiff_lzw"),
    **{f"{kind} turned {orientation}": turned(orientation, kind)
       for orientation, kind in enumerate(["PNG", "JPEG", "TIFF"] * 2 + ["JPEG"], 2)},
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_picture_gives_the_same_domain(kind, tmp_path):
    result = domain_of(tmp_path, KINDS[kind], "mesh.cells=16")
    points = result.frames[0].points
    np.testing.assert_allclose([points.min(axis=0), points.max(axis=0)],
                               [[-1, 0, 0], [0, 0.5, 0]], atol=0.005)
    assert any("transparent" in text for text in result.summary["warnings"]) == ("clear" in kind)


def enlarged(png, side):
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


BAD = {
    "dark all over": saved(FLAG.point(lambda level: level // 3)),
    "PNG picture is damaged or cut short": saved(FLAG)[:-20],
    "JPEG picture is damaged or cut short": saved(FLAG, "JPEG")[:-6],
    "TIFF picture is damaged or cut short": saved(FLAG, "TIFF")[:-20],
    "90000 x 90000 pixels": enlarged(saved(FLAG), 90000),
    "floating-point": saved(FLAG.convert("F"), "TIFF"),
    "stack": saved(FLAG, "TIFF", save_all=True, append_images=[FLAG]),
}


@pytest.mark.parametrize("phrase", BAD)
def test_bad_pictures_get_one_clear_error(phrase, tmp_path):
    (tmp_path / "shape.png").write_bytes(BAD[phrase])
    message = error_of("check", write_input(tmp_path, INPUT), ranks=2 if "dark" in phrase else 1)
    assert "mesh.file" in message and "shape.png" in message and phrase in message


def test_a_picture_may_move_between_legs(tmp_path):
    (tmp_path / "shape.png").write_bytes(saved(FLAG))
    path = write_input(tmp_path, INPUT)
    run(path, tmp_path / "out", "--stop-after", 2, expect=75)
    moved = (tmp_path / "shape.png").rename(tmp_path / "moved.png")
    assert run(path, tmp_path / "out", "--resume", *sets(f"mesh.file={moved}")).status == "finished"


def test_converge_refines_a_picture(tmp_path):
    (tmp_path / "shape.png").write_bytes(saved(FLAG))
    report = morphogen("converge", write_input(tmp_path, INPUT), "--out", tmp_path / "out",
                       *sets("mesh.cells=8", "time.end=0.01"), expect=None)
    assert "mesh.cells = 32" in report.stdout, report.stdout + report.stderr
