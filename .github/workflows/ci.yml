# Untried: this workflow has never run on GitHub. Its commands have been run on Linux.
# To publish the site, choose GitHub Actions as the source under the repository's Settings, Pages.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: "**/requirements.lock"
      - run: bash .ci/run
      - run: python run.py
      - uses: actions/upload-artifact@v7
        with:
          name: report
          path: |
            report.*
            supplement.*
          if-no-files-found: error
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site

  publish:
    needs: check
    if: github.event_name == 'push' && github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
