"""Stable-Baselines3 zips. Loading one unpickles it, which can run any code: trust its source."""

import importlib.util
import json
import zipfile
import zlib
from typing import IO, Any

from agents.rl.extra import require_rl
from rankedpatrol_env.support import files

FORMAT = "rankedpatrol-sb3-model"
VERSION = 1
HEADER = "rankedpatrol_header"  # An attribute of the models that we train, saved with the rest.
# Each with a setting, or a part of its policy's module, that none further down has.
ALGORITHMS = (
    ("sb3_contrib", "RecurrentPPO", "_last_lstm_states"),
    ("sb3_contrib", "MaskablePPO", "maskable"),
    ("sb3_contrib", "TRPO", "cg_max_steps"),
    ("sb3_contrib", "TQC", "top_quantiles_to_drop_per_net"),
    ("sb3_contrib", "CrossQ", "crossq"),
    ("sb3_contrib", "QRDQN", "qrdqn"),
    ("sb3_contrib", "ARS", "n_delta"),
    ("stable_baselines3", "PPO", "clip_range"),
    ("stable_baselines3", "A2C", "gae_lambda"),
    ("stable_baselines3", "SAC", "target_entropy"),
    ("stable_baselines3", "TD3", "policy_delay"),  # DDPG is a TD3.
    ("stable_baselines3", "DQN", "exploration_fraction"),
)


def save_model(model: Any, training: dict[str, Any], path: files.PathLike) -> None:
    setattr(model, HEADER, {"format": FORMAT, "version": VERSION, "training": training})
    with files.atomic_write(path) as file:
        model.save(file)


def load_model(file: IO[bytes]) -> Any:
    """A model of Stable-Baselines3 or sb3-contrib, whose algorithm is told from its settings."""
    require_rl()
    try:
        settings = json.loads(zipfile.ZipFile(file).read("data"))
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError):
        raise ValueError("it is damaged, or is not a Stable-Baselines3 model") from None
    if HEADER in settings:
        files.check_format(settings[HEADER], FORMAT, VERSION)
    module = settings.get("policy_class", {}).get("__module__", "")
    for library, name, mark in ALGORITHMS:
        if mark in settings or mark in module.split("."):
            if importlib.util.find_spec(library) is None:
                raise ImportError(f"this is a {name} model, which needs: pip install sb3-contrib")
            file.seek(0)
            return getattr(importlib.import_module(library), name).load(file, device="cpu")
    raise ValueError("its algorithm is not known; load it yourself, and pass it to SB3Agent")


def describe_training(model: Any) -> str:
    """What a model was allowed to see, for the leaderboard."""
    header = getattr(model, HEADER, None)
    where = header["training"]["park"] if header else "an environment of its owner's choice"
    return f"{model.num_timesteps:,} rounds of training on {where}"
