name: Image

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - name: Build the image, which runs two notebooks
        run: docker build -t perspective .
      - name: Open the tour
        env:
          JUPYTER_TOKEN: test
        run: |
          docker run --rm --detach --env JUPYTER_TOKEN -p 127.0.0.1:8888:8888 perspective
          curl --fail --silent --show-error --retry 30 --retry-delay 2 --retry-all-errors --output /dev/null \
            "http://127.0.0.1:8888/api/contents/notebooks/1-tour.ipynb?token=$JUPYTER_TOKEN"
