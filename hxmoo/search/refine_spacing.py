"""Even spacing: where along a front designs should lie, and which of those found to keep."""

import numpy as np

from hxmoo.physics.arrays import Array
from hxmoo.search.fronts import Indices, normalised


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


def farthest(points: Array, chosen: Indices, size: int) -> Indices:
    """Add to `chosen` the point farthest from all that are chosen, until there are `size`."""
    picks = list(dict.fromkeys(chosen.tolist()))[:size]
    if len(picks) < min(size, len(points)):
        points = normalised(points)
        distance = np.full(len(points), np.inf)
        for count in range(min(size, len(points))):
            if count == len(picks):
                picks.append(int(distance.argmax()))
            distance = np.minimum(distance, np.square(points - points[picks[count]]).sum(axis=1))
    return np.sort(picks)


def evenly(points: Array, size: int, gap: float | None = None) -> Indices:
    """Up to `size` evenly spread points of a sorted front, its extremes first among them.

    With two objectives, segments longer than `gap` are breaks; by default, those longer than the spacing.
    """
    if len(points) <= size:
        return np.arange(len(points))
    chosen = points.argmin(axis=0)
    if points.shape[1] == 2:
        lengths = segment_lengths(points)
        places = stations(lengths, size, lengths.sum() / size if gap is None else gap)
        before = np.minimum(places.astype(np.intp), len(lengths) - 1)
        chosen = np.concatenate([chosen, before + (places - before > 0.5)])
    return farthest(points, chosen, size)
