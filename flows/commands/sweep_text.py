"""What the terminal shows when a sweep has ended."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from evcs_core.errors import listing

from ..sweep.records import JobRecord, varying, verdicts_of
from ..sweep.trials import Trials
from ..terminal import figure, printable, table, tell

_MOST_MESSAGES = 5
_MOST_TRIALS = 5


def trials_text(trials: Trials) -> str:
    ranked, metric = trials.ranked(), trials.metric
    if not ranked:
        return f"No trial has a value of {metric} for every seed."
    best = ranked[0]
    rows = [
        [
            trial.number,
            *trial.overrides.values(),
            verdicts_of(trial.jobs),
            figure(trial.mean(metric)),
            figure(trial.sd(metric)),
        ]
        for trial in ranked[:_MOST_TRIALS]
    ]
    values = shlex.join(f"{key}={value}" for key, value in best.overrides.items())
    return printable(
        f"{table(['trial', *best.overrides, 'verdict', f'mean {metric}', 'SD'], rows, 2 + len(best.overrides))}\n\n"
        f"best trial: {best.number}, with the {'lowest' if trials.sign > 0 else 'highest'} mean {metric} "
        f"over {len(best.jobs)} seed{'s' * (len(best.jobs) > 1)}\nbest values: {values}"
    )


def group_table(records: Sequence[JobRecord]) -> str:
    """A row for each setting, with the objectives' medians over its seeds."""
    keys = [key for key in varying([record.overrides for record in records]) if key != "seed"]
    groups = defaultdict(list)
    for record in records:
        groups[tuple(record.overrides.get(key) for key in keys)].append(record)
    names = list(dict.fromkeys(name for record in records for name in record.objectives))
    rows = []
    for values, jobs in groups.items():
        done = [job.metrics for job in jobs if job.status == "done"]
        columns = ([metrics[name] for metrics in done if name in metrics] for name in names)
        medians = (figure(median(column)) if column else None for column in columns)
        rows.append([*values, verdicts_of(jobs), f"{len(done)}/{len(jobs)}", *medians])
    prefix = "median " * (len(groups) < len(records))
    return table(
        [*keys, "verdict", "done", *(prefix * (at == 0) + name for at, name in enumerate(names))],
        rows,
        len(keys) + 1,
    )


def tell_once(label: str, messages: Sequence[tuple[int, str]]) -> None:
    """Each distinct message, with the jobs that it concerns."""
    jobs = defaultdict(list)
    for job, message in messages:
        jobs[message].append(job)
    for message, numbers in list(jobs.items())[:_MOST_MESSAGES]:
        tell(label, f"job{'s' * (len(numbers) > 1)} {listing(numbers, 4)}: {message}")
    if len(jobs) > _MOST_MESSAGES:
        tell(label, f"{len(jobs) - _MOST_MESSAGES} more are in the jobs' job.json.")
