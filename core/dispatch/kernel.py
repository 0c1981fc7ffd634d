"""Exact dispatch without a solver."""

from typing import NamedTuple

import numpy as np

from headrace.core.arrays import Floats, Ints
from headrace.core.jit import inlined, kernel


class Machine(NamedTuple):
    """A unit as plain numbers. Levels are counted from the minimum level."""

    room: float
    end: float
    pump_mw: float
    turbine_mw: float
    pump_efficiency: float
    generator_efficiency: float
    delivered: float
    fee: float
    cost: float
    impact: float  # per MWh and MW
    tranches: int
    shared: bool
    inflow: bool


@kernel
def _offers(
    m: Machine,
    hours: float,
    price: Floats,
    cap: Floats,
    inflow: Floats,
    slope: Floats,
    width: Floats,
) -> None:
    k = m.tranches
    rise = m.pump_mw * hours * m.pump_efficiency / k
    fall = m.turbine_mw * hours / m.generator_efficiency / k
    for t in range(price.size):
        for j in range(k):
            buy = (price[t] + m.fee + m.impact * (2 * j + 1) * m.pump_mw / m.delivered / k) / (
                m.delivered * m.pump_efficiency
            )
            sell = (
                (price[t] - m.cost - m.impact * (2 * (k - j) - 1) * m.turbine_mw * m.delivered / k)
                * m.delivered
                * m.generator_efficiency
            )
            share = (
                min(max(cap[t] / m.pump_mw * k - j, 0.0), 1.0) if cap.size and m.pump_mw else 1.0
            )
            slope[t, 2 * j] = sell
            if m.shared and buy < sell:
                slope[t, 2 * j + 1] = (buy * rise + sell * fall) / (rise + fall)
                width[t, 2 * j] = (1 - share) * fall
                width[t, 2 * j + 1] = share * (rise + fall)
            else:
                slope[t, 2 * j + 1] = buy
                width[t, 2 * j] = fall
                width[t, 2 * j + 1] = share * rise
        if m.inflow:
            slope[t, 2 * k] = 0.0
            width[t, 2 * k] = inflow[t] * hours


@kernel
def _plan(
    m: Machine, fall: float, level: float, known: int, slope: Floats, width: Floats, taken: Floats
) -> None:
    per = slope.shape[1]
    key, left, who = np.empty(known * per), np.empty(known * per), np.empty(known * per, np.int64)
    flat = taken.reshape(-1)
    head = tail = 0
    low = high = level
    for t in range(known):
        low -= fall
        high -= fall
        for j in range(per):
            taken[t, j] = 0.0
            if width[t, j] > 0:
                i = tail
                while i > head and key[i - 1] > slope[t, j]:
                    key[i], left[i], who[i] = key[i - 1], left[i - 1], who[i - 1]
                    i -= 1
                key[i], left[i], who[i] = slope[t, j], width[t, j], t * per + j
                tail += 1
                high += width[t, j]
        while low < 0 and head < tail:
            part = min(-low, left[head])
            low += part
            left[head] -= part
            flat[who[head]] += part
            head += left[head] <= 0
        over = high - m.room
        high = min(high, m.room)
        while over > 0 and head < tail:
            part = min(over, left[tail - 1])
            over -= part
            left[tail - 1] -= part
            tail -= left[tail - 1] <= 0
    edge = np.empty(tail + 1)
    edge[head] = low
    for i in range(head, tail):
        edge[i + 1] = edge[i] + left[i]
    first, last = head, tail
    while first < last and low < high:
        i = (first + last) // 2
        lo, hi, moved = low, high, 0.0
        for t in range(known, slope.shape[0]):
            moved -= fall
            for j in range(per):
                moved += width[t, j] if slope[t, j] < key[i] else 0.0
            lo = min(max(lo, -moved), hi)
            hi = max(min(hi, m.room - moved), lo)
            if lo >= hi:
                break
        wanted = min(max(m.end - moved, lo), hi)
        if wanted >= edge[i + 1]:
            low, high, first = max(low, edge[i + 1]), wanted, i + 1
        elif wanted <= edge[i]:
            low, high, last = wanted, min(high, edge[i]), i
        else:
            low = high = wanted
    for i in range(head, tail):
        flat[who[i]] += min(max(low - edge[i], 0.0), left[i])


@kernel
def _flows(
    m: Machine,
    hours: float,
    level: float,
    slope: Floats,
    taken: Floats,
    out: Floats,
    at: int,
    count: int,
) -> float:
    k = m.tranches
    rise = m.pump_mw * hours * m.pump_efficiency
    fall = m.turbine_mw * hours / m.generator_efficiency
    for t in range(count):
        stored, released = 0.0, fall
        for j in range(k):
            part = taken[t, 2 * j + 1]
            merged = m.shared and slope[t, 2 * j + 1] < slope[t, 2 * j]
            up = part * rise / (rise + fall) if merged else part
            stored += up
            released -= taken[t, 2 * j] + part - up
        level += stored - released + (taken[t, 2 * k] if m.inflow else 0.0)
        level = min(max(level, 0.0), m.room)
        out[0, at + t] = stored / m.pump_efficiency
        out[1, at + t] = max(released, 0.0) * m.generator_efficiency
        out[2, at + t] = level
    return level


@kernel
def _outlook(values: Floats, now: int, known_end: int, day: int, out: Floats) -> None:
    week = 7 * day
    period = min(day, known_end)
    for i in range(out.size):
        t = now + i
        if t < known_end:
            out[i] = values[t]
            continue
        back = t - week
        while back >= known_end:
            back -= week
        if back >= week:
            out[i] = (values[back] + values[back - week]) / 2
        elif back >= 0:
            out[i] = values[back]
        else:
            out[i] = values[known_end - period + (t - known_end) % period]


@kernel
def roll(
    m: Machine,
    per_hour: int,
    known_hours: int,
    horizon_hours: int,
    level: float,
    price: Floats,
    cap: Floats,
    inflow: Floats,
    first: int,
    steps: int,
) -> Floats:
    hours, day, horizon = 1 / per_hour, 24 * per_hour, horizon_hours * per_hour
    per = 2 * m.tranches + m.inflow
    slope, width, taken = (
        np.empty((horizon, per)),
        np.empty((horizon, per)),
        np.empty((horizon, per)),
    )
    seen, seen_cap = np.empty(horizon), np.empty(horizon if cap.size else 0)
    out = np.empty((3, steps))
    done = 0
    while done < steps:
        now = first + done
        known = min(known_hours * per_hour, price.size - now)
        count = min(known, day - done % day)
        _outlook(price, now, now + known, day, seen)
        _outlook(cap, now, now + known, day, seen_cap)
        _offers(m, hours, seen, seen_cap, inflow[done:], slope, width)
        _plan(m, m.turbine_mw * hours / m.generator_efficiency, level, known, slope, width, taken)
        level = _flows(m, hours, level, slope, taken, out, done, count)
        done += count
    return out


@kernel
def foresee(
    m: Machine, per_hour: int, level: float, price: Floats, cap: Floats, inflow: Floats
) -> Floats:
    hours, n = 1 / per_hour, price.size
    per = 2 * m.tranches + m.inflow
    slope, width, taken = np.empty((n, per)), np.empty((n, per)), np.empty((n, per))
    out = np.empty((3, n))
    _offers(m, hours, price, cap, inflow, slope, width)
    _plan(m, m.turbine_mw * hours / m.generator_efficiency, level, n, slope, width, taken)
    _flows(m, hours, level, slope, taken, out, 0, n)
    return out
