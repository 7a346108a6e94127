# %% [markdown]
# # Checking the papers' arithmetic
#
# **You will learn** to test a paper against itself, with no data: which numbers must follow from which,
# and what a table gives away about the experiment behind it. Allow 90 minutes.
#
# Everything on this page is worked out from the **published** tables. No EEG is involved.
#
# ```{caution}
# Our copies of the tables are model-transcribed from OCR text, and were never compared with images of
# the pages. A discrepancy may come from the authors, the typesetter or the OCR. For each we say whether
# a reading error could explain it. None of them says anything about anyone's intentions.
# ```

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from eegrepro.report import COLOURS, published_table, say, show_published, use_style

use_style()


def names(items):
    return ", ".join(map(str, items)) or "none"


# %% [markdown]
# ## Bipolar disorder
#
# ### Accuracies that a count can give
#
# The paper tests each of 96 segments once, so an accuracy has to be a whole number of segments out of 96.
# The same test works for any denominator.


# %%
def is_a_count(percent, total):
    """Whether some whole number out of `total` gives `percent`, to the printed 0.01."""
    return np.abs(percent - 100 * np.round(percent * total / 100) / total) <= 0.01


networks = published_table("bipolar", "table02").set_index("channel").drop(columns="note")
possible = is_a_count(networks.to_numpy(), 96).sum()

# %% tags=["hide-input"]
averaged = max(is_a_count(networks.to_numpy(), 96 * runs).sum() for runs in (2, 3, 4, 5, 10))
say(
    f"**{possible} of the {networks.size} accuracies** can be a count out of 96. Averaging 2, 3, 4, 5 or 10 complete "
    f"runs, which the paper does not describe, would fit at most {averaged}. OCR is unlikely to have altered so many cells."
)
claimed = published_table("bipolar", "claims").value
abstract = {"bp_accuracy_pct": claimed[0], "rbf_accuracy_pct": claimed[1]}
overview = pd.DataFrame(
    {"abstract": abstract, "table maximum": networks.max(), "table mean": networks.mean()}
)
overview = overview.map("{:.2f}".format).assign(
    **{"best two channels": networks.apply(lambda column: names(column.nlargest(2).index))}
)
show_published(
    overview.rename({"bp_accuracy_pct": "back-propagation", "rbf_accuracy_pct": "RBF"}).rename_axis(
        "network"
    ),
    "The abstract's accuracies (%) are not in table 2. Both abstracts agree, so OCR is an unlikely cause.",
)
chosen = published_table("bipolar", "table01").filter(like="feature").stack().value_counts()
intervals = [stats.binomtest(right, 24).proportion_ci() for right in (22, 23)]
say(
    f"Back-propagation leads on {(networks.bp_accuracy_pct > networks.rbf_accuracy_pct).sum()} of 8 channels. Table 1 selects "
    f"Hjorth mobility on {chosen.get('mobility', 0)} channels and activity on {chosen.get('activity', 0)}; the Persian abstract "
    "names the first and the English one the second. With 24 people, 22 or 23 right have exact 95% intervals of "
    + " and ".join(f"{low:.0%} to {high:.0%}" for low, high in intervals)
    + "."
)

# %% [markdown]
# ## Alzheimer's disease against schizophrenia
#
# ### Which class is positive?
#
# Accuracy is a weighted mean of sensitivity and specificity, and the weight is the share $\pi$ of
# positive windows. So each row of a table reveals that share:
#
# $$
# \text{accuracy} = \pi \cdot \text{sensitivity} + (1 - \pi) \cdot \text{specificity}.
# $$

# %%
rows = pd.concat(
    {n: published_table("ad_sz", f"table0{n}").set_index("classifier") for n in (4, 5, 6)}
)
rows = rows.filter(like="_mean").rename(columns=lambda name: name.split("_")[0])
share = (rows.accuracy - rows.specificity) / (rows.sensitivity - rows.specificity)
f1 = 2 * rows.precision * rows.sensitivity / (rows.precision + rows.sensitivity)

# %% tags=["hide-input"]
implied = share[np.isfinite(share)].groupby(level=0).median()
stated = pd.Series(
    {4: 14 * 13.5, 5: 485.5}
)  # minutes of Alzheimer's data, against 14 x 15 of schizophrenia
show_published(
    pd.DataFrame(
        {
            "implied positive share": implied[:2],
            "Alzheimer's share by stated durations": stated / (stated + 210),
        }
    ).rename_axis("table"),
    "Table 5 adds 22 people with Alzheimer's disease, the stated positive class, yet the positive share falls.",
)
odds = implied / (1 - implied)
others = share[4].drop("linear_svm")
bayes = rows.loc[(6, "naive_bayes")]
features = published_table("ad_sz", "table02")
directions = published_table("ad_sz", "table03").groupby("band").direction.nunique()
say(
    f"The odds fall by a factor of {odds[4] / odds[5]:.2f}, and 36 / 14 is {36 / 14:.2f}. So **the positive class appears to be "
    f"schizophrenia**, with about {np.mean(odds[:2] * stated) / 14:.1f} minutes a patient against the stated 15. Sensitivity and "
    "specificity would then change places; accuracy and AUC are unaffected. OCR is an unlikely cause."
)
say(
    f"F1 agrees with precision and sensitivity in all {len(rows)} rows, within {(f1 - rows.f1).abs().max():.2f} points. In table 4 the "
    f"linear SVM implies a share of {share[4, 'linear_svm']:.3f}, against {others.min():.3f} to {others.max():.3f} in the other rows; one "
    f"misread digit could explain it. In table 6 naive Bayes has sensitivity and specificity of {bayes.sensitivity}, which would force the "
    f"same accuracy, but that is {bayes.accuracy}. OCR has probably repeated one cell along the row."
)
say(
    f"The counts that the text takes from table 2 hold: {names(f'{n} in {band}' for band, n in features.band.value_counts().items())}. Table 3 gives "
    f"both diseases the same direction in {(directions == 1).sum()} of {len(directions)} bands. From two sites to one, the random forest "
    f"falls from {rows.accuracy[4, 'random_forest']} to {rows.accuracy[6, 'random_forest']}%, and the linear SVM from "
    f"{rows.accuracy[4, 'linear_svm']} to {rows.accuracy[6, 'linear_svm']}%."
)

# %% [markdown]
# ## Obsessive-compulsive disorder
#
# ### How many windows were there?
#
# The paper does not say. But 120 percentages over one denominator give it away: try every total, and see
# which one makes most of them whole counts.

# %%
ocd = pd.concat(
    published_table("ocd", f"table{n:02d}").assign(table=n) for n in (*range(4, 9), *range(10, 15))
)
ocd = ocd.reset_index(drop=True).rename(columns=lambda name: name.removesuffix("_pct"))
totals = np.arange(200, 2001)
fits = {
    metric: pd.Series([is_a_count(ocd[metric], total).sum() for total in totals], totals)
    for metric in ("sensitivity", "specificity", "accuracy")
}
by_luck = len(ocd) * 0.02 * totals / 100  # the larger the total, the more percentages fit anyway
cases, controls, windows = best = [(fit - by_luck).idxmax() for fit in fits.values()]

# %% tags=["hide-input"]
figure, axes = plt.subplots(1, 3, sharey=True, figsize=(7.5, 2.4))
for ax, (metric, fit), total in zip(axes, fits.items(), best, strict=True):
    ax.plot(fit, color=COLOURS["published"], linewidth=0.5)
    ax.annotate(
        total,
        (total, fit[total]),
        xytext=(-3, 0),
        textcoords="offset points",
        ha="right",
    )
    ax.set(title=metric, xlabel="windows tried as the total")
axes[0].set_ylabel("rows that fit, of 120")
show_published(
    figure,
    "For each metric, one total fits far better than its neighbours, and so do its multiples.",
)
say(
    f"The three were fitted separately, and {cases} + {controls} = {cases + controls}, against {windows} from the accuracies. That is "
    f"{cases / 11:.0f} windows of 20 s for each high scorer and {controls / 19:.0f} for each control."
)
ocd["implied accuracy"] = (cases * ocd.sensitivity + controls * ocd.specificity) / windows
off = ocd[(ocd.accuracy - ocd["implied accuracy"]).abs() > 0.02]
show_published(
    off[["table", "feature", "information"]].join(
        off[["accuracy", "sensitivity", "specificity", "implied accuracy"]].map("{:.2f}".format)
    ),
    f"Accuracy follows from sensitivity and specificity in {len(ocd) - len(off)} of {len(ocd)} rows. These are the rest; the first is the headline. A misread digit is possible in each.",
)

# %% [markdown]
# ### Does phase carry anything?
#
# With unequal groups, chance is not 50%. Always answering "control" scores the controls' share of the windows.

# %%
majority = 100 * controls / windows
accuracy = ocd.pivot(index=["table", "feature"], columns="information", values="accuracy")
gain = accuracy["both"] - accuracy["amplitude"]

# %% tags=["hide-input"]
valid_phase = ocd.query("information == 'phase' and specificity <= 100")
balanced = (valid_phase.sensitivity + valid_phase.specificity) / 2
rivals = (
    published_table("ocd", "table16")
    .filter(like="accuracy_pct")
    .rename(columns=lambda name: name.removesuffix("_accuracy_pct"))
)
beaten = rivals > ocd.groupby("region").accuracy.max()[rivals.columns]
say(
    f"That is {majority:.2f}%, and **{(accuracy.phase < majority).sum()} of the {len(accuracy)} phase rows lie below it**, as do "
    f"{(ocd.accuracy < majority).sum()} of all {len(ocd)} rows. Balanced accuracy for phase is {balanced.min():.1f} to {balanced.max():.1f}%. Adding phase to "
    f"amplitude changes accuracy by {gain.mean():+.2f} points on average ({(gain > 0).sum()} up, {(gain < 0).sum()} down). And the headline is "
    f"not the paper's best result: {beaten.sum().sum()} of the {beaten.size} values in table 16 exceed the best NNLS value of their region, up to "
    f"{rivals.max().max()}%. OCR is an unlikely cause of any of these."
)

# %% [markdown]
# ## Neurofeedback in ADHD
#
# ### Folds have no order
#
# Fold numbers are arbitrary labels. Five scores come out in rising order once in 5! = 120 times.

# %%
tables = {n: published_table("adhd", f"table{n:02d}").set_index("fold") for n in range(4, 12)}
means = pd.concat({n: table.filter(like="_mean") for n, table in tables.items()}, axis=1)
folds, printed_mean = means.drop("mean"), means.loc["mean"]
rising = (folds.diff().iloc[1:] > 0).all()

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(5.5, 3))
ax.plot(
    range(1, 6),
    (folds - folds.mean()).to_numpy(),
    color=COLOURS["published"],
    alpha=0.4,
    linewidth=0.8,
)
ax.set(xlabel="fold", xticks=range(1, 6), ylabel="points above the column's mean")
show_published(
    figure,
    f"Every column of tables 4 to 11. {rising.sum()} of {len(rising)} rise strictly from fold to fold.",
)
sds = pd.concat(
    [table.filter(like="_sd").drop("mean") for table in tables.values()], axis=1
).to_numpy()
binomial = np.sqrt(folds * (100 - folds) / 240).to_numpy()
differing = printed_mean[(printed_mean - folds.mean()).abs() > 0.011]
say(
    f"If the columns were independent, that would have a probability of {stats.binom.sf(rising.sum() - 1, len(rising), 1 / 120):.0e}; if they all moved "
    f"together, 1 in 120. Sorting the folds before printing would give this pattern, but for the {(folds.diff() < 0).any().sum()} columns that fall somewhere. The paper "
    "describes no sorting, and OCR is an unlikely cause."
)
say(
    f"Of the {sds.size} standard deviations, {np.isin(sds, (1.2, 1.5)).sum()} are exactly 1.2 or 1.5, and all lie between {sds.min()} and {sds.max()}. If the runs "
    f"redrew the folds, 240 test trials alone would give {binomial.min():.1f} to {binomial.max():.1f}. The printed mean is the mean of the folds in "
    f"{len(printed_mean) - len(differing)} of {len(printed_mean)} columns; the others ("
    + names(
        f"table {n}: {value} for {folds[n, column].mean():.2f}"
        for (n, column), value in differing.items()
    )
    + ") may be misread."
)

# %% [markdown]
# ### Channels and filters

# %% tags=["hide-input"]
tests = published_table("adhd", "table02").set_index("channel")
against_rule = tests[(tests.selected == "yes") != ((tests.p_alpha < 0.05) & (tests.p_beta < 0.05))]
lists = published_table("adhd", "table03").filter(like="channel")
snr = published_table("adhd", "table01")
gains = snr.snr_after_db_mean - snr.snr_before_db_mean
say(
    f"Table 2's rule, p < 0.05 in both bands, is followed by all channels but {names(against_rule.index)} (a misreading is possible). Corrected for "
    f"32 tests, the smallest p is {stats.false_discovery_control(tests.p_alpha).min():.2f} in alpha and {stats.false_discovery_control(tests.p_beta).min():.2f} in beta. "
    f"Table 3's three lists hold {names(lists.nunique())} distinct channels and share {names(sorted(set.intersection(*(set(lists[c]) for c in lists))))}, where the text "
    "reports the same six (again, possibly OCR)."
)
say(
    f"Table 1's filters gain {names(f'{g:.1f}' for g in gains)} dB, where the text gives 2, 2, 2, 3.4 and 3 dB and a total of 7. Of its four later stages, "
    f"{(snr.snr_before_db_mean == snr.snr_after_db_mean.shift()).sum()} start where the one before ends. OCR is an unlikely cause."
)

# %% [markdown]
# ## Autism
#
# ### From means and SDs to p
#
# Two means, two standard deviations and the group sizes, 94 and 89, fix the result of a t-test.

# %%
autism = pd.concat(
    {
        n: published_table("autism", f"table0{n}").set_index(key)
        for n, key in {3: "channel_pair", 4: "state", 5: "state", 7: "channel"}.items()
    },
    names=["table", "row"],
)
autism["p_recomputed"] = stats.ttest_ind_from_stats(
    autism.control_mean, autism.control_sd, 94, autism.autism_mean, autism.autism_sd, 89
).pvalue
crossed = autism[(autism.p_value < 0.05) != (autism.p_recomputed < 0.05)]

# %% tags=["hide-input"]
show_published(
    crossed[["p_value", "p_recomputed"]],
    f"In {len(crossed)} of {len(autism)} rows the recomputed p lies on the other side of 0.05, and in {(crossed.p_recomputed < 0.05).sum()} of them it is the smaller. As a whole, OCR is an unlikely cause.",
)
pooled_sd = np.sqrt((93 * autism.control_sd**2 + 88 * autism.autism_sd**2) / 181)
largest = ((autism.control_mean - autism.autism_mean).abs() / pooled_sd).drop(4)
numbers = autism[["control_mean", "control_sd", "autism_mean", "autism_sd", "p_value"]]
repeated = (numbers.loc[3].to_numpy()[:9] == numbers.loc[4].to_numpy()).sum()
say(
    f"Table 4 (states at F3) repeats the first nine rows of table 3 (channel pairs) in {repeated} of 45 numbers. Some effects are very large: Cohen's d is "
    f"{largest[7, 'AF3']:.1f} at AF3, {largest[7, 'AF4']:.1f} at AF4 and {largest[3].max():.1f} for {largest[3].idxmax()}. If the SDs are across children, any one of "
    f"these would separate the groups without overlap. The autistic mean is the higher in {(numbers.loc[3].autism_mean > numbers.loc[3].control_mean).sum()} "
    "of table 3's 14 pairs. OCR is an unlikely cause of these, though it did garble the headers: which column is which group is inferred from tables 7 and 8."
)
lobes = published_table("autism", "table08").set_index("lobe")
single = {"temporal": ("T7", "T8"), "parietal": ("P7", "P8"), "occipital": ("O1", "O2")}
pairs = [
    (channel, lobes.loc[lobe, f"{side}_{group}_mean"], numbers.loc[(7, channel), f"{group}_mean"])
    for lobe, channels in single.items()
    for side, channel in zip(("left", "right"), channels, strict=True)
    for group in ("control", "autism")
]
unequal = [
    f"{channel}: {in_8} against {in_7}" for channel, in_8, in_7 in pairs if abs(in_8 - in_7) > 0.001
]
age = published_table("autism", "table01").set_index("variable").loc["age_years"]
age_p = stats.ttest_ind_from_stats(
    age.control_mean, age.control_sd, 94, age.autism_mean, age.autism_sd, 89
).pvalue
say(
    f"Table 8 agrees with table 7 in {len(pairs) - len(unequal)} of its {len(pairs)} single-channel means ({names(unequal)}, possibly misread). The ages give "
    f"p = {age_p:.2f} against the printed {age.p_value}; neither is significant. Table 6 lists up to {published_table('autism', 'table06').n_states.max()} states a "
    f"channel, and tables 4 and 5 list {len(numbers.loc[4])}."
)

# %% [markdown]
# ## What the text says against the tables
#
# Some points need reading and not arithmetic. Our list of the papers' claims notes, for each, whether the
# paper's own tables bear it out. These judgements are model-labelled.

# %% tags=["hide-input"]
claims = pd.concat(
    {
        study: published_table(study, "claims")
        for study in ("bipolar", "ad_sz", "ocd", "adhd", "autism")
    },
    names=["paper", None],
)
doubtful = claims[claims.agrees_with_paper.isin(["no", "partly"])].droplevel(1)
show_published(
    doubtful[["claim", "agrees_with_paper", "note"]]
    .rename(columns={"agrees_with_paper": "borne out"})
    .fillna(""),
    f"Of {len(claims)} claims, {(claims.agrees_with_paper == 'yes').sum()} agree with their paper's tables and {(claims.agrees_with_paper == 'no_table').sum()} have no table. These are the rest.",
)

# %% [markdown]
# ## Exercises
#
# ```{exercise} When does the count test fail?
# :label: audit-power
#
# What share of random percentages pass `is_a_count` for totals of 96, 1,768 and 10,000? When is the test of no use?
# ```
#
# ```{solution-start} audit-power
# :class: dropdown
# ```

# %% tags=["solution"]
random = np.random.default_rng(0).uniform(50, 100, 100_000).round(2)
say(
    names(f"{is_a_count(random, total).mean():.0%} of {total:,}" for total in (96, 1768, 10_000))
    + ". Once a single count is finer than the printed digits, everything passes."
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} A second route to the positive share
# :label: audit-precision
#
# Precision also depends on the share of positive windows. Derive the share from precision, sensitivity and specificity
# for the Alzheimer paper's table 5. Does it agree with the share from accuracy?
# ```
#
# ```{solution-start} audit-precision
# :class: dropdown
# ```
#
# The odds of precision are the odds of $\pi$ times sensitivity over (1 − specificity).

# %% tags=["solution"]
prior_odds = rows.precision / (100 - rows.precision) * (100 - rows.specificity) / rows.sensitivity
show_published(
    pd.DataFrame({"from accuracy": share[5], "from precision": (prior_odds / (1 + prior_odds))[5]}),
    "The positive share in table 5, by two routes.",
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Which sample size would fit?
# :label: audit-size
#
# For each row of the autism paper's table 7 whose p crosses 0.05, find the size of two equal groups that comes closest to the
# printed p. Does one size fit them all?
# ```
#
# ```{solution-start} audit-size
# :class: dropdown
# ```

# %% tags=["solution"]
sizes = np.arange(2, 200)


def fitting_size(row):
    p = stats.ttest_ind_from_stats(
        row.control_mean, row.control_sd, sizes, row.autism_mean, row.autism_sd, sizes
    ).pvalue
    return sizes[np.abs(p - row.p_value).argmin()]


show_published(
    crossed.loc[7].apply(fitting_size, axis=1).to_frame("observations a group"),
    "The sizes are far below 89 and 94, and not all the same. The tests may have been run over something other than children.",
)

# %% [markdown]
# ```{solution-end}
# ```
