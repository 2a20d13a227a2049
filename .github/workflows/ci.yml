name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The upgrade test builds a released commit.
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: make lint
      - run: make test
      - run: make pack
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: artifacts/packages

  run:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - runner: compose
          - { runner: local, servers: conda-forge }
          - { runner: local, servers: debian }
    env:
      ORDERFLOW_RUNNER: ${{ matrix.runner }}
      ORDERFLOW_SERVERS: ${{ matrix.servers }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: mamba-org/setup-micromamba@v2
        if: matrix.servers == 'conda-forge'
      - run: make up
      - run: make demo
      - name: An order outlasts a restart
        shell: bash
        run: |
          id=$(curl -fsS http://127.0.0.1:8080/orders -H 'Content-Type: application/json' -d @examples/order.json | jq -r .id)
          make down
          make up
          for _ in $(seq 60); do
            curl -fsS "http://127.0.0.1:8080/orders/$id" | jq -e '.status == "shipped"' && exit
            sleep 1
          done
          exit 1
      - run: make logs
        if: failure()
      - run: make reset
        if: always()
