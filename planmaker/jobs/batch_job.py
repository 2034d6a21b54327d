"""A folder of sheets for each variant of a table, and the key to them all."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import chain, count
from pathlib import Path

from planmaker.frozen import frozen
from planmaker.jobs.key import KEY, KeyRow, failed_row, key_bytes, solved_row, turn_warning
from planmaker.jobs.options import Options
from planmaker.jobs.workers import in_parallel
from planmaker.model import Mechanism
from planmaker.output.files import LONGEST_NAME, safe_name, write_all
from planmaker.reading.mechanism_file import load
from planmaker.reading.variants import Variant, read_variants, say
from planmaker.wording import Fault, Refusal


@frozen
class Batch:
    """The outcome of `batch`: the folders and the key that it wrote, with its notices and errors."""

    folders: tuple[Path, ...]
    key: Path
    failures: tuple[Fault, ...]
    notices: tuple[Fault, ...]
    total: int


@frozen
class _Drawn:
    files: dict[str, bytes]
    notices: tuple[Fault, ...]
    row: KeyRow


def run_batch(
    file: str,
    table: str,
    output: str | None,
    options: Options,
    report: bool,
    progress: Callable[[int, int], None],
) -> Batch:
    """Draws each variant into its own folder, then writes the key. A variant that fails stops no other."""
    mechanism = load(file)
    variants, language = read_variants(table, mechanism), options.language_for(mechanism)
    root, inputs = Path(output or mechanism.name), (*mechanism.source.inputs, table)
    if os.path.exists(root / KEY) and (root / KEY).samefile(table):
        raise Refusal(Fault(say("key_is_table"), table))
    files = [path.name for path in _entries(root) if not path.is_dir()]
    names = distinct_names((variant.name for variant in variants), taken=[KEY, *files])
    rows = [KeyRow(v.name, v.given, say("not_reached").text(language), remarks=v.remarks) for v in variants]
    failures: dict[int, list[Fault]] = {}
    notices: dict[int, list[Fault]] = {}
    common = {notice.text("en") for notice in mechanism.source.notices}  # Given whatever the variant.
    done = 0

    def write_key() -> None:
        write_all(root, {KEY: key_bytes(rows, list(mechanism.given), language)}, inputs=inputs)

    try:
        with closing(in_parallel(partial(_draw, file, options, report), variants)) as outcomes:
            for index, drawn in outcomes:
                variant = variants[index]
                try:
                    drawn = _written(drawn, root / names[index], mechanism, inputs)
                    rows[index] = replace(drawn.row, folder=names[index])
                    notices[index] = variant.about(n for n in drawn.notices if n.text("en") not in common)
                except Refusal as refusal:
                    failures[index] = variant.about(refusal.faults)
                    rows[index] = failed_row(variant, refusal, partial(load, file), language)
                done += 1
                progress(done, len(variants))
    except KeyboardInterrupt:
        # An earlier key would no longer match the folders.
        if done and os.path.exists(root / KEY):
            write_key()
        raise
    write_key()
    return Batch(
        tuple(root / row.folder for row in rows if row.folder),
        root / KEY,
        tuple(fault for index in sorted(failures) for fault in failures[index]),
        (
            *mechanism.source.notices,
            *variants[0].table_notices,
            *(notice for index in sorted(notices) for notice in notices[index]),
            *_leftover_folders(root, mechanism, [row.folder for row in rows]),
        ),
        len(variants),
    )


def distinct_names(texts: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """A legal file name for each text, no two alike even where letter case does not count.

    A text that is a legal name keeps it, whatever the others turn into.
    """
    wanted, used = list(texts), {name.casefold() for name in taken}
    names: dict[int, str] = {}
    for index in sorted(range(len(wanted)), key=lambda index: safe_name(wanted[index]) != wanted[index]):
        name = safe_name(wanted[index])
        options = chain([name], (f"{name[: LONGEST_NAME - 8]} ({number})" for number in count(2)))
        names[index] = next(option for option in options if option.casefold() not in used)
        used.add(names[index].casefold())
    return [names[index] for index in range(len(wanted))]


def _draw(file: str, options: Options, report: bool, variant: Variant) -> _Drawn:
    """One variant's files and its row of the key. It runs in a worker."""
    from planmaker.jobs.sheets_job import sheets_job
    from planmaker.plans.solution import solve

    mechanism = load(file, variant.given)
    language = options.language_for(mechanism)
    designation = mechanism.sheet.designation or say("variant_named", name=variant.name).text(language)
    solution = solve(replace(mechanism, sheet=replace(mechanism.sheet, designation=designation)))
    if report:
        from planmaker.jobs.report_job import report_job

        job = report_job(solution, options)
    else:
        job = sheets_job(solution, options)
    warning = turn_warning(solution)
    # With [positions], the solution has a notice of its own about the crank.
    notices = (*job.notices, *([Fault(warning)] if warning and not mechanism.positions else []))
    return _Drawn(dict(job.files), notices, solved_row(variant, solution, say("ready"), language))


def _outputs(mechanism: Mechanism) -> re.Pattern[str]:
    """A pattern for the names of the files that `draw` or `report` writes for a mechanism."""
    return re.compile(rf"{re.escape(mechanism.name)}(\.pdf|\.xlsx|-note\.(pdf|docx)|-[0-9]+\.(dxf|svg|png))")


def _written(drawn: _Drawn | Refusal, folder: Path, mechanism: Mechanism, inputs: Sequence[str]) -> _Drawn:
    """Writes a variant's folder and returns `drawn`, or raises it if it is a refusal.

    An earlier run's files there are removed either way.
    """
    ours = _outputs(mechanism)
    if not isinstance(drawn, Refusal):
        write_all(folder, drawn.files, inputs=inputs, stale=ours)
        return drawn
    if os.path.isdir(folder):
        with suppress(OSError, Refusal):
            write_all(folder, {}, inputs=inputs, stale=ours)
            folder.rmdir()
    raise drawn


def _entries(root: Path) -> list[Path]:
    """What a folder holds, in order; nothing if it cannot be listed."""
    with suppress(OSError, ValueError):
        return sorted(root.iterdir())
    return []


def _leftover_folders(root: Path, mechanism: Mechanism, written: Sequence[str]) -> Iterator[Fault]:
    """A notice of the folders with this mechanism's sheets that this run has not written, if any."""
    own = {name.casefold() for name in written}
    old = [
        path.name
        for path in _entries(root)
        if path.name.casefold() not in own
        and any(_outputs(mechanism).fullmatch(each.name) for each in _entries(path))
    ]
    if old:
        yield Fault(say("old_folders", names=old[:30]), str(root))
