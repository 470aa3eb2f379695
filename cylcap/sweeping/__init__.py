"""cylcap.sweep, cylcap.generate and cylcap.load_dataset: models of your own."""

from training.data.dataset import load_dataset
from training.generate import generate
from training.sweep.run import sweep

__all__ = ["generate", "load_dataset", "sweep"]
