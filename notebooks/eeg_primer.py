# %% [markdown]
# # EEG for people who know machine learning
#
# **You will learn** what an EEG recording holds, what its channel names and frequency bands mean,
# what else gets into it, and how it becomes the rows of a table. Allow 45 minutes.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from eegrepro.channels import TEN_TWENTY
from eegrepro.chapter import Chapter
from eegrepro.datasets import simulate
from eegrepro.features import band_power, power_spectrum
from eegrepro.preprocess import average_reference, butterworth, cut_windows
from eegrepro.report import GROUP_COLOURS, plot_scalp, plot_traces, say, show

run = Chapter("eeg_primer")

# %% [markdown]
# ## The signal
#
# When many nerve cells in the cortex are active together, their currents add up to a voltage that
# can be measured on the scalp. It is small: some tens of microvolts (µV). An electroencephalogram
# (EEG) samples it at a set of electrodes, a few hundred times a second. So a recording is a matrix
# of **channels** by **time**.
#
# We use simulated people in this primer, because then we know what is in the signal.

# %%
people = simulate({"healthy": 6}, TEN_TWENTY, sfreq=250, seconds=60, name="resting adults")
recording = run.use(people).example("healthy")
recording.data.shape

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(7.5, 4.2))
plot_traces(ax, recording.data[:, :1250], recording.sfreq, recording.channels)
show(
    figure,
    "Five seconds at rest. Look for the regular waves at O1 and O2, about ten a second.",
    people,
)

# %% [markdown]
# ## The montage
#
# Electrodes sit at standard places, the **10-20 system**. The letters name the region beneath:
# **F**rontal, **C**entral, **T**emporal, **P**arietal, **O**ccipital, and Fp for the forehead. Odd
# numbers are on the left, even ones on the right, and z is the midline. Older papers write T3, T4, T5
# and T6 for what are now T7, T8, P7 and P8.
#
# Two facts set these channels apart from ordinary features. First, the skull smears each source over
# many electrodes. This is **volume conduction**, and it makes neighbours alike whether or not the
# brain regions under them work together. Second, a voltage is a difference, so every channel depends
# on the **reference** electrode. Laboratories choose different ones. Subtracting the mean of all
# channels, the *average reference*, removes that choice.

# %%
rereferenced = average_reference(recording)
with_o1 = {
    "as recorded": np.corrcoef(recording.data)[TEN_TWENTY.index("O1")],
    "average reference": np.corrcoef(rereferenced.data)[TEN_TWENTY.index("O1")],
}

# %% tags=["hide-input"]
figure, axes = plt.subplots(1, 2, figsize=(7.5, 3.4))
for ax, (title, values) in zip(axes, with_o1.items(), strict=True):
    image = plot_scalp(ax, values, TEN_TWENTY, limits=(-1.5, 1.5), cmap="RdBu_r", names=True)
    ax.set_title(title)
figure.colorbar(image, ax=axes, label="correlation with O1", shrink=0.8).ax.set_ylim(-1, 1)
show(
    figure,
    "Each channel's correlation with O1, seen from above with the nose up. The simulated sources are independent: all of this is smearing and reference.",
    people,
)

# %% [markdown]
# ## Bands
#
# Most EEG features start from the **spectrum**, the power at each frequency. It falls steadily as the
# frequency rises, and rhythms stand out from it as bumps. By convention it is cut into bands, whose
# edges differ a little from paper to paper.
#
# | Band | Hz | Typically strong in |
# |---|---|---|
# | delta | 1 to 4 | deep sleep |
# | theta | 4 to 8 | drowsiness, and in children |
# | alpha | 8 to 13 | rest with closed eyes, at the back of the head |
# | beta | 13 to 30 | alertness |
# | gamma | above 30 | on the scalp, often muscle and not brain |

# %%
BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}
frequency, density = power_spectrum(recording.data, recording.sfreq)
shares = band_power(recording.data, recording.sfreq, list(BANDS.values()), relative=True)

# %% tags=["hide-input"]
figure, (left, right) = plt.subplots(1, 2, width_ratios=(3, 2))
shown = (frequency >= 1) & (frequency <= 40)
for channel in ("O1", "Fz"):
    left.plot(
        frequency[shown], 10 * np.log10(density[TEN_TWENTY.index(channel), shown]), label=channel
    )
for band, (low, high) in BANDS.items():
    left.axvline(high, color="#dddddd", zorder=0)
    left.text(
        (low + high) / 2, 1.01, band, ha="center", fontsize=7, transform=left.get_xaxis_transform()
    )
left.set(xlabel="frequency (Hz)", ylabel="power (dB re 1 µV²/Hz)")
left.legend()
figure.colorbar(
    plot_scalp(right, 100 * shares[:, 2], TEN_TWENTY), label="alpha (% of power)", shrink=0.7
)
show(
    figure,
    "The spectrum at the back (O1) and the front (Fz) of the head, and where alpha is strongest.",
    people,
)

# %% [markdown]
# ## Artefacts
#
# Electrodes pick up more than the brain. A **blink** is several times larger than the EEG at the
# forehead. The **mains** supply adds a steady hum at 50 or 60 Hz. Muscles, the heart and a loose
# electrode add their own. A filter removes what lies outside the frequencies we want, but a blink
# lies inside them. It has to be cut out, or separated by independent component analysis (ICA).

# %%
untidy = simulate({"healthy": 1}, TEN_TWENTY, 250, 60, blinks=True, mains=50, name="with artefacts")
forehead = run.use(untidy).example("healthy").pick(["Fp1"]).data[0]
filtered = butterworth(forehead, 250, low=1, high=30)

# %% tags=["hide-input"]
start = max(0, forehead.argmax() - 400)
figure, ax = plt.subplots(figsize=(7.5, 2.6))
plot_traces(
    ax,
    np.array([forehead, filtered])[:, start : start + 1000],
    250,
    ["recorded", "1 to 30 Hz"],
    spacing=150,
)
show(
    figure,
    "Channel Fp1 before and after a band-pass filter. The hum goes; the blink stays.",
    untidy,
)

# %% [markdown]
# A classifier does not know which part is brain. If patients blink more, or were recorded in a room
# with more hum, it will gladly use that.
#
# ## Windows
#
# Studies have few people and long recordings, so they cut each recording into **windows** of a few
# seconds and compute features for each. A window becomes a row of the table.

# %%
theta_and_alpha = [BANDS["theta"], BANDS["alpha"]]
rows = [
    band_power(cut_windows(person.pick(["O1"]), 4)[:, 0], 250, theta_and_alpha) for person in people
]
say(f"{len(rows)} people have become {sum(map(len, rows))} rows.")

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(5.5, 3.4))
for number, (power, marker) in enumerate(zip(rows, "os^Dv*", strict=True)):
    ax.plot(
        *(10 * np.log10(power.T)),
        marker,
        color=GROUP_COLOURS[number % 4],
        label=f"person {number + 1}",
    )
ax.set(xlabel="theta power (dB re 1 µV²)", ylabel="alpha power (dB re 1 µV²)")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
show(figure, "Each point is one window of channel O1. A person's windows lie together.", people)

# %% [markdown]
# Those rows are not independent samples. Two features already begin to sort the windows by person, and
# the papers in this book use dozens or hundreds. For a question about a diagnosis, the sample size is
# the number of *people*. The [next primer](evaluation_primer.ipynb) shows what happens when that is
# forgotten.
#
# ## Exercises
#
# ```{exercise} Short windows
# :label: eeg-short-windows
#
# Shorter windows give more rows. Measure alpha power at O1 in windows of 1, 2, 5 and 10 s. What do the
# extra rows cost?
# ```
#
# ```{solution-start} eeg-short-windows
# :class: dropdown
# ```

# %% tags=["solution"]
spread = {}
for length in (1, 2, 5, 10):
    alpha = band_power(cut_windows(recording.pick(["O1"]), length), 250, [BANDS["alpha"]])
    spread[length] = {"rows": len(alpha), "SD over mean_pct": 100 * alpha.std() / alpha.mean()}
show(
    pd.DataFrame(spread).T.rename_axis("seconds"),
    "Each row gets noisier as the windows shrink. The recording holds no more than it did.",
    people,
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Absolute or relative?
# :label: eeg-relative
#
# Another amplifier doubles every voltage. What happens to alpha power, and to alpha's share of the total?
# Which would you use to compare two hospitals?
# ```
#
# ```{solution-start} eeg-relative
# :class: dropdown
# ```

# %% tags=["solution"]
for relative in (False, True):
    before, after = (
        band_power(gain * recording.data, 250, list(BANDS.values()), relative)[0, 2]
        for gain in (1, 2)
    )
    say(
        f"{'Relative' if relative else 'Absolute'} power changes by a factor of {after / before:.1f}."
    )

# %% [markdown]
# Relative power ignores the gain. It does not ignore a different filter or reference.
#
# ```{solution-end}
# ```
#
# ```{exercise} Blinks as brain waves
# :label: eeg-blinks
#
# Which band do blinks fall in? Simulate the same person with and without them, and compare the band
# powers at Fp1 and at O1.
# ```
#
# ```{solution-start} eeg-blinks
# :class: dropdown
# ```

# %% tags=["solution"]
pair = [
    simulate({"healthy": 1}, ["Fp1", "O1"], 250, 60, blinks=b, name="one person")
    for b in (True, False)
]
ratio = np.divide(
    *(band_power(one.example("healthy").data, 250, list(BANDS.values())) for one in pair)
)
show(
    pd.DataFrame(ratio, pd.Index(["Fp1", "O1"], name="channel"), list(BANDS)),
    "Power with blinks over power without. A finding of more frontal delta may be a finding about the eyes.",
    pair[0],
)

# %% [markdown]
# ```{solution-end}
# ```
