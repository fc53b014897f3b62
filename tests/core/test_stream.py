from collections import Counter

import numpy as np
import pytest

from workbench.core.stream import Stream, next_word


def test_words_are_those_of_xoshiro128_star_star():
    def rotated(word, bits):
        return (word << bits | word >> (32 - bits)) % 2**32

    state = Stream(5).state
    a, b, c, d = state.tolist()
    for _ in range(200):
        assert next_word(state) == rotated(b * 5 % 2**32, 7) * 9 % 2**32
        a, b, c, d = a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 9) % 2**32, rotated(d ^ b, 11)


def test_draws_and_shuffles_are_uniform():
    rng = Stream(0)
    assert np.histogram(rng.randoms(40_000), 4, (0, 1))[0] == pytest.approx([10_000] * 4, rel=0.04)
    orders = Counter(tuple(rng.permutation(3)) for _ in range(12_000))
    assert list(orders.values()) == pytest.approx([2000] * 6, rel=0.08)


def test_a_copy_repeats_and_a_spawn_does_not():
    rng = Stream(1)
    twin, first = rng.copy(), rng.random()
    assert twin.random() == first != rng.spawn().random()
