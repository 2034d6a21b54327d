"""What the server answers to the screens that check."""

from base64 import b64encode

import pytest

import planmaker
from planmaker.jobs.options import Options
from planmaker.jobs.sheets_job import sheets_job
from planmaker.web.app import create_app
from planmaker.web.views.gallery import sample_text
from tests.support.pictures.photographed_works import photographed

SIX_BAR = sample_text("six-bar")


@pytest.fixture(scope="module")
def ask():
    client = create_app().test_client()
    return lambda question, **body: client.post(f"/api/{question}?language=en", json=body)


def packed(name, data):
    return {"name": name, "data": b64encode(data).decode()}


def solved(name):
    return planmaker.solve(planmaker.load(name))


def test_the_main_answers_run_from_the_crank_to_the_balancing_moment(ask):
    main = [line["name"] for line in ask("blanks", text=SIX_BAR).json["lines"] if line["main"]]
    assert len(main) == 12
    assert {"V_B", "V_F", "omega2", "a_B", "a_F", "eps2", "M"} <= set(main)


@pytest.mark.parametrize("paper", ["squared", "lined"])
def test_an_exercise_book_page_entered_as_a4_gets_no_cause(ask, paper):
    work = photographed(solved("four-bar"), 4, paper=paper, view="photo", longest=1800)
    text = sample_text("four-bar")
    photo = ask("photo", text=text, file=packed("page.jpg", work.data), paper="A4").json
    typed = {f"scales.{kind}": f"{getattr(work.scales, kind):.6f}" for kind in ("velocity", "acceleration")}
    reply = ask("check", text=text, photo=photo | {"name": "page.jpg"}, typed=typed).json
    assert len(reply["items"]) >= 6
    assert reply["mistakes"] == []
    assert not any("--" in notice["text"] for notice in reply["notices"])


def test_a_drawing_of_many_positions_gets_one_reply(ask):
    drawing = sheets_job(solved("six-bar-turn"), Options("A1", to=("dxf",))).files["six-bar-turn-1.dxf"]
    reply = ask("check", text=sample_text("six-bar-turn"), file=packed("sheet.dxf", drawing)).json
    assert [part["name"] for part in reply["parts"]] == list("123456")
    assert all(part["items"] and not part["mistakes"] for part in reply["parts"])
    assert reply["sheets"]


def test_points_in_millimetres_are_marked_with_the_right_plan_to_lay_over_them(ask):
    nodes = solved("six-bar").positions[0].construction.velocity.nodes
    points = {node.name: [at.real / 0.04, at.imag / 0.04] for node, at in nodes.items() if at}
    reply = ask("check", text=SIX_BAR, points={"velocity": points}, typed={"scales.velocity": "0.04"}).json
    assert {item["verdict"] for item in reply["items"]} == {"right"}
    assert 'data-name="V_B"' in reply["overlays"]["velocity"]["svg"]


@pytest.mark.parametrize(
    ("page", "notices"),
    [
        ({"pixelsPerMm": 0}, []),
        ({"plans": [{"kind": "velocity", "position": "", "points": {"b": [1, 1]}, "unread": []}]}, []),
        ({}, ["no such notice"]),
    ],
)
def test_a_reading_that_the_page_could_not_have_sent_is_a_bad_request(ask, page, notices):
    page = {"width": 9, "height": 9, "pixelsPerMm": 6, "plans": []} | page
    assert (
        ask("check", text=SIX_BAR, photo={"name": "", "pages": [page], "notices": notices}).status_code == 400
    )


def test_a_file_that_was_not_sent_has_its_row_and_an_earlier_class_is_not_mixed_in(ask):
    old, new = (ask("teacher/begin", text=SIX_BAR, names=["big.jpg"]).json["token"] for _ in range(2))
    file = {"name": "big.jpg", "reason": "too large"}
    assert ask("teacher/work", token=old, file=file).status_code == 422
    row = ask("teacher/work", token=new, file=file).json
    assert (row["index"], row["status"]) == (0, "unchecked")
    assert row["cells"][-1].endswith("too large")


def test_the_pages_own_downloads_in_a_folder_are_not_taken_for_works(ask):
    names = [
        "Сводка по группе.xlsx",
        "Key to the variants.xlsx",
        "7 (с пометками).pdf",
        "7.pdf",
        "ответы.xlsx",
    ]
    assert ask("teacher/begin", text=SIX_BAR, names=names).json["names"] == ["7.pdf", "ответы.xlsx"]


def test_the_key_speaks_in_the_pages_words(ask):
    table = packed("t.csv", "Вариант;K;δ\n1;0,9;1/30".encode())
    reply = ask("teacher/key", text=sample_text("pump"), table=table).json
    assert "ratio:" not in reply["rows"][0]["outcome"] and reply["rows"][0]["status"] == "wrong"
    assert reply["columns"][1:] == ["K", "delta"]
    assert "H = 240 мм" in reply["notices"][-1]["text"] and "φ = 80°" in reply["notices"][-1]["text"]
