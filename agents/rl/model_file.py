"""Stable-Baselines3 zips. Loading one unpickles it, which can run any code: trust its source."""

import io
import json
import zipfile
import zlib
from typing import IO, Any

from agents.rl.extra import require_rl
from rankedpatrol_env import files

FORMAT = "rankedpatrol-sb3-model"
VERSION = 1
HEADER = "rankedpatrol_header"  # An attribute of the models that we train, saved with the rest.


def save_model(model: Any, training: dict[str, Any], path: files.PathLike) -> None:
    setattr(model, HEADER, {"format": FORMAT, "version": VERSION, "training": training})
    buffer = io.BytesIO()
    model.save(buffer)
    with files.atomic_write(path) as file:
        file.write(buffer.getvalue())


def load_model(file: IO[bytes]) -> Any:
    """A PPO, A2C, SAC or TD3 model, told apart by the settings in its zip."""
    require_rl()
    import stable_baselines3 as sb3

    try:
        settings = json.loads(zipfile.ZipFile(file).read("data"))
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError):
        raise ValueError("it is damaged, or is not a Stable-Baselines3 model") from None
    if HEADER in settings:
        files.check_format(settings[HEADER], FORMAT, VERSION)
    marks = {"clip_range": sb3.PPO, "gae_lambda": sb3.A2C, "target_entropy": sb3.SAC,
             "policy_delay": sb3.TD3}  # fmt: skip
    for mark, algorithm in marks.items():
        if mark in settings:
            file.seek(0)
            return algorithm.load(file, device="cpu")  # type: ignore[attr-defined]
    raise ValueError("it is not a PPO, A2C, SAC or TD3 model; load it yourself and use SB3Agent")


def describe_training(model: Any) -> str:
    """What a model was allowed to see, for the leaderboard."""
    header = getattr(model, HEADER, None)
    where = header["training"]["park"] if header else "an environment of its owner's choice"
    return f"{model.num_timesteps:,} rounds of training on {where}"
