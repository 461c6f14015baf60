"""A report's picture on Matplotlib axes."""
from collections import Counter
from typing import Any

import numpy as np
from matplotlib import colors, ticker

# Okabe and Ito (2008): told apart with every common kind of colour blindness.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
MARKERS = "os^Dv"
DASHES = "--", "-.", (0, (5, 1.5, 1, 1.5, 1, 1.5))


def plain(text: str) -> str:
    """Matplotlib would read what stands between dollars as a formula."""
    return text.replace("$", r"\$")


def power_of_ten(value: float, position: int) -> str:
    digit, exponent = f"{value:.0e}".split("e")
    return rf"${digit}\cdot10^{{{int(exponent)}}}$"


def style_of(stroke: str, points: int, like: int, shown: int) -> dict[str, Any]:
    """`like` counts the curves of its kind before it, and `shown` all of them."""
    colour = COLOURS[(shown - (stroke == "echo")) % len(COLOURS)]
    if stroke == "guide":
        return dict(color="black", linestyle=":", linewidth=1)
    if stroke == "chosen":
        return dict(color="black", linestyle="", marker="*", markersize=15, zorder=5)
    if stroke in ("observed", "echo"):
        return dict(color=colour, linestyle="", marker=MARKERS[like % 5], markersize=9,
                    fillstyle="none", markeredgewidth=1.5)
    if stroke == "dots" or points == 1:
        return dict(color=colour, linestyle="", marker=MARKERS[shown % 5],
                    markersize=2.5 if points > 100 else 6)
    if stroke == "joined":
        return dict(color=colour, marker=MARKERS[like % 5], markersize=4)
    solid = stroke == "solid"
    return dict(color=colour, linestyle="-" if solid and not like else DASHES[(like + solid) % 3])


def draw_map(ax: Any, name: str, box: tuple[float, ...], width: int, cells: bool,
             data: bytes) -> None:
    values = np.frombuffer(data).reshape(-1, width)
    x, y = np.linspace(box[0], box[1], width), np.linspace(box[2], box[3], len(values))
    if cells:
        finite = values[np.isfinite(values)]
        wide = finite.min() > 0 and finite.max() > 30 * finite.min()
        image = ax.pcolormesh(x, y, values, shading="nearest",
                              cmap=colors.LinearSegmentedColormap.from_list(
                                  "", ["#f7fbff", "#4292c6"]),
                              norm=colors.LogNorm() if wide else None)
        for (j, i), value in np.ndenumerate(values):
            if max(values.shape) <= 12:
                ax.text(i, j - 0.25, "-" if np.isnan(value) else f"{value:g}", ha="center",
                        va="center")
    else:
        shades = [(0, "#08306b"), (0.375, "#4292c6"), (0.75, "#f7f7f7"), (1, "#d55e00")]
        clipped = np.clip(values, 1e-3, 10)
        image = ax.pcolormesh(x, y, clipped, shading="nearest", norm=colors.LogNorm(1e-3, 10),
                              cmap=colors.LinearSegmentedColormap.from_list("", shades),
                              rasterized=True)
        if (values < 1).any() and (values > 1).any():
            ax.contour(x, y, clipped, [1], colors="black")
            ax.plot([], [], color="black", label="where it is 1")
    ax.figure.colorbar(image, ax=ax, label=plain(name))


def draw(picture: tuple[Any, ...], ax: Any) -> Any:
    title, axes, whole_x, curves, shaded = picture
    if ax is None:
        from matplotlib import pyplot
        ax = pyplot.figure(layout="constrained").subplots()
    if shaded:
        draw_map(ax, *shaded)
    else:
        ax.grid(color="#dddddd")
        ax.set_axisbelow(True)
    like: Counter[str] = Counter()
    for name, stroke, data in curves:
        points = np.frombuffer(data).reshape(-1, 2).copy()
        for index, axis in enumerate(axes):
            along = points[:, index]
            points[~np.isfinite(along) | ((along <= 0) & bool(axis[3]))] = np.nan
        count = int(np.isfinite(points[:, 0]).sum())
        if count and stroke == "bars":
            ax.barh(points[:, 1], points[:, 0], color=COLOURS[0], alpha=0.6, label=plain(name))
        elif count:
            ax.plot(*points.T, label=plain(name),
                    **style_of(stroke, count, like[stroke], sum(like.values()) - like["echo"]))
        like[stroke] += count > 0
    for letter, (label, least, most, logarithmic, ticks) in zip("xy", axes):
        ax.set(**{f"{letter}label": plain(label)})
        if ticks:
            getattr(ax, f"set_{letter}ticks")(range(len(ticks)), list(map(plain, ticks)))
            ax.set(**{f"{letter}lim": (-0.5, len(ticks) - 0.5)})
        elif logarithmic:
            margin = (most / max(least, 1e-300 * most)) ** 0.04
            ax.set(**{f"{letter}scale": "log"})
            ax.set(**{f"{letter}lim": (least / margin, most * margin)})
            if most < 200 * least:
                getattr(ax, f"{letter}axis").set(
                    major_locator=ticker.LogLocator(subs=(1, 2, 5)),
                    major_formatter="{x:g}" if 1e-3 <= least <= most < 1e5 else power_of_ten,
                    minor_formatter=ticker.NullFormatter())
        elif whole_x and letter == "x":
            ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_title(plain(title))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**(dict(loc="upper center", bbox_to_anchor=(0.5, -0.14)) if shaded else {}))
    return ax
