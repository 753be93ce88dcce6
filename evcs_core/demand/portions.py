"""Serves any shares of a fleet that was drawn in other shares."""

import numpy as np

from ..arrays import Floats, Ints


def portions(wanted: Floats, drawn: Floats) -> tuple[Ints, Ints, Floats]:
    """Each station takes a stretch of the fleet, which covers whole channels and parts of its neighbours'.

    `wanted` is (plans, stations) and `drawn` (channels,). By (plans, pieces): the station, the channel, and
    the part of the channel. Every day's total and every station's mean are exact; a part of a channel varies
    a little less than so many vehicles would.
    """
    stations = wanted.shape[1]
    if stations == drawn.size and np.abs(wanted - drawn).max(initial=0) < 1e-12:
        own = np.broadcast_to(np.arange(stations), wanted.shape)
        return own, own, np.ones(wanted.shape)
    cuts = np.hstack([wanted.cumsum(axis=1)[:, :-1], np.tile(drawn.cumsum()[:-1], (len(wanted), 1))])
    order = np.argsort(cuts, axis=1, kind="stable")
    width = np.diff(np.take_along_axis(cuts, order, axis=1).clip(max=1), axis=1, prepend=0, append=1)
    station = np.pad((order < stations - 1).cumsum(axis=1), ((0, 0), (1, 0)))
    channel = np.arange(station.shape[1]) - station
    return station, channel, width / np.where(drawn > 0, drawn, np.inf)[channel]
