"""A mechanism file, read into the model."""

import cmath
import math
import re
import tomllib
from pathlib import Path

from planmaker import model as m
from planmaker.geometry import unit
from planmaker.reading.formulas import evaluate, with_derivatives
from planmaker.resources import SAMPLES


def load(path, given=None):
    path = Path(path) if Path(path).is_file() else SAMPLES / f"{path}.toml"
    return parse(path.read_text(encoding="utf-8"), file=str(path), folder=path.parent, given=given)


def parse(text, *, file="", folder=None, given=None):
    doc = tomllib.loads(text)
    k = m.METRES[doc.get("units", "m")]
    num = lambda v: evaluate(v, {}) if isinstance(v, str) else float(v)
    names = lambda s: tuple(re.findall(r"[A-Z]\d*", s))
    turn = lambda t, key: cmath.rect(1, math.radians(num(t.get(key, 0))))
    tables = {int(n): t for n, t in doc["link"].items()}
    shapes = {0: {p: complex(num(x), num(y)) * k for p, (x, y) in doc["frame"].items()}}
    lengths, bases = {}, {}
    for n, t in tables.items():
        ls = {names(key): num(v) * k for key, v in t.items() if re.fullmatch(r"([A-Z]\d*){2}", key)}
        dist = {frozenset(p): v for p, v in ls.items()}
        lengths[n], bases[n] = tuple(ls), {}
        first = next(iter(ls), None)
        pts = {first[0]: 0j, first[1]: complex(ls[first])} if first else {t.get("pivot") or t["slides"]["point"]: 0j}
        for key, v in t.items():
            if not re.fullmatch(r"[A-Z]\d*", key):
                continue
            on = bases[n][key] = names(v if isinstance(v, str) else v["on"])
            span = pts[on[1]] - pts[on[0]] if len(on) == 2 else 1
            if isinstance(v, str):
                a, b = (dist[frozenset((key, p))] for p in on)
                x = (a * a - b * b + abs(span) ** 2) / 2 / abs(span)
                step = complex(x, math.sqrt(max(0, a * a - x * x)) * (1 if "left" in v else -1))
            else:
                at = num(v["fraction"]) * abs(span) if "fraction" in v else num(v.get("at", 0)) * k
                step = at * turn(v, "angle") + 1j * num(v.get("offset", 0)) * k
            pts[key] = pts[on[0]] + step * unit(span)
        shapes[n] = pts
    links = {0: m.Link(0, shapes[0])}
    for n, t in sorted(tables.items()):
        slide = None
        if s := t.get("slides"):
            on, offset = s.get("on", 0), num(s.get("offset", 0)) * k
            anchors = names(s.get("through") or s.get("along") or s["around"])
            at = [shapes[on][p] for p in anchors]
            way = unit(at[1] - at[0]) if "along" in s else turn(s, "angle")
            radius = num(s["radius"]) * k if "radius" in s else None
            slide = m.Slide(s["point"], on, at[0] + 1j * way * offset, way, radius, math.radians(num(s.get("tilt", 0))), anchors, offset)
        centre = t.get("centre") or (f"S{n}" if f"S{n}" in shapes[n] else None if lengths[n] else next(iter(shapes[n])))
        links[n] = m.Link(n, shapes[n], num(t.get("mass", 0)), num(t.get("inertia", 0)), centre, slide, lengths[n], bases[n])
    drives = []
    for d in doc["drive"]:
        slides = links[d["link"]].slide is not None
        at = num(d.get("s", 0)) * k if slides else math.radians(num(d.get("angle", 0)))
        rpm = num(d["rpm"]) if "rpm" in d else None
        rate = rpm * math.pi / 30 if rpm is not None else num(d.get("omega", d.get("v", 0)))
        acc = num(d.get("epsilon", d.get("a", 0)))
        if "law" in d:
            shift, rate, acc = with_derivatives(d["law"], {}, num(doc.get("time", 0)))
            at += shift
        drives.append(m.Drive(d["link"], slides, at, rate, acc, rpm, d.get("law")))
    loads = tuple(
        m.Load(d["link"], d.get("name", ""), d.get("at"), num(d["force"]) if "force" in d else None,
               None if d.get("direction", "against motion") == "against motion" else math.radians(num(d["direction"])),
               num(d["moment"]) if "moment" in d else None)
        for d in doc.get("load", [])
    )
    positions = None
    if p := doc.get("positions"):
        start, analyse = p.get("start"), p.get("analyse")
        start = m.Extreme(*start.split()) if isinstance(start, str) else None if start is None else math.radians(start)
        positions = m.Positions(p["count"], start, p.get("first", 0), tuple(analyse) if isinstance(analyse, list) else analyse, p.get("other_extreme", False), p.get("output"))
    return m.Mechanism(
        links, tuple(drives), loads,
        {p: v if isinstance(v, str) else complex(*v) * k for p, v in doc.get("assembly", {}).items()},
        num(doc.get("gravity", 9.81)), num(doc.get("time", 0)), doc.get("title", ""), Path(file).stem or "mechanism",
        doc.get("units", "m"), scales=m.Scales(**doc.get("scales", {})), positions=positions, source=m.Source(file),
    )
