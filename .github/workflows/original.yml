name: Replicate on the papers' data

on:
  schedule:
    - cron: "17 3 * * 1,4" # twice a week, since GitHub drops a cache that is unused for 7 days
  workflow_dispatch:
    inputs:
      profile:
        description: quick reads 12 people a group; full is the paper's size
        type: choice
        options: [full, quick]
        default: full

permissions:
  contents: read

concurrency:
  group: original

jobs:
  chapter:
    name: ${{ matrix.chapter }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { chapter: ad_sz, datasets: ds004504 ibib dryad }
          - { chapter: ocd, datasets: predct }
          - { chapter: adhd, datasets: mendeley }
    runs-on: ubuntu-latest
    timeout-minutes: 360
    env:
      CHAPTER: ${{ matrix.chapter }}
      DATASETS: ${{ matrix.datasets }}
      PROFILE: ${{ inputs.profile || 'full' }}
      EEGREPRO_DATA: ${{ github.workspace }}/_data
      # A repository's caches hold 10 GB by default. These four take 8.3 GB, and dryad 6.6 GB
      # more: with a higher limit, set the repository variable CACHE_DRYAD to true.
      CACHED: |
        _data/ds004504
        _data/ibib
        _data/mendeley
        _data/predct
        ${{ vars.CACHE_DRYAD == 'true' && '_data/dryad' || '' }}
    steps:
      - name: Make room for 9 GB of data and the cache's archive of it
        run: sudo rm -rf /usr/local/lib/android /usr/share/dotnet /opt/ghc
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install
        run: |
          python -m pip install --no-cache-dir -r requirements.txt
          python -m pip install --no-deps -e .
      - id: downloads
        uses: actions/cache/restore@v4
        with:
          path: ${{ env.CACHED }}
          key: data-${{ matrix.chapter }}-${{ hashFiles('data/manifests/*') }}
      - name: Download and verify # everything, so that both profiles share one cache
        run: eegrepro fetch $DATASETS
        env:
          DRYAD_TOKEN: ${{ secrets.DRYAD_TOKEN }} # used only if Zenodo fails
      - uses: actions/cache/save@v4 # before the run, which may fail
        if: steps.downloads.outputs.cache-hit != 'true'
        with:
          path: ${{ env.CACHED }}
          key: ${{ steps.downloads.outputs.cache-primary-key }}
      - name: Run the notebook with papermill
        run: eegrepro run "$CHAPTER" --cohort original --profile "$PROFILE" --out _build/run
        env:
          EEGREPRO_OFFLINE: "1"
      - name: Require the evidence to be original
        run: jq -e '[.cohorts[].evidence] | all(. == "original")' _build/run/run.json
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: ${{ matrix.chapter }}
          path: _build/run
