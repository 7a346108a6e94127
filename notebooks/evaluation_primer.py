# %% [markdown]
# # Honest evaluation for people who know EEG
#
# **You will learn** three ways in which a classifier scores well without having learned the disease,
# how to put an interval on an accuracy, and how shuffled labels expose a flawed test. Allow an hour.

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import binomtest
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import StandardScaler

from eegrepro.channels import TEN_TWENTY
from eegrepro.chapter import Chapter
from eegrepro.datasets import Power, simulate
from eegrepro.evaluation import evaluate, person_folds, relative_power
from eegrepro.report import COLOURS, GROUP_COLOURS, plot_estimates, say, show

run = Chapter("evaluation_primer")

# %% [markdown]
# ## Training and testing
#
# A **classifier** is a rule that is fitted to examples: features in, group out. It can always fit the
# examples it has seen, so it must be judged on others. **Cross-validation** deals the data into, say,
# five *folds*, and tests each fold with a classifier trained on the other four.
#
# The score is honest only if nothing about the test fold reached the classifier by another route. When
# something does, we say that it **leaks**. To see a leak plainly, we simulate patients and controls
# who do not differ at all. Any score above 50% is then luck or a leak.


# %%
def cohort_of(groups, name, effects=()):
    return simulate(groups, TEN_TWENTY, sfreq=100, seconds=60, effects=effects, name=name)


nothing = cohort_of({"patient": 20, "control": 20}, "no difference")
features = run.extract(nothing, relative_power, seconds=4)
say(
    f"{len(features.labels())} people give {len(features.X)} windows, each with {features.X.shape[1]} band powers."
)

# %% [markdown]
# ## Leak 1: by person
#
# Our classifier gives a window the label of the most similar training window. We test it twice. The
# protocol that this book calls **`paper`** deals *windows* into the folds, as many papers do.
# **`by_person`** deals *people*, so nobody is on both sides.

# %%
NEAREST = {"nearest window": KNeighborsClassifier(1)}
outcomes = {
    protocol: evaluate(features, NEAREST, protocol, prepare=[StandardScaler()], folds=5)
    for protocol in ("paper", "by_person")
}
scores = {protocol: outcome.estimate() for protocol, outcome in outcomes.items()}
say(f"Splitting windows: **{scores['paper']:%}**. Splitting people: **{scores['by_person']:%}**.")

# %% tags=["hide-input"]
few = features.draw(4, seed=0)
layouts = {
    "paper": np.random.default_rng(0).permutation(len(few.X)) % 4,
    "by_person": person_folds(few.person, few.y, 4),
}
figure, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 2.4))
for ax, (protocol, fold) in zip(axes, layouts.items(), strict=True):
    colours = plt.matplotlib.colors.ListedColormap(["#eeeeee", COLOURS[protocol]])
    ax.pcolormesh((fold == 0).reshape(8, -1), cmap=colours, edgecolors="white")
    ax.set(title=protocol, xlabel="window", xticks=[], yticks=[])
axes[0].set_ylabel("person")
show(
    figure,
    "A diagram of one fold. Coloured windows are tested, and grey ones trained on. On the left, a tested window has siblings in the training set.",
)

# %% [markdown]
# You would know a regular patient's EEG by sight, and so does the classifier. It recognises the person,
# and looks up their label. A new patient will not be in its records.
#
# ## Leak 2: by selection
#
# Now give each person one row, so that the first leak is shut, and 2,000 features of pure noise. Keep
# the ten that separate the groups best, then cross-validate. Under `paper` the ten are chosen once, from
# everybody. Under `by_person` they are chosen again in each fold, from the training people alone.

# %%
noise = replace(
    features.per_person(),
    X=pd.DataFrame(np.random.default_rng(0).normal(size=(40, 2000))).add_prefix("noise "),
)
LOGISTIC = {"logistic regression": LogisticRegression(max_iter=1000)}
selected = {
    protocol: evaluate(noise, LOGISTIC, protocol, prepare=[SelectKBest(k=10)], folds=5).estimate()
    for protocol in ("paper", "by_person")
}
say(
    f"Choosing first: **{selected['paper']:%}**. Choosing inside the folds: **{selected['by_person']:%}**."
)

# %% [markdown]
# Among 2,000 random features, some match the labels by luck, and they match the test people's labels
# too, because those people helped to choose them. The same goes for choosing channels, tuning a
# classifier, or reporting the best cell of a large table.
#
# ## Leak 3: by site
#
# Suppose the patients were recorded in a clinic and the controls in a university, whose amplifier passes
# a little less beta. The people still do not differ.

# %%
clinic = cohort_of({"patient": 20}, "clinic")
university = cohort_of({"control": 20}, "university", [Power(None, (13, 50), 0.7)])
two_sites = run.extract(clinic + university, relative_power, seconds=4)
by_site = {
    protocol: evaluate(
        two_sites, LOGISTIC, protocol, prepare=[StandardScaler()], folds=5
    ).estimate()
    for protocol in ("paper", "by_person")
}

# %% tags=["hide-input"]
figure, ax = plt.subplots()
plot_estimates(ax, {"by person": scores, "by selection": selected, "by site": by_site})
ax.axvline(50, color="grey", ls=":")
ax.set(xlabel="accuracy (%)", xlim=(0, 100))
show(
    figure,
    "Three leaks, with no disease to find in any of them. The dotted line is chance, and the bars are 95% intervals.",
    [nothing, clinic + university],
)

# %% [markdown]
# `by_person` shuts the first two leaks, but not the third. The difference is real and holds for new
# people: it is just not the disease. Age, medication and drowsiness can act in the same way. Such a
# **confound** is cured by the design of the study, or exposed by a control. No way of splitting removes it.
#
# ## How sure is an accuracy?
#
# Another forty people would have given another score. To see how different, we draw people from our
# own sample, with replacement, and score each draw. The middle 95% of those scores is the **bootstrap
# interval**. Treating the windows as independent trials gives a much narrower one, and a wrong one.

# %%
held_out = outcomes["by_person"].predictions
low, high = binomtest(
    int((held_out.truth == held_out.predicted).sum()), len(held_out)
).proportion_ci()
say(
    f"Resampling people: {scores['by_person'].low:.1f} to {scores['by_person'].high:.1f}%. "
    f"Counting windows: {100 * low:.1f} to {100 * high:.1f}%."
)

# %% [markdown]
# Even the interval over people is on the narrow side. It holds the trained classifiers fixed, though
# other people would have trained other ones. And if everybody is classified rightly it has no width at
# all, which does not mean that the next person will be.
#
# ## Shuffle the labels
#
# One check catches the first two leaks without our having to find them. Deal the diagnoses out again at
# random, *one to each person*, and repeat the whole analysis. This is a **permutation test**, and the
# book's third protocol, **`shuffled`**. Whatever it reports is what the analysis finds in nothing.

# %%
shuffled = evaluate(features, NEAREST, "shuffled", prepare=[StandardScaler()], folds=5, repeats=39)
chance = shuffled.run_scores()
p_value = (1 + (chance >= scores["paper"].value).sum()) / (1 + len(chance))

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(7.5, 2.4))
ax.hist(chance, np.arange(40, 101), color=COLOURS["shuffled"], label="shuffled")
ax.axvline(scores["paper"].value, color=COLOURS["paper"], linewidth=2, label="paper, true labels")
ax.set(xlabel="accuracy (%)", ylabel="shuffles")
ax.legend(loc="upper left")
show(
    figure,
    f"The window-splitting score among {len(chance)} shuffles (p = {p_value:.2f}). For this analysis, chance is not 50%.",
    nothing,
)

# %% [markdown]
# Each study that follows reports all three protocols, and two **baselines** that a new method ought to
# beat: always naming the larger group, and plain band power.
#
# ## Exercises
#
# ```{exercise} Shuffle the wrong thing
# :label: evaluation-wrong-shuffle
#
# Shuffle the labels among *windows* instead of people, and score the nearest-window classifier with
# scikit-learn's `cross_val_score`. Would this check have exposed the leak?
# ```
#
# ```{solution-start} evaluation-wrong-shuffle
# :class: dropdown
# ```

# %% tags=["solution"]
from sklearn.model_selection import KFold, cross_val_score

mixed = np.random.default_rng(0).permutation(features.y)
score = cross_val_score(
    KNeighborsClassifier(1), features.X, mixed, cv=KFold(5, shuffle=True, random_state=0)
).mean()
say(
    f"It scores {score:.1%}. A person no longer has one label to look up, so the leaky result would look highly significant."
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} More features, more luck
# :label: evaluation-more-noise
#
# Repeat leak 2 with 20, 200 and 2,000 noise features. How does the `paper` score change?
# ```
#
# ```{solution-start} evaluation-more-noise
# :class: dropdown
# ```

# %% tags=["solution"]
luck = {
    count: evaluate(
        noise.columns(noise.X.columns[:count]),
        LOGISTIC,
        "paper",
        prepare=[SelectKBest(k=10)],
        folds=5,
    ).estimate()
    for count in (20, 200, 2000)
}
show(
    pd.DataFrame({"accuracy_pct": luck}).rename_axis("features"),
    "Accuracy on noise when ten features are chosen before the folds.",
    nothing,
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Plan a study
# :label: evaluation-plan
#
# You expect to classify 80% of people rightly. How many must you test for the 95% interval to be no wider
# than 10 points?
# ```
#
# ```{solution-start} evaluation-plan
# :class: dropdown
# ```

# %% tags=["solution"]
sizes = np.arange(20, 401, 10)
widths = np.array([100 * np.diff(binomtest(round(0.8 * n), n).proportion_ci())[0] for n in sizes])
figure, ax = plt.subplots(figsize=(5.5, 2.6))
ax.plot(sizes, widths, color=GROUP_COLOURS[1])
ax.axhline(10, color="grey", ls=":")
ax.set(xlabel="people tested", ylabel="width of the interval (points)", ylim=(0, None))
show(
    figure,
    f"The exact binomial interval around 80% is 10 points wide at about {sizes[widths <= 10][0]} people.",
)

# %% [markdown]
# ```{solution-end}
# ```
