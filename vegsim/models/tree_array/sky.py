"""How much sky and ground each point of a crown sees."""

from typing import NamedTuple

import numpy as np

from vegsim.processes.compiler import kernel
from vegsim.processes.numerics import Array, exp

f = np.float32


class SkyGrid(NamedTuple):
    """Rays over the sky, then their mirror images to the ground, with the weight of each upward one."""

    rays: Array
    cos_zenith: Array  # of the zenith classes
    class_weight: Array  # each class's share of the light on a level surface under a uniform sky
    ground: Array  # each ray's share of that light
    sky: Array  # the same under the chosen sky


def sky_grid(zenith_classes: int, azimuth_classes: int, brightening: float) -> SkyGrid:
    """Equal classes of zenith and azimuth, under a sky of radiance 1 + brightening cos(zenith)."""
    classes = (np.arange(zenith_classes) + 0.5) * np.pi / 2 / zenith_classes
    zenith = np.repeat(classes, azimuth_classes)
    azimuth = np.tile((np.arange(azimuth_classes) + 0.5) * 2 * np.pi / azimuth_classes, zenith_classes)
    up = np.stack([np.sin(zenith) * np.cos(azimuth), np.sin(zenith) * np.sin(azimuth), np.cos(zenith)], 1)
    ground = np.sin(zenith) * np.cos(zenith)
    ground /= ground.sum()
    sky = ground * (1.0 + brightening * np.cos(zenith))
    by_class = ground.reshape(zenith_classes, -1).sum(axis=1)
    return SkyGrid(np.concatenate([up, up * [1, 1, -1]]), np.cos(classes), by_class, ground, sky / sky.sum())


def view_weights(grid: SkyGrid, projection: Array) -> Array:
    """The weight of each upward ray in t_sky, t_ground and k_sky, for leaves with this G along it."""
    return np.stack([grid.sky, grid.ground, grid.sky * projection / grid.rays[: len(grid.sky), 2]]).astype(f)


@kernel
def sky_view(depth: Array, scales: Array, weights: Array) -> Array:
    """t_sky, t_ground and k_sky as `[day, 3, point]`.

    Optical depth is linear in leaf area, so rays are traced once, into `depth[point, group, ray]`, and only
    their exponentials are redone with each day's `scales[day, group]`.
    """
    points, groups, rays = depth.shape
    half = rays // 2
    view = np.empty((len(scales), 3, points), f)
    total = np.empty(rays, f)
    up, down = total[:half], total[half:]
    for point in range(points):
        t_sky = t_ground = k_sky = f(0.0)
        for day in range(len(scales)):
            changed = day == 0
            for group in range(groups):
                changed = changed or scales[day, group] != scales[day - 1, group]
            if changed:
                total[:] = 0.0
                for group in range(groups):
                    scale = scales[day, group]
                    for ray in range(rays):
                        total[ray] -= scale * depth[point, group, ray]
                t_sky = t_ground = k_sky = f(0.0)
                for ray in range(half):
                    gap = exp(up[ray])
                    t_sky += weights[0, ray] * gap
                    t_ground += weights[1, ray] * exp(down[ray])
                    k_sky += weights[2, ray] * gap
            view[day, 0, point], view[day, 1, point], view[day, 2, point] = t_sky, t_ground, k_sky
    return view
