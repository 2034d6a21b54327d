"""The fields under the assignment's table reach the note."""

from planmaker.drawing.canvas.style import Style
from planmaker.note.sections.introduction import title_page
from planmaker.note.sentences import Sentences
from planmaker.reading.mechanism_file import parse
from planmaker.web.edits.value_edits import edit
from planmaker.web.forms.assignment_form import assignment_form
from tests.support.page_forms import SIX_BAR


def test_the_assignments_number_and_the_kind_of_work_are_on_the_title_page():
    form = assignment_form(SIX_BAR, "ru")
    fields = {field["key"]: field for row in ("motion", "signed") for field in form[row]["fields"]}
    (project,) = (option for option in fields["sheet.work"]["options"] if option["label"] == "проект")
    typed = [(fields["sheet.assignment"]["place"], "7"), (fields["sheet.variant"]["place"], "3")]
    cover = title_page(Sentences(Style(parse(edit(SIX_BAR, [*project["changes"], *typed])), "ru")))
    assert cover.variant == "Задание 7. Вариант 3"
    assert cover.subject.startswith("к курсовому проекту")


def test_a_name_is_described_by_its_own_comment_and_not_by_a_namesakes():
    text = "[scales]\nforce = 10 # N/mm\nlength = 0.002 # m/mm\n[Given]\nforce = 300 # cutting\nlength = 1\n"
    assert [field["about"] for field in assignment_form(text, "en")["given"]] == ["cutting", ""]
