"""The dynamics in the page's graphs and steps, in the workbook and in the teacher's key."""

import pytest

from planmaker.jobs.key import results_of
from planmaker.note.results_workbook import csv_files
from planmaker.web.app import create_app
from planmaker.web.solved_text import SolvedText
from planmaker.web.views.graph_view import graphs
from planmaker.web.views.step_view import steps
from tests.dynamics.machines import slider_crank, solved

TEXT = slider_crank("delta = 0.05\ntrue_speed = true")


def test_the_graphs_show_the_true_speed():
    page = SolvedText(TEXT)
    for subject, chart in (("dynamics", 3), ("1", 1)):
        speeds = graphs(page, "en", subject)["charts"][chart]["curves"][0]["values"]
        assert (min(speeds), max(speeds)) == pytest.approx((19.5, 20.5), 1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT, "flywheel supplies all"),
        (
            slider_crank('delta = 0.05\ninertia = 90\nmethod = "mertsalov"', positions=""),
            "No flywheel is needed",
        ),
        (slider_crank("delta = 0.05\nflywheel = { rpm = 900 }", load="", omega=60), "off the drawing"),
    ],
    ids=["usual", "no-flywheel", "far-tangents"],
)
def test_the_steps_tell_the_dynamics(text, words):
    reply = steps(SolvedText(text), "en", None, "dynamics")
    assert reply["part"] == "dynamics" and len(reply["steps"]) == 6
    assert any(words in step["html"] for step in reply["steps"])


def test_the_page_may_ask_for_the_steps_of_the_dynamics():
    reply = create_app().test_client().post("/api/steps", json={"text": TEXT, "part": "dynamics"})
    assert reply.status_code == 200 and reply.json["part"] == "dynamics"


def test_the_workbook_and_the_key_have_the_results():
    solution = solved(TEXT)
    found, (first, rows) = solution.to_dict(), results_of(solution, "en")
    assert first["Flywheel's inertia, reduced to the crank, kg·m²"] == found["dynamics"]["flywheel"]
    assert [row["M_red, N·m"] for row in rows] == pytest.approx(
        [p["reduced_moment"] for p in found["positions"]]
    )
    assert b"J_red" in csv_files(solution, "en")["mechanism-dynamics.csv"]
