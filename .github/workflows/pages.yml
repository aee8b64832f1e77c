# Builds the book and publishes it to the gh-pages branch. See docs/publishing.md.
name: Publish the book
on:
  push:
    branches: [main]
  workflow_dispatch:
permissions:
  contents: write
concurrency: pages
jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: make pdf
      - name: Push the site
        run: |
          cp _build/fxcore.pdf _build/html/
          touch _build/html/.nojekyll
          git checkout --orphan site
          git rm -r --cached --quiet .
          git --work-tree=_build/html add --all
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Build of $GITHUB_SHA"
          git push --force origin HEAD:gh-pages
