"""An earth that wells alone cannot map: a normal fault, an angular unconformity, and a channel."""

import numpy as np

from tiepoint.methods.synthetic.layers import Earth, smooth_noise
from tiepoint.survey.volume import TimeAxis

THROW_MS, CHANNEL_MS, LOBE_MS = 30.0, 30.0, 20.0
TILT_MS = 190.0  # of the beds under the unconformity, across the survey
UNCONFORMITY = "Unconformity"


def faulted_earth(rng: np.random.Generator, shape: tuple[int, int], axis: TimeAxis) -> Earth:
    """Folded beds over tilted and eroded ones. Their rock changes within a few hundred metres.

    The channel runs across the inlines at about a quarter of their length, where the demo has no well.
    An older lobe of the same sand lies under the wells in the east, and shows what that sand is like.
    The other beds are shales and tight silts.
    """
    u, v = (place[..., None] for place in np.indices(shape) / np.reshape(shape, (2, 1, 1)))
    span = axis.end_ms - axis.start_ms
    bases = np.cumsum(4 + rng.exponential(9, int((span + 520) / 13))) - 150
    level, count = bases / span, len(bases)
    top, channel, base, eroded = (int(np.searchsorted(level, at)) for at in (0.2, 0.36, 0.54, 0.68))
    lobe = max(int(np.searchsorted(level, 0.45)), channel)
    phase = rng.uniform(0, 1, 3)

    dome = np.exp(-((u - 0.5) ** 2 / 0.14 + (v - 0.42) ** 2 / 0.08))
    fold = 8 - 34 * dome + 5 * np.sin(8 * v + 3 * u + phase[0]) + 10 * (u - 0.5)
    growth = 0.14 * (v - 0.5) * (np.clip(bases, bases[top], bases[base]) - bases[top])
    wander = 1.2 * smooth_noise(rng, (*shape, count), (10, 10, 2))
    base_ms = bases + fold + growth + wander
    surface = base_ms[..., [eroded]]
    tilted = base_ms + TILT_MS * (v - 0.95 + 0.2 * (u - 0.5))
    base_ms = np.where(np.arange(count) > eroded, np.maximum(tilted, surface), base_ms)
    base_ms = np.maximum.accumulate(base_ms, axis=2)
    plane = 0.62 + 0.1 * (u - 0.5) + 0.2 * base_ms / span
    base_ms = base_ms + THROW_MS * (v > plane) * np.sin(np.pi * (0.2 + 0.6 * u))
    # Where the plane cuts a trace, the section that the fault has cut out is missing.
    base_ms = axis.start_ms + np.minimum.accumulate(base_ms[..., ::-1], axis=2)[..., ::-1]

    sand = np.clip(rng.normal(0.45, 0.28, count), 0, 1)
    hardness = 0.08 * (sand - 0.45) / 0.28 + 0.035 * rng.standard_normal(count)
    for marker, sign in ((top, 1), (base, -1)):  # strong enough to pick
        hardness[marker - 1 : marker + 3] = sign * np.array([-0.08, -0.14, 0.15, 0.09])
    hardness[eroded], hardness[eroded + 1 :] = -0.1, hardness[eroded + 1 :] + 0.1
    hardness = hardness + 0.04 * smooth_noise(rng, (*shape, count), (7, 7, 0))

    middle = 0.26 - 0.6 * (u - 0.5) ** 2 + 0.02 * np.sin(14 * u + 6 * phase[2])
    cut_ms = CHANNEL_MS * np.sqrt(np.maximum(1 - ((v - middle) / 0.07) ** 2, 0))
    lobe_ms = (
        LOBE_MS * np.maximum(1 - ((u - 0.45) / 0.42) ** 2 - ((v - 0.76) / 0.36) ** 2, 0) ** 0.7
    )
    gamma = 130 - 50 * sand
    for bed, thickness in ((lobe, lobe_ms), (channel, cut_ms)):  # the deeper first
        floor = base_ms[..., [bed]] + thickness
        base_ms[..., bed + 1 :] = np.maximum(base_ms[..., bed + 1 :], floor)
        base_ms = np.insert(base_ms, bed + 1, floor[..., 0], axis=2)
        hardness = np.insert(
            hardness, bed + 1, -0.36 - 0.33 * (level[bed] - level[channel]), axis=2
        )
        gamma, level = np.insert(gamma, bed + 1, 33.0), np.insert(level, bed + 1, level[bed])
    velocity = (2500 + 700 * level) * np.exp(0.7 * hardness)
    density = (2.2 + 0.15 * level) * np.exp(0.3 * hardness)
    markers = {"Top Reservoir": top, "Base Reservoir": base + 2, UNCONFORMITY: eroded + 2}
    return Earth(base_ms, velocity, density, np.broadcast_to(gamma, base_ms.shape), markers)
