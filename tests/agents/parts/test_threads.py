import gymnasium as gym
from scipy import linalg
from threadpoolctl import threadpool_info, threadpool_limits

import agents


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_field_patrol_fits_on_one_thread_and_puts_the_setting_back(monkeypatch):
    seen, cholesky = set(), linalg.cholesky

    def watched(*arguments, **options):
        seen.update(blas_threads())
        return cholesky(*arguments, **options)

    monkeypatch.setattr(linalg, "cholesky", watched)
    with threadpool_limits(2):
        agents.FieldPatrol(gym.make("RankedPatrol-v0").unwrapped.problem).act({})
        assert (seen, blas_threads()) == ({1}, {2})
