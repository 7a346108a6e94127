# `eegrepro build` renders a copy of the sources with these settings. It also cites from
# book/references.bib when that file exists.
title: Replicating EEG machine-learning papers
author: The eegrepro contributors
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: "off" # papermill executes; Jupyter Book only renders

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath, substitution]

launch_buttons:
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx-mathjax-offline
  config:
    language: en
    html_context: { default_mode: auto }
    html_static_path: [book/_static]
    html_css_files: [site.css, results.css]
    bibtex_reference_style: author_year
    myst_heading_anchors: 3
    nb_merge_streams: true
