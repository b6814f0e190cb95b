name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # Debian, for its browsers
    concurrency:  # a push ends the tests of the one before it; a rerun ends no push's
      group: test-${{ github.ref }}-${{ github.run_attempt }}
      cancel-in-progress: true
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  publish:
    if: github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - name: Publish only the newest commit
        run: |
          newest=$(git ls-remote origin "$GITHUB_REF")
          if [[ $newest != "$GITHUB_SHA"* ]]; then
            echo "::error::main has moved on, so this commit is not published. The newest commit's run publishes."
            exit 1
          fi
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Fill in the address
        run: make address URL="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" BRANCH=published-book COMMIT="$GITHUB_SHA"
      - run: make publishable
      - run: make pdf
        env:
          CHROMIUM: /usr/bin/google-chrome  # the runner comes with it
      - name: Push the chapters that Binder and Colab open
        run: |
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR@users.noreply.github.com"
          git commit --all --allow-empty --message "Fill in the address"
          git push --force origin HEAD:refs/heads/published-book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - id: deployment
        uses: actions/deploy-pages@v5
