# Builds the release's files for a tag, and keeps them as an artifact. It publishes nothing.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  build:
    runs-on: ubuntu-24.04
    env:
      TYPST_VERSION: v0.15.1
    steps:
      - uses: actions/checkout@v4
      - name: Install the cross compiler
        run: |
          sudo apt-get update
          sudo apt-get install -y gcc-aarch64-linux-gnu
          rustup target add aarch64-unknown-linux-gnu
      - name: Get Typst's binaries
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          mkdir "$RUNNER_TEMP/typst" && cd "$RUNNER_TEMP/typst"
          gh release download "$TYPST_VERSION" --repo typst/typst --pattern 'typst-*64-unknown-linux-musl.tar.xz'
          for archive in ./*.tar.xz; do tar -xf "$archive"; done
      - run: python3 release/build.py --typst "$RUNNER_TEMP/typst"
      - run: release/try-wheel dist/*x86_64.whl
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/
