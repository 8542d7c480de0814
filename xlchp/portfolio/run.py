"""A whole portfolio: reuse what is finished, run the rest, and rank them."""

import logging
import secrets
import time
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from os import PathLike
from pathlib import Path

from xlchp.importers.report import counted
from xlchp.model.case import Case
from xlchp.model.problems import InputError
from xlchp.model.results.portfolio import Portfolio, Site
from xlchp.portfolio.jobs import Job, Outcome
from xlchp.portfolio.journal import Journal, compact
from xlchp.portfolio.listing import Listing, find_sites

Progress = Callable[[int, int, int], None]
"""Is told how many sites are done, how many of those failed, and how many there are."""
_SECONDS_BETWEEN_REPORTS = 1.0
_log = logging.getLogger("xlchp")


def batch(
    source: str | PathLike[str],
    *,
    base: Case | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    **inputs: object,
) -> Portfolio:
    """Size and rank the sites in a folder of workbooks, or in a table with one site a row.

    A table's rows start from `base`, or else from the example. `inputs` apply to every site. Sites that an
    earlier run finished are reused, unless `fresh`. Raises InputError only for faults of the whole.
    """
    return Run(find_sites(Path(source), base, inputs), fresh).finish(workers, scheduler)


class Run:
    """`waiting` are the jobs that no earlier run has finished."""

    def __init__(self, listing: Listing, fresh: bool = False) -> None:
        self._listing, self._journal = listing, Journal(listing.identity)
        self._outcomes = {job: Outcome({}, job.error) for job in listing.jobs if job.error}
        self._keys = {job: self._journal.key(job) for job in listing.jobs if not job.error}
        finished = self._journal.resume(() if fresh else set(self._keys.values()))
        reused = {job: Outcome(finished[key]) for job, key in self._keys.items() if key in finished}
        self._outcomes |= reused
        self._reused = len(reused)
        self.waiting = [job for job in self._keys if job not in reused]

    def finish(
        self, workers: int | None = None, scheduler: str | None = None, progress: Progress | None = None
    ) -> Portfolio:
        total, failed = len(self._listing.jobs), len(self._outcomes) - self._reused
        with ExitStack() as stack:
            outcomes = stack.enter_context(closing(self._start(stack, workers, scheduler)))
            _log.info("Sites: %d to run, %d reused from an earlier run.", len(self.waiting), self._reused)
            report = progress or _LoggedProgress()
            report(len(self._outcomes), failed, total)
            for job, (figures, error) in outcomes:
                # Figures are not kept if a file changed while they were being worked out.
                if not error and self._journal.key(job) == self._keys[job]:
                    self._journal.record(self._keys[job], figures)
                self._outcomes[job] = Outcome(compact(figures), error)
                failed += bool(error)
                report(len(self._outcomes), failed, total)
        return self._ranked()

    def _start(
        self, stack: ExitStack, workers: int | None, scheduler: str | None
    ) -> Generator[tuple[Job, Outcome], None, None]:
        run = secrets.token_hex(8)
        if scheduler is not None:
            from xlchp.portfolio import cluster

            if workers is not None:
                raise InputError("A cluster has its own workers. Give --workers or --scheduler, not both.")
            return cluster.run_there(self.waiting, run, stack.enter_context(cluster.connected(scheduler)))
        from xlchp.portfolio.pool import run_here
        from xlchp.threads import cores

        if workers is not None and workers < 1:
            raise InputError("Give at least one worker.")
        return run_here(self.waiting, run, min(workers or cores(), cores()))

    def _ranked(self) -> Portfolio:
        """Ties, and the failed, stay in the order given."""
        rows = [(job, self._outcomes[job]) for job in self._listing.jobs]
        rows.sort(key=lambda row: (bool(row[1].error), -row[1].figures.get("npv", 0)))
        sites = tuple(
            Site(None if error else rank, job.name, job.source, job.gives_sizes, error or None, figures)
            for rank, (job, (figures, error)) in enumerate(rows, start=1)
        )
        warnings = list(self._listing.warnings)
        if hubs := sum(site.is_idealised for site in sites):
            warnings.append(
                f"The NPV of {counted(hubs, 'site')} is the energy hub's, for an idealised plant. A real one is "
                "likely to earn less, so do not rank it against other strategies."
            )
        if self._journal.fault:
            warnings.append(f"This run cannot be resumed, as {self._journal.fault}.")
        return Portfolio(self._listing.source, sites, self._reused, tuple(warnings))


class _LoggedProgress:
    """A line at the end, and one now and then before it: on a terminal, or in Excel's status bar."""

    def __init__(self) -> None:
        self._said_at = time.monotonic()

    def __call__(self, done: int, failed: int, total: int) -> None:
        if done == total or time.monotonic() > self._said_at + _SECONDS_BETWEEN_REPORTS:
            self._said_at = time.monotonic()
            _log.info("%d of %d sites done, %d failed.", done, total, failed)
