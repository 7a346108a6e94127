"""The book's figure style and the plots that chapters share."""

import io
import warnings
from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import mne
import numpy as np
import seaborn as sns
from IPython.display import Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from eegrepro.channels import positions
from eegrepro.evaluation.estimate import Estimate
from eegrepro.report.page import block, inline

# Okabe and Ito's palette. Groups never borrow a protocol's colour.
COLOURS = {
    "published": "#222222",
    "paper": "#E69F00",
    "by_person": "#0072B2",
    "shuffled": "#999999",
}
GROUP_COLOURS = ("#CC79A7", "#009E73", "#D55E00", "#56B4E9")


def use_style() -> None:
    """Set the book's look for the figures that follow."""
    sns.set_theme(
        context="paper",
        style="ticks",
        palette=[*GROUP_COLOURS, "#555555"],
        font="DejaVu Sans",
        rc={
            "figure.figsize": (7.5, 3.2),
            "figure.constrained_layout.use": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "legend.frameon": False,
            "text.parse_math": False,  # a group name may hold dollar signs
            "axes.formatter.use_mathtext": False,
        },
    )


def show_figure(figure: Figure, caption: str, credit: str = "") -> None:
    """Show a figure, with its caption as the alternative text, and close it."""
    image = io.BytesIO()
    with warnings.catch_warnings():
        # A group's name may be in a script that the font lacks. The caption shows it rightly.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format="png", dpi=120, facecolor="white", metadata={"Software": ""})
    plt.close(figure)
    display(Image(image.getvalue(), alt=caption.replace("`", "").replace("**", "")))
    display(block(f'<p class="eeg-legend">{inline(caption)} {credit}</p>', "figure"))


def plot_traces(
    ax: Axes,
    x: np.ndarray,
    sfreq: float,
    labels: Sequence[str],
    *,
    unit: str = "µV",
    spacing: float | None = None,
    color: str = "#333333",
) -> None:
    """Series (rows, times) one above another, each less its mean; the axis gives the spacing."""
    x = x - x.mean(axis=1, keepdims=True)
    spacing = spacing or float(f"{5 * np.median(x.std(axis=1)):.1g}") or 1.0
    levels = -spacing * np.arange(len(x))
    ax.plot(np.arange(x.shape[1]) / sfreq, x.T + levels, color=color, linewidth=0.6)
    ax.set(yticks=levels, yticklabels=labels, xlabel="time (s)")
    ax.set_ylabel(f"{spacing:g} {unit} between rows")
    ax.margins(x=0)


def flat_positions(channels: Sequence[str]) -> np.ndarray:
    """Electrodes seen from above, (channels, 2), in a head of radius 1 with the nose up."""
    x, y, z = positions(channels).T
    radius, angle = np.arccos(np.clip(z, -1, 1)) / (np.pi / 2), np.arctan2(y, x)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def plot_scalp(
    ax: Axes,
    values: Sequence[float] | np.ndarray,
    channels: Sequence[str],
    *,
    limits: tuple[float | None, float | None] = (None, None),
    cmap: str = "viridis",
    names: bool = False,
) -> AxesImage:
    """A value for each channel as a map of the head. Returns the image, for a colour bar."""
    image, _ = mne.viz.plot_topomap(
        np.asarray(values, float),
        flat_positions(channels),
        axes=ax,
        sphere=1.0,
        vlim=limits,
        cmap=cmap,
        contours=0,
        names=list(channels) if names else None,
        show=False,
    )
    return image


def plot_estimates(ax: Axes, rows: Mapping[str, Mapping[str, Estimate | float]]) -> None:
    """A line for each row, with a dot and interval for each of its protocols, in its colour."""
    sources = [source for source in COLOURS if any(source in row for row in rows.values())]
    markers = dict(zip(COLOURS, "Dosv", strict=True))
    for place, row in enumerate(rows.values()):
        here = [source for source in sources if source in row]
        for order, source in enumerate(here):
            value, y = row[source], place + 0.19 * (order - (len(here) - 1) / 2)
            if isinstance(value, Estimate):
                ax.plot([value.low, value.high], [y, y], color=COLOURS[source], linewidth=1.6)
            ax.plot(float(value), y, markers[source], color=COLOURS[source], clip_on=False)
        if place:
            ax.axhline(place - 0.5, color="#e5e5e5", linewidth=0.8)
    handles = [plt.Line2D([], [], color=COLOURS[s], marker=markers[s], ls="") for s in sources]
    ax.legend(handles, sources, ncols=len(sources), loc="lower center", bbox_to_anchor=(0.5, 1))
    ax.set(yticks=range(len(rows)), yticklabels=list(rows), ylim=(len(rows) - 0.5, -0.5))
