"""Random points that cover their space evenly."""

import numpy as np
from scipy.special import ndtri

from fxcore.numerics import Array


def even_shares(count: int, dimensions: int, seed: int | list[int]) -> Array:
    """Scrambled Sobol points in the unit cube. Each is uniform, so a mean over them is unbiased."""
    from scipy.stats import qmc

    points = qmc.Sobol(dimensions, bits=32, rng=np.random.default_rng(seed))
    # Half a step keeps a point off 0, where a quantile may be infinite.
    return points.random_base2((count - 1).bit_length())[:count] + 2.0**-33


def even_scores(count: int, dimensions: int, seed: int | list[int]) -> Array:
    """The same as independent standard normal scores."""
    return ndtri(even_shares(count, dimensions, seed))


def symmetric_root(covariances: Array) -> Array:
    """The matrix that turns independent scores into ones with these covariances."""
    sizes, directions = np.linalg.eigh(covariances)
    return directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
