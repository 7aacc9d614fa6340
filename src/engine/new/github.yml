# Fails if the tests differ from SHA256SUMS, a solution is not as declared, or `check` warns.
# Set the repository's variable OLYMPACK_GIT to the address that you cloned olympack from.
name: olympack
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Install olympack
        env:
          OLYMPACK_GIT: ${{ vars.OLYMPACK_GIT }}
        run: |
          rustup update stable
          cargo +stable install --locked --git "${OLYMPACK_GIT:?set this variable}" olympack
      - run: olympack check --locked --strict --html audit.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: audit
          path: audit.html
