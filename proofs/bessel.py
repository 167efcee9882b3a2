"""Bessel functions of small whole order on arrays. They share nothing with the code that they check."""

from functools import lru_cache

import numpy as np

from .quadrature import Array

_HANKEL_FROM = 30
_HANKEL_TERMS = 16
_NODES = 40


def bessel_j(order: Array, argument: Array) -> Array:
    order, argument = np.asarray(order, float), np.asarray(argument, float)
    return _table(order.tobytes(), order.shape, argument.tobytes(), argument.shape)


# The blocks of a matrix, and the steps towards a root, all ask for the same table.
@lru_cache(maxsize=16)
def _table(orders: bytes, order_shape: Array, arguments: bytes, argument_shape: Array) -> Array:
    order, argument = np.broadcast_arrays(
        np.frombuffer(orders).reshape(order_shape), np.frombuffer(arguments).reshape(argument_shape)
    )
    size = np.abs(argument)
    near = size < _HANKEL_FROM
    values = np.empty(order.shape)
    values[near] = _bessel_integral(order[near], size[near])
    values[~near] = _hankel_expansion(order[~near], size[~near])
    return np.where(argument < 0, (-1.0) ** order, 1.0) * values


def _bessel_integral(order: Array, argument: Array) -> Array:
    angles = (np.arange(_NODES) + 0.5) * np.pi / _NODES
    return np.cos(order[:, None] * angles - argument[:, None] * np.sin(angles)).mean(axis=1)


def _hankel_expansion(order: Array, argument: Array) -> Array:
    term = total = np.ones(order.shape, complex)
    for index in range(1, _HANKEL_TERMS):
        term = term * (1j / (8 * index)) * ((4 * order**2 - (2 * index - 1) ** 2) / argument)
        total = total + term
    phase = argument - (2 * order + 1) * np.pi / 4
    return np.sqrt(2 / (np.pi * argument)) * (total * np.exp(1j * phase)).real
