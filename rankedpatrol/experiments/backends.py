"""Where runs are made: on this machine's cores, or on a Dask cluster."""

import contextlib
import importlib.metadata
import itertools
import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from typing import Any

import cloudpickle
import joblib

from rankedpatrol.experiments.entrants import Entrant
from rankedpatrol.experiments.episode import Run, run
from rankedpatrol.experiments.scenarios import Scenario
from rankedpatrol_env import extras

Task = tuple[Scenario, Entrant, int, bool]
CONNECT_SECONDS = 5
WORKER_SECONDS = 60
IN_FLIGHT = 1_000
WORKER_DIED = (
    "a worker process died, perhaps because an agent crashed it or ran out of memory. "
    "Finished runs are saved, and the same command resumes"
)


def run_locally(tasks: Sequence[Task], jobs: int) -> Generator[Run, None, None]:
    """Yield each run as it finishes."""
    if jobs == 1 or len(tasks) < 2:
        yield from itertools.starmap(run, tasks)
        return
    pool = joblib.Parallel(jobs, return_as="generator_unordered", max_nbytes=None)
    finished = pool(joblib.delayed(run)(*task) for task in tasks)
    try:
        for result in finished:  # noqa: UP028 (`yield from` would close it with a warning)
            yield result
    except BrokenExecutor:
        raise OSError(WORKER_DIED) from None
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib warns of the tasks it cancels.
            finished.close()


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Any]:
    """A client whose scheduler answers, and whose workers have this version of the package."""
    extras.require("distributed", "cluster", "--scheduler needs Dask")
    import distributed

    try:
        client: Any = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"cannot reach a Dask scheduler at {address} ({error}). Check the address, and that "
            "`dask scheduler` is running there"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise ConnectionError(
                f"the scheduler at {address} has no workers; run `dask worker {address}`"
            ) from None
        ours = importlib.metadata.version("rankedpatrol")
        versions = client.run(importlib.metadata.version, "rankedpatrol", on_error="return")
        for worker, version in versions.items():
            if version != ours and not isinstance(version, OSError):  # That one has just left.
                raise ValueError(
                    f"the worker {worker} needs rankedpatrol {ours}, and has: {version}"
                )
        yield client


def run_on_cluster(tasks: Sequence[Task], client: Any) -> Generator[Run, None, None]:
    """Yield each run as it finishes. The scheduler gives a lost worker's runs to the others."""
    import distributed

    sent: dict[int, Any] = {}

    def submit(scenario: Scenario, entrant: Entrant, *rest: Any) -> Any:
        for thing in (scenario, entrant):
            # Sent once, as a task: scattered data would be lost with the worker that held it.
            if id(thing) not in sent:
                sent[id(thing)] = client.submit(
                    cloudpickle.loads, cloudpickle.dumps(thing), pure=False
                )
        return client.submit(run, sent[id(scenario)], sent[id(entrant)], *rest, pure=False)

    waiting = itertools.starmap(submit, tasks)
    futures: Any = distributed.as_completed(itertools.islice(waiting, IN_FLIGHT), loop=client.loop)
    try:
        for future in futures:
            yield future.result()
            futures.update(list(itertools.islice(waiting, 1)))
    except distributed.KilledWorker:
        raise OSError(WORKER_DIED) from None
    except CancelledError:
        raise ConnectionError(
            "the Dask scheduler was lost. Finished runs are saved, and the same command resumes"
        ) from None
