"""The server: whom it answers, what it refuses, and what it gives for each kind of mechanism."""

import re
import shutil
import signal
import subprocess
import sys
import urllib.request
from base64 import b64encode
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

import planmaker.web
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.resources import TEMPLATES, template
from planmaker.web import server
from planmaker.web.app import create_app
from planmaker.web.edits.group_edits import add_crank, add_group
from planmaker.web.guard import LARGEST_REQUEST, USUAL_REQUEST
from planmaker.web.launch_file import LaunchFile
from planmaker.web.solved_text import solved_text
from planmaker.web.views.gallery import sample_text
from planmaker.web.views.redraw import redraw

SIX_BAR = sample_text("six-bar")
WEB = Path(planmaker.web.__file__).parent


@pytest.fixture(scope="module")
def client():
    return create_app().test_client()


def ask(client, question, **body):
    return client.post(f"/api/{question}?language=en", json=body)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8642", "Origin": "http://127.0.0.1:8642"}, 200),
        ({"Host": "localhost:8642"}, 200),
        ({"Host": "example.test:8642"}, 403),
        ({"Host": "localhost.example.test"}, 403),
        ({"Host": "127.0.0.1:8642", "Origin": "http://example.test"}, 403),
        ({"Host": "127.0.0.1:8642", "Origin": "http://127.0.0.1:9000"}, 403),
        ({"Host": "127.0.0.1:8642", "Origin": "null"}, 403),
        ({"Host": "127.0.0.1:8642", "Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_only_the_page_itself_is_answered(client, headers, status):
    reply = client.post("/api/start", json={}, headers=headers)
    assert reply.status_code == status
    policy = reply.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_requests_are_limited_in_size(client):
    assert ask(client, "outline", text="#" * USUAL_REQUEST).status_code == 413
    assert ask(client, "check", text="#" * LARGEST_REQUEST).status_code == 413
    assert "KB" in ask(client, "outline", text="#" * 300_000).json["faults"][0]["text"]


NAMED = (
    ("sheet", "font", TEMPLATES / "lettering/planmaker-b.ttf"),
    ("sheet", "template", TEMPLATES / "paper.toml"),
    ("notation", "preset", TEMPLATES / "notation/p-pi.toml"),
)


@pytest.mark.parametrize(("table", "key", "path"), NAMED)
@pytest.mark.parametrize("question", ["redraw", "sheets", "download", "blanks"])
def test_no_path_in_a_text_is_opened(client, question, table, key, path):
    reply = ask(client, question, text=f"{SIX_BAR}\n[{table}]\n{key} = '{path}'\n", name="a", kind="pdf")
    assert [fault["place"] for fault in reply.json["faults"]] == [f"{table}.{key}"]
    assert "named at start-up" in reply.json["faults"][0]["text"]


def test_only_the_paths_that_the_file_named_at_start_up_are_opened(client, tmp_path):
    for _, _, path in NAMED:
        for name in (path.name, f"other-{path.name}"):
            shutil.copy(path, tmp_path / name)
    text = add_crank("") + (
        '[sheet]\nfont = "planmaker-b.ttf"\ntemplate = "paper.toml"\n[notation]\npreset = "p-pi.toml"\n'
    )
    (file := tmp_path / "a.toml").write_text(text.replace("rpm = 100", "rpm = 'mistyped'"))
    own = create_app(LaunchFile(str(file))).test_client()
    assert "π" in ask(own, "redraw", text=text).json["acceleration"]["svg"]
    assert ask(own, "outline", text=text).json["structure"]
    assert ask(own, "edit", text=text, action="group", kind="RRP", point="B").status_code == 200
    assert ask(own, "download", text=text, name="a", kind="pdf").data.startswith(b"%PDF")
    assert len(ask(client, "redraw", text=text).json["faults"]) == len(NAMED)
    for table, key, path in NAMED:
        other = text.replace(path.name, f"other-{path.name}")
        assert ask(own, "save", text=other, seen=ask(own, "start").json["file"]["text"]).status_code == 200
        ask(own, "start")
        assert [fault["place"] for fault in ask(own, "redraw", text=other).json["faults"]] == [
            f"{table}.{key}"
        ]


def test_no_path_in_a_request_is_opened(client):
    assert client.get("/static/../app.py").status_code == client.get("/static/..%5Capp.py").status_code == 404
    assert ask(client, "sample", name="../pyproject").status_code == 422
    assert ask(client, "save", text="", seen="", name="a.toml").status_code == 422
    assert client.get("/static/main.js").mimetype == "text/javascript"


@pytest.mark.parametrize(
    ("question", "body"),
    [
        ("redraw", {"text": 5}),
        ("redraw", {"text": SIX_BAR, "at": float("nan")}),
        ("redraw", {"text": SIX_BAR, "rooms": {"velocity": [1]}}),
        ("edit", {"text": SIX_BAR, "action": "set", "changes": [[[], 1]]}),
        ("edit", {"text": SIX_BAR, "action": "set", "changes": [[["title", 3, "x"], 1]]}),
        ("edit", {"text": SIX_BAR, "action": "set", "changes": [[[0], [None]]]}),
        ("edit", {"text": SIX_BAR, "action": "group", "kind": "RRR", "point": "Q"}),
        ("open", {"name": "a.pdf", "data": b64encode(b"%PDF-1.4").decode()}),
        ("open", {"name": "a", "data": "not base 64"}),
        ("check", {"text": SIX_BAR, "typed": {"values.V_Q": "1"}}),
    ],
)
def test_a_bad_request_gets_a_message(client, question, body):
    reply = ask(client, question, **body)
    assert reply.status_code in (400, 422)
    assert reply.json["faults"][0]["text"]


KINDS = (
    "shaper", "tangent", "class-four", "three-drives", "hydraulic-boom", "slider-drive", "curved-guide",
    "compressor", "double-parallelogram",
)  # fmt: skip


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_of_mechanism_moves_within_one_steady_view_and_has_graphs(client, name):
    text = sample_text(name)
    work = solved_text(text)
    low, high = (end / work.drive_unit for end in work.range)
    frames = [redraw(text, at=low + share * (high - low), moving=True) for share in (0.3, 0.8)]
    for kind in ("mechanism", "velocity", "acceleration"):
        assert frames[0][kind]["view"] == frames[1][kind]["view"]
        assert frames[0][kind]["scale"] == frames[1][kind]["scale"]
    assert frames[0]["mechanism"]["svg"] != frames[1]["mechanism"]["svg"]
    last = "forces" if work.mechanism.loaded else str(max(work.mechanism.links))
    reply = ask(client, "graphs", text=text, subject=last).json
    assert reply["subject"] == last and reply["charts"]


def test_the_graph_of_the_balancing_moment_passes_through_the_sheets_value(client):
    text = SIX_BAR + "[positions]\ncount = 12\nanalyse = [2]\n"
    curve = ask(client, "graphs", text=text, subject="forces").json["charts"][0]["curves"][0]
    assert curve["values"][60] == pytest.approx(solve(parse(text)).positions[2].equilibrium.balancing[1])


def test_long_guides_do_not_shrink_the_mechanisms_letters():
    room = 110 + 200j
    _, _, width, _ = redraw(add_group(add_crank(""), "RPP", "B"), rooms={"mechanism": room})["mechanism"][
        "view"
    ]
    assert 0.5 < width / room.real < 1.3


def test_advice_on_typed_answers_speaks_of_fields_not_of_a_file(client):
    (fault,) = ask(client, "check", text=SIX_BAR, typed={"velocity.pb": "abc"}).json["faults"]
    assert fault["place"] == "velocity.pb"
    assert "type a number" in fault["text"]
    (notice,) = ask(client, "check", text=SIX_BAR, typed={"velocity.pb": "30"}).json["notices"]
    assert "type it in" in notice["text"]


def test_the_deepest_field_of_the_forms_is_accepted(client):
    text = sample_text("slotting-machine")
    rows = [row for section in ask(client, "outline", text=text).json["task"] for row in section["rows"]]
    place = max((field["place"] for row in rows for field in row["fields"]), key=len)
    edited = ask(client, "edit", text=text, action="set", changes=[[place, "0.1"]]).json["text"]
    assert edited == text.replace("[0.05,", "[0.1,")


def test_downloads_are_named_after_the_work_and_zipped_when_several(client):
    reply = ask(client, "download", text=add_crank(""), name="../насос.toml", kind="report")
    names = ZipFile(BytesIO(reply.data)).namelist()
    assert {"_насос.pdf", "_насос-1.dxf", "_насос-note.docx", "_насос-note.pdf", "_насос.xlsx"} <= set(names)


def test_saving_never_replaces_what_another_program_wrote(tmp_path):
    path = tmp_path / "a.toml"
    path.write_bytes("# раз\r\n".encode("cp1251"))
    client = create_app(LaunchFile(str(path))).test_client()
    seen = ask(client, "start").json["file"]["text"]
    assert ask(client, "save", text="# два\n", seen=seen).status_code == 200
    path.write_text("# three\n")
    assert "another program" in ask(client, "save", text="# four\n", seen="# два\n").json["faults"][0]["text"]
    assert path.read_text() == "# three\n"
    assert not LaunchFile("six-bar").writable


def test_every_word_that_the_page_asks_for_is_in_the_wording():
    scripts = "".join(path.read_text(encoding="utf-8") for path in (WEB / "static").rglob("*.js"))
    modules = "".join(path.read_text(encoding="utf-8") for path in WEB.rglob("*.py"))
    used = re.findall(r'(?:say|refusal|Refusal\.of)\(\s*"(\w+)"', scripts + modules) + re.findall(
        r'"web\.(\w+)"', modules
    )
    assert len(used) > 150
    assert set(used) <= template("wording/web").keys()


@pytest.mark.skipif(sys.platform == "win32", reason="SIGINT cannot be sent to one process there")
def test_the_command_steps_round_a_busy_port_and_ends_quietly_on_ctrl_c():
    with server.listen(0) as busy:
        port = busy.getsockname()[1]
        command = [
            sys.executable,
            "-m",
            "planmaker",
            "serve",
            "--port",
            str(port),
            "--no-browser",
            "--lang",
            "en",
        ]
        with subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            try:
                address = re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())
                assert int(address[1]) != port
                with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address[0]) as reply:
                    assert b"main.js" in reply.read()
            finally:
                process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=30)
    assert (process.returncode, errors) == (0, f"Port {port} is busy; port {address[1]} is used instead.\n")
