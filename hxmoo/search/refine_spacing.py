"""Even spacing: where along a front designs should lie, and which of those found to keep."""

import numpy as np

from hxmoo.physics.arrays import Array
from hxmoo.search.fronts import Indices, normalised, thin


def segment_lengths(points: Array) -> Array:
    """The distances between successive points of a sorted front of two objectives."""
    return np.asarray(np.linalg.norm(np.diff(normalised(points), axis=0), axis=1))


def stations(lengths: Array, size: int, gap: float) -> Array:
    """Up to `size` evenly spaced places along a line of segments, as fractional indices of its points.

    A segment longer than `gap` is a break in the front. Each piece keeps both its ends while `size` allows.
    """
    breaks = np.flatnonzero(lengths > gap)
    breaks = np.sort(breaks[np.argsort(-lengths[breaks], kind="stable")[: max(size // 2 - 1, 0)]])
    distance = np.concatenate([[0], np.cumsum(lengths)])
    starts, ends = distance[np.append(0, breaks + 1)], distance[np.append(breaks, len(lengths))]
    intervals = np.zeros(len(starts), dtype=int)
    intervals[[0, -1]] = (ends > starts)[[0, -1]]
    shares = np.floor((ends - starts) / max((ends - starts).sum(), 1e-300) * max(size - len(starts) - 2, 0))
    intervals = np.maximum(intervals, shares.astype(int))
    while intervals.sum() + len(starts) < size and (ends > starts).any():
        intervals[np.argmax((ends - starts) / (intervals + 0.5))] += 1
    places = [np.linspace(*piece) for piece in zip(starts, ends, intervals + 1, strict=True)]
    return np.asarray(np.interp(np.concatenate(places), distance, np.arange(len(distance)))[:size])


def evenly(points: Array, size: int, gap: float | None = None) -> Indices:
    """Up to `size` evenly spread points of a sorted front, with its extremes.

    With two objectives, segments longer than `gap` are breaks; by default, those longer than the spacing.
    """
    if len(points) <= size or points.shape[1] != 2:
        return thin(points, size)
    lengths = segment_lengths(points)
    chosen = np.unique(
        np.rint(stations(lengths, size, lengths.sum() / size if gap is None else gap)).astype(int)
    )
    distance = np.append(0, np.cumsum(lengths))
    # Stations share a point where the front is sparse. Those spare go to the middle of the widest intervals.
    while len(chosen) < size:
        others = np.setdiff1d(np.arange(len(points)), chosen)
        interval = np.searchsorted(chosen, others)
        edges = np.concatenate([[-np.inf], distance[chosen], [np.inf]])
        room = np.minimum(distance[others] - edges[interval], edges[interval + 1] - distance[others])
        order = np.argsort(-room, kind="stable")
        middles = order[np.sort(np.unique(interval[order], return_index=True)[1])]
        chosen = np.union1d(chosen, others[middles[: (size - len(chosen) + 1) // 2]])
    return chosen
