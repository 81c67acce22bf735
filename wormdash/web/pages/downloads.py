"""The downloads that pages with an experiment share."""

from collections.abc import Callable
from typing import Any

from wormdash.experiments.result import Result
from wormdash.experiments.run import Crawling, result_of
from wormdash.files.exports import salt_rows, to_json
from wormdash.files.links import command_of
from wormdash.files.tables import to_csv
from wormdash.web.compute.work import Work
from wormdash.web.page import AnyView
from wormdash.web.stores import Download


def crawling_result(experiment: Crawling, work: Work) -> Result:
    results = work.results(list(experiment.assays()))
    work.must_be_done()
    return result_of(experiment, [result for result in results if result])


def result_files(
    result: Callable[[Any, Work], Result] = crawling_result,
) -> dict[str, Callable[[AnyView, Work], Download]]:
    """The result's rows as CSV and as JSON, just as the command line prints them."""

    def table(view: AnyView, work: Work) -> Download:
        text = to_csv(result(view.experiment, work).rows())
        return Download(name=f"wormdash-{command_of(view.experiment)}.csv", text=text)

    def document(view: AnyView, work: Work) -> Download:
        text = to_json([(view.experiment, result(view.experiment, work))])
        return Download(name=f"wormdash-{command_of(view.experiment)}.json", text=text)

    return {"results.csv": table, "results.json": document}


def salt_file(view: AnyView, work: Work) -> Download:
    return Download(name="wormdash-salt.csv", text=to_csv(salt_rows(view.experiment.field)))


def spreadsheet(name: str, text: str) -> Download:
    """Without the mark, Excel reads names that are not ASCII in the local code page."""
    return Download(name=f"wormdash-{name}.csv", text=text if text.isascii() else "\ufeff" + text)
