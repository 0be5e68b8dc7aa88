"""The plots of docs/validation.md."""

from pathlib import Path

import corridors
import doors
import measures
import numpy as np
import pandas as pd
from engines import DEFAULT_MODEL, JUPEDSIM
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from table import Results

MEASURED: dict = {"color": "black", "zorder": 4}
BAND: dict = {"color": "0.85", "zorder": 0}
COLOURS = ["#d62728", "#ff9f40", "#2ca02c", "#9467bd", "#8c564b", "#e377c2", "#17becf", "#1f5fd0"]


def draw_measured(axes: dict[str, Axes], results: Results) -> None:
    times = measures.crossing_times(doors.recorded_narrow(), doors.NARROW_LINE)
    axes["narrow"].plot(times, np.arange(len(times)) + 1, "--", label="measured", **MEASURED)
    axes["narrow"].set(title="0.5 m bottleneck", xlabel="s", ylabel="people through", xlim=(0, 100))
    least, most = (np.multiply(doors.WIDTHS_M, flow) for flow in doors.PUBLISHED_FLOW_PER_M_S)
    axes["widths"].fill_between(doors.WIDTHS_M, least, most, label="published range", **BAND)
    axes["widths"].set(title="Doors", xlabel="width, m", ylabel="people/s")
    for name, title in (("at_density", "Corridor at the measured densities"), ("rebuilt", "The corridor runs rebuilt")):
        axes[name].plot(corridors.RUNS.density, corridors.RUNS.speed, "o", **MEASURED)
        axes[name].set(title=title, xlabel="people/m²", ylabel="m/s", xlim=(0, 4.5), ylim=(0, 1.6))
    band = corridors.rimea_band()
    axes["single_file"].fill_between(band.density, band.low, band.high, **BAND)
    axes["single_file"].plot(
        np.divide(list(corridors.OVAL), corridors.OVAL_M), list(corridors.OVAL.values()), "o", **MEASURED
    )
    axes["single_file"].set(
        title="Single file: medians", xlabel="people/m", ylabel="m/s", xlim=(0.2, 2.4), ylim=(0, 1.6)
    )
    real = results[DEFAULT_MODEL]["streets"].plot["zara01_real"]
    axes["streets"].plot(real, np.arange(len(real)) + 1, "--", **MEASURED)
    axes["streets"].set(title="zara01: nearest neighbour", xlabel="m", ylabel="percentile", xlim=(0.2, 2))


def crowds(file: Path, results: Results) -> None:
    figure = Figure(figsize=(13, 8), layout="constrained")
    axes = figure.subplot_mosaic([["narrow", "widths", "streets"], ["at_density", "rebuilt", "single_file"]])
    draw_measured(axes, results)
    for (engine, outcomes), colour in zip(results.items(), COLOURS, strict=True):
        is_main = engine in (DEFAULT_MODEL, JUPEDSIM)
        style: dict = {"color": colour, "linewidth": 2.4 if is_main else 1, "zorder": 3 if is_main else 2}
        times = outcomes["narrow"].plot.get("times", [])
        axes["narrow"].plot(times, np.arange(len(times)) + 1, label=engine, **style)
        for name in ("widths", "at_density", "rebuilt", "single_file"):
            marks = ".-" if name != "rebuilt" else "o" if is_main else "."
            axes[name].plot(*np.reshape(outcomes[name].plot.get("points", []), (-1, 2)).T, marks, **style)
        near = outcomes["streets"].plot.get("zara01", [])
        axes["streets"].plot(near, np.arange(len(near)) + 1, **style)
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(file, dpi=80)


def robot(file: Path, results: Results) -> None:
    """Four moments of the busiest crossing, with the last three seconds of everyone's path."""
    rows = pd.DataFrame(results[DEFAULT_MODEL]["robot"].plot)
    figure = Figure(figsize=(13, 4.6), layout="constrained")
    moments = rows.time.quantile([0.2, 0.4, 0.6, 0.8], interpolation="nearest")
    for axes, now in zip(figure.subplots(1, 4, sharex=True, sharey=True), moments, strict=True):
        whole = rows[rows.kind == "robot"]
        axes.plot(whole.x, whole.y, ":", color=COLOURS[0], linewidth=1)
        for _, path in rows[rows.time.between(now - 3, now)].groupby("id"):
            colour, size = (COLOURS[0], 11) if path.kind.iloc[0] == "robot" else (COLOURS[-1], 7)
            if path.time.iloc[-1] == now:
                axes.plot(path.x, path.y, "o-", color=colour, linewidth=1, markersize=size, markevery=[-1])
        axes.set(title=f"{now:.1f} s", xlabel="m", aspect="equal")
    figure.savefig(file, dpi=80)
