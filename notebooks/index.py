# %% [markdown]
# # What are EEG classifiers worth?
#
# Many papers report that machine learning on EEG tells psychiatric groups apart, often with accuracies above 90%.
# This book rebuilds five of them, step by step, in notebooks that you can rerun. Beside each published number it puts
# three of ours:
#
# - **`paper`**: the method tested as its paper describes.
# - **`by_person`**: tested on people whom the model has never seen.
# - **`shuffled`**: tested as the paper describes, after the diagnoses were dealt out at random. This is what the test
#   reports when there is nothing to find.

# %% tags=["remove-input"]
from eegrepro.report import say, show, use_style
from eegrepro.report.overview import headlines, plot_headlines

use_style()
table = headlines()
show(
    plot_headlines(table),
    "Each paper's headline, and the same method on real EEG under three protocols. The published value comes from the "
    "paper's own people; ours come from the data named under each topic. Lines are 95% intervals.",
)
numbers = ["published", "paper", "by_person", "shuffled"]
shown = table.assign(
    topic=table.topic + ": " + table.measure, evidence=table.evidence + ": " + table.data
)
show(
    shown[["topic", *numbers, "evidence"]].rename(
        columns={name: f"`{name}`_pct" for name in numbers}
    ),
    "The same numbers. Brackets are 95% intervals, over people or over shuffles. Published values are model-transcribed.",
)

accuracies = table[table.measure == "accuracy"]
fooled = accuracies[[estimate.low > 65 for estimate in accuracies.shuffled]]
drop = accuracies.paper.astype(float) - accuracies.by_person.astype(float)
say(
    f"Of the {len(accuracies)} classifiers, **{len(fooled)} score above 65% on shuffled labels** under their paper's protocol. "
    f"Testing on unseen people changes accuracy by between {-drop.max():z.0f} and {-drop.min():z.0f} points."
)

# %% [markdown]
# ## What this does not show

# %% tags=["remove-input"]
original = table.topic[table.evidence == "original"]
say(
    (
        f"Only these results come from the paper's own data: {', '.join(original)}. The rest"
        if len(original)
        else "**None of our results above comes from a paper's own data.** They"
    )
    + " come from stand-ins: real EEG of other people, often with another condition. They show how a method and its test behave. "
    "They neither confirm nor refute a paper, and our number may match the published one, or miss it, because of the cohort alone."
)

# %% [markdown]
# - The recordings behind the bipolar and autism papers are closed. For the other three there is public data, which
#   [you can download and run](../book/guide/data.md); for ADHD its identity is our inference.
# - A high `by_person` score is not yet a sign of disease. The groups of a real cohort also differ in age, equipment or
#   mains hum, and the chapters point out where that is likely.
# - The papers leave choices open, and the autism paper leaves so many that ours is a reconstruction. Where a paper does not
#   say how it split its data, `paper` is our reading of it. Each chapter lists what we chose.
# - Unless you ask for real recordings, a chapter's own cells run on a **simulation**, and then show the recorded results on real
#   EEG. A banner and every caption say which is which.
#
# | Evidence | What it is | What it can show |
# |---|---|---|
# | `original` | The paper's own public data, checksums verified | Whether a claim is replicated |
# | `stand-in` | Real EEG of other people, an excerpt, or your own | How the method transfers |
# | `synthetic` | Simulated EEG with a planted effect | That the code finds what was planted |
#
# ```{warning}
# Nothing in this book is fit for diagnosis or for any decision about a person's care.
# ```
#
# ## Where to start
#
# | If you | Read |
# |---|---|
# | know machine learning, but not EEG | [the EEG primer](eeg_primer.ipynb) |
# | know EEG, but not machine learning | [the evaluation primer](evaluation_primer.ipynb) |
# | know both | [the first study](bipolar.ipynb), or [the comparison of all five](comparison.ipynb) |
# | teach | [the syllabus](../book/teaching/syllabus.md) |
# | review papers | [the checklist](../book/teaching/checklist.md) |
# | want to run it | [how to install](../book/guide/install.md), and [your own recordings](../book/guide/your-data.md) |
