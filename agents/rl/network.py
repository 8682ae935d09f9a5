"""The pretrained policy without torch: its file, and its forward pass."""

import itertools
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agents.rl.features import N_BANDS, N_FEATURES
from rankedpatrol_env.arrays import Singles
from rankedpatrol_env.support import checks, files

FORMAT = "rankedpatrol-policy"
VERSION = 1  # A version also fixes what `features.py` computes.
MAX_BYTES = 64 * 2**20
SHIPPED = Path(__file__).with_name("ppo_pretrained.npz")


class Network(NamedTuple):
    """Layers of (weights, bias) with tanh between them, and the settings that trained them."""

    layers: list[tuple[Singles, Singles]]
    training: dict[str, Any]

    def forward(self, features: Singles) -> Singles:
        for weights, bias in self.layers[:-1]:
            features = np.tanh(features @ weights + bias)
        weights, bias = self.layers[-1]
        return features @ weights + bias

    def save(self, path: files.PathLike) -> None:
        """Write a NumPy archive of plain arrays, with a JSON header and no pickle."""
        header = {"format": FORMAT, "version": VERSION, "training": self.training}
        arrays: dict[str, Any] = {"header": np.array(json.dumps(header))}
        for k, (weights, bias) in enumerate(self.layers):
            arrays[f"weights_{k}"], arrays[f"bias_{k}"] = weights, bias
        with files.atomic_write(path) as file:
            np.savez_compressed(file, **arrays)

    @classmethod
    def load(cls, path: files.PathLike = SHIPPED) -> "Network":
        try:
            with Path(path).open("rb") as file:
                if sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()) > MAX_BYTES:
                    raise ValueError(f"it is larger than the limit of {MAX_BYTES >> 20} MB")
                file.seek(0)
                arrays = dict(np.load(file, allow_pickle=False))
            header = json.loads(str(arrays.pop("header")))
            files.check_format(header, FORMAT, VERSION)
            layers = [
                (arrays[f"weights_{k}"], arrays[f"bias_{k}"]) for k in range((len(arrays) + 1) // 2)
            ]
            _check_layers(layers)
            checks.number("log_std", header["training"]["log_std"], -20, 5)
            return cls(layers, header["training"])
        except ValueError as error:
            raise ValueError(f"cannot read the policy file {path}: {error}") from None
        except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, EOFError) as error:
            raise ValueError(f"the policy file {path} is damaged: {error}") from None


def _check_layers(layers: list[tuple[Singles, Singles]]) -> None:
    widths = [N_FEATURES, *(bias.size for _, bias in layers)]
    if widths[-1] != 1 + N_BANDS or not all(
        (weights.shape, bias.shape) == (shape, shape[1:])
        and weights.dtype == bias.dtype == np.float32
        and np.isfinite(weights).all()
        and np.isfinite(bias).all()
        for (weights, bias), shape in zip(layers, itertools.pairwise(widths), strict=True)
    ):
        raise ValueError("it is damaged: its layers do not fit together, or are not finite")
