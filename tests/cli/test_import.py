"""Drawings as CAD programs make them, read as plants."""

from pathlib import Path

import ezdxf
import ezdxf.transform
import numpy as np
import pytest
import shapely
import yaml
from halls import written
from ruled_halls import ruled_hall

import ddflp_core
from ddflp_core.cad import drawing as cad_drawing
from ddflp_core.cad import machines as cad_machines

LAYERS = "--hall", "Hall", "--machines", "Machines", "--obstacles", "Columns", "--aisles", "Aisles"
L_SHAPE = (0, 0), (40, 0), (40, 12), (30, 12), (30, 20), (0, 20)


def box(x, y, width, depth):
    return (x, y), (x + width, y), (x + width, y + depth), (x, y + depth)


class Sketch:
    """A drawing in metres, with y upward."""

    def __init__(self, outline=None, version="R2010"):
        self.document = ezdxf.new(version, units=6)
        self.space = self.document.modelspace()
        for layer in LAYERS[1::2]:
            self.document.layers.add(layer)
        self.closed(outline or box(0, 0, 40, 20), "Hall")

    def closed(self, points, layer="Machines", name="", within=None):
        space = self.space if within is None else within
        space.add_polyline2d(points, close=True, dxfattribs={"layer": layer})
        if name:
            self.text(name, np.mean(points, axis=0), within=within)

    def text(self, name, at, layer="Text", within=None):
        space = self.space if within is None else within
        space.add_text(name, height=0.3, dxfattribs={"layer": layer, "insert": tuple(at)})

    def loose(self, points, layer="Machines", short=0):
        for start, end in zip(np.array(points, float), np.roll(points, -1, axis=0), strict=True):
            step = short * (end - start) / np.hypot(*(end - start))
            self.space.add_line(tuple(start + step), tuple(end - step), dxfattribs={"layer": layer})

    def block(self, name, points=None):
        block = self.document.blocks.new(name)
        if points:
            self.closed(points, "0", within=block)
        return block

    def insert(self, name, at, layer="Machines", **keys):
        return self.space.add_blockref(name, at, dxfattribs={"layer": layer, **keys})

    def read(self, ddflp, *options):
        self.document.saveas("hall.dxf")
        self.printed = ddflp("import", "hall.dxf", "--out", "plant.yaml", *LAYERS, *options)
        return yaml.safe_load(Path("plant.yaml").read_text(encoding="utf-8"))


def rows(places):
    places = places if isinstance(places, list) else [places]
    return [tuple(place[key] for key in ("x", "y", "width", "depth")) for place in places]


def layout(content):
    return {name: rows(places) for name, places in content["existing_layout"].items()}


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_polylines_and_loose_lines_become_a_plant_that_lacks_only_its_flows(version, ddflp):
    sketch = Sketch(L_SHAPE, version)
    sketch.closed(box(1, 1, 4, 3), name="fräse")
    sketch.closed(box(2, 1.2, 1, 0.5))  # a detail
    sketch.closed(box(8, 1, 3, 4), name="Fräse")
    sketch.loose(box(14, 1, 5, 2), short=0.004)
    sketch.space.add_line((14, 1), (19, 3), dxfattribs={"layer": "Machines"})
    sketch.text("007", (15, 2.5))
    sketch.loose(box(20, 1, 2, 2))
    sketch.loose(box(22, 1, 3, 2))
    sketch.text("No", (21, 2))
    sketch.text("A: #b", (23, 2))
    sketch.closed(box(0, 8, 40, 3), "Aisles")
    content = sketch.read(ddflp, "--units", "m")
    assert layout(content) == {
        "007": [(14, 17, 5, 2)],
        "A: #b": [(22, 17, 3, 2)],
        "Fräse": [(8, 15, 3, 4), (1, 16, 4, 3)],
        "No": [(20, 17, 2, 2)],
    }
    assert rows(content["floor"]["obstacles"]) == [(30, 0, 10, 8)]
    assert content["floor"]["aisles"] == [{"from": [0, 10.5], "to": [40, 10.5], "width": 3}]
    with Path("plant.yaml").open("a") as file:
        file.write("products: [{name: P, route: ['007', 'No'], demand: [10]}]\nempty_travel: false")
    assert "195.00" in ddflp("evaluate", "plant.yaml")


def test_blocks_may_be_nested_turned_and_mirrored(ddflp):
    sketch = Sketch()
    sketch.block("Lathe", box(0, 0, 4, 2))
    sketch.block("Motor", box(0, 0, 1, 1))
    press = sketch.block("Press", box(0, 0, 3, 3))
    press.add_blockref("Motor", (3, 0))
    cell = sketch.block("Cell")
    cell.add_blockref("Lathe", (0, 0))
    cell.add_blockref("Lathe", (0, 3)).add_attrib("NAME", "Big lathe")
    sketch.insert("Lathe", (5, 1), rotation=90)
    sketch.insert("Lathe", (12, 1), xscale=-1)
    sketch.insert("Press", (14, 1))
    sketch.insert("Cell", (30, 10), rotation=180)
    sketch.insert("Lathe", (1, 15)).add_attrib("TAG", "L7")
    sketch.insert("Motor", (10, 15), "Columns").grid((1, 3), (0, 6))
    content = sketch.read(ddflp)
    assert layout(content) == {
        "Big lathe": [(26, 13, 4, 2)],
        "L7": [(1, 3, 4, 2)],
        "Lathe": [(26, 10, 4, 2), (3, 15, 2, 4), (8, 17, 4, 2)],
        "Press": [(14, 16, 4, 3)],
    }
    columns = content["floor"]["obstacles"]
    assert [(each["name"], each["x"]) for each in columns] == [("Motor", x) for x in (10, 16, 22)]


def test_what_is_changed_is_named_and_what_is_skipped_is_counted(ddflp):
    sketch = Sketch()
    sketch.space.add_circle((5, 5), 2, dxfattribs={"layer": "Machines"})
    sketch.text("Tank", (5, 5))
    sketch.block("Saw", box(0, 0, 4, 2))
    sketch.insert("Saw", (20, 5), rotation=30)
    sketch.insert("Saw", (50, 5))
    sketch.closed(box(30, 1, 2, 2))
    sketch.space.add_line((1, 15), (9, 15), dxfattribs={"layer": "Machines"})
    sketch.space.add_point((1, 1), dxfattribs={"layer": "Machines"})
    assert layout(sketch.read(ddflp))["Tank"] == [(3, 13, 4, 4)]
    for text in "'Tank' at (3, 13) is no rectangle", "'Saw' at (19,", "Unnamed 1", "1 × POINT":
        assert text in sketch.printed
    assert "1 × Saw outside the hall, 1 × line of no outline" in sketch.printed


def test_a_frame_round_a_cell_is_no_machine_and_sizes_part_a_name(ddflp):
    sketch = Sketch()
    sketch.closed(box(0.5, 0.5, 15, 6))
    sketch.closed(box(1, 1, 4, 3), name="Mill")
    sketch.closed(box(8, 1, 5, 3), name="Mill")
    assert list(layout(sketch.read(ddflp))) == ["Mill 4x3", "Mill 5x3"]
    assert "differ in size" in sketch.printed


def test_a_turned_building_in_millimetres_with_double_walls(ddflp):
    sketch = Sketch(box(-0.3, -0.3, 40.6, 20.6))
    sketch.loose(box(0, 0, 40, 20), "Hall")
    sketch.closed(box(1, 1, 4, 3), name="Mill")
    matrix = ezdxf.math.Matrix44.z_rotate(0.3) @ ezdxf.math.Matrix44.translate(5e5, 5e6, 0)
    ezdxf.transform.inplace(sketch.space, matrix @ ezdxf.math.Matrix44.scale(1000))
    sketch.document.units = 4
    content = sketch.read(ddflp)
    assert (content["floor"]["width"], content["floor"]["depth"]) == pytest.approx((40, 20))
    assert layout(content)["Mill"][0] == pytest.approx((1, 16, 4, 3), abs=1e-5)
    assert "is turned by -17.2°" in sketch.printed
    assert "no rectangle" not in sketch.printed


def test_an_aisle_network_is_cut_into_its_arms_and_a_line_is_a_wall(ddflp):
    sketch = Sketch()
    sketch.closed(box(2, 2, 30, 16), "Aisles")
    sketch.closed(box(5, 5, 24, 10), "Aisles")
    sketch.space.add_lwpolyline(
        [(32, 10), (45, 10)], dxfattribs={"layer": "Aisles", "const_width": 2}
    )
    sketch.space.add_line((35, 0), (35, 8), dxfattribs={"layer": "Columns"})
    floor = sketch.read(ddflp)["floor"]
    assert sorted((*each["from"], *each["to"], each["width"]) for each in floor["aisles"]) == [
        (2, 3.5, 32, 3.5, 3),
        (2, 16.5, 32, 16.5, 3),
        (3.5, 2, 3.5, 18, 3),
        (30.5, 2, 30.5, 18, 3),
        (32, 10, 40, 10, 2),
    ]
    assert rows(floor["obstacles"]) == [(34.95, 12, 0.1, 8)]
    assert "mend this" not in sketch.printed


@pytest.mark.parametrize("seed", range(15))
def test_an_exported_drawing_reads_back_as_the_same_hall(seed, ddflp):
    content = ruled_hall(seed, Path()) | {"units": {"distance": "m"}}
    stub = {"from": [4, 0], "to": [4, content["floor"].get("aisles", [{"to": [0, 1]}])[0]["to"][1]]}
    content["floor"]["aisles"] = [
        *content["floor"].get("aisles", []),
        stub | {"width": 2 * (seed % 2)},
    ]
    content.pop("existing_layout", None)
    plant = ddflp_core.read(written(Path(), content), quiet=True)
    ddflp_core.write_plan("plan.json", plant, plan := ddflp_core.solve(plant, moves=2e6))
    ddflp("export", "plant.yaml", "plan.json", "--dxf", "hall.dxf")
    layers = "--hall Walls --obstacles Obstacles --aisles Aisles --zones Zones --machines"
    ddflp("import", "hall.dxf", "--out", "back.yaml", *layers.split(), "Period 1")
    back = yaml.safe_load(Path("back.yaml").read_text())
    for key in "width", "depth", "obstacles", "zones":
        assert back["floor"][key] == content["floor"][key]
    aisles = sorted((*each["from"], *each["to"], each["width"]) for each in back["floor"]["aisles"])
    drawn = sorted((*each.low, *each.high, each.width) for each in plant.floor.aisles)
    assert np.array(aisles) == pytest.approx(np.array(drawn))
    places = layout(back)
    found = [place for department in plant.departments for place in places[department.name]]
    assert np.array(found) == pytest.approx(plan.layouts[0], abs=1e-5)


@pytest.mark.parametrize("is_double", [False, True])
def test_doors_do_not_open_the_outline(is_double, ddflp):
    sketch = Sketch(box(2, 2, 6, 6))  # an office on the walls' layer
    for shape in [
        L_SHAPE,
        shapely.Polygon(L_SHAPE).buffer(0.3, join_style="mitre").exterior.coords,
    ][: 1 + is_double]:
        doors = shapely.box(10, -1, 14, 1).union(shapely.box(39, 5, 41, 6))
        for wall in shapely.get_parts(shapely.LinearRing(shape).difference(doors)):
            sketch.space.add_lwpolyline(wall.coords, dxfattribs={"layer": "Hall"})
    floor = sketch.read(ddflp)["floor"]
    assert (floor["width"], floor["depth"]) == (40, 20)
    assert rows(floor["obstacles"]) == [(30, 0, 10, 8)]
    assert "lie inside it, over 6 × 6 m" in sketch.printed


def test_a_small_or_shared_text_names_no_machine(ddflp):
    sketch = Sketch()
    sketch.closed(box(1, 1, 4, 3))
    sketch.text("Saw", (1.5, 1.5))
    sketch.space.add_text("400V", height=0.1, dxfattribs={"layer": "Text", "insert": (3, 2.5)})
    for x, name in (8, "Lathe"), (14, "Grinder"):
        sketch.text("FRONT", (1, 1), "0", within=sketch.block(name, box(0, 0, 4, 2)))
        sketch.insert(name, (x, 1))
    oven = sketch.insert("Lathe", (20, 1))
    oven.add_attrib("MANUFACTURER", "Acme")
    oven.add_attrib("EQUIP_NAME", "Oven")
    line = sketch.block("Line")
    for x, name in (0, "Wash"), (4, "Dry"):
        line.add_blockref("Lathe", (x, 0)).add_attrib("NAME", name)
    sketch.insert("Line", (1, 10))
    assert list(layout(sketch.read(ddflp))) == ["Dry", "Grinder", "Lathe", "Oven", "Saw", "Wash"]


def test_a_named_outline_with_a_gap_is_a_machine(ddflp):
    sketch = Sketch()
    sketch.loose(box(1, 1, 4, 3), short=0.03)
    sketch.text("Oven", (2, 2))
    assert layout(sketch.read(ddflp)) == {"Oven": [(1, 16, 4, 3)]}
    assert "'Oven' has a gap" in sketch.printed


def test_chamfers_edge_lines_and_round_columns(ddflp):
    sketch = Sketch()
    tee = (
        (0, 17),
        (40, 17),
        (40, 14),
        (22, 14),
        (21, 13),
        (21, 3),
        (18, 3),
        (18, 13),
        (17, 14),
        (0, 14),
    )
    sketch.closed(tee, "Aisles")
    for y in 1, 3:
        sketch.space.add_line((0, y), (40, y), dxfattribs={"layer": "Aisles"})
    sketch.space.add_circle((5, 8), 0.25, dxfattribs={"layer": "Columns"})
    bend = [(21, 8, 0), (33, 8, 0.414214), (35, 10, 0), (35, 14, 0)]
    sketch.space.add_lwpolyline(bend, "xyb", dxfattribs={"layer": "Aisles", "const_width": 2})
    floor = sketch.read(ddflp)["floor"]
    assert [(*each["from"], *each["to"], each["width"]) for each in floor["aisles"]] == [
        (0, 4.5, 40, 4.5, 3),
        (19.5, 3, 19.5, 17, 3),
        (0, 18, 40, 18, 2),
        (21, 12, 35, 12, 2),
        (35, 6, 35, 12, 2),
    ]
    assert rows(floor["obstacles"]) == [(4.75, 11.75, 0.5, 0.5)]


def test_without_layers_they_are_listed(ddflp):
    sketch = Sketch()
    sketch.block("Saw", box(0, 0, 4, 2))
    sketch.insert("Saw", (1, 1))
    sketch.document.saveas("hall.dxf")
    assert ["Machines", "2", "entities"] in map(str.split, ddflp("import", "hall.dxf").splitlines())


def spoiled(how):
    sketch = Sketch()
    if how == "no unit":
        sketch.document.units = 0
    elif how == "wrong unit":
        sketch.document.units = 4
    elif how == "cycle":
        sketch.block("A").add_blockref("A", (0, 0))
        sketch.insert("A", (1, 1))
    elif how == "bomb":
        sketch.block("B0", box(0, 0, 1, 1))
        for level in range(1, 5):
            sketch.block(f"B{level}").add_blockref(f"B{level - 1}", (0, 0)).grid((30, 30), (1, 1))
        sketch.insert("B4", (1, 1))
    sketch.document.saveas("hall.dxf")
    content = Path("hall.dxf").read_bytes()
    changes = {
        "dwg": b"AC1032\0\0\0\0\0" + content,
        "cut": content[: len(content) // 2],
        "text": b"Machine,X,Y\n",
        "garbled": content.replace(b"\n 10\n40.0", b"\nxy\n40.0"),
        "no header": b"0\nSECTION\n2\nENTITIES" + content.split(b"ENTITIES")[1],
    }
    Path("hall.dxf").write_bytes(changes.get(how, content))


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ("no unit", "states no unit; give it, as in --units mm"),
        ("no header", "states no unit"),
        ("wrong unit", "would be 0.04 × 0.02 m"),
        ("cycle", "the block 'A' contains itself"),
        ("bomb", "too large"),
        ("dwg", "is a DWG file"),
        ("cut", "is cut short"),
        ("text", "is not a DXF file"),
        ("garbled", "is damaged"),
    ],
)
def test_refusals(how, message, ddflp):
    spoiled(how)
    layers = LAYERS[:4] if how in ("cycle", "bomb") else LAYERS[:2]
    assert message in ddflp("import", "hall.dxf", "--out", "plant.yaml", *layers, status=2)
    assert not Path("plant.yaml").exists()


def test_a_large_file_and_an_unknown_layer_are_refused(ddflp, monkeypatch):
    spoiled("")
    arguments = "import", "hall.dxf", "--out", "plant.yaml", "--hall"
    assert "did you mean 'Hall'?" in ddflp(*arguments, "Halls", status=2)
    monkeypatch.setattr(cad_drawing, "LARGEST_DRAWING", 1000)
    assert "too large" in ddflp(*arguments, "Hall", status=2)


def test_an_aisle_outside_the_hall_is_named(ddflp):
    sketch = Sketch()
    sketch.closed(box(2, 2, 4, 3), name="Saw")
    sketch.closed(box(0, 8, 40, 3), "Aisles")
    sketch.closed(box(0, 30, 40, 3), "Aisles")
    sketch.document.saveas("hall.dxf")
    assert "is outside the hall" in ddflp("import", "hall.dxf", *LAYERS, "--out", "plant.yaml")


def test_each_nested_block_is_judged_once(ddflp, monkeypatch):
    sketch, judged, judge = Sketch(), [], cad_machines._is_cell
    monkeypatch.setattr(cad_machines, "_is_cell", lambda *given: judged.append(1) or judge(*given))
    sketch.block("B0", box(0, 0, 2, 2))
    for level in range(1, 12):
        sketch.block(f"B{level}").add_blockref(f"B{level - 1}", (0, 0))
    sketch.insert("B11", (3, 3))
    assert len(sketch.read(ddflp)["departments"]) == 1
    assert len(judged) <= 12


@pytest.mark.parametrize("numbers", [(2, 4, 7), (3, 1, 2)])
def test_a_machine_whose_number_changes_is_named(numbers, ddflp):
    sketch = Sketch()
    for place, number in enumerate(numbers):
        sketch.closed(box(1 + 6 * place, 1, 4, 3), name=f"CNC #{number}")
    sketch.read(ddflp)
    assert ("CNC #4 is now CNC #2" in sketch.printed) == (4 in numbers)
    assert ("is now" in sketch.printed) == (4 in numbers)
